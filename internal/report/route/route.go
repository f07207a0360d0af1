// Package route finds the steps that decided what became of a witness's packets. Only
// reports rest on it: it cannot change a verdict.
//
// It is a relevant slice (Gyimóthy, Beszédes and Forgács, 1999) of the interpreter's trace.
// A step depends on the steps that stored what it reads, on the branch that let it run, and
// on each branch that went past code which would have changed what it reads. The last kind
// explains what did not happen:
//
//	packet.extract(hdr.tcp);      fails, so hdr.tcp stays invalid, so
//	if (hdr.tcp.isValid()) {      goes past the drop, so
//	    mark_to_drop(meta);       the packet leaves.
//	}
//
// The whole slice of a large program has hundreds of steps, so each gets its distance from
// the packet's fate, and only the nearest are kept.
//
// Some words: a scrub is a write that would have replaced the secret; a guard is a branch that
// went past a drop or a scrub; a carrier is a line of the secret's trace; and a step's twin is
// the same step in the other run.
//
// graph.go has the control flow, events.go links the steps of a run, classify.go tells which
// can be shown, slice.go ranks them, describe.go puts them in words, and cause.go picks the
// line to blame.
package route

import (
	"cmp"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Witness is what to explain: one run, or two that differ only in secrets.
type Witness struct {
	Program  *ir.Program
	Runs     []Run
	Packet   int          // the index of the packet that shows the fault
	Inputs   []ir.Expr    // the conditions by which the policy picks arriving packets
	Output   ir.Expr      // the condition that a copy meets to be seen
	Register *ir.Register // the one that is observed, if no copy is
	Sinks    []string     // what differs in the copies, as in claim.Refutation
	Trace    []ir.Origin  // the lines that carry the secret
	Tables   []Table      // those in which the witness installs something
	// HasRepeats says that a packet arrives many times, of which the runs have only the last.
	HasRepeats bool
}

// Run is one run of a witness.
type Run struct {
	*interp.Run
	Outcomes []interp.Outcome // of a tracing switch
	Telling  []*interp.Copy   // the copies in Outcomes that show the fault
}

// Table is a table that a witness needs.
type Table struct {
	*ir.Table
	Loose bool // it has no contract
}

// Route is the steps that matter, of all runs, in the order in which they were taken.
type Route struct {
	Steps []Step
	// Cause is the step that did most to let the packet through, or nil.
	Cause *Step
}

// Step is a line of the program, and what came of it.
type Step struct {
	ir.Origin
	Stage *ir.Stage
	Kind  Kind
	// Condition is what a branch tests, in the names of the IR. p4c may quote only a part of
	// that: its operator in P4-14, or an argument of the control that it is in.
	Condition string
	Packet    int
	Outcomes  []Outcome // one for each run; zero for a run that does not get here
	Parts     bool      // the runs go different ways from here
	// NeedsLength says that the step would have gone otherwise for a packet of another length.
	NeedsLength bool
}

// Kind says what a step is.
type Kind string

// The kinds.
const (
	Parser      Kind = "parser" // a whole parse, placed at the transition that mattered most
	ParserError Kind = "error"
	Branch      Kind = "branch"
	Lookup      Kind = "table"
	Assignment  Kind = "assignment"
	State       Kind = "state" // a register or a meter
	Copy        Kind = "copy"  // a clone, a multicast or another pass
	Stop        Kind = "stop"
)

// Outcome is what came of a step in one run.
type Outcome struct {
	Text string
	Pass int // the copy of the packet that took the step
	// IsTest says that the step tested a condition, and Held whether that was true. It is the
	// condition in Step.Text, which p4c may have taken out of a larger one.
	IsTest, Held bool
	// Avoids names what the step kept from happening, such as "the drop", and AvoidsAt has
	// its place if that is elsewhere.
	Avoids   string
	AvoidsAt ir.Origin
	// InstalledAt is the line that installed the entry or group which the step used, if a file did.
	InstalledAt source.Pos
}

// How many steps are kept of the packet that shows the fault, and of each one before it.
const (
	maxSteps        = 12
	maxEarlierSteps = 8
)

// Find returns the route of a witness.
func Find(w *Witness) Route {
	g := newGraph(w.Program)
	histories := newHistories(g, w)
	s := newSlicer(g, w)
	for i, h := range histories {
		s.seed(h, w.Runs[i])
	}
	kept := nearest(s.candidates(histories), w.Packet)
	route := Route{Steps: make([]Step, len(kept))}
	for i, c := range kept {
		route.Steps[i] = s.describe(c)
	}
	if i := s.cause(kept); i >= 0 {
		route.Cause = &route.Steps[i]
	}
	return route
}

// candidate is a step of the slice, as each run took it.
type candidate struct {
	events   []*event // one for each run; nil for a run that does not get here
	first    *event   // the first of those
	distance int
}

// candidates returns the steps of the slice that a person can be shown, in their order.
func (s *slicer) candidates(histories []*history) []candidate {
	var all []candidate
	for _, events := range interleave(histories) {
		c := candidate{events: events, first: cmp.Or(events...), distance: unreached}
		for _, e := range events {
			c.distance = min(c.distance, s.distanceOf(e))
		}
		if c.distance == unreached || !s.originOf(c).Pos.IsValid() {
			continue
		}
		// One statement may take several steps, which would read alike.
		if last := len(all) - 1; last >= 0 && isSameStatement(all[last].first, c.first) {
			all[last].distance = min(all[last].distance, c.distance)
			continue
		}
		all = append(all, c)
	}
	return all
}

// distanceOf returns the rank of a step that is shown. A parser's error goes with its parse.
func (s *slicer) distanceOf(e *event) int {
	distance, isReached := s.shown[e]
	if !isReached {
		distance = unreached
	}
	if e != nil && e.kind == ParserError {
		return min(distance, s.distanceOf(e.parse))
	}
	return distance
}

func isSameStatement(a, b *event) bool {
	return (a.kind == Assignment || a.kind == State) && b.kind == Assignment && a.Packet == b.Packet && a.Pass == b.Pass && a.origin() == b.origin()
}

// interleave lists the events of all runs in one order, with twins side by side.
func interleave(histories []*history) [][]*event {
	var rows [][]*event
	if len(histories) == 1 {
		for _, e := range histories[0].events {
			rows = append(rows, []*event{e})
		}
		return rows
	}
	second := histories[1].events
	catchUp := func(isEarlier func(*event) bool) {
		for ; len(second) > 0 && isEarlier(second[0]); second = second[1:] {
			if second[0].twin == nil {
				rows = append(rows, []*event{nil, second[0]})
			}
		}
	}
	for _, e := range histories[0].events {
		catchUp(func(other *event) bool { return other.Packet < e.Packet || e.twin != nil && other.Time < e.twin.Time })
		rows = append(rows, []*event{e, e.twin})
	}
	catchUp(func(*event) bool { return true })
	return rows
}

// nearest keeps the few steps of each packet that are nearest to the fault. Of those that are
// equally near, it prefers the later ones.
func nearest(all []candidate, told int) []candidate {
	order := make([]int, len(all))
	for i := range order {
		order[i] = len(all) - 1 - i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(all[i].distance, all[j].distance) })
	var chosen []int
	counts := map[int]int{}
	for _, i := range order {
		packet, limit := all[i].first.Packet, maxEarlierSteps
		if packet == told {
			limit = maxSteps
		}
		if counts[packet] < limit {
			counts[packet]++
			chosen = append(chosen, i)
		}
	}
	slices.Sort(chosen)
	kept := make([]candidate, len(chosen))
	for n, i := range chosen {
		kept[n] = all[i]
	}
	return kept
}
