package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
)

// An input's condition may test a header, as in "when hdr.ipv4.protocol == 17". The condition decides what
// is secret, so it has to be typed before the parser has extracted that header. It is therefore typed over
// prophecy variables: hidden slots that predict what the parser will extract. Each extract takes its values
// from them, and a state is dropped as soon as its prediction about a header is certainly wrong. No run is
// lost, because the initial state allows every prediction, including the right one for each packet.
//
// The parser's error has a prophecy variable too, which is compared with the real error when the parse ends.
//
// A condition on a leaving copy may refer to the packet as it arrived, with ir.Old. Each such value gets a
// history variable: a slot that is assumed to hold that value on arrival, and that nothing writes.

// arrival is what is known of the parse on arrival before it is typed. A policy speaks
// of a packet by what that parse will make of it, so the rules have to look ahead.
type arrival struct {
	end *ir.Fork // its last statement

	prophecies []*prophecy
	prophecyOf map[*ir.Header]*prophecy
	supplied   map[*ir.Input]ir.Expr
	// parserError is the prophecy of the error with which the parse ends, or nil if no condition tests it.
	parserError *ir.Slot
	history     []historyVariable
	assumed     ir.Expr
	facts       []ir.Expr // public knowledge: each input block's condition, then each release

	foresight
}

// historyVariable is a slot that keeps what an expression over the prophecies was on arrival.
type historyVariable struct {
	slot  *ir.Slot
	value ir.Expr
}

// prophecy has the prophecy variables of one header.
type prophecy struct {
	header    int      // in Program.Headers
	present   *ir.Slot // whether the header will be extracted
	extracted *ir.Slot // whether it has been
	fields    []ir.Expr
}

func (m *model) studyArrival() {
	first := m.Program.Stages[0]
	m.prophecyOf, m.supplied = map[*ir.Header]*prophecy{}, map[*ir.Input]ir.Expr{}
	var assumes []ir.Expr
	for _, c := range m.Policy.Assumes {
		assumes = append(assumes, m.overProphecies(c.Expr))
	}
	m.assumed = ir.All(append(assumes, m.recordHistory()...)...)
	for _, in := range m.Policy.Inputs {
		m.facts = append(m.facts, m.overProphecies(in.When))
	}
	for _, c := range m.Policy.Releases {
		m.facts = append(m.facts, m.overProphecies(c.Expr))
	}
	m.end = first.Body[len(first.Body)-1].(*ir.Fork)
	m.foresee(first.Body)
}

// recordHistory puts history variables in the place of each ir.Old in the outputs' conditions.
// It returns the assumptions that give those variables their values.
func (m *model) recordHistory() (definitions []ir.Expr) {
	variables := map[ir.Expr]*ir.Slot{}
	toVariable := func(e ir.Expr) ir.Expr {
		old, ok := e.(*ir.Old)
		if !ok {
			return nil
		}
		if variables[old.X] == nil {
			h := historyVariable{m.newSlot(ir.ExprString(old), old.Width()), m.overProphecies(old.X)}
			variables[old.X], m.history = h.slot, append(m.history, h)
			definitions = append(definitions, ir.NewBinary(ir.Eq, h.slot, h.value))
		}
		return variables[old.X]
	}
	pol := *m.Policy
	pol.Outputs = slices.Clone(pol.Outputs)
	for i, out := range pol.Outputs {
		if looksBack(out.When) {
			rewritten := *out
			rewritten.When = rewrite.Expr(out.When, toVariable)
			pol.Outputs[i], m.Policy = &rewritten, &pol
		}
	}
	return definitions
}

func looksBack(cond ir.Expr) (found bool) {
	ir.WalkExpr(cond, func(e ir.Expr) {
		_, isOld := e.(*ir.Old)
		found = found || isOld
	})
	return found
}

// endsAsForeseen returns the condition that the parse has ended with the error that was prophesied.
func (m *model) endsAsForeseen() ir.Expr {
	if m.parserError == nil {
		return ir.True
	}
	return ir.NewBinary(ir.Eq, m.Program.ParserError, m.parserError)
}

// overProphecies returns an input condition with prophecies in place of the program's slots.
func (m *model) overProphecies(e ir.Expr) ir.Expr {
	return rewrite.Expr(e, func(e ir.Expr) ir.Expr {
		switch e := e.(type) {
		case *ir.Slot:
			return m.prophecySlot(e)
		case *ir.Hash:
			return m.newSlot("prophecy", e.Width())
		}
		return nil
	})
}

func (m *model) prophecySlot(slot *ir.Slot) ir.Expr {
	once := func(g *ir.Expr) ir.Expr {
		if *g == nil {
			*g = m.newSlot("prophecy of "+slot.Name, slot.Bits)
		}
		return *g
	}
	if slot == m.Program.ParserError {
		if m.parserError == nil {
			m.parserError = m.newSlot("prophecy of the parser's error", slot.Bits)
		}
		return m.parserError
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
			return m.prophecyHeader(i).present
		}
		if f := slices.IndexFunc(h.Fields, func(f ir.Field) bool { return f.Slot == slot }); f >= 0 {
			return once(&m.prophecyHeader(i).fields[f])
		}
	}
	return m.newSlot("prophecy", slot.Bits) // tied to nothing, so it may be anything
}

func (m *model) prophecyHeader(index int) *prophecy {
	h := m.Program.Headers[index]
	if m.prophecyOf[h] == nil {
		g := &prophecy{index, m.newSlot("present", 1), m.newSlot("extracted", 1), make([]ir.Expr, len(h.Fields))}
		m.prophecies, m.prophecyOf[h] = append(m.prophecies, g), g
	}
	return m.prophecyOf[h]
}
