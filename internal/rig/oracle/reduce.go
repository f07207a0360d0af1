package oracle

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// Reduce cuts c down, in place, for as long as fails holds of it. Shrinking the random
// bits that made c gets less far, since each of them changes the meaning of the rest.
func Reduce(c *Case, fails func(*Case) bool) {
	r := &reducer{Case: c, fails: fails}
	for r.changed = true; r.changed; {
		r.changed = false
		r.policy()
		for _, stage := range c.Program.Stages {
			r.body(&stage.Body)
		}
		prune(r, &c.Program.Stages)
		prune(r, &c.Program.Tables)
		prune(r, &c.Program.Registers)
		prune(r, &c.Program.Meters)
		prune(r, &c.Program.Choices)
		prune(r, &c.Program.Headers)
	}
}

type reducer struct {
	*Case
	fails   func(*Case) bool
	changed bool
}

// try stores a simpler value, and keeps it if the case still fails.
func try[T any](r *reducer, place *T, simpler T) bool {
	old := *place
	if *place = simpler; r.Program.Check() == nil && r.fails(r.Case) {
		r.changed = true
		return true
	}
	*place = old
	return false
}

// prune drops what it can of a list.
func prune[T any](r *reducer, list *[]T) {
	for i := len(*list) - 1; i >= 0; i-- {
		try(r, list, slices.Concat((*list)[:i], (*list)[i+1:]))
	}
}

func (r *reducer) policy() {
	pol := r.Policy
	prune(r, &pol.Outputs)
	prune(r, &pol.Inputs)
	prune(r, &pol.Assumes)
	prune(r, &pol.Releases)
	prune(r, &pol.Replication)
	prune(r, &pol.Declassifications)
	always := func(when *ir.Expr) {
		if *when != ir.True {
			try(r, when, ir.True)
		}
	}
	for _, in := range pol.Inputs {
		prune(r, &in.Regions)
		always(&in.When)
	}
	for _, out := range pol.Outputs {
		if out.Register == nil {
			prune(r, &out.Regions)
			always(&out.When)
		}
	}
	if r.Installed != nil {
		try(r, &r.Installed, nil)
	}
}

func (r *reducer) body(body *code) {
	for i := len(*body) - 1; i >= 0; i-- {
		s := (*body)[i]
		replace := func(with code) bool { return try(r, body, slices.Concat((*body)[:i], with, (*body)[i+1:])) }
		if _, counts := s.(*ir.Assign); counts && r.guards[s] || replace(nil) {
			continue
		}
		//ir:partial what is not reduced stays as it is
		switch s := s.(type) {
		case *ir.If:
			if replace(s.Else) || !r.guards[s] && replace(s.Then) {
				continue
			}
		case *ir.Block:
			if replace(s.Body) {
				continue
			}
		case *ir.Apply:
			if slices.ContainsFunc(s.Arms, replace) {
				continue
			}
		}
		r.stmt(s)
	}
}

func (r *reducer) stmt(s ir.Stmt) {
	//ir:partial what is not reduced stays as it is
	switch s := s.(type) {
	case *ir.Assign:
		r.expr(&s.Src)
	case *ir.If:
		if !r.guards[s] {
			r.expr(&s.Cond)
		}
		r.body(&s.Then)
		r.body(&s.Else)
	case *ir.Block:
		r.body(&s.Body)
	case *ir.Apply:
		for i := range s.Arms {
			r.body(&s.Arms[i])
		}
	case *ir.Fork:
		r.body(&s.Setup)
	case *ir.Repack:
		prune(r, &s.Emits)
	case *ir.Leftover:
		prune(r, &s.Slots)
	case *ir.Store:
		r.expr(&s.Value)
	case *ir.Send:
		if prune(r, &s.Emits); s.Limit != nil {
			try(r, &s.Limit, nil)
		}
	}
}

// expr replaces an expression by a part of it.
func (r *reducer) expr(e *ir.Expr) {
	var parts []ir.Expr
	ir.WalkExpr(*e, func(part ir.Expr) {
		if part != *e && part.Width() == (*e).Width() {
			parts = append(parts, part)
		}
	})
	for _, part := range parts {
		if try(r, e, part) {
			return
		}
	}
}
