package witness

// An undecided question gets the obstacles that lie in its cone of influence (cone.go).
//
// If the attempts ran out of time or memory, the formulas were hard: for their arithmetic, or
// else for their size. If all attempts ended, size was no obstacle, and a contract would not
// help. The proof then lacks an inductive invariant, and the search is too short, which takes
// state that outlives a packet, or a packet that goes round.
//
// No advice is to assume packets away. Those may be the very packets that leak.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/search"
)

// maxNamed bounds the tables, and the pieces of state, that advice names.
const maxNamed = 3

// advice says what kept the attempts from a verdict.
func (j *job) advice(reason Reason, lanes []*lane) string {
	var parts []string
	if hard := hardest(lanes); len(hard) > 0 {
		parts = append(parts, "the solver did not finish "+strings.Join(hard, ", nor "))
	}
	switch cone := j.cone(); reason {
	case TimedOut, TooLarge:
		if arithmetic := j.hardArithmetic(cone); arithmetic != "" {
			parts = append(parts, arithmetic)
		} else {
			parts = slices.Concat(parts, j.causesOfSize(cone), j.missingInvariants(cone))
		}
	case Unconfirmed:
		parts = append(parts, j.abstracted(cone)...)
	case Bounded:
		causes := j.missingInvariants(cone)
		// Nearly every cone has a stale field, so those are named only if nothing else is.
		if len(causes) == 0 && slices.ContainsFunc(cone, isLeftover) {
			causes = []string{"the answer depends on what earlier packets leave in the fields of invalid headers"}
		}
		parts = append(parts, causes...)
	}
	return strings.Join(parts, "; ")
}

// hardest names, of each lane, the first attempt that started and did not get to its end.
func hardest(lanes []*lane) []string {
	var names []string
	for _, l := range lanes {
		i := slices.IndexFunc(l.attempts, func(a *attempt) bool { return a.reason == TooLarge || a.err != nil })
		if i >= 0 && !slices.Contains(names, l.attempts[i].name) {
			names = append(names, l.attempts[i].name)
		}
	}
	return names
}

// hardArithmetic names the nearest operation that is hard to invert, or returns "".
func (j *job) hardArithmetic(cone []ir.Stmt) string {
	const message = "the answer depends on the %s at %s, which is hard for a SAT solver"
	out := j.question.Output
	if name := cmp.Or(hardOperation(out.When), hardOperation(j.question.Suspects)); name != "" {
		return fmt.Sprintf(message, name, out.Pos)
	}
	for _, s := range cone {
		for _, e := range ir.Reads(s) {
			if name := hardOperation(e); name != "" && s.Source().Pos.IsValid() {
				return fmt.Sprintf(message, name, s.Source().Pos)
			}
		}
	}
	return ""
}

// hardOperation names a wide product or quotient of two variables in e, or a CRC, or returns "".
func hardOperation(e ir.Expr) (name string) {
	const wide = 16
	isVariable := func(e ir.Expr) bool { _, isConstant := ir.ConstValue(e); return !isConstant }
	ir.WalkExpr(e, func(e ir.Expr) {
		switch e := e.(type) {
		case *ir.Binary:
			if e.Width() >= wide && isVariable(e.X) && isVariable(e.Y) {
				name = cmp.Or(name, map[ir.Op]string{ir.Mul: "multiplication", ir.Div: "division", ir.Rem: "division"}[e.Op])
			}
		case *ir.Hash:
			if slices.Contains([]ir.HashAlgorithm{ir.CRC16, ir.CRC32, ir.CRC16Custom, ir.CRC32Custom}, e.Algorithm) {
				name = cmp.Or(name, "hash")
			}
		}
	})
	return name
}

// causesOfSize names what makes the formulas large.
func (j *job) causesOfSize(cone []ir.Stmt) []string {
	var causes []string
	if search.NewParseGraph(j.question).Large() {
		causes = append(causes, "the parser has many paths")
	}
	if tables := j.looseTables(cone); len(tables) > 0 {
		causes = append(causes, "the answer depends on "+strings.Join(tables, ", ")+", for which a contract would narrow the question")
	}
	return causes
}

// looseTables names the nearest tables in a cone that may do anything.
func (j *job) looseTables(cone []ir.Stmt) []string {
	q := j.question
	var names []string
	for _, s := range cone {
		apply, ok := s.(*ir.Apply)
		if !ok || len(names) == maxNamed {
			continue
		}
		t := q.Table(apply.Table)
		if isBound := t.Fixed() || t.Hidden || t.ValueSet || q.Policy.Tables[t.Table] != nil; !isBound {
			names = appendNew(names, "table "+t.Name)
		}
	}
	return names
}

// missingInvariants names the state and the repetition of which a proof would have to know more.
func (j *job) missingInvariants(cone []ir.Stmt) []string {
	var state []string
	var causes []string
	for _, s := range cone {
		//ir:partial only these outlive a packet, or repeat
		switch s := s.(type) {
		case *ir.Load:
			state = appendNew(state, "register "+s.Register.Name)
		case *ir.Measure:
			state = appendNew(state, "meter "+s.Meter.Name)
		case *ir.Loop:
			causes = appendNew(causes, "the search follows only a few laps of the parser's loop")
		}
	}
	if len(state) > 0 {
		causes = slices.Insert(causes, 0, "the answer depends on what earlier packets leave in "+strings.Join(state[:min(len(state), maxNamed)], ", ")+
			": a leak may take more packets than the search tries, and a proof an invariant that p4ifc does not find")
	}
	if mayRepeat(j.question.Program.Stages[0], nil) {
		causes = append(causes, "a packet can pass through the pipeline again, more often than the search follows")
	}
	return causes
}

// abstracted names what the search lets take any value, so that the interpreter may not follow its runs.
func (j *job) abstracted(cone []ir.Stmt) []string {
	if len(j.question.Ciphers) > 0 {
		return []string{"those runs may need values that the action of a declassify does not really compute"}
	}
	if arithmetic := j.hardArithmetic(cone); arithmetic != "" {
		return []string{arithmetic}
	}
	return j.missingInvariants(cone)
}

func isLeftover(s ir.Stmt) bool {
	_, ok := s.(*ir.Leftover)
	return ok
}

func appendNew(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
