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

// Lowerer turns the parsers and controls of one dump into statements.
type Lowerer struct {
	Program *ir.Program
	// Metadata has the slots of the variables that are no part of a header.
	Metadata []*ir.Slot
	// Assigned has the slots that the code so far may write.
	Assigned map[*ir.Slot]bool
	// Emits is set while a deparser is lowered, and collects what it emits.
	Emits *[]ir.Emit

	m       *simpleswitch.Machine
	arch    Architecture
	symbols *symbolTable
	types   *typeTable
	values  *values
	backEnd *backEnd

	errors    []string         // in the order that gives them their codes
	variables map[Node]*Object // by declaration, since a parser may be lowered several times
	instances map[Node]*Instance
	tables    map[Node]*ir.Table

	node    Node // the statement in hand, for errors
	jumps   jumps
	indices map[Node]int // run-time indices, in the case for one of their values
	exited  bool         // the deparser has met an exit
}

// jumps are the blocks that a statement can leave.
type jumps struct {
	exit, returns, loop, iteration *ir.Block
	form                           loopForm
}

// Instance is an instance of an extern.
type Instance struct {
	Node Node
	Name string // the control-plane name
	Type *Type
	Args []Node // the constructor's
}

// NewLowerer returns a lowerer for the program in d, as it is written. It may panic with a fault.
func NewLowerer(d *Dump, arch Architecture) *Lowerer {
	return NewLowererOn(simpleswitch.NewMachine(), d, arch, false)
}

// NewLowererOn is NewLowerer for an architecture that shares m. With asCompiled, it lowers
// the program as p4c's back end for BMv2 is known to compile it.
func NewLowererOn(m *simpleswitch.Machine, d *Dump, arch Architecture, asCompiled bool) *Lowerer {
	l := &Lowerer{
		Program: m.Program, Assigned: m.Assigned, m: m, arch: arch, node: d.Root(),
		variables: map[Node]*Object{}, instances: map[Node]*Instance{}, tables: map[Node]*ir.Table{},
		indices: map[Node]int{},
	}
	l.symbols = &symbolTable{m: m, globals: map[string]Node{}}
	l.types = &typeTable{m: m, symbols: l.symbols, size: l.Int, resolved: map[Node]*Type{}, leaves: map[Node][]leaf{}}
	l.backEnd = &backEnd{m: m, symbols: l.symbols, types: l.types, asCompiled: asCompiled, firstUse: map[Node]string{}, headerTypes: map[string]Node{}}
	l.values = &values{m: m, backEnd: l.backEnd}
	m.Where = func() source.Pos { return l.node.place() }
	m.ErrorCode, m.Grow, m.WrapSigned = l.errorCode, arch.Grow, !asCompiled
	for _, n := range d.Root().List("objects") {
		switch n.Kind() {
		case "Type_Error":
			for _, member := range n.List("members") {
				l.Program.Errors[uint64(len(l.errors))] = member.Text("name")
				l.errors = append(l.errors, member.Text("name"))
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
		if kind := n.Kind(); kind == "Type_Header" || kind == "Type_Struct" {
			l.backEnd.checkRenames(n)
		}
	}
	return l
}

// deeper guards a recursion against a dump whose nodes refer to themselves or blow up.
func deeper(m *simpleswitch.Machine) (done func()) {
	m.Enter()
	return m.Leave
}

// Emit adds a statement, which gets the origin of the one in hand.
func (l *Lowerer) Emit(s ir.Stmt) { l.m.Emit(s) }

// Fail ends the lowering with an error at the statement in hand.
func (l *Lowerer) Fail(format string, args ...any) { l.node.Fail(format, args...) }

// Origin returns the place and text of the statement in hand.
func (l *Lowerer) Origin() ir.Origin { return l.m.Origin }

// Capture returns the statements that lower emits, which may be nil, instead of adding them.
func (l *Lowerer) Capture(lower func()) []ir.Stmt { return l.m.Capture(lower) }

// If emits a branch, or only the arm that a constant condition takes. An arm may be nil.
func (l *Lowerer) If(cond ir.Expr, then, otherwise func()) { l.m.If(cond, then, otherwise) }

// Block emits a block that lower may leave with Break.
func (l *Lowerer) Block(name string, lower func(*ir.Block)) { l.m.Block(name, lower) }

// Break emits a jump to the end of b.
func (l *Lowerer) Break(b *ir.Block) { l.m.Break(b) }

// Store lowers an assignment to a slot, or to a slice of one.
func (l *Lowerer) Store(dst, src ir.Expr) { l.m.Store(dst, src) }

// Temp returns a new slot that no source name refers to.
func (l *Lowerer) Temp(purpose string, bits int) *ir.Slot { return l.m.Temp(purpose, bits) }

// Kept returns an expression for the present value of e that is cheap to repeat.
func (l *Lowerer) Kept(e ir.Expr) ir.Expr { return l.m.Kept(e) }

// Choose emits a public choice, and returns its value.
func (l *Lowerer) Choose(name string, bits int, quirk bool) ir.Expr {
	return l.m.Choose(name, bits, quirk)
}

// Warn adds a warning at the statement in hand, once.
func (l *Lowerer) Warn(format string, args ...any) { l.m.Warn(format, args...) }

// at makes n the statement in hand. One that the mid-end made takes the place of the
// first of its parts that has one, or else keeps that of the statement around it.
func (l *Lowerer) at(n Node, parts ...Node) (restore func()) {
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

// open binds the parameters and local declarations of a parser or control in a new scope.
func (l *Lowerer) open(block Node, locals string, args []*Object) (leave func()) {
	leave = l.symbols.enter()
	params := Parameters(block)
	if len(params) != len(args) {
		block.Fail("%s has %d parameters, not %d", block.Text("name"), len(params), len(args))
	}
	for i, p := range params {
		l.symbols.scope.objects[p.Text("name")] = args[i]
	}
	for _, n := range block.List(locals) {
		l.local(n)
	}
	return leave
}

func (l *Lowerer) local(n Node) {
	switch n.Kind() {
	case "Declaration_Variable":
		if l.variables[n] == nil {
			l.variables[n] = l.newVariable(localName(n), n.Text("name"), l.TypeOf(n.Get("type")))
		}
		l.symbols.scope.objects[n.Text("name")] = l.variables[n]
		if init := n.Opt("initializer"); init.Exists() {
			defer l.at(n)()
			l.forEachIndex(init, func() { l.Assign(l.variables[n], l.Expr(init)) })
		}
	case "P4Action":
		l.symbols.scope.decls[n.Text("name")] = n
		l.noteWidths(n)
	case "P4Table", "P4ValueSet", "Declaration_Instance", "Declaration_Constant":
		l.symbols.scope.decls[n.Text("name")] = n
	default:
		unknown(n, "local declaration")
	}
}

func (l *Lowerer) noteWidths(action Node) {
	var widths []int
	for _, param := range action.List("parameters") {
		if direction(param) == "" {
			widths = append(widths, l.TypeOf(param.Get("type")).Bits)
		}
	}
	if l.Program.ActionWidths == nil {
		l.Program.ActionWidths = map[string][]int{}
	}
	l.Program.ActionWidths[action.ControlName()] = widths
}

// localName returns a local's source name, kept apart from the names that a policy uses.
func localName(n Node) string { return "$" + n.ControlName() }

// Control emits a control, as a block that exit leaves.
func (l *Lowerer) Control(name string, control Node, args ...*Object) {
	l.Block(name, func(b *ir.Block) {
		l.node, l.backEnd.control = control, control
		l.jumps = jumps{exit: b, returns: b}
		l.exited = false
		if !l.backEnd.asCompiled {
			l.jumps.form = asWritten
		}
		defer l.open(control, "controlLocals", args)()
		l.stmt(control.Get("body"))
	})
}

// Instance returns the extern instance that an expression names or constructs, or a declaration declares.
func (l *Lowerer) Instance(e Node) *Instance { return l.instance(e, e) }

// instance takes the name of an instance that e constructs from named.
func (l *Lowerer) instance(e, named Node) *Instance {
	typeKey := "constructedType"
	if e.Kind() == "PathExpression" {
		e = l.Declaration(e)
	}
	if e.Kind() == "Declaration_Instance" {
		named, typeKey = e, "type"
	}
	if l.instances[e] == nil {
		in := &Instance{Node: e, Name: named.ControlName(), Type: l.TypeOf(e.Get(typeKey))}
		if in.Type.Kind != Extern || e.Has("initializer") {
			e.Fail("%s is not an extern that p4ifc can follow", in.Name)
		}
		for _, arg := range e.List("arguments") {
			in.Args = append(in.Args, arg.Get("expression"))
		}
		l.instances[e] = in
	}
	return l.instances[e]
}

// Arg returns a constructor argument.
func (in *Instance) Arg(i int) Node {
	if i >= len(in.Args) {
		in.Node.Fail("%s lacks an argument", in.Name)
	}
	return in.Args[i]
}
