package p4c

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// The dump is taken before p4c's back end for BMv2, which changes the meaning of some
// programs without a word. This file has the changes that are known, with signs.go, loop.go
// and shared.go. Lowered as compiled, a program gets each of them, or a mark that nothing can be
// proved from there on. Lowered as written, it gets none. A dump that stands alone is
// checked in both ways if they differ.
//
// internal/difftest holds the lowering as compiled against the real switch.

// backEnd is the Lowerer's knowledge of p4c's back end.
type backEnd struct {
	asCompiled  bool
	miscompiled bool            // the program as compiled is not the program as written
	firstUse    map[Node]string // by table: where its first apply leads
	control     Node            // the one in hand
	applyOrder  []Node          // the tables, in the order of their first applies
}

// Miscompiled reports whether the code so far would be lowered otherwise as it is written.
func (l *Lowerer) Miscompiled() bool { return l.miscompiled }

// Miscompiles reports whether to lower the statement in hand as compiled, where that is
// not as written. If so, it warns with the reason.
func (l *Lowerer) Miscompiles(reason string) bool {
	if l.asCompiled {
		l.miscompiled = true
		l.Warn("%s", reason)
	}
	return l.asCompiled
}

func (l *Lowerer) miscompiles(format string, args ...any) bool {
	return l.Miscompiles(fmt.Sprintf(format, args...))
}

// compiledMatch returns what p4c makes of one part of an entry.
func (l *Lowerer) compiledMatch(part Node, key ir.Key, written ir.Match) ir.Match {
	bits := key.Slot.Bits
	switch {
	case key.Kind == ir.LPM && part.Kind() == "Mask" && bits > 64 && written.B.Uint64() == 0 && !written.B.IsZero():
		// It reads only the low 64 bits of the mask.
		if l.miscompiles("p4c compiles this prefix of a key of %d bits to /0", bits) {
			return ir.Any(bits)
		}
	case key.Kind == ir.Range && part.Kind() == "DefaultExpression" && bits >= 32:
		// It computes 1 << bits in an int.
		highest := ir.Ones(bits % 32).Resize(bits)
		if l.miscompiles("p4c compiles _ on a range key of %d bits to 0..%v", bits, highest) {
			return ir.Between(ir.Zero(bits), highest)
		}
	}
	return written
}

// compiledCase returns the test that p4c makes of a case of a select. It adds up the values
// of the keys, and their masks, so a negative one borrows from the key before it.
func (l *Lowerer) compiledCase(keyset Node, parts []Node, keys []ir.Expr, written ir.Expr) ir.Expr {
	value, mask := new(big.Int), new(big.Int)
	negative, hasMask := false, false
	for i, part := range parts {
		v, m := new(big.Int), ir.Ones(keys[i].Width()).Big()
		switch part.Kind() {
		case "Range":
			return written // p4c's mid-end for BMv2 leaves none
		case "DefaultExpression":
			m, hasMask = new(big.Int), true
		case "Mask":
			v = l.integer(part.Get("left"))
			if given := l.integer(part.Get("right")); given.Cmp(big.NewInt(-1)) != 0 {
				m, hasMask = given, true
			}
		default:
			v = l.integer(part)
		}
		negative = negative || v.Sign() < 0 || m.Sign() < 0
		padded := uint(keys[i].Width() + -keys[i].Width()&7)
		value.Add(value.Lsh(value, padded), v)
		mask.Add(mask.Lsh(mask, padded), m)
	}
	if !hasMask {
		mask.SetInt64(-1)
	}
	// The switch cannot load a value or a mask that is still negative.
	if !negative || value.Sign() < 0 || mask.Cmp(big.NewInt(-1)) < 0 {
		return written
	}
	defer l.at(keyset)()
	if l.Miscompiles("p4c lets a negative number in a select borrow from the key before it") {
		return simpleswitch.MatchBytes(keys, value, mask)
	}
	return written
}

func (l *Lowerer) integer(n Node) *big.Int {
	v, known := l.Number(l.Expr(n)).Value()
	if !known {
		n.Fail("a constant is needed here")
	}
	return v
}

// missRunsNoCase reports whether a switch on a table's action may run none of its cases.
func (l *Lowerer) missRunsNoCase(table Node) bool {
	return property(table, "implementation").Exists() &&
		l.miscompiles("%s has a profile, so on a miss BMv2 runs no case of this switch, not even default", table.ControlName())
}

// losesResult reports whether p4c hands an extern a temporary in place of an out argument,
// and never copies it back. It does so unless that is made of names, members, indices and literals.
func (l *Lowerer) losesResult(arg Node) bool {
	return l.isComplex(arg) && l.Miscompiles("p4c drops what an extern writes to a slice, or through a computed index")
}

// FieldResult is Result for an extern that BMv2 lets write only to a named field.
func (l *Lowerer) FieldResult(c *Call, i int) simpleswitch.Result {
	arg := c.Arg(i)
	if l.isIndexed(arg) && !l.isComplex(arg) && l.miscompiles("simple_switch stops when %s writes through an index that is not a literal", c.Name) {
		l.m.StopIf(ir.True)
	}
	return l.Result(c, i)
}

func (l *Lowerer) isIndexed(n Node) bool {
	defer l.deeper()()
	computed := n.Kind() == "ArrayIndex" && n.Get("right").Kind() != "Constant"
	return computed || slices.ContainsFunc(n.operands(), l.isIndexed)
}

func (l *Lowerer) isComplex(n Node) bool {
	defer l.deeper()()
	simple := []string{"PathExpression", "Member", "ArrayIndex", "Constant"}
	return !slices.Contains(simple, n.Kind()) || slices.ContainsFunc(n.operands(), l.isComplex)
}

// losesAssignment reports whether p4c converts the target of an assignment to a number, as
// it does for a bool in an element whose index is not a literal.
func (l *Lowerer) losesAssignment(target Node) bool {
	element := target.Opt("expr")
	return target.Kind() == "Member" && target.Opt("type").Kind() == "Type_Boolean" &&
		element.Kind() == "ArrayIndex" && element.Get("right").Kind() != "Constant" &&
		l.Miscompiles("p4c drops an assignment to a bool through a computed index")
}

// checkLastBool is told of each read of a field. p4c leaves a bool in a stack's last element
// a number, and BMv2 then takes a truth value from an empty stack of them.
func (l *Lowerer) checkLastBool(field Node) {
	isBool := field.Opt("type").Kind() == "Type_Boolean"
	if isBool && l.isLast(field.Get("expr")) && l.Miscompiles("p4c makes ill-typed code of a bool in a stack's last element") {
		l.m.UnmodelledIf(ir.True, "BMv2 reads memory that is not its own for this bool; make the field a bit<1>")
	}
}

// checkLastCopied is told of the right side of each assignment. p4c takes a stack's whole last
// element for a field, and BMv2 asserts that it is a header.
func (l *Lowerer) checkLastCopied(source Node) {
	if l.isLast(source) && l.Miscompiles("simple_switch stops when it copies a stack's whole last element") {
		l.m.StopIf(ir.True)
	}
}

func (l *Lowerer) isLast(n Node) bool {
	return n.Kind() == "Member" && n.Get("member").decoded() == "last" && l.TypeOf(n.Get("expr").Get("type")).Kind == Stack
}

// checkReuse is told where an apply of a table leads. BMv2 has one node for a table, so p4c
// gives every apply the successors of the first. It tests that they are the same nodes, but
// not that they follow the same outcomes.
func (l *Lowerer) checkReuse(table Node, leadsTo string) {
	if !table.Exists() {
		return
	}
	first, seen := l.firstUse[table]
	if !seen {
		l.firstUse[table] = leadsTo
		return
	}
	if first != leadsTo && l.miscompiles("p4c makes this apply of %s go on as the first one does", table.ControlName()) {
		l.m.UnmodelledIf(ir.True, "p4c makes this apply go on as the table's first one does; pass the compiled JSON to check that")
	}
}

func (l *Lowerer) checkReuseInIf(n Node) {
	if table, onHit := l.testedTable(n.Get("condition")); table.Exists() {
		hit, miss := n.Opt("ifTrue"), n.Opt("ifFalse")
		if !onHit {
			hit, miss = miss, hit
		}
		l.checkReuse(table, l.firstNode(hit)+" or "+l.firstNode(miss))
	}
}

func (l *Lowerer) checkReuseInSwitch(table, n Node) {
	var cases []string
	for _, c := range n.List("cases") {
		label := "default"
		if c.Get("label").Kind() != "DefaultExpression" {
			label = l.callee(c.Get("label")).ControlName()
		}
		cases = append(cases, fmt.Sprint(label, c.Has("statement"), l.firstNode(c.Opt("statement"))))
	}
	l.checkReuse(table, strings.Join(cases, ", "))
}

// testedTable returns the table whose hit, or else miss, is the whole of a condition.
func (l *Lowerer) testedTable(cond Node) (table Node, onHit bool) {
	onHit = true
	if cond.Kind() == "LNot" {
		cond, onHit = cond.Get("expr"), false
	}
	if cond.Kind() != "Member" {
		return Node{}, false
	}
	return l.applied(cond.Get("expr")), onHit == (cond.Text("member") == "hit")
}

// firstNode names the node of BMv2's graph that a statement starts with, or is "" if it has none.
func (l *Lowerer) firstNode(n Node) string {
	defer l.deeper()()
	var table Node
	switch n.Kind() {
	case "", "EmptyStatement":
		return ""
	case "BlockStatement":
		for _, s := range n.List("components") {
			if first := l.firstNode(s); first != "" {
				return first
			}
		}
		return ""
	case "MethodCallStatement":
		table = l.applied(n.Get("methodCall"))
	case "IfStatement":
		table, _ = l.testedTable(n.Get("condition"))
	case "SwitchStatement":
		table = l.applied(n.Get("expression").Opt("expr"))
	}
	if table.Exists() {
		n = table
	}
	return fmt.Sprint("node ", n.at)
}
