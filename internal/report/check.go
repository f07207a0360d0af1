package report

import (
	"fmt"
	"time"

	"github.com/p4ifc/p4ifc/ir/source"
)

// Check is what a check found.
type Check struct {
	Program  string // the file that was checked
	Policies []string
	Entries  string // the file or switch, if any
	Forms    []Form // those that were read

	Verdict  Verdict
	Engine   Engine
	Reason   string    // why something is undecided
	Findings []Finding // leaks first
	Warnings []source.Warning

	Secrets, Outputs  []string // as the policy names them
	Nevers, Registers []string // the latter are those that it observes
	NoContract        NoContract
	Trust             Trust
	// Listings has the source files that were found, by Step.Path.
	Listings map[string][]string
	Stats    *Stats // nil unless asked for
}

// Engine names what settled a verdict.
type Engine string

// The engines.
const (
	Types  Engine = "types"
	Solver Engine = "solver"
)

// NoContract lists what the policy leaves unconstrained.
type NoContract struct{ Tables, Externs []string }

// Stats say what a check cost.
type Stats struct {
	Phases []Timing
	Counts []Count
}

// Timing is the time that a phase took.
type Timing struct {
	Phase string
	Time  time.Duration
}

// Count is a named figure.
type Count struct {
	Name string
	N    int
}

// line returns the whole source line of s, or else its fragment.
func (c *Check) line(s Step) string {
	if lines := c.Listings[s.Path]; !s.Reworded && 0 < s.Pos.Line && s.Pos.Line <= len(lines) {
		return lines[s.Pos.Line-1]
	}
	return s.Text
}

// sharedReason returns the reason, unless the summary or the findings give it.
func (c *Check) sharedReason() string {
	if len(c.Findings) == 0 || c.Findings[len(c.Findings)-1].Reason != "" {
		return ""
	}
	return c.Reason
}

// Summary says in one phrase what the verdict means.
func (c *Check) Summary() string {
	leaks, finding := 0, "flow"
	for _, f := range c.Findings {
		if f.Witness != nil {
			leaks++
		}
		if f.Kind != Flow {
			finding = "finding"
		}
	}
	open := plural(len(c.Findings)-leaks, finding) + " neither ruled out nor witnessed"
	switch {
	case c.Verdict == Secure:
		by := map[Engine]string{Types: "the type system", Solver: "the solver"}[c.Engine]
		return fmt.Sprintf("%s (proved by %s)", c.proved(), by)
	case len(c.Findings) == 0:
		return c.Reason
	case leaks == 0:
		return open
	case leaks < len(c.Findings):
		return plural(leaks, finding) + " shown by a replayed witness, and " + open
	}
	return plural(leaks, finding) + " shown by a replayed witness"
}
