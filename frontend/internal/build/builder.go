// Package build appends statements of package ir to a program, for the front ends.
//
// A front end reports a fault in its input by panicking with a [Fault], as go/parser does.
// [Recovered] turns that into an error.
package build

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// The limits on what a program may ask for, far above any real one's.
const (
	MaxBits   = 1 << 16 // in one value
	MaxSlots  = 1 << 20
	MaxDepth  = 5_000
	maxEffort = 10_000_000
)

// The bounds on unrolling a loop whose condition is not known when it is lowered: one that
// stands alone, and one that has a loop in it or around it. The last holds for any loop.
const (
	MaxIterations       = 256
	MaxNestedIterations = 32
	MaxKnownIterations  = 16 * MaxIterations
)

// Fault is an error in the input, on its way up the stack.
type Fault struct{ Err error }

// Recovered returns the error of what recover gave, or nil. Any other panic goes on.
func Recovered(r any) error {
	switch r := r.(type) {
	case nil:
		return nil
	case Fault:
		return r.Err
	}
	panic(r)
}

// Builder collects the statements of one program.
type Builder struct {
	Program *ir.Program
	// Origin is given to each statement that is emitted.
	Origin ir.Origin
	// Assigned has the slots that the code so far may write.
	Assigned map[*ir.Slot]bool
	// Constants has the loop variables whose value is known. A store forgets one.
	Constants map[*ir.Slot]ir.Expr
	// Branches counts the conditions that the code in hand is under.
	Branches int
	// Where returns the place of the code in hand, for an error.
	Where func() source.Pos

	out     []ir.Stmt
	choices map[string]int // how often each name has been used
	externs map[string]*ir.Extern
	depth   int
	effort  int
}

// New returns a builder of an empty program. The caller sets Where.
func New() *Builder {
	return &Builder{
		Program:   &ir.Program{Aliases: map[string]string{}, Errors: map[uint64]string{}, Guessed: map[ir.Origin]ir.Origin{}},
		Assigned:  map[*ir.Slot]bool{},
		Constants: map[*ir.Slot]ir.Expr{},

		choices: map[string]int{},
		externs: map[string]*ir.Extern{},
	}
}

// Fail ends the lowering with an error at the code in hand.
func (b *Builder) Fail(format string, args ...any) {
	panic(Fault{source.Errorf(b.Where(), format, args...)})
}

// Warn adds a warning at the code in hand, once.
func (b *Builder) Warn(format string, args ...any) {
	if w := source.Warnf(b.Origin.Pos, format, args...); !slices.Contains(b.Program.Warnings, w) {
		b.Program.Warnings = append(b.Program.Warnings, w)
	}
}

// Enter guards a recursion against input that refers to itself or blows up. Leave ends it.
func (b *Builder) Enter() {
	b.depth++
	b.effort++
	if b.depth > MaxDepth || b.effort > maxEffort {
		b.Fail("the program nests too deeply, or unrolls to more than the limit of %d nodes", maxEffort)
	}
}

// Leave ends what Enter began.
func (b *Builder) Leave() { b.depth-- }

// At makes origin that of the code in hand, if it has a place.
func (b *Builder) At(origin ir.Origin) (restore func()) {
	outer := b.Origin
	if origin.Pos.IsValid() {
		b.Origin = origin
	}
	return func() { b.Origin = outer }
}

// Emit adds a statement, which gets the origin of the code in hand.
func (b *Builder) Emit(s ir.Stmt) {
	b.Enter()
	b.Leave()
	*s.Source() = b.Origin
	b.out = append(b.out, s)
}

// Append adds statements that were captured, and have their origins.
func (b *Builder) Append(body ...ir.Stmt) { b.out = append(b.out, body...) }

// Capture returns the statements that lower emits, which may be nil, instead of adding them.
func (b *Builder) Capture(lower func()) []ir.Stmt {
	outer := b.out
	b.out = nil
	if lower != nil {
		lower()
	}
	body := b.out
	b.out = outer
	return body
}

// Arm is Capture for code that runs under a condition.
func (b *Builder) Arm(lower func()) []ir.Stmt {
	b.Branches++
	defer func() { b.Branches-- }()
	return b.Capture(lower)
}

// If emits a branch, or only the arm that a constant condition takes. An arm may be nil.
func (b *Builder) If(cond ir.Expr, then, otherwise func()) {
	if v, ok := ir.ConstValue(cond); ok {
		if v.IsZero() {
			then = otherwise
		}
		b.Append(b.Capture(then)...)
		return
	}
	s := &ir.If{Cond: cond, Then: b.Arm(then), Else: b.Arm(otherwise)}
	if len(s.Then)+len(s.Else) > 0 {
		b.Emit(s)
	}
}

// Block emits a block that lower may leave with Break.
func (b *Builder) Block(name string, lower func(*ir.Block)) {
	block := &ir.Block{Name: name}
	block.Body = b.Capture(func() { lower(block) })
	if len(block.Body) > 0 {
		b.Append(block)
	}
}

// CallAction emits the code of an action that a control calls, in a block that has its name.
func (b *Builder) CallAction(name string, lower func()) {
	b.Append(&ir.Block{Name: "call " + name, Action: name, Body: b.Capture(lower)})
}

// Break emits a jump to the end of block.
func (b *Builder) Break(block *ir.Block) {
	if block == nil {
		b.Fail("this jump has nowhere to go")
	}
	b.Emit(&ir.Break{Block: block})
}

// StopIf emits the end of the switch's process, for the packets that meet cond.
func (b *Builder) StopIf(cond ir.Expr) { b.If(cond, func() { b.Emit(&ir.Abort{}) }, nil) }

// UnmodelledIf marks what the IR cannot describe. No proof is given of a program in which
// a packet may meet cond here.
func (b *Builder) UnmodelledIf(cond ir.Expr, why string) {
	b.If(cond, func() { b.Emit(&ir.Abort{Unmodelled: why}) }, nil)
}

// UnrolledOut marks the end of what is known of a loop.
func (b *Builder) UnrolledOut(rounds int) {
	b.UnmodelledIf(ir.True, fmt.Sprintf("this loop may run more than the %d times that p4ifc unrolls it", rounds))
}

// Store emits an assignment to a slot, or to a slice of one. It cuts src, or extends it with zeros.
func (b *Builder) Store(dst, src ir.Expr) {
	switch dst := dst.(type) {
	case *ir.Slot:
		if src != dst {
			b.Written(dst)
			b.Emit(&ir.Assign{Dst: dst, Src: ir.Resize(src, dst.Bits)})
		}
	case *ir.Slice:
		whole, end := ir.Resize(src, dst.Bits), dst.Lo+dst.Bits
		if dst.Lo > 0 {
			whole = ir.NewBinary(ir.Concat, whole, ir.NewSlice(dst.X, 0, dst.Lo))
		}
		if above := dst.X.Width() - end; above > 0 {
			whole = ir.NewBinary(ir.Concat, ir.NewSlice(dst.X, end, above), whole)
		}
		b.Store(dst.X, whole)
	default:
		if dst == nil || dst.Width() > 0 {
			b.Fail("this cannot be assigned to")
		}
	}
}

// Set stores a number in a slot.
func (b *Builder) Set(slot *ir.Slot, n uint64) { b.Store(slot, ir.NewConst(slot.Bits, n)) }

// Clear stores 0 in each slot that is not nil.
func (b *Builder) Clear(slots ...*ir.Slot) {
	for _, slot := range slots {
		if slot != nil {
			b.Set(slot, 0)
		}
	}
}

// Written records that the code may write slot.
func (b *Builder) Written(slot *ir.Slot) {
	b.Assigned[slot] = true
	delete(b.Constants, slot)
}

// NewSlot returns a new slot.
func (b *Builder) NewSlot(name string, bits int) *ir.Slot {
	if bits <= 0 {
		b.Fail("this needs a value of no bits")
	}
	if len(b.Program.Slots) > MaxSlots {
		b.Fail("the program has more than the limit of %d variables", MaxSlots)
	}
	return b.Program.NewSlot(name, bits)
}

// Temp returns a new slot that no source name refers to.
func (b *Builder) Temp(purpose string, bits int) *ir.Slot {
	slot := b.NewSlot("$"+purpose, bits)
	slot.Temporary = true
	return slot
}

// Kept returns an expression for the present value of e that is cheap to repeat.
func (b *Builder) Kept(e ir.Expr) ir.Expr {
	if _, ok := ir.ConstValue(e); ok {
		return e
	}
	slot := b.Temp("value", e.Width())
	b.Store(slot, e)
	return slot
}

// Once is Kept for an expression that is used before anything is assigned.
func (b *Builder) Once(e ir.Expr) ir.Expr {
	if _, ok := e.(*ir.Slot); ok {
		return e
	}
	return b.Kept(e)
}

// Choose emits a public choice, and returns its value.
func (b *Builder) Choose(name string, bits int, quirk bool) ir.Expr {
	name = strings.Join(strings.Fields(name), "_")
	b.choices[name]++
	if uses := b.choices[name]; uses > 1 {
		name += "#" + strconv.Itoa(uses)
	}
	s := &ir.Choose{Dst: b.Temp("choice", bits), Choice: &ir.Choice{Name: name, Bits: bits, Quirk: quirk}}
	b.Program.Choices = append(b.Program.Choices, s.Choice)
	b.Emit(s)
	return s.Dst
}

// Extern returns the program's extern of the same name as e, which it adds if there is none.
func (b *Builder) Extern(e ir.Extern) *ir.Extern {
	if b.externs[e.Name] == nil {
		b.externs[e.Name] = &e
		b.Program.Externs = append(b.Program.Externs, &e)
	}
	return b.externs[e.Name]
}

// Is returns the test that e is the number n.
func Is(e ir.Expr, n uint64) ir.Expr { return ir.NewBinary(ir.Eq, e, ir.NewConst(e.Width(), n)) }

// Size returns n as a length, offset or size.
func Size(n int) ir.Expr { return ir.NewConst(ir.SizeBits, uint64(n)) }
