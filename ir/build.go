package ir

// The constructors below fold constants, so that later passes see less.

// The boolean constants.
var (
	True  Expr = &Const{Bool(true)}
	False Expr = &Const{Bool(false)}
)

// NewConst returns the constant n, width bits wide.
func NewConst(width int, n uint64) Expr { return &Const{Uint(width, n)} }

// ConstValue returns the value of e if it is a constant.
func ConstValue(e Expr) (Value, bool) {
	if c, ok := e.(*Const); ok {
		return c.Value, true
	}
	return Value{}, false
}

// NewNot returns the complement of x.
func NewNot(x Expr) Expr {
	switch x := x.(type) {
	case *Const:
		return &Const{x.Value.Not()}
	case *Not:
		return x.X
	}
	return &Not{x}
}

// NewBinary returns x op y. It is the only way to make a Binary.
func NewBinary(op Op, x, y Expr) Expr {
	a, xConst := ConstValue(x)
	b, yConst := ConstValue(y)
	switch {
	case xConst && yConst:
		return &Const{op.Apply(a, b)}
	case xConst && (op == And || op == Or || op == Xor || op == Eq || op == Add || op == Mul):
		return NewBinary(op, y, x)
	case yConst:
		if e := withConstant(op, x, b); e != nil {
			return e
		}
	}
	return &Binary{Op: op, X: x, Y: y, bits: op.Width(x.Width(), y.Width())}
}

// withConstant returns a simpler form of x op c, or nil.
func withConstant(op Op, x Expr, c Value) Expr {
	zero, ones := c.IsZero(), c == Ones(c.width)
	switch {
	case op == And && zero, op == Or && ones:
		return &Const{c}
	case op == And && ones, op == Eq && c == Bool(true):
		return x
	case op == Xor && ones, op == Eq && c == Bool(false):
		return NewNot(x)
	case zero && (op == Or || op == Xor || op == Add || op == Sub || op == Shl || op == Shr || op == Sar):
		return x
	}
	return nil
}

// NewSlice returns width bits of x, starting at bit lo.
func NewSlice(x Expr, lo, width int) Expr {
	if lo == 0 && width == x.Width() {
		return x
	}
	switch x := x.(type) {
	case *Const:
		return &Const{x.Value.Slice(lo, width)}
	case *Slice:
		return NewSlice(x.X, x.Lo+lo, width)
	}
	return &Slice{X: x, Lo: lo, Bits: width}
}

// NewMux returns then if cond holds, else otherwise.
func NewMux(cond, then, otherwise Expr) Expr {
	c, known := ConstValue(cond)
	switch {
	case then == otherwise, known && !c.IsZero():
		return then
	case known:
		return otherwise
	}
	return &Mux{cond, then, otherwise}
}

// NewIn returns the test that x is in set.
func NewIn(x Expr, set Set) Expr {
	if v, ok := ConstValue(x); ok || len(set) == 0 {
		return &Const{Bool(set.Contains(v))}
	}
	return &In{x, set}
}

// Resize cuts x to width bits, or extends it with zeros.
func Resize(x Expr, width int) Expr {
	if width <= x.Width() {
		return NewSlice(x, 0, width)
	}
	return NewBinary(Concat, &Const{Zero(width - x.Width())}, x)
}

// All returns the conjunction of conds, as a balanced tree.
func All(conds ...Expr) Expr { return balanced(And, True, conds) }

// Some returns the disjunction of conds, as a balanced tree.
func Some(conds ...Expr) Expr { return balanced(Or, False, conds) }

func balanced(op Op, unit Expr, xs []Expr) Expr {
	switch len(xs) {
	case 0:
		return unit
	case 1:
		return xs[0]
	}
	half := len(xs) / 2
	return NewBinary(op, balanced(op, unit, xs[:half]), balanced(op, unit, xs[half:]))
}
