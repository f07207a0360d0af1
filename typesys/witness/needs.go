package witness

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// needs lists what the runs use of what the control plane has installed for them.
func (j *job) needs(leak *Leak) []Need {
	q := j.question
	var needs []Need
	type use struct {
		table *ir.Table
		index int
		group entries.GroupID
	}
	seen := map[use]bool{}
	note := func(u use, need Need) {
		if !seen[u] {
			seen[u] = true
			needs = append(needs, need)
		}
	}
	for side, outcomes := range leak.Outcomes {
		installed := leak.Runs[side].Installed
		for _, outcome := range outcomes {
			for _, step := range outcome.Steps {
				if l := step.Lookup; l != nil && installs(installed, l) {
					loose := q.Policy.Tables[l.Table] == nil && !q.Table(l.Table).Known
					note(use{table: l.Table, index: l.Index}, Need{Table: l.Table, Entry: l.Entry, Loose: loose})
				}
				if fork, ok := step.Stmt.(*ir.Fork); ok && fork.Replicas != nil {
					id := entries.GroupID{Kind: fork.Replicas.Kind, ID: int(step.Values[0].Uint64())}
					if _, named := q.Policy.Ports(id.Kind, step.Values[0]); installed.Groups[id] != nil {
						note(use{group: id}, Need{Group: id, Loose: !named && (q.Installed == nil || fork.Replicas.ByContract)})
					}
				}
			}
		}
	}
	return needs
}

// installs reports whether a lookup got something that the program does not bring along.
func installs(in *entries.Installed, l *interp.Lookup) bool {
	if l.Entry == nil {
		return !l.Table.IsDefault(in.Table(l.Table).Default)
	}
	return !slices.ContainsFunc(l.Table.Entries, l.Entry.Equal)
}
