package policy

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// The roots of the names of fields.
const (
	headers          = "hdr"
	userMetadata     = "meta"
	standardMetadata = "standard_metadata"
)

// Layout says which headers of a program stand for bits on the wire.
type Layout struct {
	// Headers has those that a policy can name, which a local variable is not.
	Headers []*ir.Header

	extracted, emitted map[*ir.Header]bool
	tentative          map[*ir.Header]source.Pos // as in ir.Extract, with the place of one such extract
	contested          map[*ir.Header]bool       // as in ir.Extract
	doubts             []ir.Doubt
	sends              []*ir.Send
	// In the parse on arrival: what is assigned to each slot, and the fields by whose
	// names a policy knows what is extracted into it.
	assigned map[*ir.Slot][]*ir.Assign
	knownAs  map[*ir.Slot]map[*ir.Slot]bool
}

// NewLayout returns the layout of prog.
func NewLayout(prog *ir.Program) *Layout {
	l := &Layout{
		doubts:    prog.Doubts,
		extracted: map[*ir.Header]bool{},
		emitted:   map[*ir.Header]bool{},
		tentative: map[*ir.Header]source.Pos{},
		contested: map[*ir.Header]bool{},
		assigned:  map[*ir.Slot][]*ir.Assign{},
		knownAs:   map[*ir.Slot]map[*ir.Slot]bool{},
	}
	for _, h := range prog.Headers {
		if nameable(h.Name) {
			l.Headers = append(l.Headers, h)
		}
	}
	ir.Walk(prog.Stages[0].Body, l.noteParse)
	prog.Walk(func(s ir.Stmt) {
		if send, ok := s.(*ir.Send); ok {
			l.sends = append(l.sends, send)
			for _, emit := range send.Emits {
				l.emitted[emit.Header] = true
			}
		}
	})
	return l
}

func nameable(path string) bool { return under(path, headers) || under(path, userMetadata) }

// under reports whether path is a member, at any depth, of the struct, stack or header parent.
func under(path, parent string) bool {
	rest, ok := strings.CutPrefix(path, parent)
	return ok && rest != "" && (rest[0] == '.' || rest[0] == '[')
}

func (l *Layout) noteParse(s ir.Stmt) {
	//ir:partial only these two put bits of the packet in a slot
	switch s := s.(type) {
	case *ir.Assign:
		l.assigned[s.Dst] = append(l.assigned[s.Dst], s)
	case *ir.Extract:
		as := s.As
		if as == nil {
			as = s.Header
		}
		l.extracted[as] = true
		l.contested[as] = l.contested[as] || s.Contested
		if s.Tentative {
			l.tentative[as] = s.Pos
		}
		for i, f := range s.Header.Fields {
			if l.knownAs[f.Slot] == nil {
				l.knownAs[f.Slot] = map[*ir.Slot]bool{}
			}
			l.knownAs[f.Slot][as.Fields[i].Slot] = true
		}
	}
}

// Extracted reports whether the parser extracts h from an arriving packet.
func (l *Layout) Extracted(h *ir.Header) bool { return l.extracted[h] }

// Emitted reports whether the deparser emits h.
func (l *Layout) Emitted(h *ir.Header) bool { return l.emitted[h] }

// Labellable reports whether an input can label the whole of h.
func (l *Layout) Labellable(h *ir.Header) bool {
	for _, f := range h.Fields {
		if l.feed(f.Slot).unnamed || doubtOf(l.doubts, f.Slot.Name) != nil {
			return false
		}
	}
	return l.extracted[h] && len(h.Fields) > 0 && doubtOf(l.doubts, h.Name) == nil
}

// mayValidate reports whether the parser may make h valid by an assignment, and not by an extract.
func (l *Layout) mayValidate(h *ir.Header) bool {
	return slices.ContainsFunc(l.assigned[h.Valid], func(s *ir.Assign) bool {
		valid, isConstant := ir.ConstValue(s.Src)
		return !isConstant || !valid.IsZero()
	})
}

// feed is an assignment by which the parser puts packet data in a field. Those bits are
// not extracted into the field, so its label does not cover them.
type feed struct {
	pos     source.Pos
	found   bool
	unnamed bool // no other field names the bits either: they come from a lookahead or a local
}

// feed returns the assignment to field that most concerns a policy. It ignores the order
// of statements, and so may find one that is overwritten.
func (l *Layout) feed(field *ir.Slot) feed {
	var result feed
	seen := map[*ir.Slot]bool{field: true}
	for _, first := range l.assigned[field] {
		for todo := []ir.Expr{first.Src}; len(todo) > 0; todo = todo[1:] {
			switch x := todo[0].(type) {
			case *ir.Peek:
				return feed{first.Pos, true, true}
			case *ir.Slot:
				if seen[x] {
					continue
				}
				seen[x] = true
				if as := l.knownAs[x]; len(as) > 0 && !as[field] {
					result = feed{pos: first.Pos, found: true, unnamed: !allNameable(as)}
					if result.unnamed {
						return result
					}
				}
				for _, assign := range l.assigned[x] {
					todo = append(todo, assign.Src)
				}
			default:
				todo = append(todo, dataOperands(x)...)
			}
		}
	}
	return result
}

func allNameable(fields map[*ir.Slot]bool) bool {
	for f := range fields {
		if !nameable(f.Name) {
			return false
		}
	}
	return true
}

// dataOperands returns the operands whose bits can end up in the value of x.
func dataOperands(x ir.Expr) []ir.Expr {
	switch x := x.(type) {
	case *ir.Not:
		return []ir.Expr{x.X}
	case *ir.Slice:
		return []ir.Expr{x.X}
	case *ir.In:
		return []ir.Expr{x.X}
	case *ir.Binary:
		return []ir.Expr{x.X, x.Y}
	case *ir.Mux:
		return []ir.Expr{x.Then, x.Else}
	case *ir.Hash:
		values := make([]ir.Expr, len(x.Parts))
		for i, part := range x.Parts {
			values[i] = part.Value
		}
		return values
	}
	return nil
}
