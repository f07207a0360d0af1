package control

import (
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/undo"
)

// Target is what an entry or a default runs: a call, or else a member or a group of the
// table's profile.
type Target struct {
	Kind   TargetKind
	Call   Call
	Handle int
}

// TargetKind says which of its three forms a Target has.
type TargetKind uint8

// The kinds of Target.
const (
	Direct TargetKind = iota
	Member
	Group
)

// Handle names an entry. Its low 24 bits are the entry's place in the table, and the top
// 8 count the entries that were deleted from that place.
type Handle uint32

const placeBits = 24

func (h Handle) place() int { return int(h & (1<<placeBits - 1)) }

type table struct {
	own      []ir.Entry // the program's, until they are wiped
	rows     handles[row]
	places   map[string]int // by identity
	versions map[int]uint8  // by place
	fallback *row           // nil while it is the program's
	unknown  bool
}

// row is an entry or a default, as the switch stores it. Only a direct one has its Members.
type row struct {
	ir.Entry
	identity string
	index    index
	fault    *string // see entries.Fault
}

func newTable() *table { return &table{places: map[string]int{}, versions: map[int]uint8{}} }

func (t *table) clone() *table {
	clone := *t
	clone.rows, clone.places, clone.versions = t.rows.clone(), maps.Clone(t.places), maps.Clone(t.versions)
	return &clone
}

func (s *Switch) table(t *ir.Table) *table {
	if s.tables[t] == nil {
		s.tables[t] = newTable()
		s.tables[t].own = t.Entries
	}
	return s.tables[t]
}

// Frozen reports whether t has a list of entries. Const or not, BMv2 then lets nobody add,
// change or delete one, though it lets anybody clear the table.
func Frozen(t *ir.Table) bool { return t.ConstEntries || len(t.Entries) > 0 }

// row returns what t runs for a target, without a key.
func (s *Switch) row(t *ir.Table, target Target) (*row, error) {
	r := &row{Entry: ir.Entry{Pos: s.Pos}, index: index{target.Kind, target.Handle}}
	switch {
	case target.Kind == Direct && t.Profile != nil:
		return nil, Refusef("table %s has an action profile, so it takes a member or a group and no action", t.Name)
	case target.Kind == Direct:
		if err := target.Call.check(t); err != nil {
			return nil, err
		}
		inv, fault := target.Call.invocation(t)
		r.Members = []ir.Invocation{inv}
		if fault != "" {
			r.fault = &fault
		}
		return r, nil
	case t.Profile == nil:
		return nil, Refusef("table %s has no action profile", t.Name)
	case target.Kind == Group && !t.Profile.Selector:
		return nil, Refusef("table %s has no action selector, so it takes no group", t.Name)
	}
	return r, s.profile(t.Profile).check(r.index)
}

// entryRow is row for an entry, which unlike a default cannot be given an empty group.
func (s *Switch) entryRow(t *ir.Table, target Target) (*row, error) {
	r, err := s.row(t, target)
	if err == nil && target.Kind == Group && len(s.profile(t.Profile).groups.get(target.Handle).members) == 0 {
		return nil, Refusef("the switch lets no entry use a group without members")
	}
	return r, err
}

// use counts a reference to the member or group of r, if it has one.
func (s *Switch) use(t *ir.Table, r *row, change int) {
	if r != nil && r.index.kind != Direct {
		s.count(s.profile(t.Profile).uses, r.index, change)
	}
}

// replaced notes that a row has taken the place of another. Either may be nil.
func (s *Switch) replaced(id EntryID, old, now *row) {
	s.tracker.touchEntry(id)
	if old != nil && old.index.kind != Direct {
		s.count(s.profile(id.Table.Profile).references, old.index, -1)
	}
	if now != nil && now.index.kind != Direct {
		s.count(s.profile(id.Table.Profile).references, now.index, +1)
	}
}

// Add adds an entry.
func (s *Switch) Add(t *ir.Table, k Key, target Target) (Handle, error) {
	r, err := s.entryRow(t, target)
	if err != nil {
		return 0, err
	}
	if Frozen(t) {
		return 0, s.refuseFrozen(t, k, r)
	}
	// BMv2 counts the reference first, and does not take it back if it refuses the key.
	s.use(t, r, +1)
	return s.insert(t, k, r, t.Size)
}

// insert puts r under a key. A size of 0 is no limit.
func (s *Switch) insert(t *ir.Table, k Key, r *row, size int) (Handle, error) {
	if !slices.ContainsFunc(t.Keys, func(key ir.Key) bool { return key.Kind != ir.Selector }) {
		return 0, Refusef("table %s has no key, so only its default action can be set", t.Name)
	}
	stored, err := s.store(t, k)
	if err != nil {
		return 0, err
	}
	contents := s.table(t)
	if place, taken := contents.places[stored.identity]; taken {
		return 0, Duplicate(t, contents.rows.get(place).Pos)
	}
	if size > 0 && contents.rows.len() >= size {
		return 0, Refusef("table %s is full: its size is %d", t.Name, size)
	}
	r.Matches, r.Rank, r.Priority, r.identity = stored.matches, stored.rank, k.Written, stored.identity
	place := contents.rows.add(s.Log, r)
	undo.Put(s.Log, contents.places, r.identity, place)
	s.replaced(EntryID{t, r.identity}, nil, r)
	return contents.handle(place), nil
}

// Duplicate refuses an entry whose key is that of an earlier one.
func Duplicate(t *ir.Table, earlier source.Pos) error {
	if earlier.Line == 0 {
		return Refusef("table %s already has an entry for this key", t.Name)
	}
	return Refusef("table %s already has an entry for this key, from line %d of %s", t.Name, earlier.Line, earlier.File)
}

// refuseFrozen refuses an entry for a frozen table. The files of entries that p4c writes
// repeat the program's own, with other priorities.
func (s *Switch) refuseFrozen(t *ir.Table, k Key, r *row) error {
	stored, err := s.store(t, k)
	asked := ir.Entry{Matches: stored.matches, Members: r.Members}
	if err == nil && slices.ContainsFunc(s.table(t).own, func(own ir.Entry) bool { return repeats(own, asked) }) {
		return &Refusal{Reason: "table " + t.Name + " has this entry from the program", Redundant: true}
	}
	return Refusef("the program fixes the entries of table %s, and this is not one of them", t.Name)
}

// repeats reports whether two entries match the same keys and run the same, whatever their ranks.
func repeats(a, b ir.Entry) bool {
	sameKeys := func(m, n ir.Match) bool { return asRange(m) == asRange(n) }
	return slices.EqualFunc(a.Matches, b.Matches, sameKeys) && slices.EqualFunc(a.Members, b.Members, ir.Invocation.Equal)
}

// asRange returns a single value or a prefix as a range, and any other match as it is.
func asRange(m ir.Match) ir.Match {
	free := m.B.Not()
	if m.IsRange || free != ir.Ones(free.BitLen()).Resize(free.Width()) {
		return m
	}
	return ir.Between(m.A, ir.Or.Apply(m.A, free))
}

// Origin returns where the entry with a key was written, if there is one.
func (s *Switch) Origin(t *ir.Table, k Key) source.Pos {
	handle, err := s.Find(t, k)
	if err != nil {
		return source.Pos{}
	}
	return s.table(t).rows.get(handle.place()).Pos
}

func (t *table) handle(place int) Handle { return Handle(t.versions[place])<<placeBits | Handle(place) }

// Find returns the handle of the entry that has a key.
func (s *Switch) Find(t *ir.Table, k Key) (Handle, error) {
	stored, err := s.store(t, k)
	if err != nil {
		return 0, err
	}
	place, found := s.table(t).places[stored.identity]
	if !found {
		return 0, Refusef("table %s has no such entry", t.Name)
	}
	return s.table(t).handle(place), nil
}

// place returns where the entry with a handle is, if it may be changed.
func (s *Switch) place(t *ir.Table, handle Handle) (int, error) {
	contents, place := s.table(t), handle.place()
	switch {
	case Frozen(t):
		return 0, Refusef("the program fixes the entries of table %s", t.Name)
	case contents.rows.get(place) == nil:
		return 0, Refusef("table %s has no entry with the handle %d", t.Name, handle)
	case contents.handle(place) != handle:
		return 0, Refusef("the handle %d of table %s has expired; the entry in its place has %d", handle, t.Name, contents.handle(place))
	}
	return place, nil
}

// Modify changes what an entry runs.
func (s *Switch) Modify(t *ir.Table, handle Handle, target Target) error {
	place, err := s.place(t, handle)
	if err != nil {
		return err
	}
	old := s.table(t).rows.get(place)
	r, err := s.entryRow(t, target)
	// BMv2 lets go of the old member or group before it looks at the new one.
	if err == nil || t.Profile != nil && (target.Kind == Member || target.Kind == Group && t.Profile.Selector) {
		s.use(t, old, -1)
	}
	if err != nil {
		return err
	}
	s.use(t, r, +1)
	r.Matches, r.Rank, r.Priority, r.identity = old.Matches, old.Rank, old.Priority, old.identity
	s.table(t).rows.replace(s.Log, place, r)
	s.replaced(EntryID{t, r.identity}, old, r)
	return nil
}

// Delete deletes an entry.
func (s *Switch) Delete(t *ir.Table, handle Handle) error {
	place, err := s.place(t, handle)
	if err != nil {
		return err
	}
	contents := s.table(t)
	old := contents.rows.get(place)
	s.use(t, old, -1)
	undo.Delete(s.Log, contents.places, old.identity)
	contents.rows.remove(s.Log, place)
	undo.Put(s.Log, contents.versions, place, contents.versions[place]+1)
	s.replaced(EntryID{t, old.identity}, old, nil)
	return nil
}

// Clear deletes all entries, the program's own too. The members and groups that they used
// stay in use for good.
func (s *Switch) Clear(t *ir.Table) {
	cleared := newTable()
	cleared.fallback = s.table(t).fallback
	s.tables[t] = cleared
}

// SetDefault sets what a miss runs.
func (s *Switch) SetDefault(t *ir.Table, target Target) error {
	r, err := s.row(t, target)
	if err != nil {
		return err
	}
	if t.ConstDefault {
		return &Refusal{Reason: "the default action of " + t.Name + " is const", Redundant: t.IsDefault(r.Members)}
	}
	// P4-14 can fix the default action, and leave its arguments free.
	if target.Kind == Direct && r.Members[0].Action.TableOnly {
		return Refusef("%s cannot be the default action of %s", target.Call.Action, t.Name)
	}
	s.setFallback(t, r)
	return nil
}

// ResetDefault goes back to the program's default action.
func (s *Switch) ResetDefault(t *ir.Table) { s.setFallback(t, nil) }

func (s *Switch) setFallback(t *ir.Table, r *row) {
	s.use(t, s.table(t).fallback, -1)
	s.use(t, r, +1)
	s.replaced(DefaultOf(t), s.table(t).fallback, r)
	undo.Set(s.Log, &s.table(t).fallback, r)
}
