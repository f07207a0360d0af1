package rules

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

// Every program has these variables. All have 8 bits, unless their width is given here.
//
//	h {s, p, a, b}  g {c, d}  k {e, f}   headers; the name of a header is its validity bit
//	v {n, w, m}                          a header whose field w is a varbit of up to 16 bits
//	x, y, z  i, j (1)  u (72)            metadata
//	port (9)  instance (16)              of the copy that is sent
//	inport (9)  depth                    the inputs ingress_port and enq_qdepth
//	err (32)                             the parser's error: 0 for NoError, and 1 for PacketTooShort
//
// The registers r and q (2 cells) and big (256 cells), the meter, the externs, the tables (entries.go)
// and the later stages exist only in the programs that mention them.

// builder makes one program.
type builder struct {
	*ir.Program
	t       testing.TB
	files   *token.FileSet
	slots   map[string]*ir.Slot
	headers map[string]*ir.Header
	inputs  map[string]*ir.Input
	blocks  map[string]*ir.Block // the enclosing ones, by label
}

func newBuilder(t testing.TB) *builder {
	b := &builder{
		Program: &ir.Program{Name: "test.p4"}, t: t, files: token.NewFileSet(), slots: map[string]*ir.Slot{},
		headers: map[string]*ir.Header{}, inputs: map[string]*ir.Input{}, blocks: map[string]*ir.Block{},
	}
	b.header("h", "s", "p", "a", "b")
	b.header("g", "c", "d")
	b.header("k", "e", "f")
	varbit := &b.header("v", "n", "w", "m").Fields[1]
	varbit.Slot.Bits, varbit.Len = 16, b.NewSlot("hdr.v.w.$length", ir.SizeBits)
	for _, name := range []string{"x", "y", "z"} {
		b.variable("meta.", name, 8)
	}
	b.variable("meta.", "i", 1)
	b.variable("meta.", "j", 1)
	b.variable("meta.", "u", 72)
	b.variable("meta.", "instance", ir.ReplicaIDBits)
	b.OutPort = b.variable("$", "port", 9)
	b.InPort = b.input("inport", "ingress_port", 9)
	b.input("depth", "enq_qdepth", 8)
	b.ParserError, b.Errors = b.variable("$", "err", 32), map[uint64]string{0: "NoError", 1: "PacketTooShort"}
	return b
}

func (b *builder) variable(prefix, name string, bits int) *ir.Slot {
	b.slots[name] = b.NewSlot(prefix+name, bits)
	return b.slots[name]
}

func (b *builder) header(name string, fields ...string) *ir.Header {
	h := &ir.Header{Name: "hdr." + name, Valid: b.NewSlot("hdr."+name+".$valid", 1)}
	for _, field := range fields {
		h.Fields = append(h.Fields, ir.Field{Slot: b.variable(h.Name+".", field, 8)})
	}
	b.Headers, b.headers[name], b.slots[name] = append(b.Headers, h), h, h.Valid
	return h
}

func (b *builder) input(short, name string, bits int) *ir.Input {
	in := &ir.Input{Name: name, Slot: b.NewSlot("standard_metadata."+name, bits)}
	b.Inputs, b.Metadata = append(b.Inputs, in), append(b.Metadata, in.Slot)
	b.inputs[short], b.slots[short] = in, in.Slot
	return in
}

func (b *builder) stages(parts map[string]string) {
	ingress := parts["ingress"]
	if !strings.Contains(ingress+parts["egress"]+parts["again"], "send(") {
		ingress += "\nsend()"
	}
	code := map[string]string{
		"parse": cmp.Or(parts["parse"], "take(h)") + "\nnext(ingress)", "ingress": ingress, "egress": parts["egress"], "again": parts["again"],
	}
	if parts["links"] != "" {
		code["parse"] = "inport = supply(inport); " + code["parse"]
	}
	b.stage("parse")
	for i := 0; i < len(b.Stages); i++ { // a fork adds the stage that it names
		stage := b.Stages[i]
		stage.Body = b.body(b.parse(code[stage.Name]))
		ir.Walk(stage.Body, func(s ir.Stmt) { s.Source().Pos.File = stage.Name })
	}
}

// pools gives threads to the stages that code names.
func (b *builder) pools(code string) {
	for _, s := range b.parse(code) {
		_, args := callOf(s.(*ast.ExprStmt).X)
		pool := &ir.Threads{Count: b.number(args[0])}
		for _, name := range args[1:] {
			b.stage(types.ExprString(name)).Threads = pool
		}
	}
}

// declared returns the element of a list that has a name, after adding fresh if there is none.
func declared[T any](list *[]*T, name func(*T) string, fresh *T) *T {
	if i := slices.IndexFunc(*list, func(x *T) bool { return name(x) == name(fresh) }); i >= 0 {
		return (*list)[i]
	}
	*list = append(*list, fresh)
	return fresh
}

func (b *builder) stage(name string) *ir.Stage {
	return declared(&b.Stages, func(s *ir.Stage) string { return s.Name }, &ir.Stage{Name: name})
}

func (b *builder) register(name ast.Expr) *ir.Register {
	size := lookUp(b, map[string]int{"r": 2, "q": 2, "big": 256}, name)
	return declared(&b.Registers, func(r *ir.Register) string { return r.Name }, &ir.Register{Name: types.ExprString(name), Bits: 8, Size: size})
}

func (b *builder) meter(m *ir.Meter) *ir.Meter {
	return declared(&b.Meters, func(m *ir.Meter) string { return m.Name }, m)
}

func (b *builder) extern(e *ir.Extern) *ir.Extern {
	return declared(&b.Externs, func(e *ir.Extern) string { return e.Name }, e)
}

func (b *builder) parse(code string) []ast.Stmt {
	file, err := parser.ParseFile(b.files, "", "package p; func f() {"+code+"\n}", parser.SkipObjectResolution)
	if err != nil {
		b.t.Fatal(err)
	}
	return file.Decls[0].(*ast.FuncDecl).Body.List
}

// lookUp returns what a name stands for.
func lookUp[T any](b *builder, known map[string]T, name ast.Expr) T {
	x, ok := known[types.ExprString(name)]
	if !ok {
		b.t.Fatalf("%s is not known here", types.ExprString(name))
	}
	return x
}

// callOf returns the function and the arguments of e, or "" if it is no call.
func callOf(e ast.Expr) (function string, args []ast.Expr) {
	if call, ok := e.(*ast.CallExpr); ok {
		return types.ExprString(call.Fun), call.Args
	}
	return "", nil
}
