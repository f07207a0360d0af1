// Package rewrite makes a changed copy of a program, and leaves the program as it is.
//
// The copy shares all that a policy or a set of entries names: slots, headers, tables,
// registers, and the statements without a body, calls included. So both serve for the copy too.
package rewrite

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// Copy is a program that is being changed.
type Copy struct {
	*ir.Program
	// Stage is the stage at hand, during Replace.
	Stage *ir.Stage
}

// Of returns a copy of prog, to whose lists and statements the caller may add.
func Of(prog *ir.Program) *Copy {
	p := *prog
	p.Slots, p.Headers, p.Externs, p.Inputs = slices.Clip(p.Slots), slices.Clip(p.Headers), slices.Clip(p.Externs), slices.Clip(p.Inputs)
	c := &cloner{stages: map[*ir.Stage]*ir.Stage{}, blocks: map[*ir.Block]*ir.Block{}}
	p.Stages = nil
	for _, stage := range prog.Stages {
		c.stages[stage] = &ir.Stage{Name: stage.Name, Threads: stage.Threads}
		p.Stages = append(p.Stages, c.stages[stage])
	}
	for _, stage := range prog.Stages {
		c.stages[stage].Body = c.body(stage.Body)
	}
	return &Copy{Program: &p}
}

type cloner struct {
	stages map[*ir.Stage]*ir.Stage
	blocks map[*ir.Block]*ir.Block
}

func (c *cloner) body(body []ir.Stmt) []ir.Stmt {
	cloned := make([]ir.Stmt, len(body))
	for i, s := range body {
		cloned[i] = c.stmt(s)
	}
	return cloned
}

func (c *cloner) stmt(s ir.Stmt) ir.Stmt {
	switch s := s.(type) {
	case *ir.If:
		return &ir.If{Origin: s.Origin, Cond: s.Cond, Then: c.body(s.Then), Else: c.body(s.Else)}
	case *ir.Block:
		return c.block(s)
	case *ir.Loop:
		return &ir.Loop{Origin: s.Origin, Lap: c.block(s.Lap)}
	case *ir.Break:
		return &ir.Break{Origin: s.Origin, Block: c.blocks[s.Block]}
	case *ir.Apply:
		apply := *s
		apply.Arms = nil
		for _, arm := range s.Arms {
			apply.Arms = append(apply.Arms, c.body(arm))
		}
		return &apply
	case *ir.Fork:
		fork := *s
		fork.Stage, fork.Setup = c.stages[s.Stage], c.body(s.Setup)
		return &fork
	case *ir.Call: // whose model no Break leaves
		return s
	case *ir.Assign, *ir.Extract, *ir.Advance, *ir.Rewind, *ir.Repack, *ir.Send, *ir.Leftover,
		*ir.Supply, *ir.Choose, *ir.Load, *ir.Store, *ir.Measure, *ir.Abort:
		return s
	}
	panic(fmt.Sprintf("rewrite: unexpected statement %T", s))
}

func (c *cloner) block(b *ir.Block) *ir.Block {
	block := *b
	c.blocks[b] = &block
	block.Body = c.body(b.Body)
	return &block
}

// Replace puts in the place of each statement what change returns for it, or leaves it if
// that is nil. The statements inside one come first, but for the model of a call, which stays.
// change may alter a statement that has a body or a setup, and must copy any other.
func (c *Copy) Replace(change func(ir.Stmt) []ir.Stmt) {
	for _, c.Stage = range c.Stages {
		c.Stage.Body = Body(c.Stage.Body, change)
	}
}

// Body is Replace for some statements of a copy.
func Body(body []ir.Stmt, change func(ir.Stmt) []ir.Stmt) []ir.Stmt {
	var changed []ir.Stmt
	for _, s := range body {
		switch s := s.(type) {
		case *ir.If:
			s.Then, s.Else = Body(s.Then, change), Body(s.Else, change)
		case *ir.Block:
			s.Body = Body(s.Body, change)
		case *ir.Loop:
			s.Lap.Body = Body(s.Lap.Body, change)
		case *ir.Apply:
			for i, arm := range s.Arms {
				s.Arms[i] = Body(arm, change)
			}
		case *ir.Fork:
			s.Setup = Body(s.Setup, change)
		}
		if replacement := change(s); replacement != nil {
			changed = append(changed, replacement...)
		} else {
			changed = append(changed, s)
		}
	}
	return changed
}
