package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// labels gives a label to each bit of a value, by listing its high spans in order.
// As everywhere in this package, offsets count from the most significant bit.
type labels []span

type span struct {
	from, to int
	flow     *flow
}

// endless is the width of the packet buffer. A span that ends there has no end.
const endless = 1 << 30

// high returns the labels that are f from one offset up to another, and low elsewhere.
func high(from, to int, f *flow) labels {
	from, to = max(from, 0), min(to, endless)
	if f == nil || from >= to {
		return nil
	}
	return labels{{from, to, f}}
}

// lub returns the least upper bound of all bits: the paper's lbl.
func (l labels) lub() *flow {
	var f *flow
	for _, s := range l {
		f = shorter(f, s.flow)
	}
	return f
}

// within returns l, made low outside from..to.
func (l labels) within(from, to int) labels {
	var out labels
	for _, s := range l {
		out = out.push(max(s.from, from), min(s.to, to), s.flow)
	}
	return out
}

// without returns l, made low inside from..to.
func (l labels) without(from, to int) labels {
	if from >= to {
		return l
	}
	return append(l.within(0, from), l.within(to, endless)...)
}

// slice returns the labels of bits bits from offset at.
func (l labels) slice(at, bits int) labels { return l.within(at, at+bits).moved(-at, -at) }

// moved returns l after its bits have moved by any distance from least to most.
func (l labels) moved(least, most int) labels {
	if least == 0 && most == 0 {
		return l
	}
	var out labels
	for _, s := range l {
		if s.to < endless {
			s.to += most
		}
		// A span that moves out of range must not be lost: it may move back.
		from := min(s.from+least, endless-1)
		if least == most && from < endless-1 {
			out = out.push(max(from, 0), min(s.to, endless), s.flow)
		} else {
			out = out.join(high(from, s.to, s.flow))
		}
	}
	return out
}

// join returns the bitwise least upper bound.
func (l labels) join(m labels) labels {
	switch {
	case len(m) == 0:
		return l
	case len(l) == 0:
		return m
	}
	var out labels
	for at := 0; len(l) > 0 || len(m) > 0; {
		f, endL := l.at(at)
		g, endM := m.at(at)
		end := min(endL, endM)
		out = out.push(at, end, shorter(f, g))
		at = end
		if len(l) > 0 && l[0].to == at {
			l = l[1:]
		}
		if len(m) > 0 && m[0].to == at {
			m = m[1:]
		}
	}
	return out
}

// at returns the label at an offset that is not past l's first span, and where it ends.
func (l labels) at(offset int) (*flow, int) {
	switch {
	case len(l) == 0:
		return nil, endless
	case offset < l[0].from:
		return nil, l[0].from
	}
	return l[0].flow, l[0].to
}

func (l labels) push(from, to int, f *flow) labels {
	if f == nil || from >= to {
		return l
	}
	if n := len(l) - 1; n >= 0 && l[n].to == from && l[n].flow.sources == f.sources {
		l[n].to = to
		return l
	}
	return append(l, span{from, to, f})
}

// lowWhere returns l, made low in the bits that are 1 in mask.
func (l labels) lowWhere(mask ir.Value) labels {
	if mask.IsZero() {
		return l
	}
	var out labels
	for _, s := range l {
		for at := s.from; at < s.to; at++ {
			if !mask.Bit(mask.Width() - 1 - at) {
				out = out.push(at, at+1, s.flow)
			}
		}
	}
	return out
}

// same reports whether l and m differ in nothing but their traces.
func (l labels) same(m labels) bool {
	return slices.EqualFunc(l, m, func(a, b span) bool {
		return a.from == b.from && a.to == b.to && a.flow.sources == b.flow.sources
	})
}

// sameBits reports whether l and m are high in the same bits, for whatever secrets.
func (l labels) sameBits(m labels) bool {
	covers := func(l, m labels) bool {
		for _, s := range l {
			m = m.without(s.from, s.to)
		}
		return len(m) == 0
	}
	return covers(l, m) && covers(m, l)
}

// shape is a hash of which bits are high.
func (l labels) shape() uint64 {
	var h uint64
	for _, s := range l {
		h += mix(0, uint64(s.to)) - mix(0, uint64(s.from)) // adjacent spans cancel
	}
	return h
}

func mix(h, x uint64) uint64 {
	h = (h ^ x + 0x632be59bd9b4e019) * 0x9e3779b97f4a7c15
	return (h ^ h>>29) * 0xbf58476d1ce4e5b9
}
