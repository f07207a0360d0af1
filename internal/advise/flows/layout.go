package flows

// A packet that is parsed again may have any of its bytes in any field, if the second parse cuts
// them otherwise than they were put together. This file finds the programs in which that cannot
// happen, so that each field comes back as itself.
//
// Suppose that a parse extracts headers in the order in which they are emitted, skips no bytes,
// and branches only on the length and on fields that it has extracted. Suppose too that no other
// code changes such a field, or which headers are valid. Then the packet that is put together
// again has the same headers at the same places, the same length, and the same values wherever
// the parser looks. So the next parse takes the same way. Anything else counts as a new layout.

import (
	"cmp"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// keepsLayout reports whether each later parse of a packet finds the headers of the first.
func keepsLayout(prog *ir.Program) bool {
	l := &layout{headerOf: map[*ir.Slot]*ir.Header{}, steering: map[*ir.Slot]bool{}, leaving: map[*ir.Block]*parsed{}}
	for _, h := range prog.Headers {
		l.steering[h.Valid] = true
		for _, slot := range append(slotsOf(h), h.Valid) {
			l.headerOf[slot] = h
		}
	}
	// The statements that are part of a parse, or that only clear the way for one.
	exempt := map[ir.Stmt]bool{}
	var parsers []*ir.Block
	prog.Walk(func(s ir.Stmt) {
		//ir:partial No other statement starts a parse.
		switch s := s.(type) {
		case *ir.Repack:
			l.deparsers = append(l.deparsers, s.Emits)
		case *ir.Block:
			if isParser(s) {
				parsers = append(parsers, s)
				ir.Walk(s.Body, func(inner ir.Stmt) { exempt[inner] = true })
			}
		case *ir.Fork:
			restart := slices.IndexFunc(s.Setup, restartsBuffer)
			if restart >= 0 && slices.ContainsFunc(s.Stage.Body, isParser) {
				ir.Walk(s.Setup[restart:], func(inner ir.Stmt) { exempt[inner] = true })
			}
		}
	})
	for _, parser := range parsers {
		l.follow(&parsed{map[*ir.Header]bool{}}, []ir.Stmt{parser})
	}
	prog.Walk(func(s ir.Stmt) {
		// A Leftover fills only the fields of headers that are not valid.
		if _, isLeftover := s.(*ir.Leftover); !isLeftover && !exempt[s] {
			_, skipsBytes := s.(*ir.Advance)
			l.changes = l.changes || skipsBytes || slices.ContainsFunc(ir.Writes(s), func(slot *ir.Slot) bool { return l.steering[slot] })
		}
	})
	return !l.changes
}

func isParser(s ir.Stmt) bool {
	block, ok := s.(*ir.Block)
	return ok && block.Name == "parser"
}

func restartsBuffer(s ir.Stmt) bool {
	_, repacks := s.(*ir.Repack)
	_, rewinds := s.(*ir.Rewind)
	return repacks || rewinds
}

type layout struct {
	headerOf  map[*ir.Slot]*ir.Header
	deparsers [][]ir.Emit
	steering  map[*ir.Slot]bool // the validity bits, and the fields that a parser branches on
	leaving   map[*ir.Block]*parsed
	changes   bool
}

// parsed has the headers that a parse may have extracted so far, with true for those that it
// surely has. It is nil where the parse does not get.
type parsed struct{ headers map[*ir.Header]bool }

func (p *parsed) join(other *parsed) *parsed {
	if p == nil || other == nil {
		return cmp.Or(p, other)
	}
	joined := &parsed{maps.Clone(p.headers)}
	maps.Copy(joined.headers, other.headers)
	for h := range joined.headers {
		joined.headers[h] = p.headers[h] && other.headers[h]
	}
	return joined
}

// follow checks the code of a parser, and returns what has been parsed after it.
func (l *layout) follow(p *parsed, body []ir.Stmt) *parsed {
	for _, s := range body {
		if p == nil {
			break
		}
		//ir:partial Any other statement counts as a new layout.
		switch s := s.(type) {
		case *ir.Block:
			p = l.follow(p, s.Body).join(l.leaving[s])
		case *ir.Break:
			l.leaving[s.Block], p = p.join(l.leaving[s.Block]), nil
		case *ir.If:
			l.branchOn(p, s.Cond)
			p = l.follow(p, s.Then).join(l.follow(p, s.Else))
		case *ir.Assign:
			l.changes = l.changes || l.headerOf[s.Dst] != nil || looksAhead(s.Src)
		case *ir.Extract:
			l.changes = l.changes || s.Header != s.As || s.VarBits != nil || !l.isEmittedAfter(s.Header, p)
			p = &parsed{maps.Clone(p.headers)}
			p.headers[s.Header] = true
		default:
			l.changes = true
		}
	}
	return p
}

func (l *layout) branchOn(p *parsed, cond ir.Expr) {
	l.changes = l.changes || looksAhead(cond)
	ir.WalkExpr(cond, func(x ir.Expr) {
		if slot, ok := x.(*ir.Slot); ok {
			l.steering[slot] = true
			l.changes = l.changes || !p.headers[l.headerOf[slot]]
		}
	})
}

// looksAhead reports whether x may read bytes that have not been extracted.
func looksAhead(x ir.Expr) (found bool) {
	ir.WalkExpr(x, func(x ir.Expr) {
		switch x.(type) {
		case *ir.Peek, *ir.Hash:
			found = true
		}
	})
	return found
}

// isEmittedAfter reports whether h is new to a parse, and each deparser emits it once, after all
// that was parsed before it.
func (l *layout) isEmittedAfter(h *ir.Header, p *parsed) bool {
	isParsed := func(emit ir.Emit) bool {
		_, may := p.headers[emit.Header]
		return may || emit.Header == h
	}
	_, isAgain := p.headers[h]
	return !isAgain && !slices.ContainsFunc(l.deparsers, func(emits []ir.Emit) bool {
		at := slices.IndexFunc(emits, func(emit ir.Emit) bool { return emit.Header == h })
		return at < 0 || slices.ContainsFunc(emits[at+1:], isParsed)
	})
}
