package bmv2

import (
	"github.com/p4ifc/p4ifc/ir"
)

// The primitives that compute, and those that work on headers. The others are in
// extern.go, and the jumps in action.go.

// primitiveLowerer lowers actions and their primitives.
type primitiveLowerer struct{ *lowerer }

// arityOf returns how many parameters one of simple_switch's primitives takes.
func arityOf(op string) (arity int, known bool) {
	switch op {
	case "exit", "drop", "no_op":
		return 0, true
	case "_jump", "add_header", "add_header_fast", "remove_header", "mark_to_drop", "resubmit", "recirculate", "truncate",
		"assert", "assume":
		return 1, true
	case "_jump_if_zero", "assign", "modify_field", "add_to_field", "subtract_from_field", "assign_VL", "assign_header",
		"copy_header", "assign_union", "assign_header_stack", "assign_union_stack", "push", "pop", "log_msg", "count",
		"generate_digest", "clone_ingress_pkt_to_egress", "clone_egress_pkt_to_egress":
		return 2, true
	case "add", "subtract", "bit_and", "bit_or", "bit_xor", "shift_left", "shift_right", "modify_field_rng_uniform",
		"execute_meter", "register_read", "register_write":
		return 3, true
	case "modify_field_with_hash_based_offset":
		return 4, true
	}
	return 0, false
}

// operatorOf returns the operator that a P4-14 primitive applies to its last two parameters.
func operatorOf(op string) operator {
	return map[string]operator{
		"add": "+", "add_to_field": "+", "subtract": "-", "subtract_from_field": "-",
		"bit_and": "&", "bit_or": "|", "bit_xor": "^", "shift_left": "<<", "shift_right": ">>",
	}[op]
}

func (l *primitiveLowerer) primitive(p primitive) {
	defer l.enter(p.at, p.origin)()
	switch p.op {
	case "no_op":
	case "assign", "modify_field":
		l.assign(p.args[0], l.exprs.number(p.args[1]))
	case "add", "subtract", "bit_and", "bit_or", "bit_xor", "shift_left", "shift_right":
		l.assign(p.args[0], l.applied(p.op, p.args[1], p.args[2]))
	case "add_to_field", "subtract_from_field":
		l.places.namedTarget(p.args[0]).store(l.applied(p.op, p.args[0], p.args[1]))
	case "assign_VL":
		l.CopyVarbit(l.fields[parameterOf[field](l.lowerer, p, 0)], l.fields[parameterOf[field](l.lowerer, p, 1)])
	case "add_header":
		l.onHeader(p.args[0], l.SetValid)
	case "add_header_fast":
		l.onHeader(p.args[0], l.MarkValid)
	case "remove_header":
		l.onHeader(p.args[0], l.SetInvalid)
	case "assign_header", "copy_header", "assign_union":
		l.places.eachHeader(p.args[0], func(dst []*header) {
			l.places.eachHeader(p.args[1], func(src []*header) { l.copyHeaders(dst, src) })
		})
	case "assign_header_stack", "assign_union_stack":
		l.CopyStack(l.places.stack(p.args[0]), l.places.stack(p.args[1]))
	case "push":
		l.ShiftBy(l.places.stack(p.args[0]), l.exprs.number(p.args[1]), +1)
	case "pop":
		l.ShiftBy(l.places.stack(p.args[0]), l.exprs.number(p.args[1]), -1)
	case "exit", "_jump", "_jump_if_zero":
		l.Fail("p4ifc can follow %s only in an action", p.op)
	default:
		l.externs.extern(p)
	}
}

// applied returns what a P4-14 primitive computes.
func (l *primitiveLowerer) applied(primitive string, x, y operand) number {
	return l.exprs.limited(l.exprs.arithmetic(operatorOf(primitive), l.exprs.number(x), l.exprs.number(y)))
}

// parameterOf returns parameter i of p, which must be a T.
func parameterOf[T operand](l *lowerer, p primitive, i int) T {
	arg, ok := p.args[i].(T)
	if !ok {
		l.Fail("parameter %d of this %s has the wrong type", i+1, p.op)
	}
	return arg
}

func (l *primitiveLowerer) assign(dst operand, n number) {
	l.places.eachTarget(dst, func(t target) { t.store(n) })
}

func (l *primitiveLowerer) onHeader(o operand, lower func(*ir.Header)) {
	if o.kind() != isHeader {
		l.Fail("a header is needed here")
	}
	l.places.eachHeader(o, func(headers []*header) { lower(l.header(headers[0])) })
}

func (l *primitiveLowerer) copyHeaders(dst, src []*header) {
	if len(dst) != len(src) {
		l.Fail("the two sides of this assignment have different types")
	}
	for i, to := range dst {
		from := src[i]
		l.exprs.requireDecoded(from)
		switch {
		case to.typ != from.typ:
			l.StopIf(l.exprs.someValid(src[i : i+1])) // an assertion compares the types
			l.Invalidate(l.header(to))
		case to.metadata && from.metadata:
			l.copyMetadata(to, from)
		default:
			l.CopyHeader(l.header(to), l.header(from))
		}
	}
}

func (l *primitiveLowerer) copyMetadata(dst, src *header) {
	for i, typ := range dst.typ.fields {
		if typ.Varbit {
			l.CopyVarbit(l.fields[field{dst, i}], l.fields[field{src, i}])
		} else {
			l.places.fieldTarget(field{dst, i}).store(l.exprs.read(field{src, i}))
		}
	}
}
