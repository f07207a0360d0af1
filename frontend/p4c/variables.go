package p4c

// variableLowerer declares variables, and binds the names of a parser or a control.
type variableLowerer struct {
	*lowering
	variables map[Node]*Object // by declaration, since a parser may be lowered several times
}

// open binds the parameters and local declarations of a parser or control in a new scope.
func (l *variableLowerer) open(block Node, locals string, args []*Object) (leave func()) {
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

func (l *variableLowerer) local(n Node) {
	switch n.Kind() {
	case "Declaration_Variable":
		if l.variables[n] == nil {
			l.variables[n] = l.newVariable(localName(n), n.Text("name"), l.types.of(n.Get("type")))
		}
		l.symbols.scope.objects[n.Text("name")] = l.variables[n]
		if init := n.Opt("initializer"); init.Exists() {
			defer l.at(n)()
			l.exprs.forEachIndex(init, func() { l.values.assign(l.variables[n], l.exprs.expr(init)) })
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

func (l *variableLowerer) noteWidths(action Node) {
	var widths []int
	for _, param := range action.List("parameters") {
		if direction(param) == "" {
			widths = append(widths, l.types.of(param.Get("type")).Bits)
		}
	}
	if l.m.Program.ActionWidths == nil {
		l.m.Program.ActionWidths = map[string][]int{}
	}
	l.m.Program.ActionWidths[action.ControlName()] = widths
}

// declare returns a new variable. What is not part of a header is metadata to BMv2.
func (l *variableLowerer) declare(name string, t *Type, at Node) *Object {
	defer l.at(at)()
	return l.newVariable(name, name, t)
}

func (l *variableLowerer) newVariable(name, inDump string, t *Type) *Object {
	o := l.values.declare(name, inDump, t, nil)
	o.nameAsCompiled(name)
	return o
}

func (l *variableLowerer) lookUp(path Node) *Object {
	name := path.pathName()
	for s := l.symbols.scope; s != nil; s = s.outer {
		if o := s.objects[name]; o != nil {
			return o
		} else if _, hides := s.decls[name]; hides {
			break
		}
	}
	return nil
}

// localName returns a local's source name, kept apart from the names that a policy uses.
func localName(n Node) string { return "$" + n.ControlName() }
