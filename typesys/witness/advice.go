package witness

import (
	"cmp"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/search"
)

// A question is hard for the number of packets and configurations that it speaks of. The
// advice names the parts of the policy that would take the most of them away: a header with
// much of the parser behind it, and the tables that are free to steer the secret or to copy
// the packet.

const advisedTables = 3

// advice returns what was hard, and what would narrow the question.
func (j *job) advice(lanes []*lane) string {
	var parts, remedies []string
	if hard := hardest(lanes); len(hard) > 0 {
		parts = append(parts, "the solver did not finish "+strings.Join(hard, ", nor "))
	}
	if h := search.NewParseGraph(j.question).Sideline(); h != nil {
		remedies = append(remedies, "leave packets out, as with `assume !"+h.Name+".isValid();`")
	} else if len(j.question.Policy.Assumes) == 0 {
		remedies = append(remedies, "leave packets out with `assume`")
	}
	if tables := j.looseTables(); len(tables) > 0 {
		remedies = append(remedies, "write a contract for "+strings.Join(tables, ", "))
	}
	if len(remedies) > 0 {
		parts = append(parts, "to narrow the question, "+strings.Join(remedies, ", or "))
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

// looseTables names the tables without a contract that bear most on the flows: those that
// a trace goes through, and then those that can have the packet copied.
func (j *job) looseTables() []string {
	q := j.question
	copying := copyingSlots(q.Program)
	var tables []*ir.Table
	weight := map[*ir.Table]int{}
	q.Program.Walk(func(s ir.Stmt) {
		apply, ok := s.(*ir.Apply)
		if !ok {
			return
		}
		if t := q.Table(apply.Table); t.Fixed() || t.Hidden || t.ValueSet || q.Policy.Tables[t.Table] != nil {
			return
		}
		traced, copies := 0, 0
		ir.Walk([]ir.Stmt{apply}, func(inner ir.Stmt) {
			if j.traces(inner) {
				traced = 2
			}
			if assign, ok := inner.(*ir.Assign); ok && copying[assign.Dst] && !isZero(assign.Src) {
				copies = 1
			}
		})
		if traced+copies > 0 && weight[apply.Table] == 0 {
			tables, weight[apply.Table] = append(tables, apply.Table), traced+copies
		}
	})
	slices.SortStableFunc(tables, func(a, b *ir.Table) int { return cmp.Compare(weight[b], weight[a]) })
	var names []string
	for _, t := range tables[:min(len(tables), advisedTables)] {
		names = append(names, t.Name)
	}
	return names
}

func isZero(e ir.Expr) bool {
	v, constant := ir.ConstValue(e)
	return constant && v.IsZero()
}

// traces reports whether the trace of some flow has the statement.
func (j *job) traces(s ir.Stmt) bool {
	return slices.ContainsFunc(j.verdict.Flows, func(flow typesys.Flow) bool {
		return slices.ContainsFunc(flow.Trace, func(step typesys.Step) bool { return step.Origin == *s.Source() })
	})
}

// copyingSlots returns the slots that a branch tests right before it makes a new copy.
func copyingSlots(prog *ir.Program) map[*ir.Slot]bool {
	slots := map[*ir.Slot]bool{}
	prog.Walk(func(s ir.Stmt) {
		branch, ok := s.(*ir.If)
		if !ok || !slices.ContainsFunc(branch.Then, func(inner ir.Stmt) bool {
			fork, ok := inner.(*ir.Fork)
			return ok && !fork.InPlace
		}) {
			return
		}
		ir.WalkExpr(branch.Cond, func(e ir.Expr) {
			if slot, ok := e.(*ir.Slot); ok {
				slots[slot] = true
			}
		})
	})
	return slots
}
