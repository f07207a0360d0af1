package check

import (
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// withWrites returns pol with each register's start set widened by what the entries write to
// it. A check of entries goes by what they do, also where they break the policy. It finds
// registers by name, so pol may be that of either form.
func withWrites(pol *policy.Policy, in *entries.Installed) *policy.Policy {
	if pol == nil || in == nil || len(in.Writes) == 0 {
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
	return &widened
}
