package v1model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir"
)

// Defines implements p4c.Architecture.
func (*architecture) Defines(extern string) bool {
	return slices.Contains([]string{
		"counter", "direct_counter", "meter", "direct_meter", "register", "action_profile", "action_selector", "Checksum16",
	}, extern)
}

// Call implements p4c.Architecture.
func (a *architecture) Call(c *p4c.Call) bool {
	model := a.model(c)
	if model != nil {
		a.Extern(c, model)
	}
	return model != nil
}

// model returns what a call does, or nil if v1model has no such extern.
func (a *architecture) model(c *p4c.Call) func() {
	name := c.Name
	if c.Instance != nil {
		name = c.Instance.Type.Name + "." + name
	}
	number := func(i int) simpleswitch.Number { return a.Number(a.Value(c, i)) }
	switch name {
	case "direct_counter.count", "digest":
		return func() {} // only the control plane sees these, and it is trusted
	case "counter.count":
		return func() { a.sw.Tally(number(0)) }
	case "log_msg":
		return func() { a.log(c) }
	case "mark_to_drop":
		return func() { a.markToDrop(c) }
	case "assert", "assume":
		return func() { a.sw.StopIf(ir.NewNot(number(0).NotZero())) }
	case "random":
		return func() { a.sw.Random(number(1), number(2), a.Result(c, 0)) }
	case "hash":
		return func() { a.Result(c, 0)(a.sw.Offset(a.sum(c.Arg(1), a.Value(c, 3), false), number(2), number(4))) }
	case "verify_checksum", "verify_checksum_with_payload":
		return func() { a.verifyChecksum(c) }
	case "update_checksum", "update_checksum_with_payload":
		return func() {
			a.If(number(0).NotZero(), func() { a.Result(c, 2)(simpleswitch.Unsigned(a.checksum(c))) }, nil)
		}
	case "truncate":
		return func() { a.sw.Truncate(number(0)) }
	case "clone", "clone3", "clone_preserving_field_list":
		return func() { a.sw.Clone(number(1), a.preserved(c, 2)) }
	case "resubmit", "resubmit_preserving_field_list":
		return func() { a.sw.Resubmit(a.preserved(c, 0)) }
	case "recirculate", "recirculate_preserving_field_list":
		return func() { a.sw.Recirculate(a.preserved(c, 0)) }
	case "register.read":
		return func() { a.sw.ReadRegister(a.register(c.Instance), number(1), a.FieldResult(c, 0)) }
	case "register.write":
		return func() { a.sw.WriteRegister(a.register(c.Instance), number(0), number(1)) }
	case "meter.execute_meter":
		return func() { a.sw.ExecuteMeter(a.meter(c.Instance).Meter, number(0), a.FieldResult(c, 1)) }
	case "direct_meter.read":
		return func() { a.meter(c.Instance).Colour = a.Result(c, 0) }
	}
	return nil
}

func (a *architecture) markToDrop(c *p4c.Call) {
	std := a.std
	if c.Arity() > 0 {
		std = a.Value(c, 0)
	}
	spec, group := std.Field("egress_spec"), std.Field("mcast_grp")
	if spec == nil || group == nil || len(spec.Slots()) != 1 || len(group.Slots()) != 1 {
		a.Fail("mark_to_drop needs the standard metadata")
	}
	a.sw.Drop(spec.Slots()[0], group.Slots()[0])
}

func (a *architecture) log(c *p4c.Call) {
	if c.Arg(0).Kind() != "StringLiteral" {
		a.Fail("log_msg needs a literal format")
	}
	format, values := c.Arg(0).Text("value"), []*p4c.Object(nil)
	if c.Arity() > 1 {
		values = a.Value(c, 1).Parts
	}
	if !slices.ContainsFunc(values, func(o *p4c.Object) bool { return o.Expr == nil }) {
		a.sw.Log(format, len(values))
		return
	}
	// p4c spells a struct or a header out in the format, in parentheses, and then has a {} for
	// each of its fields. Only the rest of the format can be wrong.
	pieces := strings.SplitN(format, "{}", len(values)+1)
	plain := 0
	for i, o := range values[:len(pieces)-1] {
		if o.Expr == nil {
			pieces[i] += "()"
		} else {
			pieces[i] += "{}"
			plain++
		}
	}
	a.sw.UnmodelledIf(&ir.Const{Value: ir.Bool(len(pieces) <= len(values))},
		"this log_msg has too few {}, which may stop the switch; pass the compiled JSON to check that")
	a.sw.Log(strings.Join(pieces, ""), plain)
}

func (a *architecture) algorithm(n p4c.Node) ir.HashAlgorithm {
	algorithm, ok := simpleswitch.Algorithm(a.EnumName(n))
	if !ok {
		n.Fail("BMv2 cannot load a program that uses HashAlgorithm.%s", a.EnumName(n))
	}
	return algorithm
}

// sum returns the hash of data, which leaves out invalid headers. For hash(), p4c first
// copies each field that is listed on its own, so those always count.
func (a *architecture) sum(algorithm p4c.Node, data *p4c.Object, checksum bool) *ir.Hash {
	h := &ir.Hash{Algorithm: a.algorithm(algorithm)}
	var add func(o *p4c.Object, inWholeHeader bool)
	add = func(o *p4c.Object, inWholeHeader bool) {
		if o.Header != nil && o != data {
			a.sw.BeforeHeader(h.Parts)
		}
		if o.Expr != nil && o.Expr.Width() > 0 {
			h.Parts = append(h.Parts, a.hashPart(o, checksum || inWholeHeader))
		}
		for _, part := range o.Parts {
			add(part, inWholeHeader || o.Header != nil)
		}
	}
	add(data, false)
	return h
}

// hashPart returns a scalar or a varbit as an input, which the switch reads in place or from a copy.
func (a *architecture) hashPart(o *p4c.Object, inPlace bool) ir.HashPart {
	part := ir.HashPart{Value: o.Expr, Len: o.Len}
	switch {
	case o.Owner != nil && inPlace:
		return simpleswitch.IfValid(part, o.Owner.Valid)
	case o.Len != nil:
		slots := o.Slots()
		a.sw.CheckVarbit(ir.Field{Slot: slots[0], Len: slots[1]})
	}
	return part
}

func (a *architecture) checksum(c *p4c.Call) ir.Expr {
	h := a.sum(c.Arg(3), a.Value(c, 1), true)
	h.Payload = strings.HasSuffix(c.Name, "_with_payload")
	return a.sw.Sum(h)
}

func (a *architecture) verifyChecksum(c *p4c.Call) {
	cond, field := a.Number(a.Value(c, 0)).NotZero(), a.Value(c, 2)
	if field.Owner != nil {
		cond = ir.All(cond, field.Owner.Valid)
	}
	a.If(cond, func() { a.sw.VerifyChecksum(a.checksum(c), a.Number(field)) }, nil)
}

// preserved returns the metadata that a copy keeps: the field list that argument i
// numbers or, in the deprecated externs, spells out.
func (a *architecture) preserved(c *p4c.Call, i int) []*ir.Slot {
	switch {
	case i >= c.Arity():
		return nil
	case strings.HasSuffix(c.Name, "_field_list"):
		return a.fieldList(a.meta, a.Int(c.Arg(i), 255))
	}
	return a.Value(c, i).Slots()
}

// fieldList returns the user metadata that @field_list puts in a list.
func (a *architecture) fieldList(o *p4c.Object, index int) []*ir.Slot {
	var slots []*ir.Slot
	for i, f := range o.Type.Fields {
		at := slices.IndexFunc(f.Node.Annotations("field_list"), func(annotation p4c.Node) bool {
			return slices.Contains(a.AnnotationInts(annotation, 0), index)
		})
		dropped := at > 0 && a.Miscompiles(fmt.Sprintf(
			"p4c heeds only the first @field_list of %s, which may be that of a struct around it, so this copy does not keep it", f.Source))
		if at >= 0 && !dropped {
			slots = append(slots, o.Parts[i].Slots()...)
		} else {
			slots = append(slots, a.fieldList(o.Parts[i], index)...)
		}
	}
	return slots
}
