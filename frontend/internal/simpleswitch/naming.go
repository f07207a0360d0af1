package simpleswitch

import (
	"maps"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// NameExtracts gives each extract into a local header the name of the header that the
// parser goes on to copy it to, as it does for the arguments of a sub-parser. If one
// extract can reach several, a local keeps its own name, and a policy cannot label those.
func NameExtracts(prog *ir.Program, parser []ir.Stmt) {
	n := &naming{places: map[*ir.Slot]fieldPlace{}, atEnd: map[*ir.Block]fates{}, reaches: map[*ir.Extract][]*ir.Header{}}
	for _, h := range prog.Headers {
		for i, f := range h.Fields {
			n.places[f.Slot] = fieldPlace{h, i}
		}
	}
	n.body(parser, fates{})
	ambiguous := map[*ir.Header]bool{}
	for e, named := range n.reaches {
		ambiguous[e.Header] = ambiguous[e.Header] || len(named) > 1
	}
	for e, named := range n.reaches {
		if len(named) == 1 && !ambiguous[e.Header] {
			e.As = named[0]
		}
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
	ifValid      bool // the copy is made only from a valid local
}

type naming struct {
	places  map[*ir.Slot]fieldPlace
	atEnd   map[*ir.Block]fates
	reaches map[*ir.Extract][]*ir.Header
	guard   ir.Expr // the condition of the innermost branch in hand
}

func (f fates) with(g fates) fates {
	if len(g) == 0 {
		return f
	}
	f = maps.Clone(f)
	maps.Copy(f, g)
	return f
}

// body returns the fates before the statements, given those after them.
func (n *naming) body(body []ir.Stmt, f fates) fates {
	for _, s := range slices.Backward(body) {
		switch s := s.(type) {
		case *ir.Assign:
			if f = f.with(n.copied(s, f)); len(f) > 0 && isFalse(s.Src) {
				f = maps.Clone(f)
				maps.DeleteFunc(f, func(to fate, _ bool) bool { return to.ifValid && to.local.Valid == s.Dst })
			}
		case *ir.If:
			outer := n.guard
			n.guard = s.Cond
			then := n.body(s.Then, f)
			n.guard = outer
			f = then.with(n.body(s.Else, f))
		case *ir.Block:
			n.atEnd[s] = f
			f = n.body(s.Body, f)
		case *ir.Break:
			f = n.atEnd[s.Block]
		case *ir.Loop:
			for size := -1; size < len(f); {
				size, f = len(f), f.with(n.body([]ir.Stmt{s.Lap}, f))
			}
		case *ir.Extract:
			f, n.reaches[s] = maps.Clone(f), nil
			for to := range f {
				if to.local != s.Header {
					continue
				}
				if delete(f, to); !slices.Contains(n.reaches[s], to.named) {
					n.reaches[s] = append(n.reaches[s], to.named)
				}
			}
		}
	}
	return f
}

// copied returns the fates that come of an assignment, if it copies a field of a local.
func (n *naming) copied(s *ir.Assign, after fates) fates {
	slot, _ := s.Src.(*ir.Slot)
	src, dst := n.places[slot], n.places[s.Dst]
	if src.header == nil || dst.header == nil || !isLocal(src.header) || src.index != dst.index || !sameShape(src.header, dst.header) {
		return nil
	}
	ifValid := n.guard == src.header.Valid
	if !isLocal(dst.header) {
		return fates{{src.header, dst.header, ifValid}: true}
	}
	f := fates{}
	for to := range after {
		if to.local == dst.header {
			f[fate{src.header, to.named, ifValid}] = true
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
