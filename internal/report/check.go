package report

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys"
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

// Kind says what sort of claim a finding breaks.
type Kind uint8

// The kinds.
const (
	Flow  Kind = iota // secrets reach an observer, which takes two runs to show
	Never             // a packet gets where a never forbids, which takes one
)

func (k Kind) String() string { return [...]string{"flow", "never"}[k] }

// Finding is a flow from secrets to an observer, or the breach of a never, whose name is
// then its Output. It is a leak if it has a witness.
type Finding struct {
	Kind      Kind
	Output    string
	OutputPos source.Pos
	Observer  string
	Sources   []string
	Sinks     []string // as in typesys.Flow
	Trace     []Step
	Enters    Part   // where the first source joins the packet
	Reason    string // why it has no witness
	Witness   *Witness
	Forms     []Form // those that have it
	// Disagreement is set if both forms were read, and only one has the finding.
	Disagreement *Disagreement
}

// Step is a line of the program that carries a secret.
type Step struct {
	Pos      source.Pos // as the compiler gave it
	Path     string     // where the file is now; Pos.File if it was not found
	Text     string     // the compiler's fragment
	Implicit bool       // it branches on the secret
	Extracts bool       // it only takes the secret from the wire
	Part     Part
	// Reworded says that Text is no quote. BMv2's JSON does not quote every statement.
	Reworded bool
}

// Part is a part of the v1model pipeline.
type Part uint8

// The parts, in the order that a packet meets them.
const (
	Wire Part = iota
	Parser
	VerifyChecksum
	Ingress
	Queues
	Egress
	ComputeChecksum
	Deparser
)

func (p Part) String() string {
	return [...]string{
		"port", "parser", "verify checksum", "ingress", "queues", "egress", "compute checksum", "deparser",
	}[p]
}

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

// Verdict returns Leak if f has a witness, else Unknown.
func (f *Finding) Verdict() Verdict {
	if f.Witness != nil {
		return Leak
	}
	return Unknown
}

// Message says in one phrase which secret goes where.
func (f *Finding) Message() string {
	if f.Kind == Never && f.Witness != nil {
		return fmt.Sprintf("a packet gets through (never %q)", f.Output)
	} else if f.Kind == Never {
		return fmt.Sprintf("a packet may get through (never %q)", f.Output)
	}
	verb := "may show in"
	switch {
	case f.Witness != nil && len(f.Sources) > 1:
		verb = "show in"
	case f.Witness != nil:
		verb = "shows in"
	}
	sources, sinks := cmp.Or(enumerate(f.Sources, maxHeadlineNames), "a secret"), cmp.Or(enumerate(f.sinks(), maxHeadlineNames), "a packet")
	if f.staysInPlace() {
		sinks = "the same fields"
	}
	return fmt.Sprintf("%s %s %s (output %q, observer %s)", sources, verb, sinks, f.Output, f.Observer)
}

// staysInPlace reports whether f has several sources, and just those as its sinks.
func (f *Finding) staysInPlace() bool {
	return len(f.Sources) > 1 && slices.Equal(slices.Sorted(slices.Values(f.Sources)), slices.Sorted(slices.Values(f.Sinks)))
}

// maxHeadlineNames bounds the sources, and the sinks, that Message names.
const maxHeadlineNames = 3

// unabridged returns the lists that Message cuts short, each as a phrase.
func (f *Finding) unabridged() []string {
	var phrases []string
	if len(f.Sources) > maxHeadlineNames+1 {
		phrases = append(phrases, "the secrets are "+enumerate(f.Sources, maxListedNames))
	}
	if len(f.Sinks) > maxHeadlineNames+1 && !f.staysInPlace() {
		phrases = append(phrases, "the sinks are "+enumerate(f.sinks(), maxListedNames))
	}
	return phrases
}

func (f *Finding) sinks() []string { return each(f.Sinks, describeSink) }

func describeSink(sink string) string {
	switch sink {
	case claim.SinkPresence:
		return "whether a packet is sent"
	case claim.SinkPort:
		return "the egress port"
	case claim.SinkLength:
		return "the packet's length"
	case typesys.SinkUnmodelled:
		return "anything, past code that is not modelled"
	case claim.SinkAbort:
		return "whether the switch stops"
	}
	return sink
}

// Handler returns the last line that handles the secret, or nil if the secret only passes
// through. The deparser only passes on what it is given. So does a checksum, unless it is
// all that shows of the secret.
func (f *Finding) Handler() *Step {
	parts := []Part{Egress}
	if !slices.ContainsFunc(f.Sources, func(name string) bool { return slices.Contains(f.Sinks, name) }) {
		parts = append(parts, ComputeChecksum)
	}
	for _, last := range parts {
		for i, step := range slices.Backward(f.Trace) {
			if step.Part <= last && step.Pos.Line > 0 && !step.Extracts {
				return &f.Trace[i]
			}
		}
	}
	return nil
}

// Blamed returns the line that a person would change: the last that handles the secret, or
// else the step that let the packet through. It is nil if the finding has neither.
func (f *Finding) Blamed() *Step {
	if step := f.Handler(); step != nil || f.Witness == nil {
		return step
	}
	for i, step := range f.Witness.Route {
		if step.IsCause && step.Pos.Line > 0 {
			return &f.Witness.Route[i].Step
		}
	}
	return nil
}

// place returns where the headline points.
func (f *Finding) place() source.Pos {
	if step := f.Blamed(); step != nil {
		return step.place()
	}
	if len(f.Trace) > 0 {
		return f.Trace[0].place()
	}
	return f.OutputPos
}

// isUntouched reports whether the secret is in the payload, and stays there. Its trace then
// has only the deparser's last line, which the payload follows.
func (f *Finding) isUntouched() bool {
	isElsewhere := func(step Step) bool { return step.Part != Deparser }
	return len(f.Trace) == 0 || slices.Equal(f.Sinks, []string{claim.SinkPayload}) && !slices.ContainsFunc(f.Trace, isElsewhere)
}

func (s Step) place() source.Pos {
	return source.Pos{File: s.Path, Line: s.Pos.Line, Column: s.Pos.Column}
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
