package typesys

import (
	"time"

	"github.com/p4ifc/p4ifc/internal/limits"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Problem is a program, its policy, and optionally what is installed.
type Problem struct {
	Program *ir.Program
	Policy  *policy.Policy
	// Installed, if set, says exactly what tables and groups do, except that an argument
	// that its contract makes secret stays secret and ranges over the contract's set.
	Installed *entries.Installed
}

// Options tune the analysis. They affect precision and cost, never soundness.
type Options struct {
	// Budget is the number of state types kept apart at a program point. With 0, the
	// analysis starts coarse and tries larger budgets for what it could not prove.
	Budget int
	// Limits, if set, replaces the usual thresholds. Only this module's tests do so.
	Limits *limits.Limits
	// Overlapping asks for a stronger claim, in which a packet may arrive before earlier ones
	// have finished, and a full queue may drop a copy.
	Overlapping bool
}

// Result is what the type system found. Without flows, the program is secure.
type Result struct {
	Flows    []Flow // in a fixed order
	Warnings []source.Warning
	// Unmodelled has the places past which the IR says nothing, and that some packet may
	// reach. Each is also a flow to every output, so that no proof rests on it.
	Unmodelled []*ir.Abort
	// Carried has an element for each observer that has a flow.
	Carried map[policy.Label]*Carried
	// Stored bounds what the registers with a start set hold at any time. It may be nil.
	Stored map[*ir.Register][]Stored
	// Sequential says that the typing has used that each packet finishes before the next arrives.
	// If it has not, Options.Overlapping would give the same result.
	Sequential bool
	Stats      Stats
}

// Flow is a way from secrets to an observer that the type system could not rule out. For a
// never it is a way to the output, with the highest observer and without sources or a trace.
type Flow struct {
	Observer policy.Label
	Output   *policy.Output
	Sources  []string // as in policy.Region.Name, or "register r", or "table.action(param)"
	Sinks    []string // a field, or a Sink constant of this package or of claim
	Trace    []Step   // from a source to the first sink
	// Arrivals is a condition on an arriving packet, as in policy.Cond. No packet that fails
	// it shows the observer a secret at the output. If it is nil, any packet may.
	Arrivals ir.Expr
	// Ways has, in a network, a few lists of switches by which the flow may go, the shortest first:
	// each from one at which a packet enters to one at which it is seen. No proof rests on them.
	Ways [][]int
	// EarlierWays are some by which an earlier packet may take a secret to a switch of those, the likeliest first.
	EarlierWays [][]int
}

// SinkUnmodelled is the sink of a flow through what is not modelled: see Result.Unmodelled.
const SinkUnmodelled = "anything"

// Step is a line of the program that carries a secret.
type Step struct {
	ir.Origin
	Stage    *ir.Stage
	Implicit bool // it branches on the secret
}

// Carried over-approximates the state that may differ between two runs, at any time,
// for one observer. All other state that outlives a packet is the same in both, or can
// affect no output.
type Carried struct {
	Registers map[*ir.Register]bool
	Meters    map[*ir.Meter]bool
	Leftovers map[*ir.Slot]bool
	Instances map[string]bool // by ir.Extern.Instance
	// Cells has, for some of the Registers, masks of 32 bits. Only a cell whose index matches one may differ.
	Cells map[*ir.Register]ir.Set
}

// Stats are the figures of the paper's evaluation, summed over observers and budgets.
type Stats struct {
	Typing, Check time.Duration
	InputCases    int
	FinalStates   int // state types held against the outputs
	PeakStates    int // the most at one program point
	ForcedMerges  int // merges that the budget demanded
	Budget        int // the largest that was used
}
