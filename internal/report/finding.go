package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys"
)

// Kind says what sort of claim a finding breaks.
type Kind uint8

// The kinds.
const (
	Flow  Kind = iota // secrets reach an observer, which takes two runs to show
	Never             // a packet gets where a never forbids, which takes one
	Reach             // no packet gets where one must; with a witness, it is a property's Example instead
)

func (k Kind) String() string { return [...]string{"flow", "never", "reach"}[k] }

// Finding is a flow from secrets to an observer, the breach of a never, or a reach that does
// not hold. Output names the property. It is a leak if it has a witness.
type Finding struct {
	Kind      Kind
	Output    string
	OutputPos source.Pos
	Observer  string
	// IsOnlyObserver says that the policy has two labels, so that the observer needs no name.
	IsOnlyObserver bool
	Sources        []string
	Sinks          []string // as in typesys.Flow
	Trace          []Step
	Enters         Part   // where the first source joins the packet
	Reason         string // why it has no witness
	Witness        *Witness
	IsBlocked      bool   // it is a reach that is proved impossible
	Forms          []Form // those that have it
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
	Switch   string // in a witness in a network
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

// Verdict returns what is known of f: Leak, Reached, Blocked or Unknown.
func (f *Finding) Verdict() Verdict {
	switch {
	case f.IsBlocked:
		return Blocked
	case f.Witness == nil:
		return Unknown
	case f.Kind == Reach:
		return Reached
	}
	return Leak
}

// Message says in one phrase which secret goes where.
func (f *Finding) Message() string { return f.fault() + f.site() + f.condition() }

// site names the switch of the line that is blamed, in a network.
func (f *Finding) site() string {
	if line := f.Blamed(); line != nil && line.Switch != "" && f.Kind != Reach {
		return " at " + line.Switch
	}
	return ""
}

// condition says what a leak needs of the control plane, since the remedy may then be there.
func (f *Finding) condition() string {
	if f.Verdict() != Leak {
		return ""
	}
	for i, step := range f.Witness.Route {
		for _, o := range step.Outcomes {
			if o.InstalledAt.IsValid() && f.Blamed() == &f.Witness.Route[i].Step {
				return ", through the entry at " + o.InstalledAt.String()
			}
		}
	}
	if f.Witness.LooseEntry == "" {
		return ""
	}
	return ", given " + f.Witness.LooseEntry + ", which a contract could rule out"
}

func (f *Finding) fault() string {
	switch {
	case f.Kind == Flow:
	case f.IsBlocked:
		return fmt.Sprintf("no packet can get through (reach %q)", f.Output)
	case f.Witness != nil:
		return fmt.Sprintf("a packet gets through (%s %q)", f.Kind, f.Output)
	case f.Kind == Reach:
		return fmt.Sprintf("no packet was found that gets through (reach %q)", f.Output)
	default:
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
	if f.IsOnlyObserver {
		return fmt.Sprintf("%s %s %s (output %q)", sources, verb, sinks, f.Output)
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
	if f.Kind == Reach {
		return f.OutputPos
	}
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
