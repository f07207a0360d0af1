package report

import (
	"fmt"
	"strings"
	"time"

	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// Audit is what an audit of one or more switches or files found.
type Audit struct {
	Program    string
	Forms      []Form // those that were read; an audit goes by the last
	Policies   []string
	Sources    []Source // those that were audited to the end
	Violations []Violation
	Undecided  []string // why a source was not decided in time
	Errors     []string // why a source could not be read
	Warnings   []source.Warning
	NoContract []string // the tables that nothing was held against
	// LooseGroups are the installed groups and sessions that nothing was held against.
	LooseGroups []string
}

// Source is a switch or some files, and how much the control plane has installed there.
type Source struct {
	Name     string `json:"name"`
	Entries  int    `json:"entries"`  // without the program's own
	Defaults int    `json:"defaults"` // that are not the program's
	Groups   int    `json:"groups"`
	Sessions int    `json:"sessions"`
	Unseen   string `json:"cannot_show"`
}

// IsEmpty reports whether the control plane has installed nothing.
func (s Source) IsEmpty() bool { return s.Entries+s.Defaults+s.Groups+s.Sessions == 0 }

func (s Source) counts() string {
	entries := fmt.Sprint(s.Entries, " entries")
	if s.Entries == 1 {
		entries = "1 entry"
	}
	return strings.Join([]string{
		entries, plural(s.Defaults, "changed default"), plural(s.Groups, "multicast group"), plural(s.Sessions, "clone session"),
	}, ", ")
}

// notes says what each source had, what it cannot show, and which groups have no contract.
func (a *Audit) notes() []string {
	var notes []string
	if len(a.LooseGroups) > 0 {
		notes = append(notes, "no contract for "+enumerate(a.LooseGroups, maxNames))
	}
	var limits []string
	limited := map[string][]string{}
	for _, s := range a.Sources {
		notes = append(notes, s.Name+": "+s.counts())
		if limited[s.Unseen] == nil {
			limits = append(limits, s.Unseen)
		}
		limited[s.Unseen] = append(limited[s.Unseen], s.Name)
	}
	for _, unseen := range limits {
		notes = append(notes, enumerate(limited[unseen], maxSources)+" cannot show "+unseen)
	}
	return notes
}

const maxSources = 5 // that are named in one sentence

func (a *Audit) sourceNames() []string {
	return each(a.Sources, func(s Source) string { return s.Name })
}

// passed says of which sources the verdict OK holds, and which of them are empty.
func (a *Audit) passed() string {
	var filled, empty, parts []string
	for _, s := range a.Sources {
		if s.IsEmpty() {
			empty = append(empty, s.Name)
		} else {
			filled = append(filled, s.Name)
		}
	}
	if len(filled) > 0 {
		parts = append(parts, fmt.Sprintf("everything in %s keeps the contracts", enumerate(filled, maxSources)))
	}
	if len(empty) > 0 {
		parts = append(parts, fmt.Sprintf("nothing is installed in %s, where the program's own defaults keep the contracts", enumerate(empty, maxSources)))
	}
	return strings.Join(parts, "; ")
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
		return a.passed()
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
	Standing      int     // how many violations there are now
	Failure       string  // why it could not be audited this time
	Seen          *Source // nil after a failure
}

func (c *Change) summary() string {
	switch {
	case c.Failure != "":
		return c.Failure
	case c.Standing > 0:
		return plural(c.Standing, "violation") + " of the contracts"
	case c.Seen == nil:
		return "everything keeps the contracts"
	case c.Seen.IsEmpty():
		return "nothing is installed, and the program's own defaults keep the contracts"
	}
	return "everything keeps the contracts: " + c.Seen.counts()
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
