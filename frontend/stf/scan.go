package stf

import (
	"math/big"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// scanner reads one line. Its first error sticks, and ends the line, so that a command
// need check for one only before it uses what it has read.
type scanner struct {
	file   string
	number int
	line   string
	at     int
	err    error
}

// word is a name or a number, and the offset at which it starts.
type word struct {
	text string
	at   int
}

func (s *scanner) pos(at int) source.Pos {
	return source.Pos{File: s.file, Line: s.number, Column: 1 + utf8.RuneCountInString(s.line[:at])}
}

func (s *scanner) failf(at int, format string, args ...any) {
	if s.err == nil {
		s.err = source.Errorf(s.pos(at), format, args...)
	}
	s.at = len(s.line)
}

func (s *scanner) skipSpace() {
	for s.at < len(s.line) && strings.IndexByte(" \t\r\f\v", s.line[s.at]) >= 0 {
		s.at++
	}
}

// more skips space, and reports whether anything but a comment is left.
func (s *scanner) more() bool {
	s.skipSpace()
	return s.at < len(s.line) && s.line[s.at] != '#'
}

func (s *scanner) sees(text string) bool {
	s.skipSpace()
	return strings.HasPrefix(s.line[s.at:], text)
}

func (s *scanner) accept(text string) bool {
	found := s.sees(text)
	if found {
		s.at += len(text)
	}
	return found
}

func (s *scanner) want(text string) {
	if !s.accept(text) {
		s.expected(strconv.Quote(text))
	}
}

func (s *scanner) expected(what string) {
	if !s.more() {
		s.failf(s.at, "expected %s before the end of the line", what)
		return
	}
	found, _, _ := strings.Cut(s.line[s.at:], " ")
	s.failf(s.at, "expected %s, found %.40q", what, found)
}

func (s *scanner) span(in func(byte) bool) word {
	s.skipSpace()
	start := s.at
	for s.at < len(s.line) && in(s.line[s.at]) {
		s.at++
	}
	return word{s.line[start:s.at], start}
}

func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isHex(c byte) bool    { return isDigit(c) || isLetter(c) && c|0x20 <= 'f' }
func inName(c byte) bool   { return isDigit(c) || isLetter(c) || strings.IndexByte("_$.[]", c) >= 0 }

func (s *scanner) seesDigit() bool { return s.more() && isDigit(s.line[s.at]) }

// name reads a dotted name, any part of which may be quoted.
func (s *scanner) name(what string) word {
	name := s.span(inName)
	for s.at < len(s.line) && s.line[s.at] == '"' {
		quoted, err := strconv.QuotedPrefix(s.line[s.at:])
		if err != nil {
			s.failf(s.at, "the quoted name is not closed, or has a bad escape")
			break
		}
		text, _ := strconv.Unquote(quoted)
		name.text, s.at = name.text+text, s.at+len(quoted)
		if s.at < len(s.line) && inName(s.line[s.at]) {
			name.text += s.span(inName).text
		}
	}
	if s.at == name.at {
		s.expected(what)
	}
	return name
}

// literal is a number whose digits may be wildcards.
type literal struct {
	word
	value *big.Int // with 0 for each wildcard
	mask  *big.Int // ones for each digit that is given; nil for a decimal number
	given int      // the bits of those digits
	wild  bool
}

// maxDigits keeps the quadratic cost of reading a number small.
const maxDigits = 1 << 16

func (s *scanner) literal(what string) literal {
	l := literal{value: new(big.Int)}
	if !s.seesDigit() {
		s.expected(what)
		return l
	}
	l.word = s.span(func(c byte) bool { return isDigit(c) || isLetter(c) || c == '*' })
	digits, base := l.text, 10
	if bits := digitBits(l.text); bits > 0 && len(digits) <= maxDigits {
		digits, base = digits[2:], 1<<bits
		l.given, l.wild = bits*(len(digits)-strings.Count(digits, "*")), strings.Contains(digits, "*")
		l.mask, _ = new(big.Int).SetString(strings.Map(func(digit rune) rune {
			if digit == '*' {
				return '0'
			}
			return rune("0123456789abcdef"[base-1])
		}, digits), base)
		digits = strings.ReplaceAll(digits, "*", "0")
	}
	if len(digits) > maxDigits {
		s.failf(l.at, "a number has more than %d digits", maxDigits)
	} else if _, ok := l.value.SetString(digits, base); !ok {
		s.failf(l.at, "%.40q is not a number", l.text)
	}
	return l
}

// digitBits returns the bits in each digit of a number that has a base prefix, or 0.
func digitBits(number string) int {
	switch strings.ToLower(number[:min(2, len(number))]) {
	case "0x":
		return 4
	case "0o":
		return 3
	case "0b":
		return 1
	}
	return 0
}

// fit returns l as a value of a width.
func (s *scanner) fit(l literal, what string, bits int) ir.Value {
	if s.err == nil && l.value.BitLen() > bits {
		s.failf(l.at, "%.40s does not fit in the %d bits of %s", l.text, bits, what)
	}
	if s.err != nil {
		return ir.Zero(bits)
	}
	return ir.Big(bits, l.value)
}

// exact is fit for a number that may have no wildcard.
func (s *scanner) exact(l literal, what string, bits int) ir.Value {
	if l.wild {
		s.failf(l.at, "%s cannot have a wildcard", what)
	}
	return s.fit(l, what, bits)
}

func (s *scanner) value(what string, bits int) ir.Value { return s.exact(s.literal(what), what, bits) }

// countBits bounds the numbers that belong to no field.
const countBits = 31

func (s *scanner) integer(what string, bits int) int { return int(s.value(what, bits).Uint64()) }
