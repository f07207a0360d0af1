package control

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// Admit returns the refusal that any client gets if it gives a table of a fresh switch these
// contents, or nil. It does not ask whether a certain client can spell them.
func Admit(prog *ir.Program, t *ir.Table, contents *entries.Table) error {
	s := New(prog)
	if !t.IsDefault(contents.Default) {
		if err := s.SetDefaultSpelt(t, contents.Default); err != nil {
			return err
		}
	}
	if t.ValueSet || slices.EqualFunc(contents.Entries, t.Entries, ir.Entry.Equal) {
		return nil
	}
	if Frozen(t) {
		return Refusef("the program fixes the entries of table %s", t.Name)
	}
	for _, e := range contents.Entries {
		k, spelt := KeyOf(t, e)
		if !spelt {
			return Refusef("no entry of table %s can match just %v", t.Name, e.Matches)
		}
		if _, err := s.insert(t, k, &row{}, t.Size); err != nil {
			return err
		}
	}
	return nil
}
