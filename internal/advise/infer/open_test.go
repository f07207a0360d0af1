package infer

import (
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/ir/source"
)

func TestUndecidedTrafficIsToldThoughTheControllerGetsThrough(t *testing.T) {
	never := source.Pos{Line: 1}
	controller, ordinary, further := &Passage{Pos: never, rank: named}, &Passage{Pos: never, rank: implied}, &Passage{Pos: never, rank: implied}
	o := &opener{search: &search{}, passages: []*Passage{controller, ordinary, further}, traffic: traffic{controller: {status: Leaks}}}
	if got := o.undecided(); !slices.Equal(got, []*Passage{ordinary}) {
		t.Errorf("got %v, want only %v", got, ordinary)
	}
}
