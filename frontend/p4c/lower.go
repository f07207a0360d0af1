package p4c

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Architecture gives meaning to what the P4 language leaves open.
type Architecture interface {
	// Call lowers a call of an extern that it defines, and reports whether it does.
	Call(*Call) bool
	// Defines reports whether an extern type is the architecture's own.
	Defines(extern string) bool
	// Implement completes a table from its other properties, once its arms are lowered.
	Implement(apply *ir.Apply, properties map[string]*Instance)
	// Grow records that setValid or setInvalid has added bytes to the packet, or taken them away.
	Grow(op ir.Op, bytes ir.Expr)
}

// lowering is what the parts that lower one dump share. Each part has one job and the state for it,
// and reaches the others through here, as P4's constructs nest in each other.
type lowering struct {
	m       *simpleswitch.Machine
	symbols *symbolTable
	types   *typeTable
	values  *values
	backEnd *backEnd

	vars     *variableLowerer
	exprs    *exprLowerer
	builtins *builtinLowerer
	stmts    *stmtLowerer
	externs  *externLowerer
	tables   *tableLowerer

	arch Architecture
	node Node // the statement in hand, for errors
}

// Instance is an instance of an extern.
type Instance struct {
	Node Node
	Name string // the control-plane name
	Type *Type
	Args []Node // the constructor's
}

func newLowering(m *simpleswitch.Machine, d *Dump, arch Architecture, asCompiled bool) *lowering {
	l := &lowering{m: m, arch: arch, node: d.Root()}
	l.vars = &variableLowerer{lowering: l, variables: map[Node]*Object{}}
	l.exprs = &exprLowerer{lowering: l, indices: map[Node]int{}}
	l.builtins, l.stmts = &builtinLowerer{lowering: l}, &stmtLowerer{lowering: l}
	l.externs = &externLowerer{lowering: l, instances: map[Node]*Instance{}}
	l.tables = &tableLowerer{lowering: l, lowered: map[Node]*ir.Table{}}
	l.symbols = &symbolTable{m: m, globals: map[string]Node{}}
	l.types = &typeTable{m: m, symbols: l.symbols, size: l.exprs.integer, resolved: map[Node]*Type{}, leaves: map[Node][]leaf{}}
	l.backEnd = &backEnd{m: m, symbols: l.symbols, types: l.types, asCompiled: asCompiled, firstUse: map[Node]string{}, headerTypes: map[string]Node{}}
	l.values = &values{m: m, backEnd: l.backEnd}
	m.Where = func() source.Pos { return l.node.place() }
	m.ErrorCode, m.Grow, m.WrapSigned = l.exprs.errorCode, arch.Grow, !asCompiled
	l.declareGlobals(d)
	return l
}

func (l *lowering) declareGlobals(d *Dump) {
	for _, n := range d.Root().List("objects") {
		switch n.Kind() {
		case "Type_Error":
			for _, member := range n.List("members") {
				l.m.Program.Errors[uint64(len(l.exprs.errors))] = member.Text("name")
				l.exprs.errors = append(l.exprs.errors, member.Text("name"))
			}
		case "Type_Struct":
			l.types.structs = append(l.types.structs, n)
		case "Declaration_MatchKind":
			continue
		case "Type_Header", "Type_HeaderUnion", "Type_Extern", "Type_Enum", "Type_SerEnum", "Type_Typedef", "Type_Newtype",
			"Type_Parser", "Type_Control", "Type_Package", "Method", "Function", "P4Action", "P4Parser", "P4Control",
			"Declaration_Constant", "Declaration_Instance":
		default:
			unknown(n, "declaration")
		}
		l.symbols.globals[n.Text("name")] = n
	}
	l.symbols.scope = &scope{decls: l.symbols.globals}
	for _, n := range d.Root().List("objects") {
		if n.Kind() == "Type_Header" {
			l.backEnd.checkRenames(n)
		}
	}
}

// deeper guards a recursion against a dump whose nodes refer to themselves or blow up.
func deeper(m *simpleswitch.Machine) (done func()) {
	m.Enter()
	return m.Leave
}

// at makes n the statement in hand. One that the mid-end made takes the place of the
// first of its parts that has one, or else keeps that of the statement around it.
func (l *lowering) at(n Node, parts ...Node) (restore func()) {
	node, origin := l.node, l.m.Origin
	for _, n := range slices.Insert(parts, 0, n) {
		if pos, text := n.source(); pos.IsValid() {
			l.node, l.m.Origin = n, ir.Origin{Pos: pos, Text: text}
			break
		}
	}
	return func() { l.node, l.m.Origin = node, origin }
}

// Parameters returns the parameters of a parser or control.
func Parameters(block Node) []Node { return block.Get("type").Get("applyParams").List("parameters") }

// Arg returns a constructor argument.
func (in *Instance) Arg(i int) Node {
	if i >= len(in.Args) {
		in.Node.Fail("%s lacks an argument", in.Name)
	}
	return in.Args[i]
}
