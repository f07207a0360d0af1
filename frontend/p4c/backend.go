package p4c

import (
	"math/big"
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// The dump is taken before p4c's back end for BMv2, which changes the meaning of some
// programs without a word. This file has the changes that are known, with signs.go, loop.go,
// reuse.go and shared.go. Lowered as compiled, a program gets each of them, or a mark that nothing can be
// proved from there on. Lowered as written, it gets none. A dump that stands alone is
// checked in both ways if they differ.
//
// internal/rig/difftest holds the lowering as compiled against the real switch.

// backEnd knows what p4c's back end changes.
type backEnd struct {
	m       *simpleswitch.Machine
	symbols *symbolTable
	types   *typeTable

	asCompiled  bool
	miscompiled bool            // the program as compiled is not the program as written
	firstUse    map[Node]string // by table: where its first apply leads
	headerTypes map[string]Node // by control-plane name
	mergedTypes string          // says which two header types are compiled to one, if any are
	control     Node            // the one in hand
	applyOrder  []Node          // the tables that share a profile, in the order of their first applies
}

// miscompiles reports whether to lower the statement in hand as compiled, where that is
// not as written. If so, it warns with the reason.
func (be *backEnd) miscompiles(format string, args ...any) bool {
	if be.asCompiled {
		be.miscompiled = true
		be.m.Warn(format, args...)
	}
	return be.asCompiled
}

// compiledMatch returns what p4c makes of one part of an entry.
func (be *backEnd) compiledMatch(part Node, key ir.Key, written ir.Match) ir.Match {
	bits := key.Slot.Bits
	switch {
	case key.Kind == ir.LPM && part.Kind() == "Mask" && bits > 64 && written.B.Uint64() == 0 && !written.B.IsZero():
		// It reads only the low 64 bits of the mask.
		if be.miscompiles("p4c compiles this prefix of a key of %d bits to /0", bits) {
			return ir.Any(bits)
		}
	case key.Kind == ir.Range && part.Kind() == "DefaultExpression" && bits >= 32:
		// It computes 1 << bits in an int.
		highest := ir.Ones(bits % 32).Resize(bits)
		if be.miscompiles("p4c compiles _ on a range key of %d bits to 0..%v", bits, highest) {
			return ir.Between(ir.Zero(bits), highest)
		}
	}
	return written
}

// compiledCase returns the test that p4c makes of a case of a select. It adds up the values
// of the keys, and their masks, so a negative one borrows from the key before it.
func (l *tableLowerer) compiledCase(keyset Node, parts []Node, keys []ir.Expr, written ir.Expr) ir.Expr {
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
			v = l.exprs.bigConstant(part.Get("left"))
			if given := l.exprs.bigConstant(part.Get("right")); given.Cmp(big.NewInt(-1)) != 0 {
				m, hasMask = given, true
			}
		default:
			v = l.exprs.bigConstant(part)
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
	if l.backEnd.miscompiles("p4c lets a negative number in a select borrow from the key before it") {
		return simpleswitch.MatchBytes(keys, value, mask)
	}
	return written
}

func (l *exprLowerer) bigConstant(n Node) *big.Int {
	v, known := l.values.number(l.expr(n)).Value()
	if !known {
		n.Fail("a constant is needed here")
	}
	return v
}

// missRunsNoCase reports whether a switch on a table's action may run none of its cases.
func (be *backEnd) missRunsNoCase(table Node) bool {
	return property(table, "implementation").Exists() &&
		be.miscompiles("%s has a profile, so on a miss BMv2 runs no case of this switch, not even default", table.ControlName())
}

// losesResult reports whether p4c hands an extern a temporary in place of an out argument,
// and never copies it back. It does so unless that is made of names, members, indices and literals.
func (be *backEnd) losesResult(arg Node) bool {
	return be.isComplex(arg) && be.miscompiles("p4c drops what an extern writes to a slice, or through a computed index")
}

func (be *backEnd) isIndexed(n Node) bool {
	defer deeper(be.m)()
	computed := n.Kind() == "ArrayIndex" && n.Get("right").Kind() != "Constant"
	return computed || slices.ContainsFunc(n.operands(), be.isIndexed)
}

func (be *backEnd) isComplex(n Node) bool {
	defer deeper(be.m)()
	simple := []string{"PathExpression", "Member", "ArrayIndex", "Constant"}
	return !slices.Contains(simple, n.Kind()) || slices.ContainsFunc(n.operands(), be.isComplex)
}

// losesAssignment reports whether p4c converts the target of an assignment to a number, as
// it does for a bool in an element whose index is not a literal.
func (be *backEnd) losesAssignment(target Node) bool {
	element := target.Opt("expr")
	return target.Kind() == "Member" && target.Opt("type").Kind() == "Type_Boolean" &&
		element.Kind() == "ArrayIndex" && element.Get("right").Kind() != "Constant" &&
		be.miscompiles("p4c drops an assignment to a bool through a computed index")
}

// checkLastBool is told of each read of a field. p4c leaves a bool in a stack's last element
// a number, and BMv2 then takes a truth value from an empty stack of them.
func (be *backEnd) checkLastBool(field Node) {
	isBool := field.Opt("type").Kind() == "Type_Boolean"
	if isBool && be.isLast(field.Get("expr")) && be.miscompiles("p4c makes ill-typed code of a bool in a stack's last element") {
		be.m.UnmodelledIf(ir.True, "BMv2 reads memory that is not its own for this bool; make the field a bit<1>")
	}
}

// checkLastCopied is told of the right side of each assignment. p4c takes a stack's whole last
// element for a field, and BMv2 asserts that it is a header.
func (be *backEnd) checkLastCopied(source Node) {
	if be.isLast(source) && be.miscompiles("simple_switch stops when it copies a stack's whole last element") {
		be.m.StopIf(ir.True)
	}
}

func (be *backEnd) isLast(n Node) bool {
	return n.Kind() == "Member" && n.Get("member").decoded() == "last" && be.types.of(n.Get("expr").Get("type")).Kind == Stack
}
