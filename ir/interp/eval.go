package interp

import (
	"fmt"

	"github.com/p4ifc/p4ifc/ir"
)

// State is a packet in flight.
type State struct {
	Slots  []ir.Value // indexed by slot ID
	Data   []byte     // never written, so that copies share it
	Cursor int        // in bytes

	arrival *State // what an ir.Old reads; set only for a condition on a leaving copy
}

// Eval returns the value of e where slots, indexed by ID, hold the given values and the
// packet is empty.
func Eval(e ir.Expr, slots []ir.Value) ir.Value {
	state := State{Slots: slots}
	return state.Eval(e)
}

// Eval returns the value of e.
func (s *State) Eval(e ir.Expr) ir.Value {
	switch e := e.(type) {
	case *ir.Slot:
		return s.Slots[e.ID]
	case *ir.Const:
		return e.Value
	case *ir.Binary:
		return e.Op.Apply(s.Eval(e.X), s.Eval(e.Y))
	case *ir.Not:
		return s.Eval(e.X).Not()
	case *ir.Slice:
		return s.Eval(e.X).Slice(e.Lo, e.Bits)
	case *ir.Mux:
		if s.holds(e.Cond) {
			return s.Eval(e.Then)
		}
		return s.Eval(e.Else)
	case *ir.In:
		return ir.Bool(e.Set.Contains(s.Eval(e.X)))
	case *ir.Hash:
		return s.hash(e)
	case *ir.Peek:
		return ReadBits(s.Data, s.Cursor*8+e.Offset, e.Bits)
	case *ir.Has:
		return ir.Bool(s.Eval(e.Bytes).Uint64() <= uint64(len(s.rest())))
	case *ir.Length:
		return ir.Uint(ir.SizeBits, uint64(len(s.Data)))
	case *ir.Old:
		if s.arrival == nil { // the caller has only slots, as in the function Eval
			return ir.Zero(e.Width())
		}
		return s.arrival.Eval(e.X)
	}
	panic(fmt.Sprintf("interp: unexpected expression %T", e))
}

func (s *State) holds(cond ir.Expr) bool { return s.Eval(cond).Uint64() != 0 }

// rest returns the bytes after the cursor.
func (s *State) rest() []byte { return s.Data[s.Cursor:] }

func (s *State) hash(e *ir.Hash) ir.Value {
	var w bitWriter
	for _, part := range e.Parts {
		v := s.Eval(part.Value)
		bits := v.Width()
		if part.Len != nil {
			bits = s.Eval(part.Len).Clamp(bits)
		}
		w.write(v, bits)
	}
	if e.Payload {
		w.data = append(w.data, s.rest()...)
	}
	return e.Algorithm.Sum(w.data)
}
