package witness

import (
	"fmt"
	"strconv"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

func (f *frame) exec(body []ir.Stmt) {
	for _, s := range body {
		if f.guard == f.False {
			return
		}
		f.stmt = s
		switch s := s.(type) {
		case *ir.Assign:
			f.set(s.Dst, f.eval(s.Src))
		case *ir.If:
			cond := f.eval(s.Cond)
			f.branch([]*term.Term{cond, f.Not(cond)}, func(i int) { f.exec([][]ir.Stmt{s.Then, s.Else}[i]) })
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

func (f *frame) effect(s ir.Stmt) {
	switch s := s.(type) {
	case *ir.Extract:
		f.extract(s)
	case *ir.Advance:
		f.cursor = f.Add(f.cursor, f.offset(f.eval(s.Bytes)))
	case *ir.Rewind:
		f.cursor = f.at(0)
	case *ir.Repack:
		f.buffer, f.cursor = f.deparse(s.Emits).buffer, f.at(0)
	case *ir.Send:
		f.send(s)
	case *ir.Leftover:
		for _, slot := range s.Slots {
			f.set(slot, f.leftover(slot))
		}
	case *ir.Supply:
		f.set(s.Dst, f.supply(s))
	case *ir.Choose:
		f.set(s.Dst, f.choose(s))
	case *ir.Load:
		f.set(s.Dst, f.load(object{register: s.Register}, f.cellIndex(s.Index)))
	case *ir.Store:
		f.store(object{register: s.Register}, f.cellIndex(s.Index), f.eval(s.Value))
	case *ir.Measure:
		f.set(s.Dst, f.Resize(f.measure(s), s.Dst.Bits))
	case *ir.Abort:
		f.abort(s)
	default:
		panic(fmt.Sprintf("witness: unexpected statement %T", s))
	}
}

func (f *frame) abort(s *ir.Abort) {
	switch {
	case s.Unmodelled != "" && f.proof != nil:
		f.unmodelled = append(f.unmodelled, f.executed())
	case s.Unmodelled != "":
		f.require(f.Not(f.executed()))
	default:
		f.stopped[f.side] = f.Or(f.stopped[f.side], f.executed())
	}
	f.aborts = append(f.aborts, f.path)
	f.guard, f.exits = f.False, -1
}

// loop unrolls a loop. A search keeps within those laps, and a proof has to show that every packet does.
func (f *frame) loop(s *ir.Loop) {
	outer := f.laps
	for lap := range 2 * f.repeats {
		f.laps = outer + "." + strconv.Itoa(lap)
		f.exec([]ir.Stmt{s.Lap})
	}
	if f.laps = outer; f.guard != f.False {
		f.reached.passes = true
		f.abort(&ir.Abort{Unmodelled: "a parser loop has no bound"})
	}
}

// here names this execution of the statement at hand, within its pass.
func (f *frame) here() site { return site{f.stmt, f.laps} }

// view is what an expression reads.
type view struct {
	get    func(*ir.Slot) *term.Term
	buffer *buffer
	cursor *term.Term
	frame  *frame // nil for a policy's conditions, which look at a whole packet
}

func (f *frame) eval(x ir.Expr) *term.Term {
	return f.evalIn(&view{f.get, f.buffer, f.cursor, f}, x)
}

func (e *encoding) evalIn(v *view, x ir.Expr) *term.Term {
	switch x := x.(type) {
	case *ir.Const:
		return e.Const(x.Value)
	case *ir.Slot:
		return v.get(x)
	case *ir.Not:
		return e.Not(e.evalIn(v, x.X))
	case *ir.Binary:
		return e.Binary(x.Op, e.evalIn(v, x.X), e.evalIn(v, x.Y))
	case *ir.Slice:
		return e.Slice(e.evalIn(v, x.X), x.Lo, x.Bits)
	case *ir.Mux:
		return e.Mux(e.evalIn(v, x.Cond), e.evalIn(v, x.Then), e.evalIn(v, x.Else))
	case *ir.In:
		return e.In(e.evalIn(v, x.X), x.Set)
	case *ir.Hash:
		return v.frame.hash(x)
	case *ir.Peek:
		return e.peek(v, x)
	case *ir.Has:
		has := e.Le(e.Add(v.cursor, e.offset(e.evalIn(v, x.Bytes))), v.buffer.length)
		if v.frame != nil && v.frame.pass.parent == nil {
			e.wish(wholeHeaders, e.Implies(v.frame.guard, has))
		}
		return has
	case *ir.Length:
		return e.Resize(v.buffer.length, ir.SizeBits)
	}
	panic(fmt.Sprintf("witness: unexpected expression %T", x))
}

func (e *encoding) peek(v *view, x *ir.Peek) *term.Term {
	skipped := x.Offset % 8
	bytes := make([]*term.Term, (skipped+x.Bits+7)/8)
	for i := range bytes {
		at := e.Add(v.cursor, e.at(x.Offset/8+i))
		var b *term.Term
		if v.frame != nil {
			b = v.frame.peeked(at, x.Offset/8+i)
		} else {
			b = v.buffer.at(at)
		}
		bytes[i] = e.When(e.Lt(at, v.buffer.length), b)
	}
	return e.Slice(e.Concat(bytes...), 8*len(bytes)-skipped-x.Bits, x.Bits)
}
