package search

import (
	"errors"
	"fmt"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/p4runtime"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// The interpreter takes any entries, and the switch does not. A search keeps to the limits that
// it knows of, the length of a prefix (table.go) and the size of a table. Whatever it has
// proposed then goes through the model of the switch.

// errRefused is the error of runs whose entries the switch does not take.
var errRefused = errors.New("the switch refuses the entries")

// requireRoom keeps the entries that the runs hit in each table within its size.
func (s *Search) requireRoom() {
	const countBits = 16
	b := s.b
	byTable := map[*ir.Table][]lookup{}
	for _, l := range s.lookups {
		if !l.Table.Fixed() && !l.Table.ValueSet {
			byTable[l.Table.Table] = append(byTable[l.Table.Table], l)
		}
	}
	for _, t := range s.enc.Program.Tables {
		lookups := byTable[t]
		if t.Size == 0 || len(lookups) <= t.Size {
			continue
		}
		count := b.Int(countBits, 0)
		for i, l := range lookups {
			isNew := []*term.Term{l.when, l.Hit}
			for _, earlier := range lookups[:i] {
				isNew = append(isNew, b.Not(b.And(earlier.when, earlier.Hit, b.Same(earlier.matched, l.matched))))
			}
			count = b.Add(count, b.Resize(b.And(isNew...), countBits))
		}
		s.enc.Require(b.Le(count, b.Int(countBits, t.Size)))
	}
}

// admit returns an error if the switch refuses what the search has put in a table. What the user
// has installed is known to be possible.
func (s *Search) admit(runs [2]*interp.Run) error {
	for _, run := range runs {
		for _, t := range s.enc.Program.Tables {
			if contents := run.Installed.Tables[t]; contents != nil && !s.enc.Table(t).Known {
				if err := p4runtime.Admit(s.enc.Program, t, contents); err != nil {
					return fmt.Errorf("%w: %w", errRefused, err)
				}
			}
		}
	}
	return nil
}
