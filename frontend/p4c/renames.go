package p4c

import "slices"

// checkRenames refuses, in a dump that stands alone, the uses of @name that make p4c's back end
// mix up the fields of a type. It declares a field by its own name but refers to it by its @name,
// and it keeps only the first of two types with one @name.
func (be *backEnd) checkRenames(typ Node) {
	if !be.asCompiled {
		return
	}
	const advice = "name the .p4 file, or add --compiled with the JSON that BMv2 loads"
	fields := typ.List("fields")
	for _, f := range fields {
		if !f.Annotated("name") || f.ControlName() == f.Text("name") || be.holdsHeaders(f.Get("type")) {
			continue
		}
		if slices.ContainsFunc(fields, func(other Node) bool { return other.Text("name") == f.ControlName() }) {
			f.Fail("this @name makes p4c compile each use of %s to one of %s; remove it, or %s", f.Text("name"), f.ControlName(), advice)
		}
	}
	if typ.Kind() != "Type_Header" {
		return
	}
	first, taken := be.headerTypes[typ.ControlName()]
	sameField := func(a, b Node) bool {
		return a.Text("name") == b.Text("name") && sameShape(be.types.of(a.Get("type")), be.types.of(b.Get("type"))) &&
			be.types.of(a.Get("type")).Signed == be.types.of(b.Get("type")).Signed
	}
	if !taken {
		be.headerTypes[typ.ControlName()] = typ
	} else if !slices.EqualFunc(first.List("fields"), fields, sameField) {
		typ.Fail("%s and %s have one @name, so p4c compiles them to one type; rename one, or %s", first.Text("name"), typ.Text("name"), advice)
	}
}

// holdsHeaders reports whether a member of this type is declared in the JSON by its @name too.
func (be *backEnd) holdsHeaders(typ Node) bool {
	kind := be.types.of(typ).Kind
	return kind != Scalar && kind != Varbit
}
