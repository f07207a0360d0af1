package bmv2

import (
	"math/big"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// parserLowerer lowers the parser.
type parserLowerer struct {
	*lowerer
	valueSets map[*valueSet]*ir.Table
}

func (l *parserLowerer) parser(failure *ir.Slot) {
	l.Parse(failure, func() ([]*simpleswitch.State, *simpleswitch.State) {
		lowered := map[*state]*simpleswitch.State{}
		var all []*simpleswitch.State
		for _, s := range l.decoded.states {
			lowered[s] = &simpleswitch.State{Name: s.name, Counts: countedStacks(s)}
			lowered[s].Lower = func(jump func(*simpleswitch.State)) { l.state(s, lowered, jump) }
			all = append(all, lowered[s])
		}
		for _, s := range l.decoded.states {
			for _, t := range append(slices.Clip(s.cases), transition{next: s.fallback}) {
				if t.next != nil {
					lowered[s].Next = append(lowered[s].Next, lowered[t.next])
				}
			}
		}
		return all, lowered[l.decoded.start]
	})
}

// countedStacks returns the stacks that a state names, but for picking an element by its index.
func countedStacks(s *state) map[string]bool {
	names := map[string]bool{}
	var visit func(operands ...operand)
	visit = func(operands ...operand) {
		for _, o := range operands {
			switch o := o.(type) {
			case *stack:
				names[o.name] = true
			case lastField:
				names[o.stack.name] = true
			case vector:
				visit(o...)
			case *operation:
				visit(o.cond, o.right)
				if _, indexed := o.left.(*stack); !indexed {
					visit(o.left)
				}
			}
		}
	}
	for _, step := range s.steps {
		visit(step.args...)
	}
	visit(s.keys...)
	return names
}

func (l *parserLowerer) state(s *state, lowered map[*state]*simpleswitch.State, jump func(*simpleswitch.State)) {
	for _, step := range s.steps {
		leave := l.enter(step.at, l.placed(step.origin, l.describe(step)))
		if step.own {
			l.parserStep(step)
		} else {
			l.code.primitive(step.primitive)
		}
		leave()
		if l.Stuck() {
			return
		}
	}
	defer l.enter(s.at, l.placed(s.at.origin(), "select("+l.spell(s.keys...)+")"))()
	keys := l.selectKeys(s)
	var cases []simpleswitch.Case
	for _, t := range s.cases {
		if len(s.keys) > 0 {
			cases = append(cases, simpleswitch.Case{Test: func() ir.Expr { return l.matches(t, keys) }, Next: lowered[t.next]})
		}
	}
	l.Select(cases, lowered[s.fallback], jump)
}

func (l *parserLowerer) parserStep(s step) {
	switch s.op {
	case "extract", "extract_VL":
		l.extract(s)
	case "set":
		l.set(parameterOf[field](l.lowerer, s.primitive, 0), s.args[1])
	case "verify":
		l.If(ir.NewNot(l.exprs.truth(s.args[0])), func() { l.RejectIf(ir.True, l.AsInt(l.exprs.number(s.args[1])).Low(32)) }, nil)
	default:
		l.Advance(l.exprs.number(s.args[0]))
	}
}

func (l *parserLowerer) extract(s step) {
	switch into := s.args[0].(type) {
	case *header:
		l.fill(into, s)
	case *stack:
		if next, ok := l.Next(l.stacks[into]); ok {
			l.fill(into.elements[next][s.member], s)
			l.Filled(l.stacks[into])
		}
	}
}

func (l *parserLowerer) fill(h *header, s step) {
	switch {
	case s.op == "extract_VL":
		l.ExtractVarbit(l.header(h), l.exprs.number(s.args[1]))
	case h.typ.hasVarbit():
		l.ExtractSized(l.header(h), func() number { return l.ownLength(h) })
	default:
		l.Extract(l.header(h))
	}
}

// ownLength returns the length that the fields before a varbit give it, as they are on the wire.
func (l *parserLowerer) ownLength(h *header) number {
	defer func() { l.exprs.arguments = nil }()
	offset := 0
	for _, typ := range h.typ.fields {
		if typ.Varbit {
			break
		}
		bits := l.Peek(offset, typ.Bits)
		if typ.Signed {
			l.exprs.arguments = append(l.exprs.arguments, simpleswitch.Signed(bits))
		} else {
			l.exprs.arguments = append(l.exprs.arguments, simpleswitch.Unsigned(bits))
		}
		offset += typ.Bits
	}
	return l.exprs.number(h.typ.length)
}

func (l *parserLowerer) set(dst field, src operand) {
	switch src := src.(type) {
	case lookahead:
		bits := l.Lookahead(src.offset, src.bits)
		if t := l.places.fieldTarget(dst); len(t.slots) > 0 && src.bits == dst.typ().Bits && !dst.typ().Varbit {
			l.WriteBits(t.slots[0], bits)
		} else {
			t.store(simpleswitch.Unsigned(bits))
		}
		return
	case field:
		if dst.typ().Varbit {
			l.CopyVarbit(l.fields[dst], l.fields[src])
			return
		}
	}
	l.places.fieldTarget(dst).store(l.exprs.number(src))
}

// selectKeys returns the keys that have bits. One in an invalid header gives what it holds.
func (l *parserLowerer) selectKeys(s *state) []ir.Expr {
	var keys []ir.Expr
	for _, key := range s.keys {
		var bits ir.Expr
		if ahead, ok := key.(lookahead); ok {
			bits = l.UncheckedLookahead(ahead.offset, ahead.bits)
		}
		l.places.eachField(key, func(f field) { bits = l.exprs.bits(f) })
		if bits != nil && bits.Width() > 0 {
			keys = append(keys, bits)
		}
	}
	return keys
}

func (l *parserLowerer) matches(t transition, keys []ir.Expr) ir.Expr {
	mask := t.mask
	if mask == nil {
		mask = big.NewInt(-1)
	}
	if t.set == nil {
		return simpleswitch.MatchBytes(keys, t.value, mask)
	}
	set := l.valueSets[t.set]
	fresh := set == nil
	if fresh {
		set = &ir.Table{Name: t.set.name, Pos: t.set.at.origin().Pos, Size: t.set.size}
		l.valueSets[t.set] = set
		l.NewValueSet(set, keys)
	}
	masked := slices.Clone(keys)
	for i, bytes := range simpleswitch.SplitBytes(keys, mask) {
		var keyMask ir.Value
		if m := bytes.Resize(keys[i].Width()); m != ir.Ones(m.Width()) {
			keyMask, masked[i] = m, ir.NewBinary(ir.And, keys[i], &ir.Const{Value: m})
		}
		var earlier ir.Value
		if i < len(set.Keys) {
			earlier = set.Keys[i].Mask
		}
		if fresh {
			set.Keys[i].Mask = keyMask
		} else if earlier != keyMask {
			l.Fail("p4ifc cannot follow the value set %s under two masks", set.Name)
		}
	}
	return l.InValueSet(set, masked)
}

// describe returns a step much as P4 would write it.
func (l *parserLowerer) describe(s step) string {
	switch s.op {
	case "set", "assign_header":
		return l.spell(s.args[0]) + " = " + l.spell(s.args[1])
	case "extract", "extract_VL":
		if _, stacked := s.args[0].(*stack); stacked {
			return "extract(" + l.spell(s.args[0]) + ".next)"
		}
		return "extract(" + l.spell(s.args[0]) + ")"
	}
	return s.op + "(" + l.spell(s.args...) + ")"
}

// spell returns the names of some operands, and dots for those that have none.
func (l *parserLowerer) spell(operands ...operand) string {
	var words []string
	for _, o := range operands {
		word := "..."
		switch o := o.(type) {
		case field:
			if !o.isValidity() {
				word = l.names.fields[o]
			}
		case *header:
			word = l.names.headers[o]
		case *stack:
			word = l.stackName(o)
		case lastField:
			word = l.stackName(o.stack) + ".last"
		case constant:
			word = o.value.String()
		case lookahead:
			word = "lookahead()"
		}
		words = append(words, strings.TrimPrefix(word, "$"))
	}
	return strings.Join(words, ", ")
}

func (l *parserLowerer) stackName(s *stack) string {
	for _, h := range slices.Concat(s.elements...) {
		name, _, _ := strings.Cut(l.names.headers[h], "[")
		return name
	}
	return s.name
}
