package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Check is what a check found.
type Check struct {
	Program  string // the file that was checked
	Policies []string
	Entries  string   // the file or switch, if any
	Forms    []Form   // those that were read
	Network  *Network // if Program describes one

	Verdict    Verdict
	Engine     Engine
	Reason     string // why something is undecided
	Properties []Property
	Findings   []Finding // leaks first
	Warnings   []source.Warning

	Secrets    []string // as the policy names them
	NoContract NoContract
	Trust      Trust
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
	if len(c.Findings) == 0 || slices.ContainsFunc(c.Findings, func(f Finding) bool { return f.Reason != "" }) {
		return ""
	}
	return c.Reason
}

// Summary says in one phrase what the verdict means.
func (c *Check) Summary() string {
	var summary string
	switch {
	case c.Verdict == Secure:
		summary = c.successes()
	case c.Verdict == Accepted:
		summary = c.acceptedFailures()
	case len(c.Findings) == 0:
		return c.Reason
	default:
		summary = cmp.Or(c.failures(), c.Reason)
	}
	if c.Entries != "" {
		summary += "; this verdict is for the entries of " + c.Entries
	}
	return summary
}

// successes says what holds.
func (c *Check) successes() string {
	var parts []string
	if claims := c.provedClaims(); claims != "" {
		by := map[Engine]string{Types: "the type system", Solver: "the solver"}[c.Engine]
		parts = append(parts, fmt.Sprintf("%s (proved by %s)", claims, by))
	}
	if reaches := c.holding(policy.ReachProperty); len(reaches) > 0 {
		parts = append(parts, "a packet gets through for reach "+enumerate(each(reaches, strconv.Quote), maxNames))
	}
	return strings.Join(parts, ", and ")
}

func (c *Check) acceptedFailures() string {
	var titles []string
	for _, p := range c.Properties {
		if !p.Holds() {
			titles = append(titles, fmt.Sprintf("%s %q", p.Kind, p.Name))
		}
	}
	return "nothing fails but what the policy accepts: " + enumerate(titles, maxNames)
}

// failures counts the findings that are not accepted.
func (c *Check) failures() string {
	var leaks, open int
	var blocked []string
	finding := "flow"
	for i := range c.Findings {
		f := &c.Findings[i]
		switch {
		case c.AcceptanceOf(f) != nil:
			continue
		case f.IsBlocked:
			blocked = append(blocked, strconv.Quote(f.Output))
			continue
		case f.Witness != nil:
			leaks++
		default:
			open++
		}
		if f.Kind != Flow {
			finding = "finding"
		}
	}
	var parts []string
	if leaks > 0 {
		parts = append(parts, plural(leaks, finding)+" shown by a replayed witness")
	}
	if len(blocked) > 0 {
		parts = append(parts, "no packet can get through for reach "+enumerate(blocked, maxNames))
	}
	if open > 0 {
		parts = append(parts, plural(open, finding)+" neither ruled out nor witnessed")
	}
	return strings.Join(parts, ", and ")
}
