package audit

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// Monitor audits the changes of a switch, by the keys that each of them touches.
//
// It knows what the switch has acknowledged, and the changes that are pending: they are on
// their way, and any of them may or may not have taken effect. A change passes Check only if it
// adds no violation whichever of the pending ones have. No two pending changes may be of the
// same entry, group or session.
//
// Groups, sessions and writes to registers keep their contracts each on its own. Entries
// depend on each other, and tableMonitor has the argument for them.
type Monitor struct {
	prog    *ir.Program
	policy  *policy.Policy
	tables  map[*ir.Table]*tableMonitor
	groups  map[entries.GroupID]*entries.Group
	pending []map[entries.GroupID]*entries.Group
	touched []*tableMonitor // those with pending changes
}

// NewMonitor returns a monitor of what sw holds. Its error is that of Audit.
func NewMonitor(pol *policy.Policy, sw *control.Switch) (*Monitor, error) {
	m := &Monitor{prog: sw.Program, policy: pol, tables: map[*ir.Table]*tableMonitor{}, groups: map[entries.GroupID]*entries.Group{}}
	for _, t := range sw.Program.Tables {
		table, err := newTableMonitor(t, pol.Tables[t])
		if err != nil {
			return nil, err
		}
		m.tables[t] = table
	}
	m.Expect(sw.Everything())
	m.Commit()
	m.CatchUp()
	return m, nil
}

// Check returns a violation that changes could add, or nil. Its error is that of Audit.
func (m *Monitor) Check(ctx context.Context, changes control.Changes) (*Violation, error) {
	for i := range changes.Entries {
		change := &changes.Entries[i]
		if v, err := m.tables[change.ID.Table].check(ctx, change); v != nil || err != nil {
			return v, err
		}
	}
	// A session is named before the group that the server keeps for it.
	for _, id := range slices.Backward(control.GroupIDs(&entries.Installed{Groups: changes.Groups})) {
		if v, broken := auditGroup(m.prog, m.policy, id, m.addedReplicas(id, changes.Groups[id])); broken {
			return &v, nil
		}
	}
	if found := auditWrites(m.policy, changes.Writes); len(found) > 0 {
		return &found[0], nil
	}
	return nil, nil
}

// addedReplicas returns the replicas of a group on ports that it does not reach yet. While the
// server changes a group, it has only replicas from before and from after.
func (m *Monitor) addedReplicas(id entries.GroupID, now *entries.Group) *entries.Group {
	added := &entries.Group{}
	if now == nil {
		return added
	}
	reached := map[int]bool{}
	if old := m.groups[id]; old != nil {
		for _, r := range old.Replicas {
			reached[r.Port] = true
		}
	}
	for _, r := range now.Replicas {
		if !reached[r.Port] {
			added.Replicas = append(added.Replicas, r)
		}
	}
	return added
}

// Expect makes changes pending.
func (m *Monitor) Expect(changes control.Changes) {
	if len(changes.Groups) > 0 {
		m.pending = append(m.pending, changes.Groups)
	}
	for _, change := range changes.Entries {
		table := m.tables[change.ID.Table]
		if !slices.Contains(m.touched, table) {
			m.touched = append(m.touched, table)
		}
		table.expect(change)
	}
}

// Commit records that all pending changes have taken effect.
func (m *Monitor) Commit() {
	for _, table := range m.touched {
		table.commit()
	}
	for _, groups := range m.pending {
		for id, group := range groups {
			if group == nil {
				delete(m.groups, id)
			} else {
				m.groups[id] = group
			}
		}
	}
	m.Discard()
}

// CatchUp does work that Commit has put off. No answer depends on whether it is called.
func (m *Monitor) CatchUp() {
	for _, table := range m.tables {
		table.all.catchUp()
	}
}

// Discard records that none of the pending changes has taken effect.
func (m *Monitor) Discard() {
	for _, table := range m.touched {
		table.discard()
	}
	m.pending, m.touched = nil, m.touched[:0]
}
