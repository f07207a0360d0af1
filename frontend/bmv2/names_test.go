package bmv2_test

import (
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/frontend/internal/stftest"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
)

// ownPrograms has the programs that also test the lowering of dumps.
const ownPrograms = "frontend/v1model/testdata/"

func TestOwnPrograms(t *testing.T) {
	for _, name := range []string{"copies", "language"} {
		t.Run(name, func(t *testing.T) { stftest.Run(t, load(t, ownPrograms+name+suffix), ownPrograms+name+".stf") })
	}
}

func TestIs(t *testing.T) {
	for path, want := range map[string]bool{
		ownPrograms + "copies" + suffix:        true,
		"frontend/bmv2/testdata/template.json": true,
		ownPrograms + "copies.ir.json.gz":      false,
		"testdata/switch/main.p4info.json":     false,
	} {
		if got := bmv2.Is(fixture.Read(t, path)); got != want {
			t.Errorf("Is(%s) = %v", path, got)
		}
	}
}

func fieldNames(prog *ir.Program) (names []string) {
	for _, h := range prog.Headers {
		for _, f := range h.Fields {
			names = append(names, f.Slot.Name)
		}
	}
	return names
}

func TestSourceNamesAndPositions(t *testing.T) {
	prog := load(t, ownPrograms+"language"+suffix)
	for _, want := range []string{"hdr.probe.pair.x", "hdr.either.narrow.value"} {
		if names := fieldNames(prog); !slices.Contains(names, want) {
			t.Errorf("no %s among %q", want, names)
		}
	}
	if got := prog.Aliases["std"]; got != "standard_metadata" {
		t.Errorf("std stands for %q", got)
	}
	fromDump := fixture.Program(t, ownPrograms+"language.ir.json.gz")
	for _, table := range fromDump.Tables {
		same := func(t *ir.Table) bool { return t.Name == table.Name && t.Pos.Line == table.Pos.Line }
		if !table.Hidden && !slices.ContainsFunc(prog.Tables, same) {
			t.Errorf("no table %s at line %d", table.Name, table.Pos.Line)
		}
	}
}

func TestHeadersInMetadata(t *testing.T) {
	prog := load(t, "frontend/bmv2/testdata/nested"+suffix)
	names := fieldNames(prog)
	for _, slot := range prog.Slots {
		names = append(names, slot.Name)
	}
	for _, want := range []string{"hdr.outer.h.v", "hdr.outer.stack[1].v", "meta.inner.h.v", "meta.inner.stack[1].v", "meta.inner.after", "meta.first"} {
		if !slices.Contains(names, want) {
			t.Errorf("no %s among %q", want, names)
		}
	}
}

func TestValueSetUnderTwoShapes(t *testing.T) {
	inSet := []string{transition("parse_vset", "set", "null", "last")}
	twoSelects := fault{
		code: code{steps: []string{extractTag}, keys: []string{lastHigh, lastLow}, cases: inSet},
		old:  `"transition_key": [], "transitions": [{`, new: `"transition_key": [` + a + `], "transitions": [` + inSet[0] + `, {`,
	}
	prog, err := bmv2.Parse("main.json", []byte(twoSelects.json(t)))
	if err != nil {
		t.Fatal(err)
	}
	stftest.Run(t, prog, "frontend/bmv2/testdata/value-set.stf")
}
