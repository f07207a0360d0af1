package simpleswitch

import (
	"maps"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/pass/dataflow"
	"github.com/p4ifc/p4ifc/ir"
)

// NameExtracts gives each extract into a local header the name of the header that the
// parser goes on to copy it to, as it does for the arguments of a sub-parser. That takes a
// copy of every field. If only some are copied, or one extract can reach several headers, the
// local keeps its own name, and a policy cannot name the fields that it is copied to.
func NameExtracts(prog *ir.Program, parser []ir.Stmt) {
	n := &naming{
		places: map[*ir.Slot]fieldPlace{}, guards: map[*ir.Assign]ir.Expr{},
		reaches: map[*ir.Extract][]*ir.Header{}, pending: map[*ir.Extract]fates{},
	}
	for _, h := range prog.Headers {
		for i, f := range h.Fields {
			n.places[f.Slot] = fieldPlace{h, i}
		}
	}
	ir.Walk(parser, func(s ir.Stmt) { // an inner branch comes later, and has the last word
		if branch, ok := s.(*ir.If); ok {
			ir.Walk(branch.Then, func(inner ir.Stmt) {
				if assign, ok := inner.(*ir.Assign); ok {
					n.guards[assign] = branch.Cond
				}
			})
		}
	})
	dataflow.Backward(n, parser)
	ambiguous := map[*ir.Header]bool{}
	for e, named := range n.reaches {
		ambiguous[e.Header] = ambiguous[e.Header] || len(named) > 1
	}
	renamed := false
	for e, named := range n.reaches {
		if len(named) == 1 && !ambiguous[e.Header] {
			e.As, renamed = named[0], true
		}
	}
	if renamed {
		markTentative(prog, parser, n)
	}
}

type fieldPlace struct {
	header *ir.Header
	index  int
}

// fates has the named headers to which the present contents of each local may be copied.
// It is not changed in place.
type fates map[fate]bool

type fate struct {
	local, named *ir.Header
	field        int  // the index of the one that is copied
	ifValid      bool // the copy is made only from a valid local
}

// whole reports whether f has every field of local copied to named.
func (f fates) whole(local, named *ir.Header) bool {
	for i := range local.Fields {
		if !f[fate{local, named, i, false}] && !f[fate{local, named, i, true}] {
			return false
		}
	}
	return true
}

// naming is the backward analysis whose facts are fates.
type naming struct {
	places  map[*ir.Slot]fieldPlace
	guards  map[*ir.Assign]ir.Expr // the condition of the innermost branch in whose Then it is
	reaches map[*ir.Extract][]*ir.Header
	pending map[*ir.Extract]fates // of the other locals, whose contents outlast the extract
}

func (*naming) None() fates           { return fates{} }
func (*naming) End() fates            { return fates{} }
func (*naming) Equal(f, g fates) bool { return maps.Equal(f, g) }

func (*naming) Join(f, g fates) fates {
	if len(g) == 0 {
		return f
	}
	f = maps.Clone(f)
	maps.Copy(f, g)
	return f
}

func (n *naming) Branch(_ *ir.If, then, otherwise fates) fates { return n.Join(then, otherwise) }
func (*naming) Advance(_ *ir.Advance, after fates) fates       { return after }

// Overwrite keeps the fates, since the other fields of the local are still copied.
func (*naming) Overwrite(_ []*ir.Slot, after fates) fates { return after }

func (n *naming) Assign(s *ir.Assign, after fates) fates {
	f := n.Join(after, n.copied(s, after))
	if len(f) > 0 && isFalse(s.Src) {
		f = maps.Clone(f)
		maps.DeleteFunc(f, func(to fate, _ bool) bool { return to.ifValid && to.local.Valid == s.Dst })
	}
	return f
}

func (n *naming) Extract(s *ir.Extract, after fates) fates {
	before := fates{}
	n.reaches[s] = nil
	for to := range after {
		if to.local != s.Header {
			before[to] = true
		} else if !slices.Contains(n.reaches[s], to.named) && after.whole(to.local, to.named) {
			n.reaches[s] = append(n.reaches[s], to.named)
		}
	}
	n.pending[s] = before
	return before
}

// copied returns the fates that come of an assignment, if it copies a field of a local.
func (n *naming) copied(s *ir.Assign, after fates) fates {
	slot, _ := s.Src.(*ir.Slot)
	src, dst := n.places[slot], n.places[s.Dst]
	if src.header == nil || dst.header == nil || !isLocal(src.header) || src.index != dst.index || !sameShape(src.header, dst.header) {
		return nil
	}
	ifValid := n.guards[s] == src.header.Valid
	if !isLocal(dst.header) {
		return fates{{src.header, dst.header, src.index, ifValid}: true}
	}
	f := fates{}
	for to := range after {
		if to.local == dst.header && to.field == dst.index {
			f[fate{src.header, to.named, src.index, ifValid}] = true
		}
	}
	return f
}

func isFalse(e ir.Expr) bool {
	v, ok := ir.ConstValue(e)
	return ok && v == ir.Bool(false)
}

func isLocal(h *ir.Header) bool { return strings.HasPrefix(h.Name, "$") }

func sameShape(a, b *ir.Header) bool {
	return slices.EqualFunc(a.Fields, b.Fields, func(f, g ir.Field) bool {
		return f.Slot.Bits == g.Slot.Bits && (f.Len == nil) == (g.Len == nil)
	})
}
