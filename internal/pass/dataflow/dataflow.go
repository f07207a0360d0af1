// Package dataflow runs a backward analysis over the parse on arrival.
//
// A policy names the bits of a packet by what that parse will make of them, so several
// passes have to know, at each statement, something about the rest of the parse. They
// share the one walk here. It follows the control flow itself, and hands every other
// statement to a method of the [Analysis], so that a pass cannot overlook a kind of
// statement: without the method it does not compile. A kind that the walk does not know
// is a panic, and a test holds the walk against the kinds that package ir declares.
//
// For example, with the fact "the headers that may be extracted next", Extract returns
// its own header, Join and Branch are union, and all else returns the fact after it.
package dataflow

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// Analysis computes a fact of type F about all the ways on from a point of the parse.
// The facts form a lattice of finite height, every method is monotone, and none changes
// a fact that it is given. In a loop a statement is visited again until the facts stop
// growing, so the last visit has the final ones.
type Analysis[F any] interface {
	// None is the fact where there is no way on. It is the unit of Join.
	None() F
	// End is the fact where the parse ends, or stops the switch.
	End() F
	Join(a, b F) F
	Equal(a, b F) bool

	// The other methods return the fact before a statement.

	// Branch gets the facts at the start of both arms. It may just join them.
	Branch(s *ir.If, then, otherwise F) F
	Assign(s *ir.Assign, after F) F
	Extract(s *ir.Extract, after F) F
	Advance(s *ir.Advance, after F) F
	// Overwrite stands for a statement that leaves the cursor alone, and may store in the
	// slots something from outside the packet.
	Overwrite(slots []*ir.Slot, after F) F
}

// Backward returns the fact at the start of a parse.
func Backward[F any](analysis Analysis[F], parse []ir.Stmt) F {
	w := walk[F]{analysis, map[*ir.Block]F{}}
	return w.body(parse, analysis.End())
}

type walk[F any] struct {
	Analysis[F]
	afterBlock map[*ir.Block]F
}

func (w walk[F]) body(body []ir.Stmt, fact F) F {
	for _, s := range slices.Backward(body) {
		fact = w.stmt(s, fact)
	}
	return fact
}

func (w walk[F]) stmt(s ir.Stmt, after F) F {
	switch s := s.(type) {
	case *ir.If:
		return w.Branch(s, w.body(s.Then, after), w.body(s.Else, after))
	case *ir.Block:
		w.afterBlock[s] = after
		return w.body(s.Body, after)
	case *ir.Break:
		return w.afterBlock[s.Block]
	case *ir.Loop:
		return w.loop(s)
	case *ir.Apply:
		return w.apply(s, after)
	case *ir.Call:
		return w.call(s, after)
	case *ir.Fork, *ir.Abort: // the one Fork of the first stage is its last statement
		return w.End()
	case *ir.Assign:
		return w.Assign(s, after)
	case *ir.Extract:
		return w.Extract(s, after)
	case *ir.Advance:
		return w.Advance(s, after)
	case *ir.Leftover, *ir.Supply, *ir.Choose, *ir.Load, *ir.Store, *ir.Measure:
		return w.Overwrite(ir.Writes(s), after)
	case *ir.Rewind, *ir.Repack, *ir.Send:
		panic(fmt.Sprintf("dataflow: the parse on arrival has a %T", s))
	}
	panic(fmt.Sprintf("dataflow: unexpected statement %T", s))
}

func (w walk[F]) loop(s *ir.Loop) F {
	head := w.None()
	for {
		grown := w.Join(head, w.stmt(s.Lap, head))
		if w.Equal(grown, head) {
			return head
		}
		head = grown
	}
}

func (w walk[F]) apply(s *ir.Apply, after F) F {
	before := after // an empty group runs no action
	for _, arm := range s.Arms {
		before = w.Join(before, w.body(arm, after))
	}
	return w.Overwrite(ir.Writes(s), before)
}

// call covers both the model and a contract that stands for it.
func (w walk[F]) call(s *ir.Call, after F) F {
	return w.Join(w.Overwrite(ir.Writes(s), after), w.body(s.Model, after))
}
