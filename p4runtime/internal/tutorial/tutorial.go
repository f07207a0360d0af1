// Package tutorial reads the sX-runtime.json files of the P4 tutorials.
//
// Their loader is a Python script that turns each element into a P4Runtime update, and
// dies at the first that it or the server cannot take. So does this package, which leaves
// the server's part to package server.
package tutorial

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
)

// File is a file that is valid JSON.
type File struct {
	name, text string
	top        object
}

// Is reports whether JSON, which may be cut short, is meant as such a file.
func Is(text string) (found bool) {
	gjson.Parse(text).ForEach(func(key, _ gjson.Result) bool {
		found = slices.Contains([]string{"target", "p4info", "bmv2_json", tableEntries, groupEntries, sessionEntries}, key.Str)
		return !found
	})
	return found
}

// The lists of a file, in the order in which they are loaded.
const (
	tableEntries   = "table_entries"
	groupEntries   = "multicast_group_entries"
	sessionEntries = "clone_session_entries"
)

// Parse reads a file.
func Parse(name, text string) (*File, error) {
	if !gjson.Valid(text) {
		// gjson does not say where.
		err, syntax := json.Unmarshal([]byte(text), new(json.RawMessage)), &json.SyntaxError{}
		errors.As(err, &syntax)
		return nil, source.Errorf(source.At(name, text, max(0, int(syntax.Offset)-1)), "bad JSON: %v", err)
	}
	return &File{name, text, objectOf(gjson.Parse(text))}, nil
}

// P4Info returns the path of the P4Info that the file names, from the loader's working directory.
func (f *File) P4Info() string { return f.top["p4info"].Str }

// Lacks returns a key without which the loader installs nothing, or "".
func (f *File) Lacks() string {
	if f.top["target"].Str != "bmv2" {
		return `"target": "bmv2"`
	}
	for _, key := range []string{"p4info", "bmv2_json"} {
		if f.top[key].Str == "" {
			return fmt.Sprintf("%q", key)
		}
	}
	return ""
}

// Warnings says which lists are lost to a later one of the same name.
func (f *File) Warnings() []source.Warning {
	var warnings []source.Warning
	gjson.Parse(f.text).ForEach(func(key, value gjson.Result) bool {
		if value.IsArray() && value.Index != f.top[key.Str].Index {
			pos := source.At(f.name, f.text, key.Index)
			warnings = append(warnings, source.Warnf(pos, "%s comes again below, and the tutorials' loader takes only the last", key.Str))
		}
		return true
	})
	return warnings
}

// Element is an element of one of a file's lists: an update, or else why the loader dies of it.
type Element struct {
	Pos    source.Pos
	Update *p4v1.Update
	Err    error
}

// Elements returns the elements in the order in which the loader sends them.
func (f *File) Elements(schema *p4info.Schema) iter.Seq[Element] {
	names := newNames(schema)
	return func(yield func(Element) bool) {
		_ = f.list(tableEntries, names.tableEntry, yield) &&
			f.list(groupEntries, multicastGroup, yield) &&
			f.list(sessionEntries, cloneSession, yield)
	}
}

// list yields the elements of one list, and reports whether to go on.
func (f *File) list(name string, convert func(object) (*p4v1.Update, error), yield func(Element) bool) bool {
	elements := f.top[name]
	if !elements.Exists() {
		return true
	}
	if !elements.IsArray() {
		return yield(Element{Pos: source.At(f.name, f.text, elements.Index), Err: fmt.Errorf("%s is not a list", name)})
	}
	pos, counted, more := source.Pos{File: f.name, Line: 1}, 0, true
	elements.ForEach(func(_, element gjson.Result) bool {
		pos.Line += strings.Count(f.text[counted:element.Index], "\n")
		counted = element.Index
		update, err := convert(objectOf(element))
		more = yield(Element{pos, update, err})
		return more
	})
	return more
}

// object is a JSON object as Python reads it: of two equal keys, the last counts.
type object map[string]gjson.Result

func objectOf(v gjson.Result) object {
	o := object{}
	if v.IsObject() {
		v.ForEach(func(key, value gjson.Result) bool {
			o[key.Str] = value
			return true
		})
	}
	return o
}
