package p4c

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
)

// symbolTable resolves the names of a dump.
type symbolTable struct {
	m       *simpleswitch.Machine
	globals map[string]Node
	scope   *scope
}

// scope binds the names of one block, action or parser.
type scope struct {
	outer   *scope
	objects map[string]*Object
	decls   map[string]Node // actions, tables, instances, value sets and constants
}

// global returns a top-level declaration, which may be absent.
func (st *symbolTable) global(name string) Node { return st.globals[name] }

// declaration returns what a Type_Name or PathExpression refers to, if that is no variable.
func (st *symbolTable) declaration(path Node) Node {
	name := path.pathName()
	for s := st.scope; s != nil && path.Kind() != "Type_Name"; s = s.outer {
		if n, ok := s.decls[name]; ok {
			return n
		}
	}
	n, ok := st.globals[name]
	if !ok {
		path.Fail("%s is not declared", printable(name))
	}
	return n
}

func (st *symbolTable) enter() (leave func()) {
	st.scope = &scope{outer: st.scope, objects: map[string]*Object{}, decls: map[string]Node{}}
	return func() { st.scope = st.scope.outer }
}

// callee returns the action that a call, or a bare name, refers to.
func (st *symbolTable) callee(n Node) Node {
	if n.Kind() == "MethodCallExpression" {
		n = n.Get("method")
	}
	action := st.declaration(n)
	if action.Kind() != "P4Action" {
		n.Fail("an action is needed here")
	}
	return action
}

// applied returns the table that n applies, if it is such a call.
func (st *symbolTable) applied(n Node) Node {
	if n.Kind() != "MethodCallExpression" {
		return Node{}
	}
	method := n.Get("method")
	if method.Kind() != "Member" || method.Get("member").decoded() != "apply" || method.Get("expr").Kind() != "PathExpression" {
		return Node{}
	}
	if decl := st.declaration(method.Get("expr")); decl.Kind() == "P4Table" {
		return decl
	}
	return Node{}
}

// listed returns the place in a table's list of the action that n calls or names.
func (st *symbolTable) listed(table, n Node) int {
	action := st.callee(n)
	i := slices.IndexFunc(actionList(table), func(element Node) bool { return st.callee(element.Get("expression")) == action })
	if i < 0 {
		n.Fail("%s is not an action of %s", action.ControlName(), table.ControlName())
	}
	return i
}
