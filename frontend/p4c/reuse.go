package p4c

import (
	"fmt"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// A table that is applied in two places. BMv2 has one node for a table, so p4c gives every apply
// the successors of the first. It tests that they are the same nodes, but not that they follow
// the same outcomes.

// checkReuse is told where an apply of a table leads.
func (be *backEnd) checkReuse(table Node, leadsTo string) {
	if !table.Exists() {
		return
	}
	first, seen := be.firstUse[table]
	if !seen {
		be.firstUse[table] = leadsTo
		return
	}
	if first != leadsTo && be.miscompiles("p4c makes this apply of %s go on as the first one does", table.ControlName()) {
		be.m.UnmodelledIf(ir.True, "p4c makes this apply go on as the table's first one does; pass the compiled JSON to check that")
	}
}

func (be *backEnd) checkReuseInIf(n Node) {
	if table, onHit := be.testedTable(n.Get("condition")); table.Exists() {
		hit, miss := n.Opt("ifTrue"), n.Opt("ifFalse")
		if !onHit {
			hit, miss = miss, hit
		}
		be.checkReuse(table, be.firstNode(hit)+" or "+be.firstNode(miss))
	}
}

func (be *backEnd) checkReuseInSwitch(table, n Node) {
	var cases []string
	for _, c := range n.List("cases") {
		label := "default"
		if c.Get("label").Kind() != "DefaultExpression" {
			label = be.symbols.callee(c.Get("label")).ControlName()
		}
		cases = append(cases, fmt.Sprint(label, c.Has("statement"), be.firstNode(c.Opt("statement"))))
	}
	be.checkReuse(table, strings.Join(cases, ", "))
}

// testedTable returns the table whose hit, or else miss, is the whole of a condition.
func (be *backEnd) testedTable(cond Node) (table Node, onHit bool) {
	onHit = true
	if cond.Kind() == "LNot" {
		cond, onHit = cond.Get("expr"), false
	}
	if cond.Kind() != "Member" {
		return Node{}, false
	}
	return be.symbols.applied(cond.Get("expr")), onHit == (cond.Text("member") == "hit")
}

// firstNode names the node of BMv2's graph that a statement starts with, or is "" if it has none.
func (be *backEnd) firstNode(n Node) string {
	defer deeper(be.m)()
	var table Node
	switch n.Kind() {
	case "", "EmptyStatement":
		return ""
	case "BlockStatement":
		for _, s := range n.List("components") {
			if first := be.firstNode(s); first != "" {
				return first
			}
		}
		return ""
	case "MethodCallStatement":
		table = be.symbols.applied(n.Get("methodCall"))
	case "IfStatement":
		table, _ = be.testedTable(n.Get("condition"))
	case "SwitchStatement":
		table = be.symbols.applied(n.Get("expression").Opt("expr"))
	}
	if table.Exists() {
		n = table
	}
	return fmt.Sprint("node ", n.at)
}
