package bmv2

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// BMv2 keeps a header's validity twice: in a flag, by which it parses, matches and emits, and in
// the hidden field $valid$, which expressions read. An assignment to the field, such as p4c wrote for
// a lookahead in 2017, leaves the flag alone. The IR has one bit for both. So such an assignment
// does nothing if the field cannot be read, and else nothing is proved once the two differ.

func (l *primitiveLowerer) assignValidity(f field, n number) {
	h := f.header
	written, flag := n.Low(1), l.exprs.bits(f)
	differs := ir.NewBinary(ir.Xor, written, flag)
	isRead, isCopied := l.decoded.usesOfValidity(h)
	switch {
	case isRead:
	case isCopied: // a copy takes the field along only if the flag is set
		differs = ir.All(differs, flag)
	default:
		return
	}
	l.UnmodelledIf(differs, "this assignment to "+validField+" changes what isValid() gives, but not whether the header is valid")
}

// usesOfValidity reports whether some code may read the $valid$ of h, and whether some uses the whole of h.
func (p *program) usesOfValidity(h *header) (isRead, isCopied bool) {
	reads := p.validityMentions[h]
	note := func(code primitive) {
		if (code.op == "assign" || code.op == "modify_field" || code.op == "set") && code.args[0] == operand(field{h, len(h.typ.fields)}) {
			reads--
		}
		for _, arg := range code.args {
			walkOperand(arg, func(o operand) {
				access, ok := o.(*operation)
				isRead = isRead || ok && access.op == "access_field" && access.index == len(h.typ.fields)
				isCopied = isCopied || o == operand(h) && !strings.HasPrefix(code.op, "extract")
			})
		}
	}
	for _, a := range p.actions {
		for _, code := range a.primitives {
			note(code)
		}
	}
	for _, s := range p.states {
		for _, step := range s.steps {
			note(step.primitive)
		}
	}
	holds := func(headers []*header) bool { return slices.Contains(headers, h) }
	inStack := slices.ContainsFunc(p.stacks, func(s *stack) bool { return slices.ContainsFunc(s.elements, holds) })
	inUnion := slices.ContainsFunc(p.unions, func(u *union) bool { return holds(u.members) })
	return isRead || reads > 0 || inStack || inUnion, isCopied
}

// walkOperand calls visit for o and all operands in it. It is not given vectors, which cannot be compared.
func walkOperand(o operand, visit func(operand)) {
	if elements, ok := o.(vector); ok {
		for _, element := range elements {
			walkOperand(element, visit)
		}
		return
	}
	visit(o)
	switch o := o.(type) {
	case cell:
		walkOperand(o.index, visit)
	case *calculation:
		walkOperand(vector(o.inputs), visit)
	case *operation:
		walkOperand(vector{o.cond, o.left, o.right}, visit)
	}
}
