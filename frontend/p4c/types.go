package p4c

import (
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
)

// Type is a P4 type, with names resolved.
type Type struct {
	Kind   TypeKind
	Bits   int // of a Scalar or Varbit
	Signed bool
	Fields []Field // of a Struct, Header or Union; a tuple is a Struct
	Elem   *Type   // of a Stack
	Size   int     // of a Stack
	Name   string  // of an Extern
	Args   []Node  // an Extern's type arguments
	slots  int     // how many scalars it has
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
	leaves   map[Node][]string // by struct: see leafPaths
}

// TypeOf returns the type that n denotes.
func (l *Lowerer) TypeOf(n Node) *Type { return l.types.of(n) }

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
	tt.unflatten(n, t.Fields)
	return t
}

// unflatten recovers the names that the mid-end made from those of nested structs, as in
// "_outer_inner3" for the fourth field. The nested structs are still declared, so a run
// of fields that spells one out shows where the dots were.
func (tt *typeTable) unflatten(owner Node, fields []Field) {
	names := make([]string, len(fields))
	for i, f := range fields {
		name, marked := strings.CutPrefix(f.Name, "_")
		name, numbered := strings.CutSuffix(name, strconv.Itoa(i))
		if !marked || !numbered {
			return
		}
		names[i] = name
	}
	for i := 0; i < len(fields); {
		best := names[i : i+1]
		for _, n := range tt.structs {
			if n == owner {
				continue
			}
			run := spelt(names[i:], tt.leafPaths(n))
			if len(run) > len(best) || len(run) == len(best) && !strings.Contains(best[0], ".") {
				best = run
			}
		}
		for _, name := range best {
			fields[i].Source = name
			i++
		}
	}
}

// spelt returns the first of names with dots, if they are paths behind one prefix.
func spelt(names, paths []string) []string {
	if len(paths) == 0 || len(paths) > len(names) {
		return nil
	}
	flat := func(i int) string { return "_" + strings.ReplaceAll(paths[i], ".", "_") }
	prefix, ok := strings.CutSuffix(names[0], flat(0))
	if !ok || prefix == "" {
		return nil
	}
	var run []string
	for i, path := range paths {
		if names[i] != prefix+flat(i) {
			return nil
		}
		run = append(run, prefix+"."+path)
	}
	return run
}

// leafPaths returns the fields of a struct as the mid-end would flatten them.
func (tt *typeTable) leafPaths(n Node) []string {
	paths, ok := tt.leaves[n]
	if ok {
		return paths
	}
	tt.leaves[n] = nil
	for _, f := range n.List("fields") {
		name, typ := f.Text("name"), f.Get("type")
		if typ.Kind() == "Type_Name" {
			typ = tt.symbols.globals[typ.pathName()]
		}
		if typ.Kind() != "Type_Struct" || len(paths) > maxSlots {
			paths = append(paths, name)
			continue
		}
		for _, inner := range tt.leafPaths(typ) {
			paths = append(paths, name+"."+inner)
		}
	}
	tt.leaves[n] = slices.Clip(paths)
	return paths
}
