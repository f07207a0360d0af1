// Package ideal puts an ideal cipher where a policy declassifies.
//
// Under a declassification, the claim is about another program: the one in which, each time
// that the action or table has run, an extern overwrites the fields. That extern has a contract
// which gives it any value at the declassification's label. So
//
//	declassify hdr.h.secret after encrypt : low;
//
// turns the arm of encrypt into
//
//	hdr.h.secret = hdr.h.secret ^ pad;
//	call declassify(hdr.h.secret: out)       under   otherwise -> (hdr.h.secret : low)
//
// and the type system and the solver need no rule of their own. The call stands where the action
// ends, under its pc, so whether it ran is not released. It writes nothing else, so other copies
// of the secret and of the key keep their labels.
//
// "Any value" includes the one that the action has computed. So what is proved holds of any two
// real runs whose declassified values are equal: all that a real run can show beyond the claim
// is in those values, and that is what the policy takes on trust.
package ideal

import (
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// Program is a program with ideal ciphers, and its policy, which declassifies nothing.
type Program struct {
	*ir.Program
	Policy *policy.Policy
	// Ciphers has the calls that were added, each with the field that it writes. A call has one
	// result, and an empty model: if no results stand for it, it leaves the real value.
	Ciphers map[*ir.Call]*policy.Region
}

// Of returns prog and pol themselves if pol declassifies nothing.
func Of(prog *ir.Program, pol *policy.Policy) Program {
	if len(pol.Declassifications) == 0 {
		return Program{Program: prog, Policy: pol}
	}
	contracted := *pol
	contracted.Declassifications, contracted.Externs = nil, map[*ir.Call]*policy.ExternContract{}
	maps.Copy(contracted.Externs, pol.Externs)
	b := &builder{
		Copy: rewrite.Of(prog), extern: &ir.Extern{Name: "declassify", Builtin: true},
		policy: &contracted, ciphers: map[*ir.Call]*policy.Region{},
	}
	b.Externs = append(b.Externs, b.extern)
	b.spareClones(pol.Declassifications)
	for _, d := range pol.Declassifications {
		b.Replace(func(s ir.Stmt) []ir.Stmt { return b.after(d, s) })
	}
	return Program{b.Program, &contracted, b.ciphers}
}

type builder struct {
	*rewrite.Copy
	extern  *ir.Extern
	policy  *policy.Policy
	ciphers map[*ir.Call]*policy.Region
}

// after returns s with the ciphers of d, if it runs the action or table of d.
func (b *builder) after(d *policy.Declassification, s ir.Stmt) []ir.Stmt {
	//ir:partial only these two run an action
	switch s := s.(type) {
	case *ir.Block:
		if d.Table == nil && s.Action == d.Action {
			return b.followed(d, s)
		}
	case *ir.Apply:
		if s.Table == d.Table {
			return b.followed(d, s)
		}
		for i, action := range s.Table.Actions {
			if d.Table == nil && action.Name == d.Action && !action.Implicit {
				s.Arms[i] = b.followed(d, s.Arms[i]...)
			}
		}
	}
	return nil
}

// followed returns body with the ciphers of d wherever it ends, which an exit makes it do early.
func (b *builder) followed(d *policy.Declassification, body ...ir.Stmt) []ir.Stmt {
	inner := map[*ir.Block]bool{}
	ir.Walk(body, func(s ir.Stmt) {
		if block, ok := s.(*ir.Block); ok {
			inner[block] = true
		}
	})
	body = rewrite.Body(body, func(s ir.Stmt) []ir.Stmt {
		if jump, ok := s.(*ir.Break); ok && !inner[jump.Block] {
			return append(b.encipher(d), jump)
		}
		return nil
	})
	return append(body, b.encipher(d)...)
}

// encipher returns the statements that overwrite the fields of d.
func (b *builder) encipher(d *policy.Declassification) []ir.Stmt {
	var body []ir.Stmt
	for i := range d.Fields {
		field := &d.Fields[i]
		if field.Bits == field.Slot.Bits {
			body = append(body, b.call(field, field.Slot))
			continue
		}
		part := b.NewSlot("$declassified", field.Bits)
		body = append(body,
			&ir.Assign{Dst: part, Src: ir.NewSlice(field.Slot, field.Lo, field.Bits)},
			b.call(field, part),
			&ir.Assign{Dst: field.Slot, Src: withBits(field.Slot, field.Lo, part)})
	}
	if d.Where != nil {
		return []ir.Stmt{&ir.If{Cond: d.Where, Then: body}}
	}
	return body
}

func (b *builder) call(field *policy.Region, result *ir.Slot) *ir.Call {
	call := &ir.Call{Extern: b.extern, Args: []ir.Arg{{Name: field.Name, Out: []*ir.Slot{result}}}}
	anyValue := policy.Type{Set: ir.Set{ir.Any(result.Bits)}, Label: field.Label}
	row := policy.ExternRow{Guard: ir.True, Results: map[*ir.Slot]policy.Type{result: anyValue}}
	b.policy.Externs[call] = &policy.ExternContract{Pos: field.Pos, Rows: []policy.ExternRow{row}}
	b.ciphers[call] = field
	return call
}

// withBits returns x with part in the place of its bits from lo on.
func withBits(x ir.Expr, lo int, part ir.Expr) ir.Expr {
	if hi := lo + part.Width(); hi < x.Width() {
		part = ir.NewBinary(ir.Concat, ir.NewSlice(x, hi, x.Width()-hi), part)
	}
	if lo > 0 {
		part = ir.NewBinary(ir.Concat, part, ir.NewSlice(x, 0, lo))
	}
	return part
}

// spareClones keeps the ciphers out of a clone from ingress, which has the headers as they
// arrived. The front end gives such a clone back the fields that ingress assigns. A cipher may
// write one that it does not assign, so those are put back here.
func (b *builder) spareClones(all []*policy.Declassification) {
	ingress := b.Stages[0].Body[len(b.Stages[0].Body)-1].(*ir.Fork).Stage
	assigned := rewrite.Assigned(ingress.Body)
	var clones []*ir.Fork
	ir.Walk(ingress.Body, func(s ir.Stmt) {
		if fork, ok := s.(*ir.Fork); ok && fork.Replicas != nil && fork.Replicas.Kind == ir.Clone {
			clones = append(clones, fork)
		}
	})
	for _, d := range all {
		for _, field := range d.Fields {
			if assigned[field.Slot] || len(clones) == 0 {
				continue
			}
			assigned[field.Slot] = true
			arrived := b.NewSlot("$arrived", field.Slot.Bits)
			ingress.Body = slices.Insert(ingress.Body, 0, ir.Stmt(&ir.Assign{Dst: arrived, Src: field.Slot}))
			for _, clone := range clones {
				clone.Setup = slices.Insert(clone.Setup, 0, ir.Stmt(&ir.Assign{Dst: field.Slot, Src: arrived}))
			}
		}
	}
}
