package typesys

import (
	"fmt"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

// Each entry runs one action with a next hop of 16 bits, a port of 4, and a queue of 4.
func TestBundlesAreJoinedByTheirNarrowestArgumentThatMatters(t *testing.T) {
	action := &ir.Action{Name: "forward"}
	var entries []ir.Entry
	for _, args := range [][3]uint64{{100, 1, 0}, {200, 1, 1}, {300, 2, 0}, {400, 3, 1}, {500, 4, 0}, {100, 1, 0}} {
		call := ir.Invocation{Action: action, Args: []ir.Value{ir.Uint(16, args[0]), ir.Uint(4, args[1]), ir.Uint(4, args[2])}}
		entries = append(entries, ir.Entry{Rank: len(entries), Members: []ir.Invocation{call}})
	}
	for _, tc := range []struct {
		name     string
		matter   []int
		outcomes int
		want     string // the ranks in each bundle
	}{
		{"equal calls alone, within the limit", []int{0, 1, 2}, 5, "[[0 5] [1] [2] [3] [4]]"},
		{"calls that differ in what does not matter", []int{2}, 5, "[[0 2 4 5] [1 3]]"},
		{"by port, past the limit", []int{0, 1, 2}, 4, "[[0 5 1] [2] [3] [4]]"},
		{"by queue, if the port does not matter", []int{0, 2}, 4, "[[0 5 2 4] [1 3]]"},
		{"all further ports together", []int{0, 1, 2}, 2, "[[0 5 1] [2] [3 4]]"},
	} {
		matters := func(_ ir.Invocation, i int) bool { return slices.Contains(tc.matter, i) }
		var got [][]int
		for _, b := range coarsen(bundleEntries(entries, matters), matters, tc.outcomes) {
			var ranks []int
			for _, e := range b.entries {
				ranks = append(ranks, e.Rank)
			}
			got = append(got, ranks)
		}
		if fmt.Sprint(got) != tc.want {
			t.Errorf("%s: got %v, want %s", tc.name, got, tc.want)
		}
	}
}
