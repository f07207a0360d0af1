package witness

import (
	"github.com/p4ifc/p4ifc/internal/limits"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// Options bound the solver's effort. The zero value has the defaults.
type Options struct {
	// Gates bounds the size of one formula, and so the memory: about 200 bytes a gate.
	// The default is 2,000,000.
	Gates int
	// Leaks bounds the independent leaks of one observer at one output. The default is 4.
	Leaks int
	// Overlapping is as in typesys.Options. Only proofs are then attempted.
	Overlapping bool

	// Only this module's tests set the others.

	// Limits replaces the usual thresholds.
	Limits *limits.Limits
	// Referee is given each question to the SAT engine whose answer "no" a proof rests on.
	Referee encode.Referee
	// Work bounds the effort on one verdict, as a deadline would, but alike in every run.
	Work int64
}

// Result has a verdict for each observer and output that has flows, in the order of the flows.
type Result struct{ Verdicts []Verdict }

// Verdict is what became of the flows to one observer at one output.
type Verdict struct {
	Observer policy.Label
	Output   *policy.Output
	Flows    []typesys.Flow
	Status   Status
	Leaks    []*Leak // if Status is Leaks
	Reason   Reason  // if Status is Undecided
	// Advice then names the obstacles. It may be empty.
	Advice string
}

// Status is the solver's answer.
type Status uint8

// The answers.
const (
	Undecided Status = iota
	Secure           // the complete encoding is unsatisfiable: the flows were false alarms
	Leaks
)

func (s Status) String() string { return [...]string{"unknown", "secure", "leak"}[s] }

// Reason says why flows are undecided.
type Reason uint8

// The reasons.
const (
	Decided     Reason = iota
	Bounded            // there is no proof, and no witness within the bounds of the search
	Unconfirmed        // the same, but that the search gave runs that the replay refused
	TimedOut
	Interrupted
	TooLarge   // a formula passed Options.Gates
	Unmodelled // a packet may get past the unrolled laps of a loop
)

func (r Reason) String() string {
	return [...]string{
		"",
		"the solver found no proof, and no witness within its bounds on packets, passes and copies",
		"the solver found no proof, and the interpreter did not confirm the runs that it proposed",
		"the solver ran out of time",
		"the solver was interrupted",
		"the solver ran out of its memory budget",
		"a loop may run for longer than it was unrolled, and nothing is proved of what follows",
	}[r]
}

// Leak is two runs that differ only in secrets, and that an observer can tell apart.
// The interpreter has replayed them. The leak of a never is one run, which stands for both.
type Leak struct {
	Observer policy.Label
	Output   *policy.Output
	// Runs have only the entries, register cells and metadata that the leak needs.
	Runs [2]*interp.Run
	// Refutation has the outcomes, the packet that tells, the sources and the sinks.
	claim.Refutation
	Trace []typesys.Step // the lines on the runs' own paths that carry the difference
	Needs []Need         // in the order of first use
}

// Need is something that the control plane has to install for a leak: an entry or the
// default action of a table, or a group or session.
type Need struct {
	Table *ir.Table       // nil for a group or session
	Entry *ir.Entry       // as the first run that uses it has it; nil for a default action
	Group entries.GroupID // if Table is nil
	// Loose says that the policy has no contract for it, and that one could rule it out.
	Loose bool
}
