package witness

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// object is something that outlives a packet. One of its fields is set.
type object struct {
	register *ir.Register
	meter    *ir.Meter
	instance string // of an extern without a model
}

// array is the cells of an object in both runs. In a proof, the cell of a meter or an
// extern is a token for all that it has been given.
type array struct {
	width   int
	initial both[*term.Func] // the first run's contents, and how the second's differ
	stores  both[[]cellStore]
}

type cellStore struct{ when, index, value *term.Term }

// cellUse is a cell of a register, with its initial contents.
type cellUse struct {
	register *ir.Register
	index    *term.Term
	initial  both[*term.Term]
}

// meterSetup is how the control plane has set a meter up, in a search.
type meterSetup struct{ limited, burst *term.Term }

const (
	indexBits = 32
	burstBits = 20
)

func (f *frame) cellIndex(x ir.Expr) *term.Term { return f.Resize(f.eval(x), indexBits) }

func (e *encoding) array(o object) *array {
	if e.state[o] == nil {
		width := tokenBits
		if o.register != nil {
			width = o.register.Bits
		}
		e.state[o] = &array{width: width, initial: both[*term.Func]{{Width: width}, {Width: width}}}
		e.objects = append(e.objects, o)
	}
	return e.state[o]
}

// cell returns what a run has in a cell now.
func (e *encoding) cell(o object, side int, index *term.Term) *term.Term {
	v := e.initial(o, side, index)
	for _, s := range e.array(o).stores[side] {
		v = e.Mux(e.And(s.when, e.Eq(s.index, index)), s.value, v)
	}
	return v
}

func (e *encoding) initial(o object, side int, index *term.Term) *term.Term {
	a := e.array(o)
	if e.proof == nil && o.register == nil {
		return e.Int(a.width, 0)
	}
	v := e.Apply(a.initial[0], index)
	switch {
	case side == 0:
		return v
	case e.proof != nil:
		return e.Xor(v, e.And(e.Apply(a.initial[1], index), e.mayDiffer(o, index)))
	case e.startsSecret(o):
		return e.Xor(v, e.When(e.varying("register "+o.register.Name), e.Apply(a.initial[1], index)))
	}
	return v
}

func (j *job) startsSecret(o object) bool {
	given, labelled := j.Policy.Registers[o.register]
	return labelled && j.secret(given.Label)
}

func (f *frame) load(o object, index *term.Term) *term.Term {
	f.reached.state = true
	if f.proof == nil && o.register != nil {
		use := cellUse{o.register, index, both[*term.Term]{f.initial(o, 0, index), f.initial(o, 1, index)}}
		f.cells = append(f.cells, use)
		f.wish(zeroRegisters, f.Is(use.initial[0], 0))
	}
	return f.cell(o, f.side, index)
}

func (f *frame) store(o object, index, value *term.Term) {
	a := f.array(o)
	a.stores[f.side] = append(a.stores[f.side], cellStore{f.executed(), index, value})
}

// measure returns a colour. A proof lets it be any function of what the bucket has been
// charged; a search has the interpreter's buckets, which never refill.
func (f *frame) measure(s *ir.Measure) *term.Term {
	o, cost := object{meter: s.Meter}, f.eval(s.Cost)
	index, charged := f.Int(indexBits, 0), f.True
	var entry []*term.Term
	switch hit := f.buckets[s.Meter.Table]; {
	case s.Index != nil:
		index = f.cellIndex(s.Index)
	case hit == nil:
		charged = f.False
	case f.proof != nil: // different keys may hit one entry, so the meter is one cell
		entry = append(entry, hit)
	default:
		index, charged = hit, f.Not(f.Is(hit, 0))
	}
	if f.proof != nil {
		args := append([]*term.Term{f.load(o, index), index, cost}, entry...)
		given, key := f.operands(nil, args...), funcKey{role: "colour", owner: s.Meter, pass: f.pass, index: len(args)}
		if len(given.twin) != len(args) {
			given.twin = nil
		}
		colour := f.call(f.fn(key, 2), given)
		key.role = "bucket"
		f.store(o, index, f.call(f.fn(key, tokenBits), given))
		return f.When(f.Lt(colour, f.Int(2, 3)), colour)
	}
	if charged == f.False {
		return f.Int(2, 0)
	}
	setup, spent := f.meterSetup(s.Meter), f.load(o, index)
	total := f.Add(f.offset(spent), f.offset(cost))
	red := f.And(charged, setup.limited, f.Lt(f.offset(setup.burst), total))
	f.store(o, index, f.Mux(red, spent, f.Resize(total, tokenBits)))
	return f.When(red, f.Int(2, 2))
}

func (e *encoding) meterSetup(m *ir.Meter) meterSetup {
	if _, known := e.meters[m]; !known {
		e.meters[m] = meterSetup{e.Var(1), e.Number(burstBits)}
	}
	return e.meters[m]
}

func (f *frame) leftover(slot *ir.Slot) *term.Term {
	f.reached.state = true
	if f.proof != nil {
		f.proof.readLeftover(slot)
		v := f.unknown(funcKey{role: "leftover", owner: f.here(), pass: f.pass, index: slot.ID}, slot.Bits)
		if f.side == 1 {
			v = f.Xor(v, f.And(f.Var(slot.Bits), f.Const(f.proof.mask(fact{slot: slot}, slot.Bits))))
		}
		return v
	}
	v := f.Int(slot.Bits, 0)
	if f.previous != nil {
		for _, p := range f.previous.passes {
			if last := p.frames[f.side]; last != nil && p.inPlace() {
				v = f.Mux(last.alive, last.latest(slot), v)
			}
		}
	}
	return v
}
