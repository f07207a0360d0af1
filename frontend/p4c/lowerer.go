package p4c

import (
	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// Lowerer turns the parsers and controls of one dump into statements. It is what an architecture
// sees of the parts that do the work, which lower.go lists.
type Lowerer struct {
	Program *ir.Program
	// Metadata has the slots of the variables that are no part of a header.
	Metadata []*ir.Slot
	// Assigned has the slots that the code so far may write.
	Assigned map[*ir.Slot]bool
	// Emits is set while a deparser is lowered, and collects what it emits.
	Emits *[]ir.Emit

	*lowering
}

// NewLowerer returns a lowerer for the program in d, as it is written. It may panic with a fault.
func NewLowerer(d *Dump, arch Architecture) *Lowerer {
	return NewLowererOn(simpleswitch.NewMachine(), d, arch, false)
}

// NewLowererOn is NewLowerer for an architecture that shares m. With asCompiled, it lowers
// the program as p4c's back end for BMv2 is known to compile it.
func NewLowererOn(m *simpleswitch.Machine, d *Dump, arch Architecture, asCompiled bool) *Lowerer {
	return &Lowerer{Program: m.Program, Assigned: m.Assigned, lowering: newLowering(m, d, arch, asCompiled)}
}

// Declare returns a new variable. What is not part of a header is metadata to BMv2.
func (l *Lowerer) Declare(name string, t *Type, at Node) *Object {
	defer l.updateMetadata()
	return l.vars.declare(name, t, at)
}

// Parser emits a parser, which stores the code of its error in failure.
func (l *Lowerer) Parser(parser Node, failure *ir.Slot, args ...*Object) {
	defer l.updateMetadata()
	l.parser(parser, failure, args...)
}

// Control emits a control, as a block that exit leaves.
func (l *Lowerer) Control(name string, control Node, args ...*Object) {
	defer l.updateMetadata()
	l.builtins.emits = l.Emits
	l.stmts.control(name, control, args...)
	l.builtins.emits = nil
}

func (l *Lowerer) updateMetadata() { l.Metadata = l.m.Metadata }

// Expr lowers an expression, after emitting what has to happen first.
func (l *Lowerer) Expr(n Node) *Object { return l.exprs.expr(n) }

// Bool lowers a condition.
func (l *Lowerer) Bool(n Node) ir.Expr { return l.exprs.boolean(n) }

// Int returns a constant expression that is a number from 0 to limit.
func (l *Lowerer) Int(n Node, limit int) int { return l.exprs.integer(n, limit) }

// EnumName returns the name of a member of one of the architecture's enums.
func (l *Lowerer) EnumName(n Node) string { return l.exprs.enumName(n) }

// AnnotationInts returns the numbers in an annotation, of which it must have at least some.
func (l *Lowerer) AnnotationInts(annotation Node, atLeast int) []int {
	return l.tables.annotationInts(annotation, atLeast)
}

// Instance returns the extern instance that an expression names or constructs.
func (l *Lowerer) Instance(e Node) *Instance { return l.externs.instanceOf(e) }

// Value lowers an argument of c, the first time that it is asked for.
func (l *Lowerer) Value(c *Call, i int) *Object { return l.externs.argument(c, i) }

// Extern emits a call. model lowers what a built-in extern does, and is nil for another.
func (l *Lowerer) Extern(c *Call, model func()) { l.externs.emit(c, model) }

// Result returns where an extern's model stores its number for argument i.
func (l *Lowerer) Result(c *Call, i int) simpleswitch.Result { return l.externs.result(c, i) }

// Global returns a top-level declaration, which may be absent.
func (l *Lowerer) Global(name string) Node { return l.symbols.global(name) }

// Declaration returns what a Type_Name or PathExpression refers to, if that is no variable.
func (l *Lowerer) Declaration(path Node) Node { return l.symbols.declaration(path) }

// TypeOf returns the type that n denotes.
func (l *Lowerer) TypeOf(n Node) *Type { return l.types.of(n) }

// Assign lowers dst = src.
func (l *Lowerer) Assign(dst, src *Object) { l.values.assign(dst, src) }

// Scalar returns the expression of o, which must be a scalar.
func (l *Lowerer) Scalar(o *Object) ir.Expr { return l.values.scalar(o) }

// Number returns the number that BMv2 has for a scalar.
func (l *Lowerer) Number(o *Object) simpleswitch.Number { return l.values.number(o) }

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

// Miscompiled reports whether the code so far would be lowered otherwise as it is written.
func (l *Lowerer) Miscompiled() bool { return l.backEnd.miscompiled }

// Miscompiles is for an architecture's own changes. It reports whether to lower the statement
// in hand as compiled, and then warns with the reason.
func (l *Lowerer) Miscompiles(reason string) bool { return l.backEnd.miscompiles("%s", reason) }

// FieldResult is Result for an extern that BMv2 lets write only to a named field.
func (l *Lowerer) FieldResult(c *Call, i int) simpleswitch.Result {
	arg := c.Arg(i)
	if l.backEnd.isIndexed(arg) && !l.backEnd.isComplex(arg) && l.backEnd.miscompiles("simple_switch stops when %s writes through an index that is not a literal", c.Name) {
		l.m.StopIf(ir.True)
	}
	return l.Result(c, i)
}
