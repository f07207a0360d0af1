package simpleswitch

import (
	"math/big"
	"slices"
	"strconv"

	"github.com/p4ifc/p4ifc/ir"
)

// Case is a case of a select.
type Case struct {
	Test func() ir.Expr // may emit statements
	Next *State
}

// Select tries the cases in order, and goes to fallback if none matches.
func (m *Machine) Select(cases []Case, fallback *State, jump func(*State)) {
	var tested []ir.Expr
	for _, c := range cases {
		if m.stuck {
			return
		}
		cond := c.Test()
		tested = append(tested, cond)
		if exhaustive(tested) {
			fallback = c.Next
			break
		}
		m.If(cond, func() { jump(c.Next) }, nil)
	}
	jump(fallback)
}

// exhaustive recognizes the two cases of a select that p4c made from an if.
func exhaustive(cases []ir.Expr) bool {
	if len(cases) != 2 {
		return false
	}
	a, _ := cases[0].(*ir.In)
	b, _ := cases[1].(*ir.In)
	if a == nil || b == nil || a.X != b.X || a.X.Width() != 1 {
		return false
	}
	both := slices.Concat(a.Set, b.Set)
	return both.Contains(ir.Bool(false)) && both.Contains(ir.Bool(true))
}

// MatchBytes returns the test that keys, each padded to whole bytes and then joined, equal
// value under mask.
func MatchBytes(keys []ir.Expr, value, mask *big.Int) ir.Expr {
	values, masks := SplitBytes(keys, value), SplitBytes(keys, mask)
	var tests []ir.Expr
	for i, key := range keys {
		match := ir.Masked(values[i], masks[i])
		if match.A.BitLen() > key.Width() {
			return ir.False // it asks for a 1 in the padding
		}
		match = ir.Masked(match.A.Resize(key.Width()), match.B.Resize(key.Width()))
		if !match.B.IsZero() {
			tests = append(tests, ir.NewIn(key, ir.Set{match}))
		}
	}
	return ir.All(tests...)
}

// SplitBytes returns the bytes of n that stand for each of some padded keys.
func SplitBytes(keys []ir.Expr, n *big.Int) []ir.Value {
	parts := make([]ir.Value, len(keys))
	rest := new(big.Int).Set(n)
	for i, key := range slices.Backward(keys) {
		padded := key.Width() + -key.Width()&7
		parts[i] = ir.Big(padded, rest)
		rest.Rsh(rest, uint(padded))
	}
	return parts
}

// NewValueSet completes t, which has its name, place and size, as a value set for keys.
func (m *Machine) NewValueSet(t *ir.Table, keys []ir.Expr) {
	t.ValueSet, t.ConstDefault = true, true
	t.Actions = []*ir.Action{{Name: noAction}}
	t.Default.Action = t.Actions[0]
	for i, key := range keys {
		t.Keys = append(t.Keys, ir.Key{Name: "f" + strconv.Itoa(i), Expr: Spelling(key), Slot: m.Temp("key", key.Width())})
	}
	m.Program.Tables = append(m.Program.Tables, t)
}

// InValueSet emits a lookup in a value set, and returns whether it holds the keys. A member is
// one string of bits, so two selects may cut it into different keys.
func (m *Machine) InValueSet(t *ir.Table, keys []ir.Expr) ir.Expr {
	if !slices.EqualFunc(t.Keys, keys, func(k ir.Key, e ir.Expr) bool { return k.Slot.Bits == e.Width() }) {
		keys = m.recut(keys, t)
	}
	for i, key := range keys {
		m.Store(t.Keys[i].Slot, key)
	}
	s := &ir.Apply{Table: t, Hit: m.Temp("hit", 1), Arms: make([][]ir.Stmt, 1)}
	m.Emit(s)
	return s.Hit
}

// recut joins keys, and cuts them as the value set t does.
func (m *Machine) recut(keys []ir.Expr, t *ir.Table) []ir.Expr {
	given, wanted, masked := 0, 0, false
	for _, key := range keys {
		given += key.Width()
	}
	for _, key := range t.Keys {
		wanted += key.Slot.Bits
		masked = masked || key.Mask.Width() > 0
	}
	if given != wanted || masked {
		m.Fail("the value set %s is used with keys of different shapes", t.Name)
	}
	joined := keys[0]
	for _, key := range keys[1:] {
		joined = ir.NewBinary(ir.Concat, joined, key)
	}
	var parts []ir.Expr
	for _, key := range t.Keys {
		wanted -= key.Slot.Bits
		parts = append(parts, ir.NewSlice(joined, wanted, key.Slot.Bits))
	}
	return parts
}
