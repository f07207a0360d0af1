package encode

import (
	"fmt"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// This file executes each statement and expression symbolically. It must agree with ir/interp, which
// executes them on concrete values.

func (f *Frame) exec(body []ir.Stmt) {
	for _, s := range body {
		if f.guard == f.b.False {
			return
		}
		f.stmt = s
		switch s := s.(type) {
		case *ir.Assign:
			f.set(s.Dst, f.Eval(s.Src))
		case *ir.If:
			f.cond(s)
		case *ir.Block:
			f.block(s)
		case *ir.Loop:
			f.loop(s)
		case *ir.Break:
			f.leave(s)
		case *ir.Apply:
			f.apply(s)
		case *ir.Fork:
			f.fork(s)
		case *ir.Call:
			f.extern(s)
		default:
			f.effect(s)
		}
	}
}

func (f *Frame) effect(s ir.Stmt) {
	b, env := f.b, f.Enc.env
	switch s := s.(type) {
	case *ir.Extract:
		f.extract(s)
	case *ir.Advance:
		f.Cursor = b.Add(f.Cursor, Offset(b, f.decide(f.Eval(s.Bytes))))
	case *ir.Rewind:
		f.Cursor = At(b, 0)
	case *ir.Repack:
		f.Bytes = f.cut(f.repack(s.Emits), s.Limit)
	case *ir.Send:
		f.Sent = b.Or(f.Sent, f.Executed())
		f.send(s)
	case *ir.Leftover:
		for _, slot := range s.Slots {
			f.set(slot, env.Leftover(f, slot))
		}
	case *ir.Supply:
		f.set(s.Dst, f.supply(s))
	case *ir.Choose:
		if s.Choice.ViaGroup && !f.Enc.viaGroup() {
			f.set(s.Dst, f.b.False)
		} else {
			f.set(s.Dst, env.Choose(f, s))
		}
	case *ir.Load:
		f.set(s.Dst, f.Load(Object{Register: s.Register}, f.Index(s.Index)))
	case *ir.Store:
		f.Store(Object{Register: s.Register}, f.Index(s.Index), f.Eval(s.Value))
	case *ir.Measure:
		f.set(s.Dst, b.Resize(env.Measure(f, s), s.Dst.Bits))
	case *ir.Abort:
		f.abort(s.Unmodelled == "")
	default:
		panic(fmt.Sprintf("encode: unexpected statement %T", s))
	}
}

func (f *Frame) supply(s *ir.Supply) *term.Term {
	switch {
	case s.Early && !f.Enc.Policy.Named[s.Input]:
		return f.b.Int(s.Dst.Bits, 0)
	case s.Input == f.Enc.Program.InPort:
		return f.Packet.Inputs[s.Input.Slot][f.Side]
	}
	return f.Enc.env.Supply(f, s.Input)
}

func (f *Frame) abort(modelled bool) {
	if modelled {
		f.noteStop()
		f.Enc.Stopped[f.Side] = f.b.Or(f.Enc.Stopped[f.Side], f.Executed())
	} else {
		f.Enc.env.Unmodelled(f)
	}
	f.aborts = append(f.aborts, f.path)
	f.leaveStage()
}

// view is what an expression reads.
type view struct {
	b   *term.Builder
	get func(*ir.Slot) *term.Term
	Bytes
	frame *Frame // nil for a policy's conditions, which look at a whole packet
	// arrival is what an ir.Old reads. It is set for a condition on a leaving copy.
	arrival *view
}

// Eval returns the value of x on the paths that lead here.
func (f *Frame) Eval(x ir.Expr) *term.Term {
	return (&view{b: f.b, get: f.get, Bytes: f.Bytes, frame: f}).eval(x)
}

func (v *view) eval(x ir.Expr) *term.Term {
	b := v.b
	switch x := x.(type) {
	case *ir.Const:
		return b.Const(x.Value)
	case *ir.Slot:
		return v.get(x)
	case *ir.Not:
		return b.Not(v.eval(x.X))
	case *ir.Binary:
		return b.Binary(x.Op, v.eval(x.X), v.eval(x.Y))
	case *ir.Slice:
		return b.Slice(v.eval(x.X), x.Lo, x.Bits)
	case *ir.Mux:
		return b.Mux(v.eval(x.Cond), v.eval(x.Then), v.eval(x.Else))
	case *ir.In:
		return b.In(v.eval(x.X), x.Set)
	case *ir.Hash:
		return v.frame.hash(x)
	case *ir.Peek:
		return v.peek(x)
	case *ir.Has:
		return v.has(x)
	case *ir.Length:
		return b.Resize(v.Buffer.Length, ir.SizeBits)
	case *ir.Old:
		return v.arrival.eval(x.X)
	}
	panic(fmt.Sprintf("encode: unexpected expression %T", x))
}

func (v *view) has(x *ir.Has) *term.Term {
	b := v.b
	has := v.Buffer.Reaches(b, b.Add(v.Cursor, Offset(b, v.eval(x.Bytes))))
	if f := v.frame; f != nil && f.arriving() {
		f.Packet.LongEnough = append(f.Packet.LongEnough, b.Implies(f.guard, has))
	}
	return has
}

func (v *view) peek(x *ir.Peek) *term.Term {
	b, skipped := v.b, x.Offset%8
	bytes := make([]*term.Term, (skipped+x.Bits+7)/8)
	for i := range bytes {
		ahead := x.Offset/8 + i
		position := b.Add(v.Cursor, At(b, ahead))
		if v.frame != nil {
			bytes[i] = v.frame.peeked(position, ahead)
		} else {
			bytes[i] = v.Buffer.At(position)
		}
		bytes[i] = b.When(v.Buffer.Has(b, position), bytes[i])
	}
	return b.Slice(b.Concat(bytes...), 8*len(bytes)-skipped-x.Bits, x.Bits)
}
