package loophole

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/ideal"
	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
)

// A declassification is believed even if the cipher has been deleted. To tell, each slot that can
// be copied into a declassified field gets a mask, which the program keeps up as it runs: of its
// bits that are plain copies of the packet, of an input or of a secret of the switch. The ideal
// cipher then spares those bits, and the check says whether they are secret and show. After
//
//	hdr.ipv4.srcAddr = hdr.ipv4.srcAddr[31:8] ++ pseudonym;
//
// the mask of srcAddr is 0xffffff00.

func plainCopies(p typesys.Problem) kind {
	k := kind{message: "bits of %[1]s %[2]s be plain copies of a secret where they are declassified, and leave the switch as they are"}
	var fields []*policy.Region
	for _, d := range p.Policy.Declassifications {
		for i := range d.Fields {
			fields, k.suspects = append(fields, &d.Fields[i]), append(k.suspects, suspect{d.Fields[i].Pos, d.Fields[i].Name})
		}
	}
	k.meant = func(chosen []int) typesys.Problem {
		idealized := ideal.Of(p.Program, p.Policy)
		t := &tracker{Copy: rewrite.Of(idealized.Program), policy: p.Policy, masks: map[*ir.Slot]*ir.Slot{}, spared: map[*ir.Call]bool{}}
		idealized.Walk(func(s ir.Stmt) {
			call, ok := s.(*ir.Call)
			if ok && slices.ContainsFunc(chosen, func(i int) bool { return idealized.Ciphers[call] == fields[i] }) {
				t.spared[call] = true
				t.maskOf(call.Args[0].Out[0])
			}
		})
		t.followCopies()
		t.Replace(t.keepMasks)
		pol := relabel(idealized.Policy)
		pol.Inputs = p.Policy.Inputs
		return typesys.Problem{Program: t.Program, Policy: pol.Policy, Installed: p.Installed}
	}
	return k
}

// tracker adds the masks to a program.
type tracker struct {
	*rewrite.Copy
	policy *policy.Policy
	masks  map[*ir.Slot]*ir.Slot
	spared map[*ir.Call]bool // the ciphers that spare plain copies
}

func (t *tracker) maskOf(slot *ir.Slot) *ir.Slot {
	if t.masks[slot] == nil {
		t.masks[slot] = t.NewSlot("$plain bits of "+slot.Name, slot.Bits)
	}
	return t.masks[slot]
}

// followCopies gives a mask to each slot that is copied into one that has a mask.
func (t *tracker) followCopies() {
	for before := 0; before != len(t.masks); {
		before = len(t.masks)
		t.Walk(func(s ir.Stmt) {
			if assign, ok := s.(*ir.Assign); ok && t.masks[assign.Dst] != nil {
				t.plainBits(assign.Src)
			}
		})
	}
}

// plainBits returns the mask of e.
func (t *tracker) plainBits(e ir.Expr) ir.Expr {
	switch e := e.(type) {
	case *ir.Slot:
		return t.maskOf(e)
	case *ir.Peek:
		return allIf(true, e.Bits)
	case *ir.Slice:
		return ir.NewSlice(t.plainBits(e.X), e.Lo, e.Bits)
	case *ir.Mux:
		return ir.NewMux(e.Cond, t.plainBits(e.Then), t.plainBits(e.Else))
	case *ir.Binary:
		return t.plainBitsOfBinary(e)
	}
	return allIf(false, e.Width())
}

func (t *tracker) plainBitsOfBinary(e *ir.Binary) ir.Expr {
	_, byConstant := ir.ConstValue(e.Y)
	x, y := mayBeSet(e.X), mayBeSet(e.Y)
	switch {
	case e.Op == ir.Concat:
		return ir.NewBinary(ir.Concat, t.plainBits(e.X), t.plainBits(e.Y))
	case byConstant && (e.Op == ir.And || e.Op == ir.Shl || e.Op == ir.Shr || e.Op == ir.Sar):
		return ir.NewBinary(e.Op, t.plainBits(e.X), e.Y)
	case e.Op == ir.Or, e.Op == ir.Xor, e.Op == ir.Add && ir.And.Apply(x, y).IsZero():
		return ir.NewBinary(ir.Or, t.plainBitsOutside(e.X, y), t.plainBitsOutside(e.Y, x))
	}
	return allIf(false, e.Width())
}

// plainBitsOutside returns the mask of e without some bits.
func (t *tracker) plainBitsOutside(e ir.Expr, bits ir.Value) ir.Expr {
	if bits.Not().IsZero() {
		return allIf(false, e.Width())
	}
	return ir.NewBinary(ir.And, t.plainBits(e), &ir.Const{Value: bits.Not()})
}

// mayBeSet returns the bits of e that its form does not make 0.
func mayBeSet(e ir.Expr) ir.Value {
	switch e := e.(type) {
	case *ir.Const:
		return e.Value
	case *ir.Slice:
		return mayBeSet(e.X).Slice(e.Lo, e.Bits)
	case *ir.Binary:
		by, byConstant := ir.ConstValue(e.Y)
		switch {
		case e.Op == ir.And || e.Op == ir.Concat:
			return e.Op.Apply(mayBeSet(e.X), mayBeSet(e.Y))
		case e.Op == ir.Or || e.Op == ir.Xor:
			return ir.Or.Apply(mayBeSet(e.X), mayBeSet(e.Y))
		case byConstant && (e.Op == ir.Shl || e.Op == ir.Shr):
			return e.Op.Apply(mayBeSet(e.X), by)
		}
	}
	return ir.Ones(e.Width())
}

// allIf returns a mask with all bits or none.
func allIf(set bool, bits int) ir.Expr {
	if set {
		return &ir.Const{Value: ir.Ones(bits)}
	}
	return ir.NewConst(bits, 0)
}

// keepMasks returns s with the assignments that keep the masks true.
func (t *tracker) keepMasks(s ir.Stmt) []ir.Stmt {
	after := []ir.Stmt{s}
	//ir:partial only a warning rests on this
	switch s := s.(type) {
	case *ir.Assign:
		if mask := t.masks[s.Dst]; mask != nil {
			return []ir.Stmt{&ir.Assign{Dst: mask, Src: t.plainBits(s.Src)}, s}
		}
	case *ir.Extract:
		for _, f := range s.Header.Fields {
			after = append(after, t.mark(true, f.Slot)...)
		}
	case *ir.Supply:
		after = append(after, t.mark(true, s.Dst)...)
	case *ir.Load:
		given, labelled := t.policy.Registers[s.Register]
		after = append(after, t.mark(labelled && given.Label != t.policy.Lattice.Bottom(), s.Dst)...)
	case *ir.Leftover:
		after = append(after, t.mark(false, s.Slots...)...)
	case *ir.Apply:
		t.markArguments(s)
	case *ir.Call:
		if t.spared[s] {
			return t.spare(s)
		}
		after = append(after, t.mark(false, ir.Writes(s)...)...)
	}
	return after
}

// mark returns assignments that say of slots that they are plain copies, or that they are not.
func (t *tracker) mark(plain bool, slots ...*ir.Slot) (body []ir.Stmt) {
	for _, slot := range slots {
		if mask := t.masks[slot]; mask != nil {
			body = append(body, &ir.Assign{Dst: mask, Src: allIf(plain, slot.Bits)})
		}
	}
	return body
}

// markArguments counts only the secret ones. A public one that a secret key picks is a pseudonym.
func (t *tracker) markArguments(s *ir.Apply) {
	for _, row := range t.policy.Rows(s.Table) {
		for _, alt := range row.Alternatives {
			for i, arg := range alt.Args {
				if arm := &s.Arms[alt.Action.Index]; arg.Label != t.policy.Lattice.Bottom() {
					*arm = append(t.mark(true, alt.Action.Params[i].Slot), *arm...)
				}
			}
		}
	}
}

// spare returns a cipher that leaves the plain bits of its field as they are.
func (t *tracker) spare(cipher *ir.Call) []ir.Stmt {
	field := cipher.Args[0].Out[0]
	mask, plain := t.masks[field], t.NewSlot("$plain", field.Bits)
	mixed := ir.NewBinary(ir.Or, ir.NewBinary(ir.And, plain, mask), ir.NewBinary(ir.And, field, ir.NewNot(mask)))
	isEnciphered := ir.NewBinary(ir.Eq, mask, allIf(false, mask.Bits))
	return []ir.Stmt{
		&ir.Assign{Dst: plain, Src: field},
		cipher,
		&ir.If{Cond: isEnciphered, Else: []ir.Stmt{&ir.Assign{Dst: field, Src: mixed}}},
	}
}
