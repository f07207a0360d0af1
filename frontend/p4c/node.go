package p4c

import (
	"math/big"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/frontend/internal/jsonindex"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Node is a node of p4c's IR, or another JSON value. The zero Node is absent.
// Two Nodes are == if they are the same node.
type Node struct {
	dump *Dump
	at   int32
}

// Catch, deferred, stores the fault that ends a lowering in err.
func Catch(err *error) {
	if fault := build.Recovered(recover()); fault != nil {
		*err = fault
	}
}

// Fail ends the lowering with an error at n: in the P4 source if n has a place there,
// else in the dump.
func (n Node) Fail(format string, args ...any) {
	panic(build.Fault{Err: source.Errorf(n.place(), format, args...)})
}

func (n Node) place() source.Pos {
	if pos := n.Pos(); pos.IsValid() {
		return pos
	}
	return n.dump.json.Pos(int(n.at))
}

// Root returns the P4Program.
func (d *Dump) Root() Node { return Node{d, 0} }

// Exists reports whether n is not absent.
func (n Node) Exists() bool { return n.dump != nil }

func (n Node) raw() string { return n.dump.json.Raw(int(n.at)) }

// resolved returns the node that the value at i is, or refers to.
func (d *Dump) resolved(i int32) Node {
	v := d.json.Values[i]
	if v.Tag == jsonindex.NoTag || v.Next > i+1 {
		return Node{d, i}
	}
	whole, ok := d.byID[v.Tag]
	if !ok {
		Node{d, i}.Fail("node %d is not defined in the dump", v.Tag)
	}
	return Node{d, whole}
}

// Opt returns a member of n, which is absent if it is missing or null.
func (n Node) Opt(key string) Node {
	d := n.dump
	if d == nil || n.raw()[0] != '{' {
		return Node{}
	}
	for i := n.at + 1; i < d.json.Values[n.at].Next; i = d.json.Values[i].Next {
		name := d.json.Text[d.json.Values[i].Key:]
		if len(name) > len(key) && name[len(key)] == '"' && name[:len(key)] == key && d.json.Text[d.json.Values[i].Start] != 'n' {
			return d.resolved(i)
		}
	}
	return Node{}
}

// Has reports whether n has a member.
func (n Node) Has(key string) bool { return n.Opt(key).Exists() }

// Get returns a member that n must have.
func (n Node) Get(key string) Node {
	m := n.Opt(key)
	if !m.Exists() {
		n.Fail("this %s has no %q", strings.TrimSpace(n.Kind()+" node"), key)
	}
	return m
}

// Kind returns the Node_Type, or "".
func (n Node) Kind() string {
	if m := n.Opt("Node_Type"); m.Exists() {
		return m.decoded()
	}
	return ""
}

func (n Node) decoded() string { return jsonindex.Decoded(n.raw()) }

// Text returns a member that is a string. It shares no memory with the dump.
func (n Node) Text(key string) string { return printable(n.Get(key).decoded()) }

func printable(s string) string { return jsonindex.Printable(s) }

// Flag reports whether a member is there and true.
func (n Node) Flag(key string) bool {
	m := n.Opt(key)
	return m.Exists() && gjson.Parse(m.raw()).Bool()
}

// Number returns a member that is an integer of any size.
func (n Node) Number(key string) *big.Int {
	const maxDigits = 40_000
	text := strings.Trim(n.Get(key).raw(), `"`)
	v, ok := new(big.Int), len(text) <= maxDigits
	if ok {
		_, ok = v.SetString(text, 10)
	}
	if !ok {
		n.Fail("%q of this %s is not an integer of at most %d digits", key, n.Kind(), maxDigits)
	}
	return v
}

// List returns the elements of a member that is a vector. A missing one has none.
func (n Node) List(key string) []Node {
	m := n.Opt(key)
	// Depending on p4c's version, a vector may be wrapped in a node whose member has the same name.
	for _, inner := range []string{key, "vec"} {
		if wrapped := m.Opt(inner); wrapped.Exists() {
			m = wrapped
		}
	}
	if !m.Exists() {
		return nil
	}
	if m.raw()[0] != '[' {
		n.Fail("%q of this %s is not a list", key, n.Kind())
	}
	var list []Node
	for i := m.at + 1; i < m.dump.json.Values[m.at].Next; i = m.dump.json.Values[i].Next {
		list = append(list, m.dump.resolved(i))
	}
	return list
}

// Pos returns where n is in the P4 source, if the dump says.
func (n Node) Pos() source.Pos {
	pos, _ := n.source()
	return pos
}

// source returns n's place and its text, or as much of that as is on one line.
func (n Node) source() (pos source.Pos, fragment string) {
	info := n.Opt("Source_Info")
	if !info.Exists() {
		return pos, ""
	}
	gjson.Parse(info.raw()).ForEach(func(key, v gjson.Result) bool {
		switch key.Str {
		case "filename":
			pos.File = printable(v.Str)
		case "line":
			pos.Line = int(v.Int())
		case "column":
			pos.Column = int(v.Int()) + 1 // p4c counts from 0
		case "source_fragment":
			// p4c escapes the quotes in a fragment twice.
			fragment = printable(strings.ReplaceAll(strings.TrimSpace(v.Str), `\"`, `"`))
		}
		return true
	})
	return pos, fragment
}

// Fragment is a piece of the source text that a dump was made from.
type Fragment struct {
	Pos  source.Pos
	Text string
}

// Fragments returns what the dump quotes of its sources.
func (d *Dump) Fragments() []Fragment {
	var all []Fragment
	for i, v := range d.json.Values {
		if v.Tag != jsonindex.NoTag {
			if pos, text := (Node{d, int32(i)}).source(); pos.IsValid() {
				all = append(all, Fragment{pos, text})
			}
		}
	}
	return all
}

// Annotations returns n's annotations of one name.
func (n Node) Annotations(name string) []Node {
	var all []Node
	for _, a := range n.List("annotations") {
		if a.Get("name").decoded() == name {
			all = append(all, a)
		}
	}
	return all
}

// Annotated reports whether n has an annotation.
func (n Node) Annotated(name string) bool { return len(n.Annotations(name)) > 0 }

// Operands returns the expressions of an annotation, or its tokens if p4c has not parsed it.
func (n Node) Operands() []Node {
	if body := n.Opt("body"); body.Has("variant_index") {
		return body.List("value")
	}
	return append(n.List("expr"), n.List("body")...)
}

// ControlName returns the name by which the control plane knows a declaration.
func (n Node) ControlName() string {
	for _, a := range n.Annotations("name") {
		if operands := a.Operands(); len(operands) == 1 && operands[0].Kind() == "StringLiteral" {
			return strings.TrimPrefix(operands[0].Text("value"), ".")
		}
	}
	return n.Text("name")
}

// pathName returns the name that a PathExpression or Type_Name refers to.
func (n Node) pathName() string { return n.Get("path").Get("name").decoded() }
