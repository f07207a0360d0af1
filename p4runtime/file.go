package p4runtime

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"github.com/tidwall/gjson"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// LoadFile returns a fresh switch with a file of entries installed. Its format is told
// from its content. schema may be nil, unless the file is P4Runtime's.
func LoadFile(prog *ir.Program, path string, schema *Schema) (*Config, error) {
	data, err := source.ReadFile(path, source.MaxText)
	if err != nil {
		return nil, err
	}
	c := NewConfig(prog)
	return c, c.Load(path, data, schema)
}

// Load is LoadFile for the contents of a file, which it installs on top of c.
func (c *Config) Load(name string, data []byte, schema *Schema) error {
	m := message{name: name, write: &p4v1.WriteRequest{}, read: &p4v1.ReadResponse{}}
	if decodeBinary(data, m.write) || decodeBinary(data, m.read) {
		return m.install(c, schema)
	}
	text, err := source.DecodeText(name, data)
	if err != nil {
		return err
	}
	word, rest := firstWord(text)
	switch {
	case strings.ContainsFunc(text, isControl):
		return source.Errorf(source.Pos{File: name}, "this is neither text nor a binary WriteRequest or ReadResponse")
	case word == "" && rest == "" && !strings.Contains(text, "proto-message: p4.v1.WriteRequest"):
		return source.Errorf(source.Pos{File: name}, "the file is empty")
	case word == "" && strings.HasPrefix(rest, "{"):
		if isTutorial(text) {
			return c.loadTutorial(name, text)
		}
		m.lines = jsonLines(text)
		word = map[bool]string{true: "entities"}[gjson.Get(text, "entities").Exists()]
	case rest == "" && word == "" || strings.IndexAny(rest, "{:<") == 0:
		m.lines = textLines(text)
	default:
		return c.loadCommands(name, text)
	}
	var into proto.Message = m.write
	if word == "entities" {
		into = m.read
	}
	if err := decodeText(name, text, into, false); err != nil {
		return err
	}
	return m.install(c, schema)
}

func isControl(r rune) bool { return r < ' ' && !strings.ContainsRune("\t\n\r\f\x1a", r) }

// firstWord returns the first name in text outside comments, and what follows it.
func firstWord(text string) (word, rest string) {
	for text = strings.TrimSpace(text); strings.HasPrefix(text, "#"); text = strings.TrimSpace(text) {
		_, text, _ = strings.Cut(text, "\n")
	}
	end := strings.IndexFunc(text, func(r rune) bool { return r > 0x7f || !isNameByte(byte(r)) })
	if end < 0 {
		return text, ""
	}
	return text[:end], strings.TrimSpace(text[end:])
}

func isNameByte(c byte) bool {
	return c == '_' || c|0x20 >= 'a' && c|0x20 <= 'z' || c >= '0' && c <= '9'
}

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

// message is a file that holds a WriteRequest or a ReadResponse.
type message struct {
	name  string
	write *p4v1.WriteRequest
	read  *p4v1.ReadResponse
	lines []int // of each update or entity, if the file is text
}

func (m message) install(c *Config, schema *Schema) error {
	if schema == nil {
		return source.Errorf(source.Pos{File: m.name}, "P4Runtime entries name tables by number; give their P4Info with --p4info")
	}
	updates := m.write.GetUpdates()
	for _, e := range m.read.GetEntities() {
		updates = append(updates, &p4v1.Update{Type: p4v1.Update_INSERT, Entity: e})
	}
	for i, u := range updates {
		w := writer{c, schema, source.Pos{File: m.name}, u.GetType()}
		if len(m.lines) == len(updates) {
			w.pos.Line = m.lines[i]
		}
		if err := w.entity(u.GetEntity()); err != nil && w.pos.Line == 0 {
			return source.Errorf(w.pos, "entity %d: %v", i+1, err)
		} else if err != nil {
			return at(w.pos, err)
		}
	}
	if len(m.read.GetEntities()) > 0 {
		c.noteUnread(source.Pos{File: m.name})
	}
	return nil
}

// noteUnread deals with what a read of the switch does not show.
func (c *Config) noteUnread(pos source.Pos) {
	var defaults []string
	for _, t := range c.prog.Tables {
		switch {
		case t.ValueSet:
			c.table(t).unknown = true
			c.Warnings = append(c.Warnings, source.Warnf(pos, "P4Runtime does not show value set %s, so it may hold anything", t.Name))
		case !t.Hidden && !t.ConstDefault && t.Profile == nil && c.table(t).fallback == nil:
			defaults = append(defaults, t.Name)
		}
	}
	if len(defaults) > 0 {
		c.Warnings = append(c.Warnings, source.Warnf(pos, "a wildcard read omits default actions, so the program's are assumed for %s; "+
			"read them with is_default_action", strings.Join(defaults, ", ")))
	}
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
			if depth++; depth == 1 && slices.Contains([]string{"updates", "entities"}, field) {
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
