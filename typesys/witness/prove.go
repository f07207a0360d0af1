package witness

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// hypothesis is what a proof takes to be equal in both runs. It starts as everything, and
// loses what a packet fails to keep equal, until the rest is inductive (Houdini).
type hypothesis struct {
	broken    map[fact]ir.Value // the bits that may differ
	constants map[fact]ir.Value // what a slot has held whenever a stage began
	leftovers []*ir.Slot        // those that are read
	read      map[*ir.Slot]bool
}

// fact is about cells of an object, about a slot that a later packet finds, or, with
// stage set, about the copies that enter a stage beyond the unrolled passes.
type fact struct {
	object object
	cell   int
	slot   *ir.Slot
	stage  *ir.Stage
	aspect aspect
}

// obligation says that a fact holds: that no bit of differs is set, but those already given up.
type obligation struct {
	fact    fact
	differs *term.Term
}

const (
	// separateCells bounds the registers whose cells each have a fact of their own.
	separateCells = 8
	// weakeningRounds bounds the models that are sought in one encoding. After them every
	// fact that does not hold by construction is given up.
	weakeningRounds = 24
)

func (h *hypothesis) mask(f fact, width int) ir.Value { return h.broken[f].Resize(width) }

func (h *hypothesis) holds(f fact) bool { return h.broken[f].IsZero() }

// weaken gives up bits of a fact.
func (h *hypothesis) weaken(f fact, bits ir.Value) {
	h.broken[f] = ir.Or.Apply(h.mask(f, bits.Width()), bits)
}

func (h *hypothesis) readLeftover(slot *ir.Slot) {
	if !h.read[slot] {
		h.read[slot], h.leftovers = true, append(h.leftovers, slot)
	}
}

// prove reports whether no two runs break the claim.
func (j *job) prove(ctx context.Context, b bounds, reached *extent) (bool, error) {
	h := &hypothesis{broken: map[fact]ir.Value{}, constants: map[fact]ir.Value{}, read: map[*ir.Slot]bool{}}
	for first := true; ; first = false {
		e, err := j.encode(ctx, b, h)
		if err != nil {
			return false, err
		}
		reached.include(e.reached)
		// A weaker hypothesis only allows more, so a failure under the strongest is final.
		if first {
			if fails, err := e.mayLeak(ctx); fails || err != nil {
				return false, err
			}
		}
		switch weakened, err := e.weaken(ctx); {
		case err != nil:
			return false, err
		case !weakened && first:
			return true, nil
		case !weakened:
			fails, err := e.mayLeak(ctx)
			return !fails && err == nil, err
		}
	}
}

func (e *encoding) mayLeak(ctx context.Context) (bool, error) {
	k, otherwise := e.packets[0], e.False
	if e.claim().Watches(e.output) {
		otherwise = e.Or(e.aborts...)
	}
	for p := byHeader; p <= byMultiset; p++ {
		if p == byMultiset && !slices.ContainsFunc(k.sendGroups(), func(g []*send) bool { return len(g) > 1 }) {
			break
		}
		if found, err := e.satisfy(ctx, e.Or(otherwise, k.tells(p))); err != nil {
			return false, err
		} else if !found {
			found, err = e.satisfy(ctx, e.Or(e.unmodelled...))
			if found {
				e.reason = Unmodelled
			}
			return found, err
		}
	}
	return true, nil
}

// weaken drops the facts that a packet can break, and reports whether there were any.
func (e *encoding) weaken(ctx context.Context) (bool, error) {
	for round := 0; ; round++ {
		var open []obligation
		var ways []*term.Term
		for _, o := range e.obligations {
			kept := e.Const(e.proof.mask(o.fact, o.differs.Width()).Not())
			if breaks := e.Not(e.Is(e.And(o.differs, kept), 0)); breaks != e.False {
				open, ways = append(open, o), append(ways, breaks)
			}
		}
		found, err := e.satisfy(ctx, e.Or(ways...))
		if !found {
			return round > 0, err
		}
		for i, o := range open {
			// Bit by bit, wide facts and large programs would take too long.
			fine := e.proof.holds(o.fact) || o.differs.Width() <= 8 && e.small()
			if round == weakeningRounds || !fine && e.solver.Holds(ways[i]) {
				e.proof.weaken(o.fact, ir.Ones(o.differs.Width()))
			} else if e.solver.Holds(ways[i]) {
				e.proof.weaken(o.fact, e.solver.Value(o.differs))
			}
		}
	}
}

// differing returns the bits in which x and y differ.
func (e *encoding) differing(x, y *term.Term) *term.Term { return e.When(e.Differ(x, y), e.Xor(x, y)) }

func (e *encoding) oblige(f fact, differs *term.Term) {
	if v, constant := differs.Const(); !constant || !v.IsZero() {
		e.obligations = append(e.obligations, obligation{f, differs})
	}
}

// carries reports whether the type system has left open that an object differs.
func (j *job) carries(o object) bool {
	c := j.carried
	return c == nil || c.Registers[o.register] || c.Meters[o.meter] || c.Instances[o.instance]
}

// separate returns how many cells of o have facts of their own; if none, one covers all.
func separate(o object) int {
	if o.register != nil && o.register.Size <= separateCells {
		return o.register.Size
	}
	return 0
}

// mayDiffer returns the bits of a cell that the hypothesis does not take to be equal.
func (e *encoding) mayDiffer(o object, index *term.Term) *term.Term {
	width := e.array(o).width
	if e.startsSecret(o) {
		return e.Const(ir.Ones(width))
	}
	mask := e.Const(e.proof.mask(fact{object: o, cell: -1}, width))
	for i := range separate(o) {
		mask = e.Or(mask, e.When(e.Is(index, i), e.Const(e.proof.mask(fact{object: o, cell: i}, width))))
	}
	return mask
}

// checkpoint demands that the hypothesis holds now, and forgets all else about the state.
func (e *encoding) checkpoint() {
	e.aborts = append(e.aborts, e.Xor(e.stopped[0], e.stopped[1]))
	for _, o := range e.objects {
		a := e.state[o]
		compare := func(cell int, index *term.Term) {
			e.oblige(fact{object: o, cell: cell}, e.differing(e.cell(o, 0, index), e.cell(o, 1, index)))
		}
		if e.carries(o) && !e.startsSecret(o) && len(a.stores[0])+len(a.stores[1]) > 0 {
			for i := range separate(o) {
				compare(i, e.Int(indexBits, i))
			}
			if separate(o) == 0 {
				compare(-1, e.Var(indexBits))
			}
		}
		*a = array{width: a.width, initial: both[*term.Func]{{Width: a.width}, {Width: a.width}}}
	}
}

// obligeLeftovers demands that each copy ends with equal slots. A copy that only one run
// makes is held against the copy from which the other run would have made it. That is the
// one whose storage it reuses only if the copies that keep their storage form one chain.
func (k *packet) obligeLeftovers() {
	chain := !slices.ContainsFunc(k.passes[1:], func(p *pass) bool {
		return p.parent == nil || p.inPlace() && !p.parent.inPlace()
	})
	for _, slot := range k.proof.leftovers {
		if k.carried != nil && !k.carried.Leftovers[slot] {
			continue
		}
		for _, p := range k.passes {
			first, second := k.alive(p, 0), k.alive(p, 1)
			differs := k.When(k.Or(first, second), k.differing(k.final(p, 0, slot), k.final(p, 1, slot)))
			if !chain {
				differs = k.Or(differs, k.When(k.Xor(first, second), k.Const(ir.Ones(slot.Bits))))
			}
			k.oblige(fact{slot: slot}, differs)
		}
	}
}

func (k *packet) final(p *pass, side int, slot *ir.Slot) *term.Term {
	switch f := p.frames[side]; {
	case p.parent == nil:
		return f.latest(slot)
	case f == nil:
		return k.final(p.parent, side, slot)
	default:
		return k.Mux(f.alive, f.latest(slot), k.final(p.parent, side, slot))
	}
}
