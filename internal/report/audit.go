package report

import (
	"fmt"
	"time"

	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// Audit is what an audit of one or more switches or files found.
type Audit struct {
	Program    string
	Policies   []string
	Sources    []string // the switches or files that were audited to the end
	Violations []Violation
	Undecided  []string // why a source was not decided in time
	Errors     []string // why a source could not be read
	Warnings   []source.Warning
	NoContract []string // the tables that nothing was held against
}

// Violation is a violation, and where it was found.
type Violation struct {
	Source string // the switch or file
	p4runtime.Violation
}

// Verdict returns OK only if every source was read and holds.
func (a *Audit) Verdict() Verdict {
	switch {
	case len(a.Violations) > 0:
		return Violated
	case len(a.Undecided)+len(a.Errors) > 0:
		return Unknown
	}
	return OK
}

// Summary says in one phrase what the verdict means.
func (a *Audit) Summary() string {
	switch a.Verdict() {
	case Violated:
		return plural(len(a.Violations), "violation") + " of the contracts"
	case OK:
		return fmt.Sprintf("everything in %s keeps the contracts", enumerate(a.Sources, 5))
	}
	return enumerate(append(a.Undecided[:len(a.Undecided):len(a.Undecided)], a.Errors...), 3)
}

// place returns the entry's line, or else its source.
func (v *Violation) place() source.Pos {
	if v.Pos.IsValid() {
		return v.Pos
	}
	return source.Pos{File: v.Source}
}

// Change is how one source differs from the last time that it was audited.
type Change struct {
	Time          time.Time
	Source        string
	New, Resolved []Violation
	Standing      int    // how many violations there are now
	Failure       string // why it could not be audited this time
}

func (c *Change) verdict() Verdict {
	switch {
	case c.Failure != "":
		return Unknown
	case c.Standing > 0:
		return Violated
	}
	return OK
}
