package p4c

import (
	"fmt"
	"strconv"
	"strings"
	"unsafe"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/ir/source"
)

// Dump is the structure of a JSON IR file.
type Dump struct {
	name   string
	text   string
	values []value         // in the order of the text, so a value's members follow it
	byID   map[int32]int32 // from Node_ID to the value that spells the node out
}

// value is a JSON value. Its text is left to gjson, to decode if anyone asks.
type value struct {
	key        int32 // where its name starts, if it is an object's member
	start, end int32
	next       int32 // the first value that is not part of it
	id         int32 // the Node_ID of an object, or noID
}

const noID = -1

// Parse indexes a dump, plain or gzipped. The caller may not change data afterwards.
func Parse(name string, data []byte) (d *Dump, err error) {
	if data, err = plain(name, data); err != nil {
		return nil, err
	}
	defer Catch(&err)
	s := &scanner{Dump: &Dump{
		name: name, text: unsafe.String(unsafe.SliceData(data), len(data)),
		values: make([]value, 0, len(data)/80), byID: make(map[int32]int32, len(data)/400),
	}}
	if s.peek() != '{' {
		s.fail("this is not p4c's JSON IR; make it with: " + dumpCommand)
	}
	s.value(0, 0)
	if s.peek(); s.at < len(s.text) {
		s.fail("there is more text after the end of the JSON")
	}
	return s.Dump, s.recognize()
}

const dumpCommand = "p4c-bm2-ss --toJSON main.ir.json main.p4"

func (d *Dump) recognize() error {
	root, at := d.Root(), source.Pos{File: d.name, Line: 1, Column: 1}
	switch {
	case root.Kind() == "P4Program":
		return nil
	case root.Has("pipelines") || root.Has("header_types"):
		program := "main.p4"
		if root.Has("program") {
			program = root.Text("program")
		}
		return source.Errorf(at, "this is the JSON that BMv2 runs, not p4c's IR; make that with: p4c-bm2-ss --toJSON main.ir.json %s", program)
	}
	return source.Errorf(at, "this JSON is not p4c's IR, which starts with a P4Program; make it with: %s", dumpCommand)
}

type scanner struct {
	*Dump
	at int
}

func (s *scanner) fail(msg string) {
	if s.at >= len(s.text) && len(s.values) > 0 {
		msg = "the JSON is cut short"
	}
	panic(fault{source.Errorf(source.At(s.name, s.text, min(s.at, len(s.text))), "%s", msg)})
}

// peek skips white space, most of a dump, and returns the next byte or 0.
func (s *scanner) peek() byte {
	text, at := s.text, s.at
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
	c, self := s.peek(), len(s.values)
	s.values = append(s.values, value{key: int32(key), start: int32(s.at), id: noID})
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
	s.values[self].end, s.values[self].next = int32(s.at), int32(len(s.values))
}

func (s *scanner) opens(end byte) bool {
	if s.at++; s.peek() == end {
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
	whole := false
	for more := s.opens('}'); more; more = s.continues('}') {
		if s.peek() != '"' {
			s.fail("bad JSON: expected the name of a member")
		}
		start := s.at + 1
		s.scalar()
		key := s.text[start : s.at-1]
		s.expect(':')
		member := len(s.values)
		s.value(start, depth+1)
		switch key {
		case "Node_ID":
			id, err := strconv.ParseInt(s.raw(member), 10, 32)
			if err != nil || id < 0 {
				s.fail("a Node_ID is not a number")
			}
			s.values[self].id, s.values = int32(id), s.values[:member]
		case "Node_Type":
			whole = true
		case "Source_Info":
			// It is flat, so gjson reads it whole and its members need no index.
			s.values[member].next, s.values = int32(member+1), s.values[:member+1]
		}
	}
	if whole {
		s.byID[s.values[self].id] = int32(self)
	}
}

func (s *scanner) scalar() {
	text, start := s.text, s.at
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

func (d *Dump) raw(i int) string { return d.text[d.values[i].start:d.values[i].end] }
