package audit

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// premises returns a violation for each way in which a table is not what every proof takes
// it to be, with or without a contract: that the program's own entries and const default
// are there, and that the IR describes what each entry does. It says nothing more of an
// entry that has been found to break its contract.
func premises(t *ir.Table, contents *entries.Table, found []Violation) []Violation {
	var all []Violation
	reported := map[string]bool{}
	for _, v := range found {
		reported[v.Entry] = true
	}
	add := func(e ir.Entry, reason string) {
		if text := describe(t, &e); !reported[text] {
			reported[text] = true
			all = append(all, Violation{Table: t.Name, Entry: text, Pos: e.Pos, Reason: reason})
		}
	}
	for _, fault := range contents.Faults {
		add(fault.Entry, fault.Reason)
	}
	if t.ConstDefault && !t.IsDefault(contents.Default) {
		add(ir.Entry{Pos: contents.DefaultPos, Members: contents.Default}, "is not the const default action, on which proofs rely")
	}
	// Where a contract is broken, the table is known to be wrong, and that is what to mend.
	if !control.Frozen(t) || len(found) > 0 || slices.EqualFunc(contents.Entries, t.Entries, ir.Entry.Equal) {
		return all
	}
	for _, e := range contents.Entries {
		if !slices.ContainsFunc(t.Entries, e.Equal) {
			add(e, "is not among the program's own entries, on which proofs rely")
		}
	}
	for _, e := range t.Entries {
		if !slices.ContainsFunc(contents.Entries, e.Equal) {
			add(e, "lacks this entry of the program, on which proofs rely")
		}
	}
	return all
}
