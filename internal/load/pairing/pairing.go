// Package pairing tells whether a dump and a JSON for BMv2 were made from one source.
//
// Neither file has a hash of the source, and their behaviour cannot decide it, since a
// difference there may be the very miscompilation that a check is to find. So only what
// p4c's back end copies without change is compared:
//
//   - Each piece of source that the JSON quotes is quoted by the dump, at the same line and
//     column. That finds an edited, moved or deleted line.
//   - Each assignment and call of the dump is quoted by the JSON. That finds a new one.
//   - The JSON has the numbers of the dump. That finds a changed constant, whose uses read
//     as they did.
//   - Header types, tables, registers, parser states and the deparser, whose insides the
//     JSON does not quote, have the same shapes.
//
// File names do not count, as they depend on where p4c ran. No proof rests on this package:
// if two programs pass for one, both are still checked.
package pairing

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Compiled is a JSON for BMv2, indexed. That can be done while the dump is still being read.
type Compiled struct {
	json            map[string]gjson.Result // by top-level key
	actions, tables map[string]gjson.Result // by name
	quotes          []p4c.Fragment
	code            map[place][]string // the JSON of the primitives and conditions at each place
}

// Index indexes any text. What is not there is a difference later.
func Index(data []byte) *Compiled {
	c := &Compiled{json: map[string]gjson.Result{}, code: map[place][]string{}}
	gjson.ParseBytes(data).ForEach(func(key, value gjson.Result) bool {
		c.json[key.Str] = value
		return true
	})
	actions, pipelines := c.json["actions"].Array(), c.json["pipelines"].Array()
	tables := inEach(pipelines, "tables")
	c.actions, c.tables = byName(actions), byName(tables)
	for _, object := range slices.Concat(
		inEach(actions, "primitives"), inEach(c.json["deparsers"].Array(), "primitives"),
		inEach(pipelines, "conditionals"), c.json["checksums"].Array(),
	) {
		quote := quoteOf(object)
		c.quotes = append(c.quotes, quote)
		c.code[placeOf(quote.Pos)] = append(c.code[placeOf(quote.Pos)], object.Raw)
	}
	// The quote of a table is left out: those that the back end makes up span several statements.
	for _, object := range slices.Concat(
		inEach(tables, "entries"), inEach(pipelines, "action_profiles"), c.json["calculations"].Array(),
		c.json["register_arrays"].Array(), c.json["meter_arrays"].Array(), c.json["counter_arrays"].Array(),
	) {
		c.quotes = append(c.quotes, quoteOf(object))
	}
	return c
}

// Difference returns the first sign that the JSON is not that of the program in dump, as a
// phrase in which "it" is the JSON, or "" if there is none. The error is a fault of the dump.
func Difference(dump *p4c.Dump, compiled *Compiled) (difference string, err error) {
	defer p4c.Catch(&err)
	c := &comparison{Compiled: compiled, objects: dump.Root().List("objects")}
	c.renamed = c.renamedFields()
	c.compareQuotes(dump)
	c.compareCode()
	c.compareDeclarations()
	c.compareParser()
	return c.difference, nil
}

// comparison holds a JSON against a dump.
type comparison struct {
	*Compiled
	objects    []p4c.Node      // the dump's top-level declarations
	renamed    map[string]bool // the fields that have another name in the JSON
	difference string

	depth, visits int
}

// differs notes a difference at a place in the source, unless there is one already.
func (c *comparison) differs(pos source.Pos, format string, args ...any) {
	if c.difference != "" {
		return
	}
	c.difference = fmt.Sprintf(format, args...)
	if pos.IsValid() {
		c.difference += fmt.Sprintf(" (%s:%d)", pos.File, pos.Line)
	}
}

// maxVisits is far above what a true dump needs.
const maxVisits = 20_000_000

// descend bounds a recursion, since the nodes of an edited dump may contain themselves. It
// returns the function to call on the way back.
func (c *comparison) descend(n p4c.Node) func() {
	c.depth++
	c.visits++
	if n.Exists() && (c.depth > p4c.MaxDepth || c.visits > maxVisits) {
		n.Fail("the dump nests too deeply, or contains itself")
	}
	return func() { c.depth-- }
}

// declared returns the dump's top-level declarations of a kind.
func (c *comparison) declared(kind string) []p4c.Node { return ofKind(c.objects, kind) }

func ofKind(nodes []p4c.Node, kind string) []p4c.Node {
	var found []p4c.Node
	for _, n := range nodes {
		if n.Kind() == kind {
			found = append(found, n)
		}
	}
	return found
}

// inEach returns the elements of a list that each of some objects has.
func inEach(objects []gjson.Result, key string) []gjson.Result {
	var all []gjson.Result
	for _, object := range objects {
		all = append(all, object.Get(key).Array()...)
	}
	return all
}

// byName indexes objects by their names. A name that several have stands for none.
func byName(objects []gjson.Result) map[string]gjson.Result {
	named := map[string]gjson.Result{}
	for _, object := range objects {
		name := strings.TrimPrefix(object.Get("name").Str, ".")
		if _, repeated := named[name]; repeated {
			object = gjson.Result{}
		}
		named[name] = object
	}
	return named
}

// pathName returns the name that a PathExpression refers to, or "" for another node.
func pathName(n p4c.Node) string {
	if n.Kind() != "PathExpression" {
		return ""
	}
	return n.Get("path").Text("name")
}
