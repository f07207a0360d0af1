package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// This file represents abstract values. A term is a concatenation of constants, unknown bits and slices of
// symbols. A symbol names one concrete value, and each state gives it a set of possible values. After
//
//	meta.net = hdr.ipv4.dstAddr[31:24];
//
// both slots hold slices of the same symbol, so a test of one narrows the other too (refine.go).
//
// Two pieces may share a symbol only if they come from the same value in every run that the state
// describes. Replacing a piece by unknown bits or by a new symbol only forgets, and is always sound.

// term is the value half of a sliced type: pieces side by side, the most significant
// first. Whatever lies past its last piece is unknown. Terms are never changed in place.
type term []piece

// piece is a slice of a symbol, a constant, or unknown bits.
type piece struct {
	bits  int
	sym   *symbol
	at    int          // where the slice starts in sym
	set   valueset.Set // the values of all of sym, in this state
	value ir.Value     // of width 0 unless the piece is a constant
}

// symbol names a value, so that what is learnt of one copy holds for all.
type symbol struct {
	bits    int
	holders []int // the slots that hold a slice of it in some state
}

func (p piece) isConstant() bool { return p.value.Width() > 0 }
func (p piece) isUnknown() bool  { return p.sym == nil && !p.isConstant() }

func (p piece) slice(at, bits int) piece {
	if p.isConstant() {
		p.value = p.value.Slice(p.bits-at-bits, bits)
	} else if p.sym != nil {
		p.at += at
	}
	p.bits = bits
	return p
}

func constant(v ir.Value) term {
	if v.Width() == 0 {
		return nil
	}
	return term{{bits: v.Width(), value: v}}
}

func unknown(bits int) term { return term{{bits: bits}} }

func (x term) width() int {
	n := 0
	for _, p := range x {
		n += p.bits
	}
	return n
}

// constant returns the value of x if all its pieces are constants.
func (x term) constant() (ir.Value, bool) {
	if len(x) == 0 || slices.ContainsFunc(x, func(p piece) bool { return !p.isConstant() }) {
		return ir.Value{}, false
	}
	v := x[0].value
	for _, p := range x[1:] {
		v = ir.Concat.Apply(v, p.value)
	}
	return v, true
}

// unconstrained reports whether no piece of x rules a value out.
func (x term) unconstrained() bool {
	return !slices.ContainsFunc(x, func(p piece) bool {
		return p.isConstant() || p.sym != nil && p.set != valueset.Full
	})
}

// slice returns bits bits of x from offset at. Unlike the paper's T-NonAlignedSlice it
// loses nothing, since a piece keeps the set of its whole symbol.
func (x term) slice(at, bits int) term {
	var out term
	for _, p := range x {
		if n := min(p.bits-at, bits); n > 0 {
			out = append(out, p.slice(at, n))
			bits -= n
		}
		at = max(0, at-p.bits)
	}
	if bits > 0 {
		out = append(out, piece{bits: bits})
	}
	return out
}

// from returns x without its first at bits.
func (x term) from(at int) term { return x.slice(at, x.width()-at) }

// with returns x, with y in place of its bits from offset at.
func (x term) with(at int, y term) term {
	return slices.Concat(x.slice(0, at), y, x.from(at+y.width()))
}

// identical reports whether x and y are the same value, and not just in the same set.
func (x term) identical(y term) bool {
	return slices.EqualFunc(x, y, func(p, q piece) bool { return !p.isUnknown() && p.sameBits(q) })
}

func (p piece) sameBits(q piece) bool {
	return p.bits == q.bits && p.sym == q.sym && p.at == q.at && p.value == q.value
}

// shape is a hash of the values that x may have, whatever its symbols are called.
func (x term) shape() uint64 {
	var h, at uint64
	for _, p := range x {
		switch {
		case p.isConstant():
			h = mix(mix(h, at), p.value.Uint64()+uint64(p.value.BitLen())<<48)
		case p.sym != nil && p.set != valueset.Full:
			h = mix(mix(h, ^at), uint64(p.set)<<20+uint64(p.at))
		}
		at += uint64(p.bits)
	}
	return h
}

// named returns x with a new symbol for each unknown piece.
func (x term) named() term {
	if !slices.ContainsFunc(x, piece.isUnknown) {
		return x
	}
	x = slices.Clone(x)
	for i, p := range x {
		if p.isUnknown() {
			x[i] = piece{bits: p.bits, sym: &symbol{bits: p.bits}, set: valueset.Full}
		}
	}
	return x
}

// placements returns each symbol of x once, with where its bits lie in x.
func (x term) placements() []placement {
	var all []placement
	at := 0
	for _, p := range x {
		if p.sym != nil {
			i := slices.IndexFunc(all, func(o placement) bool { return o.sym == p.sym })
			if i < 0 {
				i = len(all)
				all = append(all, placement{sym: p.sym, set: p.set})
			}
			all[i].moves = append(all[i].moves, valueset.Move{From: p.at, To: at, Bits: p.bits})
		}
		at += p.bits
	}
	return all
}

// repeatedBits returns the offsets of the bits that are followed by a copy of themselves, as a sign is
// in a wider number.
func (x term) repeatedBits() []int {
	var offsets []int
	end := 0
	for i, p := range x {
		end += p.bits
		if i+1 < len(x) && p.sym != nil && x[i+1].sym == p.sym && x[i+1].at == p.at+p.bits-1 {
			offsets = append(offsets, end-1)
		}
	}
	return offsets
}

type placement struct {
	sym   *symbol
	set   valueset.Set
	moves []valueset.Move // from the symbol to the term
}

// whole reports whether x is all of one symbol.
func (x term) whole() bool { return len(x) == 1 && x[0].sym != nil && x[0].bits == x[0].sym.bits }
