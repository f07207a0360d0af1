package encode

import (
	"io"

	"github.com/p4ifc/p4ifc/internal/limits"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
)

// Question asks whether an observer learns a secret at an output. It does not change once
// it is made, so encodings on several goroutines may share it.
type Question struct {
	// Problem has ideal ciphers where Original declassifies. For a never, it has only what bears on that.
	typesys.Problem
	Original typesys.Problem
	Ciphers  map[*ir.Call]*policy.Region // as in ideal.Program
	// Stored is what the type system has shown that registers hold.
	Stored map[*ir.Register][]typesys.Stored

	Observer policy.Label
	Output   *policy.Output
	// Suspects is a condition on an arriving packet. The type system has proved the claim
	// for the packets that fail it.
	Suspects ir.Expr
	// SuspectSinks are those of the flows. Only a search goes by them.
	SuspectSinks []string
	// Overlapping asks a proof to hold also if packets do not wait for each other, as in typesys.Options.
	Overlapping bool
	Confinement Confinement
	Limits      limits.Limits
	Gates       int     // bounds the size of one formula
	Referee     Referee // may be nil

	switchTests switchTests
	neighbours  [][]int // of each switch of a network
	secrets     secretFields
	lookahead   *lookahead
	points      map[*ir.Stage]ir.MeetingPoints
	parsers     map[*ir.Stage]*ir.Stage // those that only parse, with the stage that follows
	tables      map[*ir.Table]*Table
}

// Referee is a second SAT solver.
type Referee interface {
	// Confirm returns an error unless the formula, in DIMACS, has no model.
	Confirm(formula func(io.Writer) error) error
}

// Prepare studies the program. It has to be called once the exported fields are set.
func (q *Question) Prepare() {
	if net := q.Program.Network; net != nil {
		q.switchTests, q.neighbours = findSwitchTests(q.Program), net.Neighbours()
	}
	q.secrets = q.findSecretFields()
	q.lookahead = q.newLookahead()
	q.points, q.parsers, q.tables = map[*ir.Stage]ir.MeetingPoints{}, map[*ir.Stage]*ir.Stage{}, map[*ir.Table]*Table{}
	for _, t := range q.Program.Tables {
		q.tables[t] = q.newTable(t)
	}
	for _, m := range q.Program.Meters {
		if m.Table != nil {
			q.tables[m.Table].metered = true
		}
	}
	q.Program.Walk(func(s ir.Stmt) {
		if apply, ok := s.(*ir.Apply); ok && apply.Hit != nil {
			q.tables[apply.Table].hitRead = true
		}
	})
	for _, stage := range q.Program.Stages {
		q.points[stage] = stage.MeetingPoints()
		if next := afterParse(stage); next != nil {
			q.parsers[stage] = next
		}
	}
}

// afterParse returns the stage to which a parser hands its packet, or nil if the stage is no parser.
func afterParse(stage *ir.Stage) *ir.Stage {
	var forks []*ir.Fork
	extracts, sends := false, false
	ir.Walk(stage.Body, func(s ir.Stmt) {
		//ir:partial which stages count as parsers bears only on which facts are tried
		switch s := s.(type) {
		case *ir.Fork:
			forks = append(forks, s)
		case *ir.Extract:
			extracts = true
		case *ir.Send:
			sends = true
		}
	})
	if !extracts || sends || len(forks) != 1 || forks[0].Replicas != nil {
		return nil
	}
	return forks[0].Stage
}

// Parses reports whether a stage only parses the packet and hands it on.
func (q *Question) Parses(stage *ir.Stage) bool { return q.parsers[stage] != nil }

// FieldSlots returns the slots that are fields of headers.
func (q *Question) FieldSlots() map[*ir.Slot]bool {
	slots := map[*ir.Slot]bool{}
	for _, h := range q.Program.Headers {
		for _, field := range h.Fields {
			slots[field.Slot] = true
		}
	}
	return slots
}

// Table returns what is known of t.
func (q *Question) Table(t *ir.Table) *Table { return q.tables[t] }

// Secret reports whether the observer may not know what has the label.
func (q *Question) Secret(label policy.Label) bool { return !q.Policy.Lattice.Leq(label, q.Observer) }

// StartsSecret reports whether the initial contents of a register are secret.
func (q *Question) StartsSecret(r *ir.Register) bool {
	given, labelled := q.Policy.Registers[r]
	return labelled && q.Secret(given.Label)
}

// Claim returns the claim in question.
func (q *Question) Claim() claim.Claim {
	return claim.Claim{Program: q.Original.Program, Policy: q.Original.Policy, Observer: q.Observer, Installed: q.Installed}
}
