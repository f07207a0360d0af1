package infer

// Zones need to know where a value goes: which argument becomes the egress port, and which becomes
// the key of a later table. This file follows plain copies and casts, whatever the order of the
// statements. It is a guess, on which no proof rests.

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// copyGraph says where the slots get their values from in some stages of a program.
type copyGraph struct {
	applied   map[*ir.Table]bool
	onward    map[*ir.Slot][]*ir.Slot // the slots that each is copied to, but for fields of headers
	constants map[*ir.Slot][]ir.Value // that are stored in each
	opaque    map[*ir.Slot]bool       // it may get a value that is neither of those nor an argument
}

func newCopyGraph(prog *ir.Program, stages []*ir.Stage) *copyGraph {
	g := &copyGraph{
		applied: map[*ir.Table]bool{}, onward: map[*ir.Slot][]*ir.Slot{},
		constants: map[*ir.Slot][]ir.Value{}, opaque: map[*ir.Slot]bool{},
	}
	isField := map[*ir.Slot]bool{}
	for _, h := range prog.Headers {
		for _, f := range h.Fields {
			isField[f.Slot], g.opaque[f.Slot] = true, true
		}
	}
	note := func(stmt ir.Stmt) {
		//ir:partial all others write values that are not known
		switch stmt := stmt.(type) {
		case *ir.Assign:
			if !isField[stmt.Dst] {
				g.add(stmt.Dst, stmt.Src)
			}
			return
		case *ir.Supply:
			g.add(stmt.Dst, stmt.Input.Slot)
			g.opaque[stmt.Input.Slot] = true
			return
		case *ir.Apply:
			g.applied[stmt.Table] = true
			return
		case *ir.Call:
			if stmt.Extern.Builtin { // its model has the writes
				return
			}
		}
		for _, slot := range ir.Writes(stmt) {
			g.opaque[slot] = true
		}
	}
	for _, stage := range stages {
		ir.Walk(stage.Body, note)
	}
	return g
}

// beforeEgress returns the stages that send no packet.
func beforeEgress(prog *ir.Program) []*ir.Stage {
	return slices.DeleteFunc(slices.Clone(prog.Stages), func(stage *ir.Stage) (sends bool) {
		ir.Walk(stage.Body, func(stmt ir.Stmt) {
			_, isSend := stmt.(*ir.Send)
			sends = sends || isSend
		})
		return sends
	})
}

// add notes that the low bits of e are stored in dst.
func (g *copyGraph) add(dst *ir.Slot, e ir.Expr) {
	//ir:partial all others compute a value
	switch e := e.(type) {
	case *ir.Slot:
		if !slices.Contains(g.onward[e], dst) {
			g.onward[e] = append(g.onward[e], dst)
		}
		return
	case *ir.Mux:
		g.add(dst, e.Then)
		g.add(dst, e.Else)
		return
	case *ir.Slice:
		if e.Lo == 0 {
			g.add(dst, e.X)
			return
		}
	case *ir.Binary:
		if significantBits(e) < e.Width() {
			g.add(dst, e.Y)
			return
		}
	}
	if v, isConstant := ir.ConstValue(e); isConstant {
		g.constants[dst] = append(g.constants[dst], v.Resize(dst.Bits))
	} else {
		g.opaque[dst] = true
	}
}

// reach returns some slots, and all that their values are copied to.
func (g *copyGraph) reach(slots ...*ir.Slot) map[*ir.Slot]bool {
	reached := map[*ir.Slot]bool{}
	for queue := slices.Clone(slots); len(queue) > 0; queue = queue[1:] {
		if slot := queue[0]; !reached[slot] {
			reached[slot] = true
			queue = append(queue, g.onward[slot]...)
		}
	}
	return reached
}

// slotValues has the values that each slot may hold.
type slotValues map[*ir.Slot]valueset.Set

// spread adds some values to a slot and to those that it is copied to, but for the shielded ones.
func (s *search) spread(g *copyGraph, to slotValues, slot *ir.Slot, values valueset.Set, shielded map[*ir.Slot]bool) {
	all := s.Union(to[slot], values)
	if all == to[slot] || shielded[slot] {
		return
	}
	to[slot] = all
	for _, next := range g.onward[slot] {
		s.spread(g, to, next, s.resized(all, slot.Bits, next.Bits), shielded)
	}
}

// resized returns some values as a cast to another width leaves them.
func (s *search) resized(values valueset.Set, from, to int) valueset.Set {
	switch {
	case from == to || values == valueset.Full:
		return values
	case from > to:
		return s.move(values, from-to, 0, to)
	}
	return s.Prepend(0, ir.Exactly(ir.Zero(to-from)), s.move(values, 0, to-from, from))
}

// copyingActions returns the actions that seem to ask for another copy or pass of the packet. Such
// an action writes the number of a group, or a flag that is tested right before a fork.
func copyingActions(prog *ir.Program) map[*ir.Action]bool {
	var requests []*ir.Slot
	setUnder := map[*ir.Slot][]*ir.Slot{} // the slots of the innermost tests under which a slot is set
	setBy := map[*ir.Slot][]*ir.Action{}
	var visit func(body []ir.Stmt, tested []*ir.Slot, in *ir.Action)
	visit = func(body []ir.Stmt, tested []*ir.Slot, in *ir.Action) {
		for _, stmt := range body {
			//ir:partial no other statement asks for a copy
			switch stmt := stmt.(type) {
			case *ir.If:
				visit(stmt.Then, slotsIn(stmt.Cond), in)
				visit(stmt.Else, nil, in)
			case *ir.Block:
				visit(stmt.Body, tested, in)
			case *ir.Call:
				visit(stmt.Model, tested, in)
			case *ir.Apply:
				for i, arm := range stmt.Arms {
					visit(arm, nil, stmt.Table.Actions[i])
				}
			case *ir.Fork:
				if !stmt.InPlace {
					requests = append(requests, tested...)
				}
			case *ir.Assign:
				switch v, isConstant := ir.ConstValue(stmt.Src); {
				case isConstant && v.IsZero():
				case in != nil:
					setBy[stmt.Dst] = append(setBy[stmt.Dst], in)
				default:
					setUnder[stmt.Dst] = append(setUnder[stmt.Dst], tested...)
				}
			}
		}
	}
	for _, stage := range prog.Stages {
		visit(stage.Body, nil, nil)
	}
	actions := map[*ir.Action]bool{}
	for _, request := range requests {
		for _, slot := range append(slices.Clip(setUnder[request]), request) {
			for _, a := range setBy[slot] {
				actions[a] = true
			}
		}
	}
	return actions
}
