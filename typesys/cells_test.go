package typesys

import (
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

func TestCellsKeepTheirLabelsWhenThereAreTooManyToList(t *testing.T) {
	r, all := array{register: &ir.Register{Bits: 8}}, cellLabels{}
	secret := high(0, 8, &flow{sources: ir.Ones(1)})
	for i := range uint32(maxLabelledCubes + 2) {
		cell := cube{i, ^uint32(0)}
		all.raise(r, cell, secret)
		if len(all.overlapping(r, []cube{cell})) == 0 {
			t.Fatalf("cell %d is low after a secret was stored in it", i)
		}
	}
	if got := len(all[r]); got > maxLabelledCubes+1 {
		t.Errorf("the list has %d cubes", got)
	}
}
