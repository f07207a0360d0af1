package bmv2

import (
	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// Operands that stand for storage. One that is picked at run time is lowered once for each
// header that it may be, under the test that it is that one.

// placeLowerer finds the storage that an operand stands for.
type placeLowerer struct{ *lowerer }

func (l *placeLowerer) stack(o operand) *simpleswitch.Stack {
	s, ok := o.(*stack)
	if !ok {
		l.Fail("p4ifc needs the name of a stack here")
	}
	return l.stacks[s]
}

// eachHeader calls lower with the header that o is, or with the members of its union.
func (l *placeLowerer) eachHeader(o operand, lower func([]*header)) {
	switch o := o.(type) {
	case *header:
		lower([]*header{o})
		return
	case *union:
		lower(o.members)
		return
	case lastElement:
		l.Warn("simple_switch stops here, since p4c hands it a number for a stack's whole last element")
		l.StopIf(ir.True)
		return
	case *operation:
		if o.op == "?" && o.result != isNumber {
			l.If(l.exprs.truth(o.cond), func() { l.eachHeader(o.left, lower) }, func() { l.eachHeader(o.right, lower) })
			return
		}
		if s, ok := o.left.(*stack); ok && (o.result == isUnion) == s.holdsUnions() {
			l.Each(l.exprs.number(o.right), len(s.elements), func(i int) { lower(s.elements[i]) })
			return
		}
	}
	l.Fail("a header or a union is needed here")
}

// eachField calls lower with the field that o is, and reports whether it is one.
func (l *placeLowerer) eachField(o operand, lower func(field)) bool {
	switch o := o.(type) {
	case field:
		lower(o)
		return true
	case lastField:
		l.Each(l.LastIndex(l.stacks[o.stack]), len(o.stack.elements), func(i int) {
			lower(field{o.stack.elements[i][o.member], o.index})
		})
		return true
	case *operation:
		if o.op != "access_field" {
			return false
		}
		l.eachHeader(o.left, func(headers []*header) {
			if o.index > len(headers[0].typ.fields) {
				l.Fail("%s has no field %d", headers[0].name, o.index)
			}
			lower(field{headers[0], o.index})
		})
		return true
	}
	return false
}

// gather returns the number that some branches each hand to yield. each is called twice:
// to find its bounds, and to store it. One that does not branch needs no temporary.
func (l *placeLowerer) gather(each func(yield func(number))) number {
	var all []number
	probe := l.Capture(func() { each(func(n number) { all = append(all, n) }) })
	switch len(all) {
	case 0:
		l.Append(probe...)
		return simpleswitch.Int(0) // the switch has stopped
	case 1:
		l.Append(probe...)
		return all[0]
	}
	variable, store := l.Variable(all...)
	each(store)
	return variable
}

func (l *placeLowerer) readEach(o operand) number {
	return l.gather(func(yield func(number)) { l.eachField(o, func(f field) { yield(l.exprs.read(f)) }) })
}

func (l *placeLowerer) testEach(o operand, test func([]*header) ir.Expr) ir.Expr {
	return l.gather(func(yield func(number)) {
		l.eachHeader(o, func(headers []*header) { yield(simpleswitch.Unsigned(test(headers))) })
	}).NotZero()
}

// target is where a primitive stores its result.
type target struct {
	slots []*ir.Slot // the field's, if it is one
	store simpleswitch.Result
}

// eachTarget calls lower with the target that o is.
func (l *placeLowerer) eachTarget(o operand, lower func(target)) {
	if l.eachField(o, func(f field) { lower(l.fieldTarget(f)) }) {
		return
	}
	switch o := o.(type) {
	case cell:
		index := l.Keep(l.exprs.number(o.index))
		lower(target{store: func(n number) { l.WriteCell(l.registers[o.register], index, n) }})
		return
	case *operation:
		if o.op != "?" {
			// BMv2 stores in the temporary that holds the operator's result.
			l.exprs.number(o)
			lower(target{store: func(number) {}})
			return
		}
	}
	l.Fail("this cannot be assigned to")
}

// namedTarget is for a primitive that asserts that its target is a field by name.
func (l *placeLowerer) namedTarget(o operand) target {
	if f, named := o.(field); named {
		return l.fieldTarget(f)
	}
	l.Warn("simple_switch stops here, since this can write only to a field that is named without a computed index")
	l.StopIf(ir.True)
	return target{store: func(number) {}}
}

func (l *placeLowerer) fieldTarget(f field) target {
	if f.isValidity() {
		return target{store: func(n number) { l.code.assignValidity(f, n) }}
	}
	slot := l.fields[f].Slot
	if slot == nil {
		return target{store: func(number) {}}
	}
	return target{slots: []*ir.Slot{slot}, store: func(n number) { l.Write(slot, n) }}
}
