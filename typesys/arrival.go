package typesys

import (
	"cmp"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// arrival is what is known of the parse on arrival before it is typed. A policy speaks
// of a packet by what that parse will make of it, so the rules have to look ahead.
type arrival struct {
	end *ir.Fork // its last statement

	// Input conditions are typed before the parse, over ghost slots that stand for what
	// it will extract. The parse then drops the states in which they guessed wrong.
	ghosts   []*ghost
	ghostOf  map[*ir.Header]*ghost
	supplied map[*ir.Input]ir.Expr
	assumed  ir.Expr
	facts    []ir.Expr // public knowledge: each input block's condition, then each release

	window  int                  // how far a lookahead reaches, in bits
	futures map[ir.Stmt]future   // after each extract and lookahead
	arms    map[*ir.If][2]future // at the start of Then and Else
}

type ghost struct {
	header    int      // in Program.Headers
	present   *ir.Slot // whether the header will be extracted
	extracted *ir.Slot // whether it has been
	fields    []ir.Expr
}

// future lists, in order, what may yet become of the bytes after the cursor.
type future []landing

// landing says that a header, or the payload, may start at an offset from the cursor.
type landing struct {
	header  int // in Program.Headers, or payload
	at      int // in bits; arrival.window stands for all that are out of a lookahead's reach
	orLater bool
}

const payload = -1

func (f future) has(header int) bool {
	return slices.ContainsFunc(f, func(l landing) bool { return l.header == header })
}

func (m *model) studyArrival() {
	first := m.Program.Stages[0]
	m.ghostOf, m.supplied = map[*ir.Header]*ghost{}, map[*ir.Input]ir.Expr{}
	var assumes []ir.Expr
	for _, c := range m.Policy.Assumes {
		assumes = append(assumes, m.overGhosts(c.Expr))
	}
	m.assumed = ir.All(assumes...)
	for _, in := range m.Policy.Inputs {
		m.facts = append(m.facts, m.overGhosts(in.When))
	}
	for _, c := range m.Policy.Releases {
		m.facts = append(m.facts, m.overGhosts(c.Expr))
	}
	ir.Walk(first.Body, func(s ir.Stmt) {
		switch s := s.(type) {
		case *ir.Fork:
			m.end = s
		case *ir.Assign:
			if peek, ok := s.Src.(*ir.Peek); ok {
				m.window = max(m.window, peek.Offset+peek.Bits)
			}
		}
	})
	if m.window > 0 || len(m.ghosts) > 0 {
		m.futures, m.arms = map[ir.Stmt]future{}, map[*ir.If][2]future{}
		m.foresee(first.Body, future{{header: payload}}, map[*ir.Block]future{})
	}
}

// overGhosts returns an input condition with ghosts in place of the program's slots.
func (m *model) overGhosts(e ir.Expr) ir.Expr {
	switch e := e.(type) {
	case *ir.Slot:
		return m.ghostSlot(e)
	case *ir.Not:
		return ir.NewNot(m.overGhosts(e.X))
	case *ir.Binary:
		return ir.NewBinary(e.Op, m.overGhosts(e.X), m.overGhosts(e.Y))
	case *ir.Slice:
		return ir.NewSlice(m.overGhosts(e.X), e.Lo, e.Bits)
	case *ir.Mux:
		return ir.NewMux(m.overGhosts(e.Cond), m.overGhosts(e.Then), m.overGhosts(e.Else))
	case *ir.In:
		return ir.NewIn(m.overGhosts(e.X), e.Set)
	case *ir.Has:
		return &ir.Has{Bytes: m.overGhosts(e.Bytes)}
	case *ir.Hash:
		return m.newSlot("ghost", e.Width())
	}
	return e
}

func (m *model) ghostSlot(slot *ir.Slot) ir.Expr {
	once := func(g *ir.Expr) ir.Expr {
		if *g == nil {
			*g = m.newSlot("ghost of "+slot.Name, slot.Bits)
		}
		return *g
	}
	for _, in := range m.Program.Inputs {
		if in.Slot == slot {
			g := m.supplied[in]
			m.supplied[in] = once(&g)
			return g
		}
	}
	for i, h := range m.Program.Headers {
		if h.Valid == slot {
			return m.ghostHeader(i).present
		}
		if f := slices.IndexFunc(h.Fields, func(f ir.Field) bool { return f.Slot == slot }); f >= 0 {
			return once(&m.ghostHeader(i).fields[f])
		}
	}
	return m.newSlot("ghost", slot.Bits) // tied to nothing, so it may be anything
}

func (m *model) ghostHeader(index int) *ghost {
	h := m.Program.Headers[index]
	if m.ghostOf[h] == nil {
		g := &ghost{index, m.newSlot("present", 1), m.newSlot("extracted", 1), make([]ir.Expr, len(h.Fields))}
		m.ghosts, m.ghostOf[h] = append(m.ghosts, g), g
	}
	return m.ghostOf[h]
}

// foresee returns the future before body, given the one after it.
func (m *model) foresee(body []ir.Stmt, f future, atBreak map[*ir.Block]future) future {
	for _, s := range slices.Backward(body) {
		switch s := s.(type) {
		case *ir.Assign:
			if _, ok := s.Src.(*ir.Peek); ok {
				m.futures[s] = f
			}
		case *ir.If:
			arms := [2]future{m.foresee(s.Then, f, atBreak), m.foresee(s.Else, f, atBreak)}
			m.arms[s], f = arms, either(arms[0], arms[1])
		case *ir.Block:
			atBreak[s] = f
			f = m.foresee(s.Body, f, atBreak)
		case *ir.Break:
			f = atBreak[s.Block]
		case *ir.Loop:
			f = nil
			for grown := true; grown; {
				head := either(f, m.foresee([]ir.Stmt{s.Lap}, f, atBreak))
				f, grown = head, !slices.Equal(f, head)
			}
		case *ir.Apply:
			after := f
			for _, arm := range s.Arms {
				f = either(f, m.foresee(arm, after, atBreak))
			}
		case *ir.Call:
			f = either(f, m.foresee(s.Model, f, atBreak))
		case *ir.Abort:
			f = future{{header: payload}}
		case *ir.Extract:
			m.futures[s] = f
			here := future{{header: slices.Index(m.Program.Headers, s.As)}}
			f = either(here, m.delayed(f, s.Header.FixedBits(), s.VarBits != nil))
		case *ir.Advance:
			bytes, fixed := ir.ConstValue(s.Bytes)
			f = either(nil, m.delayed(f, 8*bytes.Clamp(m.window), !fixed))
		}
	}
	return f
}

func (m *model) delayed(f future, bits int, orMore bool) future {
	f = slices.Clone(f)
	for i, l := range f {
		at := min(l.at+bits, m.window)
		f[i] = landing{l.header, at, at < m.window && (l.orLater || orMore)}
	}
	return f
}

func either(f, g future) future {
	if slices.Equal(f, g) {
		return f
	}
	all := slices.Concat(f, g)
	slices.SortFunc(all, func(a, b landing) int { return cmp.Or(a.header-b.header, a.at-b.at) })
	var out future
	for _, l := range all {
		if n := len(out) - 1; n >= 0 && out[n].header == l.header && out[n].at == l.at {
			out[n].orLater = out[n].orLater || l.orLater
		} else {
			out = append(out, l)
		}
	}
	return out
}
