package witness

// The cone of influence of a question is the code on which its answer can depend: a backward
// slice that ignores the order of statements. Only advice goes by it, so it need not be exact.

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys"
)

// dependences says which statements each statement of a program depends on.
type dependences struct {
	writers map[*ir.Slot][]ir.Stmt
	stores  map[*ir.Register][]ir.Stmt
	guard   map[ir.Stmt]ir.Stmt // the innermost branch, lookup or loop around a statement
}

func dependencesOf(prog *ir.Program) *dependences {
	d := &dependences{map[*ir.Slot][]ir.Stmt{}, map[*ir.Register][]ir.Stmt{}, map[ir.Stmt]ir.Stmt{}}
	prog.Walk(func(s ir.Stmt) {
		for _, slot := range ir.Writes(s) {
			d.writers[slot] = append(d.writers[slot], s)
		}
		//ir:partial only these have dependences besides their operands
		switch s := s.(type) {
		case *ir.Store:
			d.stores[s.Register] = append(d.stores[s.Register], s)
		case *ir.If, *ir.Apply, *ir.Loop:
			// Walk comes to the outer ones first, so the innermost has the last word.
			ir.Walk([]ir.Stmt{s}, func(inner ir.Stmt) {
				if inner != s {
					d.guard[inner] = s
				}
			})
		}
	})
	return d
}

// readBy returns the statements that may write what an expression reads.
func (d *dependences) readBy(e ir.Expr) []ir.Stmt {
	var all []ir.Stmt
	ir.WalkExpr(e, func(e ir.Expr) {
		if slot, ok := e.(*ir.Slot); ok {
			all = append(all, d.writers[slot]...)
		}
	})
	return all
}

// closure returns some statements and all that they depend on, the nearest first.
func (d *dependences) closure(seeds []ir.Stmt) []ir.Stmt {
	var all []ir.Stmt
	seen := map[ir.Stmt]bool{}
	add := func(list ...ir.Stmt) {
		for _, s := range list {
			if s != nil && !seen[s] {
				seen[s] = true
				all = append(all, s)
			}
		}
	}
	add(seeds...)
	for i := 0; i < len(all); i++ {
		for _, e := range ir.Reads(all[i]) {
			add(d.readBy(e)...)
		}
		if load, ok := all[i].(*ir.Load); ok {
			add(d.stores[load.Register]...)
		}
		add(d.guard[all[i]])
	}
	return all
}

// cone returns the statements that bear on the job's flows, the nearest first. It starts from
// their traces. A never has none, and depends on what decides where a packet goes.
func (j *job) cone() []ir.Stmt {
	q := j.question
	d := dependencesOf(q.Program)
	var seeds, exits []ir.Stmt
	q.Program.Walk(func(s ir.Stmt) {
		_, isSend := s.(*ir.Send)
		_, isFork := s.(*ir.Fork)
		switch {
		case isSend || isFork:
			exits = append(exits, d.guard[s])
		case j.traces(s):
			seeds = append(seeds, s)
		}
	})
	if len(seeds) == 0 {
		seeds = slices.Concat(d.readBy(q.Output.When), d.readBy(q.Program.OutPort), exits)
	}
	return d.closure(seeds)
}

// traces reports whether the trace of some flow has the statement.
func (j *job) traces(s ir.Stmt) bool {
	return slices.ContainsFunc(j.verdict.Flows, func(flow typesys.Flow) bool {
		return slices.ContainsFunc(flow.Trace, func(step typesys.Step) bool { return step.Origin == *s.Source() })
	})
}
