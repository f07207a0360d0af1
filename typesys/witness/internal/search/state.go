package search

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// This file encodes the state that outlives a packet, in the same way as the interpreter models it.
// Registers start with any value of their start sets, preferably 0. Meters have buckets that never refill.
// pool.go has the header storage.

type state struct {
	cells    map[encode.Object]*encode.Cells
	cellUses []cellUse
	meters   map[*ir.Meter]meterSetup
	pools    encode.Both[pool]
}

// cellUse is a cell of a register, with its initial contents.
type cellUse struct {
	register *ir.Register
	index    *term.Term
	initial  encode.Both[*term.Term]
}

// meterSetup is how the control plane has set a meter up.
type meterSetup struct{ limited, burst, excess *term.Term }

const (
	burstBits  = 20
	tokensBits = burstBits + 2 // a burst, its excess and the length of a packet
	// peakBucket is added to the index of a meter's bucket, to give the cell of its peak bucket.
	peakBucket = 1 << 30
)

func (s *Search) Cells(f *encode.Frame, o encode.Object) *encode.Cells {
	if s.bounds.Reordered {
		return s.eventCells(f, o)
	}
	return s.objectCells(o)
}

func (s *Search) objectCells(o encode.Object) *encode.Cells {
	if s.cells[o] == nil {
		put(&s.cells, o, &encode.Cells{Initial: s.initialCells(o)})
	}
	return s.cells[o]
}

func (s *Search) initialCells(o encode.Object) func(side int, index *term.Term) *term.Term {
	b, r := s.b, o.Register
	if r == nil {
		return func(int, *term.Term) *term.Term { return b.Int(o.Width(), 0) }
	}
	contents, difference := &term.Func{Width: r.Bits}, &term.Func{Width: r.Bits}
	start := s.startOf(r)
	return func(side int, index *term.Term) *term.Term {
		v := encode.Within(b, b.Apply(contents, index), start)
		use := cellUse{r, index, encode.Both[*term.Term]{v, v}}
		if s.enc.StartsSecret(r) {
			other := b.Xor(v, b.When(s.MayDiffer(policy.RegisterName(r)), b.Apply(difference, index)))
			use.initial[1] = encode.Within(b, other, start)
		}
		s.cellUses = append(s.cellUses, use)
		s.prefer(zeroRegisters, b.Eq(v, b.Const(usualStart(start))))
		if r.Bits > 64 { // the control plane writes a signed number of 64 bits
			for _, initial := range use.initial {
				top := b.Slice(initial, 63, r.Bits-63)
				s.prefer(writableCells, b.Or(b.Is(top, 0), b.Is(b.Not(top), 0)))
			}
		}
		return use.initial[side]
	}
}

func (s *Search) startOf(r *ir.Register) ir.Set {
	if start, bounded := s.enc.Policy.Starts[r]; bounded && s.bounds.Repetition != Persistent {
		return start.Set
	}
	return ir.Set{ir.Any(r.Bits)}
}

// usualStart returns 0, as on a fresh switch, if a cell may start with that.
func usualStart(start ir.Set) ir.Value {
	if zero := ir.Zero(start[0].A.Width()); start.Contains(zero) {
		return zero
	}
	return encode.Member(start)
}

// cellDiffers returns whether some cell of r differs between the runs now.
func (s *Search) cellDiffers(r *ir.Register) *term.Term {
	b, cells := s.b, s.objectCells(encode.Object{Register: r})
	index := b.Var(encode.IndexBits)
	return b.And(b.Lt(index, b.Int(encode.IndexBits, r.Size)), b.Ne(cells.Read(b, 0, index), cells.Read(b, 1, index)))
}

func (s *Search) Measure(f *encode.Frame, stmt *ir.Measure) *term.Term {
	const yellow, red = 1, 2
	b, o := s.b, encode.Object{Meter: stmt.Meter}
	index, charged := f.Bucket(stmt.Meter.Table), b.True
	switch {
	case stmt.Index != nil:
		index = f.Index(stmt.Index)
	case index == nil:
		return b.Int(2, 0)
	default:
		charged = b.Not(b.Is(index, 0))
		index = b.Concat(b.False, index) // as wide as the table's keys, and one bit that marks the peak bucket
	}
	if _, known := s.meters[stmt.Meter]; !known {
		put(&s.meters, stmt.Meter, meterSetup{b.Var(1), b.Number(burstBits), b.Number(burstBits)})
		s.prefer(noYellow, b.Is(s.meters[stmt.Meter].excess, 0))
	}
	setup, cost := s.meters[stmt.Meter], b.Resize(f.Eval(stmt.Cost), tokensBits)
	// charge takes the cost from a bucket unless skip holds, and returns whether it does not fit.
	charge := func(index, size, skip *term.Term) *term.Term {
		spent := f.Load(o, index)
		total := b.Add(b.Resize(spent, tokensBits), cost)
		exceeds := b.And(charged, setup.limited, b.Lt(size, total))
		f.Store(o, index, b.Mux(b.Or(skip, exceeds), spent, b.Resize(total, o.Width())))
		return exceeds
	}
	peakOffset := b.Int(encode.IndexBits, peakBucket)
	if stmt.Index == nil {
		peakOffset = b.Concat(b.True, b.Int(index.Width()-1, 0))
	}
	committed := b.Resize(setup.burst, tokensBits)
	isRed := charge(b.Add(index, peakOffset), b.Add(committed, b.Resize(setup.excess, tokensBits)), b.False)
	isYellow := charge(index, committed, isRed)
	return b.Mux(isRed, b.Int(2, red), b.When(isYellow, b.Int(2, yellow)))
}
