package search

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// Header storage comes from a pool that is last in, first out, as in the interpreter. Each switch of a
// network has a pool of its own, which a pass uses under the condition that it is in that switch.

// pool is the header storage of one run. A storage is named by the pass that last gave it
// back, counting from 1; 0 is fresh.
type pool struct {
	free     map[int][]*term.Term // by switch, the top first
	released []*encode.Frame
	held     map[*encode.Frame]*term.Term
	unsent   []*encode.Frame // the passes whose storage Bounds.LateTransmit may hold back
}

const storageBits = 12

func (s *Search) Starts(f *encode.Frame) {
	p := &s.pools[f.Side]
	switch {
	case f.Pass.InPlace():
		put(&p.held, f, p.held[f.Pass.Parent.Frames[f.Side]])
	case !f.Pass.CrossesLink(): // else it is not yet known to which switch
		s.take(f)
	}
}

// take gives a pass the top storage of its switch.
func (s *Search) take(f *encode.Frame) {
	b, p := s.b, &s.pools[f.Side]
	fresh := b.Int(storageBits, 0)
	held := fresh
	for index, isThere := range f.Places() {
		free := p.free[index]
		before := append(slices.Clone(free), fresh)
		held = b.Mux(isThere, before[0], held)
		for i := range free {
			free[i] = b.Mux(b.And(f.Alive, isThere), before[i+1], before[i])
		}
	}
	put(&p.held, f, held)
}

func (s *Search) Ends(f *encode.Frame) {
	for _, child := range f.Pass.Children {
		if next := child.Frames[f.Side]; next != nil && child.CrossesLink() {
			s.take(next)
		}
	}
	if !s.bounds.LateTransmit {
		s.release(f, s.b.True)
		return
	}
	s.release(f, s.b.Not(f.Sent))
	s.pools[f.Side].unsent = append(s.pools[f.Side].unsent, f)
}

// transmit gives back the storage that has been held back until the end of a packet.
func (s *Search) transmit() {
	for side := range s.pools {
		for _, f := range s.pools[side].unsent {
			s.release(f, f.Sent)
		}
		s.pools[side].unsent = nil
	}
}

// release gives back the storage of a pass, if when holds and no copy has kept it.
func (s *Search) release(f *encode.Frame, when *term.Term) {
	b, p := s.b, &s.pools[f.Side]
	releases := b.And(f.Alive, when)
	for _, child := range f.Pass.Children {
		if child.InPlace() {
			releases = b.And(releases, b.Not(s.enc.Alive(child, f.Side)))
		}
	}
	if releases == b.False {
		return
	}
	p.released = append(p.released, f)
	for index, isThere := range f.Places() {
		pushed := slices.Concat([]*term.Term{b.Int(storageBits, len(p.released))}, p.free[index])
		free := slices.Concat(p.free[index], []*term.Term{b.Int(storageBits, 0)})
		for i := range free {
			free[i] = b.Mux(b.And(releases, isThere), pushed[i], free[i])
		}
		put(&p.free, index, free)
	}
}

func (s *Search) Leftover(f *encode.Frame, slot *ir.Slot) *term.Term {
	b, p := s.b, &s.pools[f.Side]
	v := b.Int(slot.Bits, 0)
	for i, earlier := range p.released {
		v = b.Mux(b.Is(p.held[f], i+1), earlier.Latest(slot), v)
	}
	return v
}
