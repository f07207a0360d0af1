package control

import (
	"math/bits"

	"github.com/p4ifc/p4ifc/ir"
)

// This file takes entries as the IR spells them, which is how packet tests and witnesses
// have them.

// KeyOf returns the key with which a client asks for an entry. It reports false if there
// is none, as for an LPM key whose mask is no prefix.
func KeyOf(t *ir.Table, e ir.Entry) (Key, bool) {
	k, exact := Key{Priority: -e.Rank, Written: e.Priority}, true
	for i, key := range t.Keys {
		m, width := e.Matches[i], WholeBytes(key.Slot.Bits)
		field := Field{Value: m.A.Resize(width)}
		switch key.Kind {
		case ir.Selector:
			continue
		case ir.Exact:
			exact = exact && m == ir.Exactly(m.A)
		case ir.LPM:
			field.Length = prefixLength(key, m, e.Rank)
			exact = exact && field.Length <= key.Slot.Bits && key.Prefix(m.A, field.Length) == m
		case ir.Ternary, ir.Optional:
			field.Second = m.B.Resize(width)
			exact = exact && !m.IsRange
		case ir.Range:
			exact = exact && asRange(m).IsRange
			field.Second = asRange(m).B.Resize(width)
		}
		k.Fields = append(k.Fields, field)
	}
	return k, exact
}

// prefixLength returns the length of a prefix as BMv2 counts it. All those that end in the
// padding match alike, and only their ranks tell them apart.
func prefixLength(key ir.Key, m ir.Match, rank int) int {
	fixed := 0
	for _, b := range m.B.Bytes() {
		fixed += bits.OnesCount8(b)
	}
	if fixed == 0 {
		return min(max(rank, 0), key.Padding(), key.Slot.Bits)
	}
	return fixed + key.Padding()
}

// DirectTarget returns the target with which a client asks for an invocation.
func DirectTarget(inv ir.Invocation) Target { return Target{Call: Call{inv.Action.Name, inv.Args}} }

// plain reports whether a client can ask for members with no more than an action.
func plain(t *ir.Table, members []ir.Invocation) bool {
	return t.Profile == nil && !t.ValueSet && len(members) == 1
}

// AddSpelt is Add for an entry that a single table_add can ask for. Any other is stored
// as it is, so that a test can set up whatever the analyses allow.
func (s *Switch) AddSpelt(t *ir.Table, e ir.Entry) error {
	if k, ok := KeyOf(t, e); ok && plain(t, e.Members) && !Frozen(t) {
		_, err := s.Add(t, k, DirectTarget(e.Members[0]))
		return err
	}
	s.table(t).rows.add(s.Log, &row{Entry: e})
	return nil
}

// SetDefaultSpelt is to SetDefault what AddSpelt is to Add.
func (s *Switch) SetDefaultSpelt(t *ir.Table, members []ir.Invocation) error {
	if plain(t, members) {
		return s.SetDefault(t, DirectTarget(members[0]))
	}
	s.setFallback(t, &row{Entry: ir.Entry{Pos: s.Pos, Members: members}})
	return nil
}
