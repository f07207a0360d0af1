package simpleswitch

import (
	"math/big"

	"github.com/p4ifc/p4ifc/ir"
)

// A clone from ingress is parsed again, on other storage and with its metadata reset. This file
// shows that such a parse must repeat the first, so that clone.go need not lower it.
//
// It follows which slots may still depend on "old" storage: what headers and metadata held
// when the parse began. The parse repeats if nothing old decides what is extracted, and no
// header gets an old value or is written while it may be invalid. Two parses of the same bytes
// then take the same steps on the packet, by induction. Whatever is not understood counts as
// not repeating, which only costs a second parser. So
//
//	extract(hdr.h); transition select(hdr.h.kind)                  repeats, but
//	transition select(standard_metadata.instance_type)             does not.

// repeats reports whether a second parse of the same bytes must give the same valid
// headers and write no invalid one, whatever the storage held before. samePort says that
// ingress_port, at least, is the same.
func (s *Switch) repeats(samePort bool) bool {
	r := &repetition{machine: s.Machine, headerOf: map[*ir.Slot]*ir.Header{}, atEnd: map[*ir.Block]*big.Int{}, pc: len(s.Program.Slots), holds: true}
	old := new(big.Int)
	for _, slot := range s.Metadata {
		if slot != s.standard.ingressPort || !samePort {
			old.SetBit(old, slot.ID, 1)
		}
	}
	for _, h := range s.Program.Headers {
		for _, slot := range append(s.stale(h), h.Valid) {
			old.SetBit(old, slot.ID, 1)
			r.headerOf[slot] = h
		}
	}
	r.body(s.firstParse, old)
	return r.holds
}

// repetition follows the set of slots that may still depend on old storage, by ID. A
// validity bit is in it while its header may be invalid. A nil set cannot be reached.
type repetition struct {
	machine  *Machine
	headerOf map[*ir.Slot]*ir.Header
	atEnd    map[*ir.Block]*big.Int
	// pc is one more member of the set, from a branch on something old until its arms meet.
	// Only metadata may change there. open counts the branches in hand that have it.
	pc, open int
	holds    bool
}

func union(a, b *big.Int) *big.Int {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	return new(big.Int).Or(a, b)
}

func (r *repetition) body(body []ir.Stmt, old *big.Int) *big.Int {
	for _, s := range body {
		if old != nil {
			old = r.stmt(s, old)
		}
	}
	return old
}

func (r *repetition) stmt(s ir.Stmt, old *big.Int) *big.Int {
	//ir:partial any other statement ends the proof that the parse repeats
	switch s := s.(type) {
	case *ir.Assign:
		return r.assign(s, old)
	case *ir.If:
		if r.depends(old, s.Cond) {
			old = new(big.Int).SetBit(old, r.pc, 1)
			r.open++
			defer func() { r.open-- }()
		}
		return union(r.body(s.Then, old), r.body(s.Else, old))
	case *ir.Block:
		old = r.body(s.Body, old)
		old = union(old, r.atEnd[s])
		delete(r.atEnd, s)
		return r.met(old)
	case *ir.Break:
		r.atEnd[s.Block] = union(r.atEnd[s.Block], old)
		return nil
	case *ir.Loop:
		r.needFresh(old, nil)
		for last := new(big.Int).Not(old); last.Cmp(old) != 0; {
			last, old = old, union(old, r.stmt(s.Lap, old))
		}
		return nil
	case *ir.Extract:
		r.needFresh(old, s.VarBits)
		old = new(big.Int).Set(old)
		for _, slot := range append(r.machine.stale(s.Header), s.Header.Valid) {
			old.SetBit(old, slot.ID, 0)
		}
	case *ir.Advance:
		r.needFresh(old, s.Bytes)
	case *ir.Apply:
		for _, key := range s.Table.Keys {
			r.needFresh(old, key.Slot)
		}
	case *ir.Abort:
		r.needFresh(old, nil)
		return nil
	default:
		r.holds = false
	}
	return old
}

// met takes pc out of old if no arm of the branch has gone elsewhere.
func (r *repetition) met(old *big.Int) *big.Int {
	if old == nil || old.Bit(r.pc) == 0 || r.open > 0 {
		return old
	}
	for _, elsewhere := range r.atEnd {
		if elsewhere.Bit(r.pc) == 1 {
			return old
		}
	}
	return new(big.Int).SetBit(old, r.pc, 0)
}

func (r *repetition) assign(s *ir.Assign, old *big.Int) *big.Int {
	var bit uint
	if r.depends(old, s.Src) {
		bit = 1
	}
	if h := r.headerOf[s.Dst]; h != nil && (s.Dst == h.Valid || bit == 1 || old.Bit(h.Valid.ID) == 1) {
		r.holds = false
	}
	return new(big.Int).SetBit(old, s.Dst.ID, bit)
}

func (r *repetition) needFresh(old *big.Int, e ir.Expr) { r.holds = r.holds && !r.depends(old, e) }

func (r *repetition) depends(old *big.Int, e ir.Expr) (found bool) {
	found = old.Bit(r.pc) == 1
	ir.WalkExpr(e, func(e ir.Expr) {
		// Every header starts invalid, so reading its validity reads nothing old.
		if slot, ok := e.(*ir.Slot); ok && old.Bit(slot.ID) == 1 && (r.headerOf[slot] == nil || r.headerOf[slot].Valid != slot) {
			found = true
		}
	})
	return found
}
