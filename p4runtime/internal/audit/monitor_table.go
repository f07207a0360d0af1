package audit

import (
	"context"
	"slices"
	"sync"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// tableMonitor audits the changes of one table.
//
// An offender is an entry, or the default, that matches a key for which the contract forbids
// one of its actions. The table keeps its contract if each such key is matched by an entry of
// higher rank. While changes are pending, that must hold of every offender that may be there,
// by the entries that are sure to be there: those that are acknowledged, and not being deleted.
// It then holds whichever of the changes have taken effect.
//
// Only two things can break this, so they are all that is checked. A new offender must be
// shadowed by the sure entries. And when an entry stops being sure, the offenders beneath it must
// be shadowed by the others, on the keys that it matches. Most entries are no offenders and lie
// above none, and for those no other entry is looked at.
type tableMonitor struct {
	table    *ir.Table
	auditor  *auditor // nil for a table without a contract
	maxNodes int      // past which the auditor's sets are thrown away

	// What the switch has acknowledged. The default is in neither index.
	versions  map[control.EntryID]*version
	all       *deferredIndex
	offenders index

	pending  []pendingVersion
	leaving  map[*ir.Entry]bool // the entries that are being deleted
	arriving []*ir.Entry        // the offenders among the pending versions
}

// version is an entry or a default, as it is at some time.
type version struct {
	ir.Entry
	fault   string
	offends bool
}

type pendingVersion struct {
	id  control.EntryID
	now *version // nil for a deletion
}

// spareNodes is how far the sets of a table may grow. They are never freed one by one, so
// without a bound they would grow with every change.
const spareNodes = 1 << 16

func newTableMonitor(t *ir.Table, contract *policy.TableContract) (*tableMonitor, error) {
	m := &tableMonitor{
		table: t, versions: map[control.EntryID]*version{}, leaving: map[*ir.Entry]bool{},
		all: &deferredIndex{index: newIndex(t)}, offenders: newIndex(t),
	}
	if contract == nil {
		return m, nil
	}
	return m, m.resetSets(contract)
}

func (m *tableMonitor) resetSets(contract *policy.TableContract) error {
	a, err := newAuditor(newShadows(context.Background(), m.table, nil), contract)
	if err == nil {
		m.auditor, m.maxNodes = a, 4*a.Size()+spareNodes
	}
	return err
}

func (m *tableMonitor) trimSets() {
	if m.auditor.Size() > m.maxNodes {
		_ = m.resetSets(m.auditor.contract) // the same guards have been built before
	}
}

// check returns a violation that a change could add, or nil.
func (m *tableMonitor) check(ctx context.Context, change *control.EntryChange) (*Violation, error) {
	old := m.versions[change.ID]
	if v := m.newFault(old, change); v != nil || m.auditor == nil {
		return v, nil
	}
	m.trimSets()
	m.auditor.ctx = ctx
	if change.Removed {
		return m.checkRemoval(old)
	}
	e := &change.Entry
	for _, call := range control.Calls(m.table, e.Members) {
		if old != nil && slices.ContainsFunc(control.Calls(m.table, old.Members), call.Equal) {
			continue // the switch may run this already, on the same keys
		}
		keys := m.offendingKeys(e, call)
		if keys == valueset.Empty {
			continue
		}
		if v, err := m.exposure(e, call, keys, m.all.overlapping(e)); v != nil || err != nil {
			return v, err
		}
	}
	return nil, nil
}

// newFault returns a violation if a change has a fault that the version before it lacks.
func (m *tableMonitor) newFault(old *version, change *control.EntryChange) *Violation {
	isNew := func(fault string) bool { return fault != "" && (old == nil || old.fault != fault) }
	reason := change.Fault
	if !isNew(reason) {
		if !isNew(change.Passing) {
			return nil
		}
		reason = "while the server changes its group member by member, " + change.Passing + "; add the new members first, in an update of their own"
	}
	return &Violation{Table: m.table.Name, Entry: describe(m.table, &change.Entry), Pos: change.Entry.Pos, Reason: reason}
}

// offendingKeys returns the keys that e matches, and for which the contract forbids call.
func (m *tableMonitor) offendingKeys(e *ir.Entry, call ir.Invocation) valueset.Set {
	return m.auditor.matchedBy(e, m.auditor.forbids(e.Matches != nil, call))
}

// exposure returns a violation if e wins or ties on one of keys, against those of its neighbours
// that are sure to be there.
func (m *tableMonitor) exposure(e *ir.Entry, call ir.Invocation, keys valueset.Set, neighbours []*ir.Entry) (*Violation, error) {
	if m.auditor.ctx.Err() != nil {
		return nil, context.Cause(m.auditor.ctx)
	}
	var rivals []*ir.Entry
	for _, other := range neighbours {
		if isBeneath(e, other) && !m.leaving[other] {
			rivals = append(rivals, other)
		}
	}
	key, err := m.auditor.unmatchedKey(keys, rivals)
	if key == nil {
		return nil, err
	}
	return new(m.auditor.violation(e, e.Matches != nil, call, key)), nil
}

// isBeneath reports whether an entry outranks e, which may be the default, on keys that they may share.
func isBeneath(e, entry *ir.Entry) bool {
	return e.Matches == nil || e.Rank < entry.Rank && e.Overlaps(entry)
}

// checkRemoval returns a violation by an offender that only the removed entry has shadowed.
func (m *tableMonitor) checkRemoval(removed *version) (*Violation, error) {
	offenders := append(m.offenders.overlapping(&removed.Entry), m.arriving...)
	if fallback := m.versions[control.DefaultOf(m.table)]; fallback.offends {
		offenders = append(offenders, &fallback.Entry)
	}
	others := sync.OnceValue(func() []*ir.Entry {
		return slices.DeleteFunc(m.all.overlapping(&removed.Entry), func(e *ir.Entry) bool { return e == &removed.Entry })
	})
	for _, offender := range offenders {
		if !isBeneath(offender, &removed.Entry) {
			continue
		}
		for _, call := range control.Calls(m.table, offender.Members) {
			keys, err := m.keysAtRisk(removed, offender, call)
			if err != nil {
				return nil, err
			}
			if keys == valueset.Empty {
				continue
			}
			if v, err := m.exposure(offender, call, keys, others()); v != nil || err != nil {
				return v, err
			}
		}
	}
	return nil, nil
}

// keysAtRisk returns the keys of a removed entry on which an offender beneath it must not win.
// If the offender is a violation already, the keys that the removed entry breaks too are left
// out: to delete one violation from above another adds none.
func (m *tableMonitor) keysAtRisk(removed *version, offender *ir.Entry, call ir.Invocation) (valueset.Set, error) {
	offending := m.offendingKeys(offender, call)
	keys := m.auditor.matchedBy(&removed.Entry, offending)
	if keys == valueset.Empty || !removed.offends {
		return keys, nil
	}
	standing, err := m.exposure(offender, call, offending, m.all.overlapping(offender))
	if standing == nil {
		return keys, err
	}
	for _, own := range control.Calls(m.table, removed.Members) {
		keys = m.auditor.Minus(keys, m.offendingKeys(&removed.Entry, own))
	}
	return keys, nil
}

// expect makes a change pending.
func (m *tableMonitor) expect(change control.EntryChange) {
	if change.Removed {
		m.leaving[&m.versions[change.ID].Entry] = true
		m.pending = append(m.pending, pendingVersion{id: change.ID})
		return
	}
	now := &version{Entry: change.Entry, fault: change.Fault}
	if m.auditor != nil {
		m.trimSets()
		now.offends = slices.ContainsFunc(control.Calls(m.table, now.Members), func(call ir.Invocation) bool {
			return m.offendingKeys(&now.Entry, call) != valueset.Empty
		})
	}
	if now.offends {
		m.arriving = append(m.arriving, &now.Entry)
	}
	m.pending = append(m.pending, pendingVersion{change.ID, now})
}

// longBatch is the number of changes from which it pays to index them after the switch's answer has been passed on.
const longBatch = 64

func (m *tableMonitor) commit() {
	m.all.catchUp()
	for _, p := range m.pending {
		for _, x := range m.indexesOf(m.versions[p.id]) {
			x.remove(&m.versions[p.id].Entry)
		}
		for _, x := range m.indexesOf(p.now) {
			x.add(&p.now.Entry)
		}
		if p.now == nil {
			delete(m.versions, p.id)
		} else {
			m.versions[p.id] = p.now
		}
	}
	if len(m.pending) < longBatch {
		m.all.catchUp()
	}
}

// indexesOf returns the indexes in which a version belongs. It may be nil.
func (m *tableMonitor) indexesOf(v *version) []index {
	switch {
	case v == nil || v.Matches == nil || m.auditor == nil:
		return nil
	case v.offends:
		return []index{m.all, m.offenders}
	}
	return []index{m.all}
}

func (m *tableMonitor) discard() {
	m.pending, m.arriving = nil, nil
	clear(m.leaving)
}
