package typesys

import (
	"cmp"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/dataflow"
	"github.com/p4ifc/p4ifc/ir"
)

// A lookahead reads bits before the parser has decided which header they belong to. So they must get the
// labels of every header, or payload, that may later be found at their position. This backward dataflow
// analysis lists those candidates, with their offsets, for each point of the parser:
//
//	x = lookahead<bit<16>>();      h at 0; the payload at 32, or at 0 if under 4 bytes are left
//	extract(h);  // 4 bytes
//
// If a packet is truncated, its payload can start almost anywhere. So each candidate also records a length,
// and is possible only in shorter packets. Lengths are public, so the short packets can be typed separately.
// That keeps a secret payload from tainting the headers of all longer packets.

// foresight is the result of that analysis.
type foresight struct {
	window int                  // how far a lookahead reaches, in bits
	ahead  map[ir.Stmt]starts   // after each extract and lookahead
	arms   map[*ir.If][2]starts // at the start of Then and Else
	// nextCase has, for a test, the one that follows at once if it fails, as in a select.
	nextCase map[*ir.If]*ir.If
}

// starts lists, in order, what may yet become of the bytes after the cursor.
type starts []start

// start says that a header, or the payload, may start at an offset from the cursor.
type start struct {
	header  int // in Program.Headers, or payload
	at      int // in bits; the window stands for all that are out of a lookahead's reach
	orLater bool
	below   int // it does so only if fewer bytes than this follow the cursor; endless for any number
}

const payload = -1

func (all starts) has(header int) bool {
	return slices.ContainsFunc(all, func(s start) bool { return s.header == header })
}

func (m *model) foresee(parse []ir.Stmt) {
	ir.Walk(parse, func(s ir.Stmt) {
		if assign, ok := s.(*ir.Assign); ok {
			if peek, ok := assign.Src.(*ir.Peek); ok {
				m.window = max(m.window, peek.Offset+peek.Bits)
			}
		}
	})
	if m.window > 0 || len(m.prophecies) > 0 {
		m.ahead, m.arms = map[ir.Stmt]starts{}, map[*ir.If][2]starts{}
		dataflow.Backward(foreseer{&m.foresight, m.Program.Headers}, parse)
		m.chainCases(parse)
	}
}

// chainCases fills nextCase.
func (f *foresight) chainCases(parse []ir.Stmt) {
	f.nextCase = map[*ir.If]*ir.If{}
	chain := func(body []ir.Stmt) {
		for i := 1; i < len(body); i++ {
			test, isTest := body[i-1].(*ir.If)
			if next, follows := body[i].(*ir.If); isTest && follows && len(test.Else) == 0 {
				f.nextCase[test] = next
			}
		}
	}
	ir.Walk(parse, func(s ir.Stmt) {
		if block, ok := s.(*ir.Block); ok {
			chain(block.Body)
		}
	})
}

// foreseer is the analysis.
type foreseer struct {
	*foresight
	headers []*ir.Header
}

func (foreseer) None() starts                                { return nil }
func (foreseer) End() starts                                 { return starts{{header: payload, below: endless}} }
func (foreseer) Equal(a, b starts) bool                      { return slices.Equal(a, b) }
func (foreseer) Overwrite(_ []*ir.Slot, after starts) starts { return after }

func (foreseer) Join(a, b starts) starts {
	if slices.Equal(a, b) {
		return a
	}
	return normal(slices.Concat(a, b))
}

// normal sorts starts, and makes one of those of a header at an offset. It keeps apart the lengths
// below which the payload starts right here, since a lookahead splits its classes by those.
func normal(all starts) starts {
	slices.SortFunc(all, func(a, b start) int { return cmp.Or(a.header-b.header, a.at-b.at, a.below-b.below) })
	var out starts
	for _, s := range all {
		n, apart := len(out)-1, s.header == payload && s.at == 0
		if n >= 0 && out[n].header == s.header && out[n].at == s.at && (!apart || out[n].below == s.below) {
			out[n].orLater, out[n].below = out[n].orLater || s.orLater, max(out[n].below, s.below)
		} else {
			out = append(out, s)
		}
	}
	return out
}

func (f foreseer) Assign(s *ir.Assign, after starts) starts {
	if _, ok := s.Src.(*ir.Peek); ok {
		f.ahead[s] = after
	}
	return after
}

func (f foreseer) Branch(s *ir.If, then, otherwise starts) starts {
	f.arms[s] = [2]starts{then, otherwise}
	arms := f.arms[s]
	if bytes, long, ok := lengthTest(s.Cond); ok {
		short := slices.Clone(arms[1-long])
		for i := range short {
			short[i].below = min(short[i].below, bytes)
		}
		arms[1-long] = short
	}
	return f.Join(arms[0], arms[1])
}

// lengthTest reports whether a condition tests for a fixed number of bytes after the cursor.
// It also returns the arm, 0 for Then, that is taken if they are there.
func lengthTest(cond ir.Expr) (bytes, arm int, ok bool) {
	if not, negated := cond.(*ir.Not); negated {
		cond, arm = not.X, 1
	}
	has, ok := cond.(*ir.Has)
	if !ok {
		return 0, 0, false
	}
	n, fixed := ir.ConstValue(has.Bytes)
	return n.Clamp(endless), arm, fixed && n.Clamp(endless) < endless
}

func (f foreseer) Extract(s *ir.Extract, after starts) starts {
	f.ahead[s] = after
	here := start{header: slices.Index(f.headers, s.As), below: endless}
	return normal(append(f.delayed(after, s.Header.FixedBits(), s.VarBits != nil), here))
}

func (f foreseer) Advance(s *ir.Advance, after starts) starts {
	bytes, fixed := ir.ConstValue(s.Bytes)
	return normal(f.delayed(after, 8*bytes.Clamp(endless/8), !fixed))
}

// delayed returns the starts as seen from some bits further back, or from even more.
func (f foreseer) delayed(all starts, bits int, orMore bool) starts {
	all = slices.Clone(all)
	for i, s := range all {
		s.at = min(s.at+bits, f.window)
		s.orLater = s.at < f.window && (s.orLater || orMore)
		s.below = min(s.below+bits/8, endless)
		if orMore || s.at == f.window { // which also keeps a loop from counting for ever
			s.below = endless
		}
		all[i] = s
	}
	return all
}
