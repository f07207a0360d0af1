package simpleswitch

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/ir"
)

// The rules of tables: what they hold on a fresh switch, and what a lookup runs.

const noAction = "NoAction"

// Spelling returns e as a policy would write it, or "" unless it is one of the program's fields.
func Spelling(e ir.Expr) string {
	slot, ok := e.(*ir.Slot)
	if !ok || strings.HasPrefix(slot.Name, "$") {
		return ""
	}
	if header, ok := strings.CutSuffix(slot.Name, ".$valid"); ok {
		return header + ".isValid()"
	}
	return slot.Name
}

// NewKey gives a key its slot.
func (m *Machine) NewKey(key ir.Key, bits int, signed bool) ir.Key {
	key.Slot = m.NewSlot("key "+key.Name, bits)
	key.Slot.Signed = signed
	return key
}

// PresenceKey returns the key that follows a selector's input from the header h.
func (m *Machine) PresenceKey(h *ir.Header) ir.Key {
	return m.NewKey(ir.Key{Name: "$present " + h.Name, Kind: ir.Selector, Presence: true}, 1, false)
}

// MatchesNothing reports whether t has no key but its selector's, and so takes no entry.
func MatchesNothing(t *ir.Table) bool {
	return len(t.Keys) > 0 && !slices.ContainsFunc(t.Keys, func(k ir.Key) bool { return k.Kind != ir.Selector })
}

// DefaultToNothing gives t the miss of a table that has no default action: nothing runs.
func DefaultToNothing(t *ir.Table) {
	i := slices.IndexFunc(t.Actions, func(a *ir.Action) bool { return a.Name == noAction })
	if i < 0 {
		i = len(t.Actions)
		t.Actions = append(t.Actions, &ir.Action{Name: noAction, Index: i, DefaultOnly: true, Implicit: true})
	}
	t.Default = ir.Invocation{Action: t.Actions[i]}
}

// AddEntry gives t one of the program's own entries. prefix is its prefix length, if t has
// an LPM key, and e.Priority is BMv2's number, of which the smallest wins.
func AddEntry(t *ir.Table, e ir.Entry, prefix int) {
	for i, key := range t.Keys {
		if key.Kind == ir.LPM {
			e.Matches[i] = key.Prefix(e.Matches[i].A, prefix)
			e.Rank = prefix
		}
		e.Matches[i] = key.Stored(e.Matches[i])
	}
	if t.NeedsPriority() {
		e.Rank = -e.Priority
	} else {
		e.Priority = 0
	}
	t.Entries = append(t.Entries, e)
}

// SortTables puts the tables in the order of the source.
func (m *Machine) SortTables() {
	slices.SortStableFunc(m.Program.Tables, func(a, b *ir.Table) int {
		return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), cmp.Compare(a.Pos.Line, b.Pos.Line))
	})
}

// Lookup is one application of a table.
type Lookup struct {
	*ir.Apply
	m   *Machine
	run *ir.Slot // the index of the action that ran, or the number of actions if none did
}

// NewLookup returns a lookup in t. One that records its action can tell what ran.
func (m *Machine) NewLookup(t *ir.Table, recordAction bool) *Lookup {
	l := &Lookup{Apply: &ir.Apply{Table: t}, m: m}
	if recordAction {
		l.run = m.Temp("action_run", bits.Len(uint(len(t.Actions))))
	}
	return l
}

// WasHit returns whether an entry matched.
func (l *Lookup) WasHit() ir.Expr {
	if l.Hit == nil {
		l.Hit = l.m.Temp("hit", 1)
	}
	return l.Hit
}

// Ran returns the test that an action ran.
func (l *Lookup) Ran(a *ir.Action) ir.Expr { return build.Is(l.run, uint64(a.Index)) }

// RanNothing returns the test that the table missed, and had no default action.
func (l *Lookup) RanNothing() ir.Expr { return build.Is(l.run, uint64(len(l.Table.Actions))) }

// LowerArms gives the lookup the code of each action. idle says that the table starts
// without a default action, and that Table.Default only stands for the lack of one.
func (l *Lookup) LowerArms(idle bool, lower func(*ir.Action)) {
	for _, action := range l.Table.Actions {
		l.Arms = append(l.Arms, l.m.Arm(func() {
			if l.run != nil {
				l.m.Store(l.run, l.recorded(action, idle))
			}
			if !action.Implicit {
				lower(action)
			}
		}))
	}
}

// recorded returns what an arm stores in l.run. The control plane may make NoAction the
// default of an idle table. Installed entries do not tell that from a fresh switch, so a
// choice does.
func (l *Lookup) recorded(action *ir.Action, idle bool) ir.Expr {
	ran, nothing := ir.NewConst(l.run.Bits, uint64(action.Index)), ir.NewConst(l.run.Bits, uint64(len(l.Table.Actions)))
	switch {
	case !idle || action != l.Table.Default.Action:
		return ran
	case action.Implicit:
		return nothing
	}
	hasDefault := l.m.Choose("default-set:"+l.Table.Name, 1, true)
	return ir.NewMux(ir.Some(l.WasHit(), hasDefault), ran, nothing)
}

// FromMember returns the test that the arm in hand runs for a member of the table's profile,
// and not for a miss on a fresh switch.
func (l *Lookup) FromMember(action *ir.Action) ir.Expr {
	if action != l.Table.Default.Action {
		return ir.True
	}
	return ir.Some(l.WasHit(), l.m.Choose("default-set:"+l.Table.Name, 1, true))
}

// MayRunForeignAction marks a lookup in a table whose profile can hold an action that the table
// does not list. The switch lets an entry name any member.
func (l *Lookup) MayRunForeignAction(name string) {
	foreign := l.m.Choose("foreign-member:"+l.Table.Name, 1, true)
	l.m.UnmodelledIf(foreign, l.Table.Name+" shares its profile with a table that lists "+name+", and could run that too; give both the same actions")
}

// Emit adds the lookup to the code.
func (l *Lookup) Emit() {
	if profile := l.Table.Profile; profile == nil || !profile.Selector {
		l.m.Emit(l.Apply)
		return
	}
	empty := l.m.Temp("empty_group", 1)
	l.m.Set(empty, 1)
	for i, arm := range l.Arms {
		l.Arms[i] = append(l.m.Capture(func() { l.m.Set(empty, 0) }), arm...)
	}
	l.m.Emit(l.Apply)
	l.m.UnmodelledIf(empty, "after an empty group, BMv2 follows a pointer that it has not set")
}

// Negatives says where a program passes a negative number for a parameter.
type Negatives struct{ InEntries, InDefault bool }

// Argument returns the number in parameter i of the action whose arm is in hand. One from
// the control plane is unsigned, whatever the parameter's type.
func (l *Lookup) Argument(action *ir.Action, i int, negatives Negatives) Number {
	slot, t := action.Params[i].Slot, l.Table
	if negatives == (Negatives{}) {
		return Unsigned(slot)
	}
	var fromProgram []ir.Expr
	if negatives.InEntries {
		fromProgram = append(fromProgram, l.WasHit())
	}
	if negatives.InDefault {
		initial := ir.NewNot(l.WasHit())
		if !t.ConstDefault {
			// The control plane may set the same bits again.
			same := ir.NewBinary(ir.Eq, slot, &ir.Const{Value: t.Default.Args[i]})
			initial = ir.All(initial, same, ir.NewNot(l.m.Choose("default-set:"+t.Name, 1, true)))
		}
		fromProgram = append(fromProgram, initial)
	}
	negative := ir.All(ir.NewSlice(slot, slot.Bits-1, 1), ir.Some(fromProgram...))
	return signedIf(l.m.Kept(negative), slot)
}
