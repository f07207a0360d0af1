// Package bmv2 lowers the JSON that BMv2's simple_switch loads to package ir. It is not a
// stable API.
//
// It works in two steps. The decoder follows BMv2's loader, P4Objects.cpp: it resolves the
// names in the same order, and refuses what that refuses, also in code that never runs. The
// lowerer then follows the primitives, expressions and parser operations, on the same model
// of the switch that the lowering of p4c's dump uses.
//
// The JSON has lost some of the source's names. names.go says how they are recovered.
package bmv2

import (
	"strings"
	"unsafe"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/frontend/internal/jsonindex"
	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Is reports whether data is JSON for BMv2, which may be damaged, and not a dump of p4c's IR.
func Is(data []byte) (found bool) {
	text := strings.TrimLeft(textOf(data), " \t\r\n")
	if !strings.HasPrefix(text, "{") {
		return false
	}
	// A dump starts with one of its node's keys. It is too large to skip over its values.
	if first, _, _ := strings.Cut(text[:min(len(text), 256)], ":"); strings.Contains(first, `"Node_`) {
		return false
	}
	gjson.Parse(text).ForEach(func(key, _ gjson.Result) bool {
		found = key.Str == "header_types" || key.Str == "pipelines" || key.Str == "__meta__"
		return !found
	})
	return found
}

func textOf(data []byte) string {
	return strings.TrimPrefix(unsafe.String(unsafe.SliceData(data), len(data)), "\xef\xbb\xbf")
}

// Parse returns the whole switch that runs the program in data, which is not compressed.
func Parse(name string, data []byte) (*ir.Program, error) {
	return ParseBeside(name, data, func([]string) []Source { return nil })
}

// ParseBeside is Parse for a JSON whose source may be at hand. It calls find with the names of the
// P4 files that the JSON mentions. A name of a header is in doubt if the files that find returns
// show that an @name has given it another meaning.
func ParseBeside(name string, data []byte, find func(named []string) []Source) (*ir.Program, error) {
	decoded, err := decode(name, data)
	if err != nil {
		return nil, err
	}
	decoded.sources = find(decoded.files)
	prog, err := simpleswitch.Lower(func(m *simpleswitch.Machine) { lower(m, decoded) })
	if err != nil {
		return nil, err
	}
	if err := prog.Check(); err != nil {
		return nil, source.Errorf(source.Pos{File: name}, "p4ifc cannot follow this program: %v", err)
	}
	return prog, nil
}

func decode(name string, data []byte) (p *program, err error) {
	defer func() { err = build.Recovered(recover()) }()
	x := &jsonindex.Index{Name: name, Text: textOf(data), Values: make([]jsonindex.Value, 0, len(data)/32)}
	x.Scan(nil)
	return newDecoder(value{index: x}).decode(), nil
}
