// Package limits has the sizes past which an analysis turns to a cheaper method.
//
// Each method is sound at any size, so the limits bear on cost and precision alone. They
// are data so that the oracle, whose programs are tiny, can set them low enough to test
// what is otherwise used only on large ones.
package limits

// Limits are the thresholds of one check.
type Limits struct {
	// The type system.

	ExactEntries int // of a table in which all arguments are followed, not just the tested ones
	Outcomes     int // that are kept apart for one action of a table
	FanOuts      int // installed groups that are kept apart
	InputCases   int // of which independent conditions make exponentially many
	SetNodes     int // by which the decision diagrams may grow in one step
	TableNodes   int // the same, for the keys of a table with priorities, besides some for each entry
	EntryNodes   int // that many
	TypingWork   int // states that one job may type before it stops keeping them apart
	LooseStates  int // that are never merged, as comparing them costs more than typing them
	SmallProgram int // statements, up to which the coarsest budgets save nothing

	SampledVisits int // to switches of a large network, from which the carried labels are first guessed

	// The solver.

	EagerEntries    int // of a table that is encoded whole; a larger one is refined from models
	PointLemmas     int // rounds in which a large table is refined only about single keys
	FewValues       int // that a lemma about a large table lists at once
	SampledKinds    int // of the entries of a large table, in a first search
	ListedReplicas  int // of an installed group whose replicas each get a pass
	SeparateCells   int // of a register whose cells each have a hypothesis of their own
	MatchedCopies   int // that are compared as multisets, which takes quadratic space
	WeakeningRounds int // models that one encoding of a proof may take to weaken its hypothesis
	ParserSplits    int // decisions of the parse at which two runs may part, each of which is a case of its own
	SmallParser     int // extracts, up to which a parser is always searched whole
	SmallFormula    int // terms, up to which any question is taken to be cheap

	// AuditedEntries is the size from which a table is cheaper to audit than to type.
	AuditedEntries int
}

// OrDefault returns l, or for nil the limits that the commands use.
func (l *Limits) OrDefault() Limits {
	if l != nil {
		return *l
	}
	return Limits{
		ExactEntries: 64, Outcomes: 512, FanOuts: 32, InputCases: 64,
		SetNodes: 1 << 22, TableNodes: 1 << 18, EntryNodes: 16,
		TypingWork: 2_000_000, LooseStates: 8, SmallProgram: 600, SampledVisits: 4,

		EagerEntries: 64, PointLemmas: 2, FewValues: 1024, SampledKinds: 48, ListedReplicas: 4,
		SeparateCells: 8, MatchedCopies: 12, WeakeningRounds: 24,
		ParserSplits: 12, SmallParser: 12, SmallFormula: 2500,

		AuditedEntries: 1000,
	}
}
