package p4c

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// Two uses of @name make p4c's back end mix up fields. It declares a field by its own name but refers
// to it by its @name, and it keeps only the first of two header types that have one @name.

// checkRenames notes a header type that is compiled to an earlier one with other fields.
func (be *backEnd) checkRenames(typ Node) {
	if !be.asCompiled {
		return
	}
	sameField := func(a, b Node) bool {
		x, y := be.types.of(a.Get("type")), be.types.of(b.Get("type"))
		return a.Text("name") == b.Text("name") && sameShape(x, y) && x.Signed == y.Signed
	}
	first, taken := be.headerTypes[typ.ControlName()]
	if !taken {
		be.headerTypes[typ.ControlName()] = typ
	} else if !slices.EqualFunc(first.List("fields"), typ.List("fields"), sameField) {
		be.mergedTypes = fmt.Sprintf("%s and %s have one @name, so p4c compiles them to one type", first.Text("name"), typ.Text("name"))
	}
}

// markMergedTypes stops every proof of a program in which checkRenames has found a fault.
func (be *backEnd) markMergedTypes() {
	if be.mergedTypes != "" && be.miscompiles("%s", be.mergedTypes) {
		be.m.UnmodelledIf(ir.True, be.mergedTypes)
	}
}

// compiledField returns the field of owner that p4c compiles the Member n to, which selects field.
func (be *backEnd) compiledField(n Node, owner, field *Object) *Object {
	declared := owner.Type.Fields[slices.Index(owner.Parts, field)].Node
	if !be.asCompiled || field.Expr == nil || !declared.Annotated("name") {
		return field
	}
	other := owner.Field(declared.ControlName())
	if other == nil || other == field {
		return field
	}
	be.miscompiles("its @name makes p4c compile this use of %s to one of %s", declared.Text("name"), declared.ControlName())
	base := n.Get("expr")
	isPlain := owner.Header != nil && !be.isIndexed(base) && (base.Kind() != "Member" || base.Text("member") != "last")
	if !isPlain || !sameShape(field.Type, other.Type) || field.Type.Signed != other.Type.Signed {
		be.m.UnmodelledIf(ir.True, "the @name of this field is the name of another, and p4c may mix the two up")
		return field
	}
	return other
}
