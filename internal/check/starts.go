package check

import (
	"maps"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// FromZero returns pol, which may be nil, with 0 in every start set. That is what each cell of a
// pipeline holds once it has been pushed.
func FromZero(pol *policy.Policy) *policy.Policy { return withWrites(pol, &entries.Installed{}) }

// withWrites returns pol with each register's start set widened by what the entries write to
// it, and by the 0 of a cell that they leave unwritten. A check of entries goes by what they do, also where they break the policy. It finds
// registers by name, so pol may be that of either form.
func withWrites(pol *policy.Policy, in *entries.Installed) *policy.Policy {
	if pol == nil || in == nil || len(pol.Starts) == 0 {
		return pol
	}
	widened := *pol
	widened.Starts, widened.Warnings = maps.Clone(pol.Starts), slices.Clip(pol.Warnings)
	for _, write := range in.Writes {
		for r, start := range widened.Starts {
			if r.Name != write.Register.Name || start.Set.Contains(write.Value) {
				continue
			}
			if len(start.Set) == len(pol.Starts[r].Set) {
				widened.Warnings = append(widened.Warnings, source.Warnf(write.Pos,
					"the policy does not let register %s start with this value; the check allows it all the same", r.Name))
			}
			start.Set = append(slices.Clip(start.Set), ir.Exactly(write.Value))
			widened.Starts[r] = start
		}
	}
	byName := func(a, b *ir.Register) int { return strings.Compare(a.Name, b.Name) }
	for _, r := range slices.SortedFunc(maps.Keys(widened.Starts), byName) {
		start, zero := widened.Starts[r], ir.Zero(r.Bits)
		if index, found := in.UnwrittenCell(r); found && !start.Set.Contains(zero) {
			widened.Warnings = append(widened.Warnings, source.Warnf(start.Pos,
				"the entries leave cell %d of register %s at 0, so the check allows that value too", index, r.Name))
			start.Set = append(slices.Clip(start.Set), ir.Exactly(zero))
			widened.Starts[r] = start
		}
	}
	return &widened
}
