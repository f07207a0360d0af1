package ir_test

import (
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

func TestReadsAndWrites(t *testing.T) {
	p := &ir.Program{}
	slot := func(name string) *ir.Slot { return p.NewSlot(name, 8) }
	a, b, c := slot("a"), slot("b"), slot("c")
	h := &ir.Header{Valid: slot("valid"), Fields: []ir.Field{{Slot: slot("options"), Len: slot("len")}, {Slot: slot("last")}}}
	table := &ir.Table{
		Keys:    []ir.Key{{Slot: a}, {Slot: b}},
		Actions: []*ir.Action{{Params: []ir.Param{{Slot: slot("p")}}}, {Params: []ir.Param{{Slot: slot("q")}}}},
	}
	inside := []ir.Stmt{&ir.Assign{Dst: slot("inner"), Src: slot("inner")}}
	for _, test := range []struct {
		stmt          ir.Stmt
		reads, writes string
	}{
		{&ir.Assign{Dst: a, Src: ir.NewBinary(ir.Add, b, c)}, "b c", "a"},
		{&ir.If{Cond: a, Then: inside, Else: inside}, "a", ""},
		{&ir.Block{Body: inside}, "", ""},
		{&ir.Apply{Table: table, Hit: c, Arms: [][]ir.Stmt{inside, inside}}, "a b", "p q c"},
		{&ir.Apply{Table: table}, "a b", "p q"},
		{&ir.Extract{Header: h, VarBits: a}, "a", "options last len valid"},
		{&ir.Advance{Bytes: a}, "a", ""},
		{&ir.Repack{Emits: []ir.Emit{{Header: h}}}, "options last len valid", ""},
		{&ir.Send{Emits: []ir.Emit{{Header: h}}, Limit: a}, "options last len valid a", ""},
		{&ir.Fork{Setup: inside}, "", ""},
		{&ir.Fork{Replicas: &ir.Replicas{ID: a, Port: b, Instance: c}}, "a", "b c"},
		{&ir.Leftover{Slots: []*ir.Slot{a, b}}, "", "a b"},
		{&ir.Supply{Dst: a}, "", "a"},
		{&ir.Choose{Dst: a}, "", "a"},
		{&ir.Load{Dst: a, Index: b}, "b", "a"},
		{&ir.Store{Index: a, Value: b}, "a b", ""},
		{&ir.Measure{Dst: a, Index: b, Cost: c}, "b c", "a"},
		{&ir.Measure{Dst: a, Cost: c}, "c", "a"},
		{&ir.Call{Args: []ir.Arg{{In: []ir.Expr{a}, Out: []*ir.Slot{a}}, {In: []ir.Expr{b}}, {Out: []*ir.Slot{c}}}, Model: inside}, "a b", "a c"},
	} {
		var reads, writes []string
		ir.WalkReads(test.stmt, func(e ir.Expr) {
			if slot, ok := e.(*ir.Slot); ok {
				reads = append(reads, slot.Name)
			}
		})
		for _, slot := range ir.Writes(test.stmt) {
			writes = append(writes, slot.Name)
		}
		if strings.Join(reads, " ") != test.reads || strings.Join(writes, " ") != test.writes {
			t.Errorf("%T reads %v and writes %v, want [%s] and [%s]", test.stmt, reads, writes, test.reads, test.writes)
		}
	}
}
