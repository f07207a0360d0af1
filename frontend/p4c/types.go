package p4c

import (
	"strconv"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
)

// Type is a P4 type, with names resolved.
type Type struct {
	Kind   TypeKind
	Bits   int // of a Scalar or Varbit
	Signed bool
	Fields []Field  // of a Struct, Header or Union; a tuple is a Struct
	Elem   *Type    // of a Stack
	Size   int      // of a Stack
	Name   string   // of an Extern
	Args   []Node   // an Extern's type arguments
	slots  int      // how many scalars it has
	doubts []string // the paths in it that may mean other fields in the source: see unflatten.go
}

// TypeKind is the shape of a type. Booleans, enums and errors are scalars.
type TypeKind uint8

// The kinds of type.
const (
	Scalar TypeKind = iota
	Varbit
	Struct
	Header
	Union
	Stack
	Extern
)

// Field is a member of a type.
type Field struct {
	Name   string // in the dump
	Source string // in the source, which the mid-end may have flattened: "a.b" for "_a_b0"
	Type   *Type
	Node   Node
}

// The limits on what a type may ask for, far above any real program's.
const (
	maxBits  = 1 << 16
	maxSlots = 1 << 17
	enumBits = 32 // BMv2 holds enums and errors in 32 bits
)

func scalarType(bits int, signed bool) *Type { return &Type{Bits: bits, Signed: signed, slots: 1} }

// typeTable resolves the types of a dump, each once.
type typeTable struct {
	m       *simpleswitch.Machine
	symbols *symbolTable
	size    func(n Node, limit int) int // evaluates the size of a stack

	resolved map[Node]*Type
	structs  []Node
	leaves   map[Node][]leaf // by struct: see leavesOf
}

// of returns the type that n denotes.
func (tt *typeTable) of(n Node) *Type {
	t := tt.resolved[n]
	if t == nil {
		defer deeper(tt.m)()
		if t = tt.resolveType(n); t.slots > maxSlots {
			n.Fail("this type has more than the limit of %d fields", maxSlots)
		}
		tt.resolved[n] = t
	}
	return t
}

func (tt *typeTable) resolveType(n Node) *Type {
	switch n.Kind() {
	case "Type_Bits":
		return scalarType(small(n, "size", maxBits), n.Flag("isSigned"))
	case "Type_Varbits":
		return &Type{Kind: Varbit, Bits: small(n, "size", maxBits), slots: 2}
	case "Type_InfInt":
		return scalarType(512, true) // p4c lets a variable be cast to int, on its way to another type
	case "Type_Boolean":
		return scalarType(1, false)
	case "Type_Error", "Type_Enum":
		return scalarType(enumBits, false)
	case "Type_Name":
		return tt.of(tt.symbols.declaration(n))
	case "Type_Typedef", "Type_Newtype", "Type_SerEnum", "Type_Type":
		return tt.of(n.Get("type"))
	case "Type_Struct":
		return tt.structType(n, Struct)
	case "Type_Header":
		return tt.structType(n, Header)
	case "Type_HeaderUnion":
		return tt.structType(n, Union)
	case "Type_Tuple", "Type_List":
		t := &Type{Kind: Struct}
		for i, c := range n.List("components") {
			t.add(Field{Name: "f" + strconv.Itoa(i), Source: "f" + strconv.Itoa(i), Type: tt.of(c), Node: c})
		}
		return t
	case "Type_Stack", "Type_Array":
		elem, size := tt.of(n.Get("elementType")), tt.size(n.Get("size"), maxSlots)
		return &Type{Kind: Stack, Elem: elem, Size: size, slots: size * (elem.slots + 1)}
	case "Type_Extern":
		return &Type{Kind: Extern, Name: n.Text("name")}
	case "Type_Specialized", "Type_SpecializedCanonical":
		if base := tt.of(n.Get("baseType")); base.Kind == Extern {
			return &Type{Kind: Extern, Name: base.Name, Args: n.List("arguments")}
		} else if n.Has("substituted") {
			return tt.of(n.Get("substituted"))
		}
	case "P4Control", "P4Parser", "Type_Control", "Type_Parser":
		n.Fail("%s is not inlined, so this dump is from too early in p4c; make it with: %s", n.Text("name"), dumpCommand)
	}
	unknown(n, "type")
	return nil
}

func unknown(n Node, role string) {
	n.Fail("unknown IR node %q as a %s; p4ifc reads dumps of p4c 1.2.4.2 to 1.2.5.16 made with: %s", n.Kind(), role, dumpCommand)
}

// small returns a member that is a number from 0 to limit.
func small(n Node, key string, limit int) int {
	v := n.Number(key)
	if !v.IsInt64() || v.Sign() < 0 || v.Int64() > int64(limit) {
		n.Fail("%v is not between 0 and the limit of %d", v, limit)
	}
	return int(v.Int64())
}

func (t *Type) add(f Field) {
	t.Fields, t.slots = append(t.Fields, f), t.slots+f.Type.slots+1
}

func (tt *typeTable) structType(n Node, kind TypeKind) *Type {
	t := &Type{Kind: kind}
	for _, f := range n.List("fields") {
		field := Field{Name: f.Text("name"), Type: tt.of(f.Get("type")), Node: f}
		inner := field.Type.Kind
		if inner == Extern || kind == Union && inner != Header || kind == Header && inner > Struct {
			f.Fail("a %s cannot hold %s", n.Kind(), field.Name)
		}
		field.Source = field.Name
		t.add(field)
	}
	tt.unflatten(n, t)
	return t
}
