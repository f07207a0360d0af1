package ir

import "slices"

// Equal reports whether two invocations run one action with the same arguments.
func (a Invocation) Equal(b Invocation) bool {
	return a.Action == b.Action && slices.Equal(a.Args, b.Args)
}

// Equal reports whether two entries act alike, wherever they were written.
func (e Entry) Equal(other Entry) bool {
	return e.Rank == other.Rank &&
		slices.Equal(e.Matches, other.Matches) &&
		slices.EqualFunc(e.Members, other.Members, Invocation.Equal)
}

// Overlaps reports whether two entries of a table may match one key. It takes a range and
// a mask to overlap.
func (e *Entry) Overlaps(other *Entry) bool {
	for i, m := range e.Matches {
		switch n := other.Matches[i]; {
		case m.IsRange && n.IsRange:
			if m.B.Cmp(n.A) < 0 || n.B.Cmp(m.A) < 0 {
				return false
			}
		case !m.IsRange && !n.IsRange:
			if And.Apply(m.A, n.B) != And.Apply(n.A, m.B) {
				return false
			}
		}
	}
	return true
}

// IsDefault reports whether members is just the default action that t has on a fresh switch.
func (t *Table) IsDefault(members []Invocation) bool {
	return len(members) == 1 && members[0].Equal(t.Default)
}

// Padding returns the number of zero bits that BMv2 puts above the key to fill its bytes.
func (k Key) Padding() int { return -k.Slot.Bits & 7 }

// Prefix returns what v/length matches in BMv2, which counts the length from the top of
// the padding: on a key of 9 bits, /9 fixes two of them.
func (k Key) Prefix(v Value, length int) Match { return Prefix(v, max(0, length-k.Padding())) }
