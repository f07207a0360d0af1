package p4c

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

type fate struct{ local, named *ir.Header }

type naming struct {
	places  map[*ir.Slot]fieldPlace
	atEnd   map[*ir.Block]fates
	reaches map[*ir.Extract][]*ir.Header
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
			f = f.with(n.copied(s, f))
		case *ir.If:
			f = n.body(s.Then, f).with(n.body(s.Else, f))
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
				if to.local == s.Header {
					n.reaches[s] = append(n.reaches[s], to.named)
					delete(f, to)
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
	if !isLocal(dst.header) {
		return fates{{src.header, dst.header}: true}
	}
	f := fates{}
	for to := range after {
		if to.local == dst.header {
			f[fate{src.header, to.named}] = true
		}
	}
	return f
}

func isLocal(h *ir.Header) bool { return strings.HasPrefix(h.Name, "$") }

func sameShape(a, b *ir.Header) bool {
	return slices.EqualFunc(a.Fields, b.Fields, func(f, g ir.Field) bool {
		return f.Slot.Bits == g.Slot.Bits && (f.Len == nil) == (g.Len == nil)
	})
}
