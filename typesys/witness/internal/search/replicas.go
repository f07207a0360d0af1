package search

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// A model follows only one replica of a large installed group, but the switch makes all of them. The others
// may hit further entries and use further groups, which the witness must include too. A replay shows which
// those are. Adding them can lead a copy to yet more, so this repeats.

// usesLargeGroup reports whether the model leaves some replicas out.
func (s *Search) usesLargeGroup() bool {
	return slices.ContainsFunc(s.groups, func(use groupUse) bool {
		return len(use.replicas) > 0 && use.replicas[0].Many && s.enc.Solver.Holds(use.when)
	})
}

// noteOtherReplicas adds what the runs lack of the installed switch, and reports whether they lacked anything.
func (s *Search) noteOtherReplicas(runs [2]*interp.Run, used usedTables) (added bool) {
	for _, run := range runs {
		outcomes, err := interp.Tracing(s.enc.Program).Replay(run)
		if err != nil {
			return false // and the judge refuses the runs
		}
		for _, outcome := range outcomes {
			for _, step := range outcome.Steps {
				if l := step.Lookup; l != nil {
					added = noteInstalledEntry(s.enc.Table(l.Table), used[l.Table], l.Key) || added
				} else if fork, ok := step.Stmt.(*ir.Fork); ok && fork.Replicas != nil {
					id := entries.GroupID{Kind: fork.Replicas.Kind, ID: int(step.Values[0].Uint64())}
					added = s.addInstalledGroup(runs, id) || added
				}
			}
		}
	}
	return added
}

func noteInstalledEntry(t *encode.Table, u *usedTable, key []ir.Value) (added bool) {
	if !t.Known {
		return false
	}
	if given := t.Contents.Look(key); given.Entry != nil {
		_, added = u.use(&usedEntry{entry: *given.Entry, index: given.Index})
	}
	return added
}

func (s *Search) addInstalledGroup(runs [2]*interp.Run, id entries.GroupID) (added bool) {
	group := s.enc.Installed.Groups[id]
	if group == nil || len(group.Replicas) == 0 || runs[0].Installed.Groups[id] != nil {
		return false
	}
	for _, run := range runs {
		run.Installed.SetGroup(id, group)
	}
	return true
}
