package typesys

import (
	"slices"
	"testing"
)

// edges are slots at which a leaf, a word or a branch starts or ends.
var edges = []int{0, 15, 16, 63, 64, 127, 128, 191, 192, 255, 256, 511, 512}

func TestVectorsDifferInJustTheSlotThatWasSet(t *testing.T) {
	size := edges[len(edges)-1] + 1
	for _, changed := range edges {
		original := newVector[int](size)
		original.set(1, new(1))
		clone := original.clone()
		clone.set(changed, new(2))
		original.set(2, new(3))
		if original.get(changed) != nil || clone.get(2) != nil || *clone.get(1) != 1 || *clone.get(changed) != 2 {
			t.Fatalf("a write to slot %d or 2 shows in the other vector", changed)
		}
		for _, asked := range edges {
			among := newSlotSet(size)
			among.add(asked)
			var visited []int
			original.diff(&clone, among, func(i int, _, _ *int) { visited = append(visited, i) })
			if len(visited) > 1 || slices.Contains(visited, asked) != (asked == changed) {
				t.Errorf("slot %d was set, and of slot %d the differences are %v", changed, asked, visited)
			}
		}
	}
}

func TestLivenessSaysWhetherItHasGrown(t *testing.T) {
	empty := func() *liveness { return &liveness{newSlotSet(513), newSlotSet(513)} }
	for _, slot := range edges {
		live, tested, all := empty(), empty(), empty()
		live.live.add(slot)
		tested.tested.add(slot)
		grew := []bool{all.addAll(live), all.addAll(live), all.addAll(tested), all.addAll(tested)}
		if !slices.Equal(grew, []bool{true, false, true, false}) || !all.live.has(slot) || !all.tested.has(slot) {
			t.Errorf("with slot %d, the sets grow as in %v", slot, grew)
		}
		if all.live.remove(slot); all.live.has(slot) {
			t.Errorf("slot %d is still there", slot)
		}
	}
}
