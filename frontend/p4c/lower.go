package p4c

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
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

	arch    Architecture
	globals map[string]Node
	structs []Node
	errors  []string // in the order that gives them their codes
	types   map[Node]*Type
	leaves  map[Node][]string

	scope     *scope
	variables map[Node]*Object // by declaration, since a parser may be lowered several times
	instances map[Node]*Instance
	tables    map[Node]*ir.Table
	externs   map[string]*ir.Extern
	choices   map[string]int // how often each name has been used

	out      []ir.Stmt
	node     Node      // the statement in hand, for errors
	origin   ir.Origin // and for traces
	jumps    jumps
	branches int // how many conditions the statement is under
	depth    int
	effort   int

	constants map[*ir.Slot]ir.Expr // loop variables whose value is known
	indices   map[Node]int         // run-time indices, in the case for one of their values
	parsing
}

// scope binds the names of one block, action or parser.
type scope struct {
	outer   *scope
	objects map[string]*Object
	decls   map[string]Node // actions, tables, instances, value sets and constants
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

// NewLowerer returns a lowerer for the program in d. It may panic with a fault.
func NewLowerer(d *Dump, arch Architecture) *Lowerer {
	l := &Lowerer{
		Program: &ir.Program{Aliases: map[string]string{}}, Assigned: map[*ir.Slot]bool{}, arch: arch, node: d.Root(),
		globals: map[string]Node{}, types: map[Node]*Type{}, leaves: map[Node][]string{},
		variables: map[Node]*Object{}, instances: map[Node]*Instance{}, tables: map[Node]*ir.Table{},
		externs: map[string]*ir.Extern{}, choices: map[string]int{},
		constants: map[*ir.Slot]ir.Expr{}, indices: map[Node]int{},
	}
	for _, n := range d.Root().List("objects") {
		switch n.Kind() {
		case "Type_Error":
			for _, member := range n.List("members") {
				l.errors = append(l.errors, member.Text("name"))
			}
		case "Type_Struct":
			l.structs = append(l.structs, n)
		case "Declaration_MatchKind":
			continue
		case "Type_Header", "Type_HeaderUnion", "Type_Extern", "Type_Enum", "Type_SerEnum", "Type_Typedef", "Type_Newtype",
			"Type_Parser", "Type_Control", "Type_Package", "Method", "Function", "P4Action", "P4Parser", "P4Control",
			"Declaration_Constant", "Declaration_Instance":
		default:
			unknown(n, "declaration")
		}
		l.globals[n.Text("name")] = n
	}
	l.scope = &scope{decls: l.globals}
	return l
}

// Global returns a top-level declaration, which may be absent.
func (l *Lowerer) Global(name string) Node { return l.globals[name] }

// Declaration returns what a Type_Name or PathExpression refers to, if that is no variable.
func (l *Lowerer) Declaration(path Node) Node {
	name := path.pathName()
	for s := l.scope; s != nil && path.Kind() != "Type_Name"; s = s.outer {
		if n, ok := s.decls[name]; ok {
			return n
		}
	}
	n, ok := l.globals[name]
	if !ok {
		path.Fail("%s is not declared", printable(name))
	}
	return n
}

// deeper guards a recursion against a dump whose nodes refer to themselves or blow up.
func (l *Lowerer) deeper(n Node) (done func()) {
	const maxEffort = 10_000_000
	l.depth++
	if l.effort++; l.depth > MaxDepth/2 || l.effort > maxEffort {
		n.Fail("the program nests too deeply, or unrolls to more than the limit of %d nodes", maxEffort)
	}
	return l.shallower
}

func (l *Lowerer) shallower() { l.depth-- }

// Emit adds a statement, which gets the origin of the one in hand.
func (l *Lowerer) Emit(s ir.Stmt) {
	l.deeper(l.node)()
	*s.Source() = l.origin
	l.out = append(l.out, s)
}

// Fail ends the lowering with an error at the statement in hand.
func (l *Lowerer) Fail(format string, args ...any) { l.node.Fail(format, args...) }

// Origin returns the place and text of the statement in hand.
func (l *Lowerer) Origin() ir.Origin { return l.origin }

// Capture returns the statements that lower emits, which may be nil, instead of adding them.
func (l *Lowerer) Capture(lower func()) []ir.Stmt {
	outer := l.out
	if l.out = nil; lower != nil {
		lower()
	}
	body := l.out
	l.out = outer
	return body
}

// If emits a branch, or only the arm that a constant condition takes. An arm may be nil.
func (l *Lowerer) If(cond ir.Expr, then, otherwise func()) {
	if v, ok := ir.ConstValue(cond); ok {
		if v.IsZero() {
			then = otherwise
		}
		l.out = append(l.out, l.Capture(then)...)
		return
	}
	l.branches++
	s := &ir.If{Cond: cond, Then: l.Capture(then), Else: l.Capture(otherwise)}
	l.branches--
	if len(s.Then)+len(s.Else) > 0 {
		l.Emit(s)
	}
}

// Block emits a block that lower may leave with Break.
func (l *Lowerer) Block(name string, lower func(*ir.Block)) {
	b := &ir.Block{Name: name}
	if b.Body = l.Capture(func() { lower(b) }); len(b.Body) > 0 {
		l.out = append(l.out, b)
	}
}

// Break emits a jump to the end of b.
func (l *Lowerer) Break(b *ir.Block) {
	if b == nil {
		l.node.Fail("this jump has nowhere to go")
	}
	l.Emit(&ir.Break{Block: b})
}

// at makes n the statement in hand. One that the mid-end made takes the place of the
// first of its parts that has one, or else keeps that of the statement around it.
func (l *Lowerer) at(n Node, parts ...Node) (restore func()) {
	node, origin := l.node, l.origin
	for _, n := range slices.Insert(parts, 0, n) {
		if pos, text := n.source(); pos.IsValid() {
			l.node, l.origin = n, ir.Origin{Pos: pos, Text: text}
			break
		}
	}
	return func() { l.node, l.origin = node, origin }
}

func (l *Lowerer) enter() (leave func()) {
	l.scope = &scope{outer: l.scope, objects: map[string]*Object{}, decls: map[string]Node{}}
	return func() { l.scope = l.scope.outer }
}

// Parameters returns the parameters of a parser or control.
func Parameters(block Node) []Node { return block.Get("type").Get("applyParams").List("parameters") }

// open binds the parameters and local declarations of a parser or control in a new scope.
func (l *Lowerer) open(block Node, locals string, args []*Object) (leave func()) {
	leave = l.enter()
	params := Parameters(block)
	if len(params) != len(args) {
		block.Fail("%s has %d parameters, not %d", block.Text("name"), len(params), len(args))
	}
	for i, p := range params {
		l.scope.objects[p.Text("name")] = args[i]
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
			l.variables[n] = l.Declare(localName(n), l.TypeOf(n.Get("type")), n)
			l.variables[n].name = n.Text("name")
		}
		l.scope.objects[n.Text("name")] = l.variables[n]
		if init := n.Opt("initializer"); init.Exists() {
			defer l.at(n)()
			l.forEachIndex(init, func() { l.Assign(l.variables[n], l.Expr(init)) })
		}
	case "P4Action", "P4Table", "P4ValueSet", "Declaration_Instance", "Declaration_Constant":
		l.scope.decls[n.Text("name")] = n
	default:
		unknown(n, "local declaration")
	}
}

// localName returns a local's source name, kept apart from the names that a policy uses.
func localName(n Node) string { return "$" + n.ControlName() }

// Control emits a control, as a block that exit leaves.
func (l *Lowerer) Control(name string, control Node, args ...*Object) {
	l.Block(name, func(b *ir.Block) {
		l.node, l.jumps = control, jumps{exit: b, returns: b}
		defer l.open(control, "controlLocals", args)()
		l.stmt(control.Get("body"))
	})
}

// Instance returns the extern instance that an expression names or constructs.
func (l *Lowerer) Instance(e Node) *Instance { return l.instance(e, e) }

// instance takes the name of an instance that e constructs from named.
func (l *Lowerer) instance(e, named Node) *Instance {
	typeKey := "constructedType"
	if e.Kind() == "PathExpression" {
		e = l.Declaration(e)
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
