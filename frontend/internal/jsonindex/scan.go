// Package jsonindex finds where the values of a large JSON text are, in one pass, and
// decodes none of them. It panics with a build.Fault at text that is not JSON.
package jsonindex

import (
	"fmt"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/ir/source"
)

// MaxDepth bounds how deeply the values nest.
const MaxDepth = 10_000

// Index is the structure of a JSON text.
type Index struct {
	Name   string // of the file
	Text   string
	Values []Value // in the order of the text, so a value's members follow it
}

// Value is a JSON value.
type Value struct {
	Key        int32 // where its name starts, if it is an object's member
	Start, End int32
	Next       int32 // the first value that is not part of it
	Tag        int32 // the caller's own; NoTag at first
}

// NoTag is the Tag of a new value.
const NoTag = -1

// Scan fills x.Values from x.Text. It tells onMember, which may be nil, of each member of
// an object. That is then the end of x.Values, and may be cut off.
func (x *Index) Scan(onMember func(object int, key string, member int)) {
	s := &scanner{Index: x, onMember: onMember}
	s.value(0, 0)
	s.peek()
	if s.at < len(s.Text) {
		s.fail("there is more text after the end of the JSON")
	}
}

// Raw returns the text of value i.
func (x *Index) Raw(i int) string { return x.Text[x.Values[i].Start:x.Values[i].End] }

// Pos returns the place of value i.
func (x *Index) Pos(i int) source.Pos { return source.At(x.Name, x.Text, int(x.Values[i].Start)) }

// Decoded returns the string that the text of a value stands for.
func Decoded(raw string) string {
	if raw[0] == '"' && strings.IndexByte(raw, '\\') < 0 {
		return raw[1 : len(raw)-1]
	}
	return gjson.Parse(raw).String()
}

// Printable returns s as valid UTF-8 that shares no memory with the text.
func Printable(s string) string { return strings.Clone(strings.ToValidUTF8(s, "\uFFFD")) }

type scanner struct {
	*Index
	at       int
	onMember func(object int, key string, member int)
}

func (s *scanner) fail(msg string) {
	if s.at >= len(s.Text) && len(s.Values) > 0 {
		msg = "the JSON is cut short"
	}
	panic(build.Fault{Err: source.Errorf(source.At(s.Name, s.Text, min(s.at, len(s.Text))), "%s", msg)})
}

// peek skips white space, most of a text, and returns the next byte or 0.
func (s *scanner) peek() byte {
	text, at := s.Text, s.at
	for at < len(text) {
		switch c := text[at]; {
		case c > ' ' || c != ' ' && c != '\n' && c != '\r' && c != '\t':
			s.at = at
			return c
		case at+8 <= len(text) && text[at:at+8] == "        ":
			at += 8
		default:
			at++
		}
	}
	s.at = at
	return 0
}

func (s *scanner) expect(c byte) {
	if s.peek() != c {
		s.fail(fmt.Sprintf("bad JSON: expected %q", c))
	}
	s.at++
}

func (s *scanner) value(key, depth int) {
	if depth > MaxDepth {
		s.fail(fmt.Sprintf("the JSON nests deeper than the limit of %d", MaxDepth))
	}
	c, self := s.peek(), len(s.Values)
	s.Values = append(s.Values, Value{Key: int32(key), Start: int32(s.at), Tag: NoTag})
	switch c {
	case '{':
		s.object(self, depth)
	case '[':
		for more := s.opens(']'); more; more = s.continues(']') {
			s.value(0, depth+1)
		}
	default:
		s.scalar()
	}
	s.Values[self].End, s.Values[self].Next = int32(s.at), int32(len(s.Values))
}

func (s *scanner) opens(end byte) bool {
	s.at++
	if s.peek() == end {
		s.at++
		return false
	}
	return true
}

func (s *scanner) continues(end byte) bool {
	if s.peek() == ',' {
		s.at++
		return true
	}
	s.expect(end)
	return false
}

func (s *scanner) object(self, depth int) {
	for more := s.opens('}'); more; more = s.continues('}') {
		if s.peek() != '"' {
			s.fail("bad JSON: expected the name of a member")
		}
		start := s.at + 1
		s.scalar()
		key := s.Text[start : s.at-1]
		s.expect(':')
		member := len(s.Values)
		s.value(start, depth+1)
		if s.onMember != nil {
			s.onMember(self, key, member)
		}
	}
}

func (s *scanner) scalar() {
	text, start := s.Text, s.at
	if start < len(text) && text[start] == '"' {
		for at := start + 1; at < len(text); at++ {
			switch text[at] {
			case '"':
				s.at = at + 1
				return
			case '\\':
				at++
			}
		}
		s.at = len(text)
		s.fail("")
	}
	end, digits := start, true
	for ; end < len(text) && text[end] > ' ' && !strings.ContainsRune(",]}", rune(text[end])); end++ {
		digits = digits && text[end] >= '0' && text[end] <= '9'
	}
	if end == start || !digits && !gjson.Valid(text[start:end]) {
		s.fail("bad JSON: expected a value")
	}
	s.at = end
}
