package files

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/ir/source"
)

// decodeBinary reports whether data is m in binary. If not, it leaves m empty.
func decodeBinary(data []byte, m proto.Message) bool {
	if bytes.ContainsFunc(data, isControl) && proto.Unmarshal(data, m) == nil && len(m.ProtoReflect().GetUnknown()) == 0 {
		return true
	}
	proto.Reset(m)
	return false
}

// decodeText reads protobuf's JSON or text format.
func decodeText(name, text string, m proto.Message, lenient bool) error {
	var err error
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		err = protojson.UnmarshalOptions{DiscardUnknown: lenient}.Unmarshal([]byte(text), m)
	} else {
		err = prototext.UnmarshalOptions{DiscardUnknown: lenient}.Unmarshal([]byte(text), m)
	}
	if err == nil {
		return nil
	}
	// The library gives the position only in its message, with spaces that it varies on purpose.
	pos, msg := source.Pos{File: name}, strings.TrimPrefix(strings.ReplaceAll(err.Error(), "\u00a0", " "), "proto: ")
	if before, rest, ok := strings.Cut(msg, "(line "); ok {
		if _, err := fmt.Sscanf(rest, "%d:%d", &pos.Line, &pos.Column); err == nil {
			_, after, _ := strings.Cut(rest, "): ")
			msg = strings.TrimPrefix(strings.TrimSpace(before)+": "+after, ": ")
		}
	}
	return source.Errorf(pos, "not a %s: %s", m.ProtoReflect().Descriptor().Name(), msg)
}

// lineCounter gives the lines of offsets that come in order.
type lineCounter struct {
	text         string
	offset, line int
}

func (l *lineCounter) at(offset int) int {
	if offset < l.offset {
		l.offset, l.line = 0, 0
	}
	l.line += strings.Count(l.text[l.offset:offset], "\n")
	l.offset = offset
	return l.line + 1
}

func jsonLines(text string) []int {
	var lines []int
	counter := lineCounter{text: text}
	for _, list := range []string{"updates", "entities"} {
		gjson.Get(text, list).ForEach(func(_, element gjson.Result) bool {
			lines = append(lines, counter.at(element.Index))
			return true
		})
	}
	return lines
}

// textLines returns the line on which each top-level update or entity of the text format opens.
func textLines(text string) []int {
	var (
		lines []int
		depth int
		field string
	)
	counter := lineCounter{text: text}
	for i := 0; i < len(text); i++ {
		switch c, start := text[i], i; {
		case c == '#':
			for i < len(text) && text[i] != '\n' {
				i++
			}
		case c == '"' || c == '\'':
			for i++; i < len(text) && text[i] != c; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		case c == '{' || c == '<':
			depth++
			if depth == 1 && slices.Contains([]string{"updates", "entities"}, field) {
				lines = append(lines, counter.at(i))
			}
		case c == '}' || c == '>':
			depth--
		case depth == 0 && isNameByte(c):
			for i+1 < len(text) && isNameByte(text[i+1]) {
				i++
			}
			field = text[start : i+1]
		}
	}
	return lines
}
