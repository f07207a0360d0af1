package policy

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/p4ifc/p4ifc/ir/source"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	word                // a name or a keyword: no word is reserved
	quoted              // a name in double quotes
	number              // or an address
	symbol
)

type token struct {
	kind   tokenKind
	text   string
	pos    source.Pos
	offset int
}

func (t token) end() int { return t.offset + len(t.text) }

func (t token) String() string {
	if t.kind == endOfFile {
		return "the end of the file"
	}
	return strconv.Quote(clip(t.text))
}

// clip shortens source text for a message.
func clip(text string) string {
	const most = 100
	if len(text) > most {
		text = strings.ToValidUTF8(text[:most], "") + "..."
	}
	return strings.Join(strings.Fields(text), " ")
}

// lexer cuts text into tokens. A copy of it can look ahead.
type lexer struct {
	text   string
	offset int
	pos    source.Pos
}

func newLexer(file, text string) lexer {
	return lexer{text: text, pos: source.Pos{File: file, Line: 1, Column: 1}}
}

func (l *lexer) next() token {
	l.skipSpace()
	kind, size := l.measure(l.text[l.offset:])
	if size > maxToken {
		fail(l.pos, "a name or number is longer than the limit of %d bytes", maxToken)
	}
	t := token{kind: kind, text: l.text[l.offset : l.offset+size], pos: l.pos, offset: l.offset}
	l.advance(size)
	return t
}

func (l *lexer) advance(size int) {
	for _, r := range l.text[l.offset : l.offset+size] {
		l.pos.Column++
		if r == '\n' {
			l.pos.Line, l.pos.Column = l.pos.Line+1, 1
		}
	}
	l.offset += size
}

func (l *lexer) skipSpace() {
	for {
		rest := l.text[l.offset:]
		r, size := utf8.DecodeRuneInString(rest)
		switch {
		case unicode.IsSpace(r):
			l.advance(size)
		case strings.HasPrefix(rest, "//"):
			line, _, _ := strings.Cut(rest, "\n")
			l.advance(len(line))
		case strings.HasPrefix(rest, "/*"):
			body, _, closed := strings.Cut(rest[2:], "*/")
			if !closed {
				fail(l.pos, "this comment is never closed")
			}
			l.advance(len(body) + 4)
		default:
			return
		}
	}
}

// measure returns the kind and the size of the token that starts rest.
func (l *lexer) measure(rest string) (tokenKind, int) {
	if rest == "" {
		return endOfFile, 0
	}
	if size := colonAddressSize(rest); size > 0 {
		return number, size
	}
	switch c := rest[0]; {
	case isDigit(c):
		return number, span(rest, func(c byte) bool { return isWordByte(c) || c == '.' })
	case isWordByte(c):
		return word, span(rest, isWordByte)
	case c == '"':
		name, err := strconv.QuotedPrefix(rest)
		if err != nil {
			fail(l.pos, "this quoted name is never closed, or has a bad escape")
		}
		return quoted, len(name)
	case c == '#':
		fail(l.pos, `unexpected "#": a comment starts with //, and several files are given with --policy`)
	}
	for size := min(3, len(rest)); size > 0; size-- {
		if isSymbol(rest[:size]) {
			return symbol, size
		}
	}
	r, _ := utf8.DecodeRuneInString(rest)
	fail(l.pos, "unexpected character %q", r)
	return endOfFile, 0
}

func isSymbol(s string) bool {
	switch s {
	case "&&&", "|+|", "|-|", "&&", "||", "==", "!=", "<=", ">=", "<<", ">>", "++", "->", "..":
		return true
	}
	return len(s) == 1 && strings.ContainsAny(s, "{}()[]<>,;:.=!~&|^+-*/%")
}

// colonAddressSize returns the size of the MAC or IPv6 address that starts rest, or 0.
// Nothing else has two colons without a space, so a malformed address is one token too.
func colonAddressSize(rest string) int {
	const longest = 128 // an address, and the start of a label after it
	run := rest[:min(len(rest), longest)]
	run = run[:span(run, func(c byte) bool { return isWordByte(c) || c == ':' || c == '.' })]
	if strings.Count(run, ":") < 2 {
		return 0
	}
	if _, ok := parseAddress(run); !ok {
		beforeLabel := run[:strings.LastIndexByte(run, ':')]
		if _, ok := parseAddress(beforeLabel); ok {
			return len(beforeLabel)
		}
	}
	return len(run)
}

// span returns how many bytes at the start of s meet ok, stopping at a range's "..".
func span(s string, ok func(byte) bool) int {
	n := 0
	for n < len(s) && ok(s[n]) && !strings.HasPrefix(s[n:], "..") {
		n++
	}
	return n
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// isWordByte includes "$", which p4c puts in the names of keys: "hdr.ipv4.$valid$".
func isWordByte(c byte) bool {
	return isDigit(c) || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_' || c == '$'
}
