package dataflow_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/dataflow"
	"github.com/p4ifc/p4ifc/ir"
)

func TestEveryWayThroughALookupOrACallCounts(t *testing.T) {
	set := func(id int) ir.Stmt { return &ir.Assign{Dst: &ir.Slot{ID: id, Bits: 1}, Src: ir.True} }
	stops := func(id int) []ir.Stmt { return []ir.Stmt{set(id), &ir.Abort{}} }
	for name, s := range map[string]ir.Stmt{
		"each arm, and an empty group that runs none": &ir.Apply{Table: &ir.Table{}, Arms: [][]ir.Stmt{stops(1), stops(2)}},
		"the model, and a contract in its place":      &ir.Call{Model: append([]ir.Stmt{set(1)}, stops(2)...)},
	} {
		if got := dataflow.Backward(written{}, []ir.Stmt{s, set(0)}); got != 0b111 {
			t.Errorf("%s: the slots written are %03b, want all three", name, got)
		}
	}
}
