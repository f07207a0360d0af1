package term_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strconv"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// The tests of rewrites write terms in Go's syntax. A number is as wide as the other operand, or 3 bits.

const offsetBits = 44

// variable is an unknown with the values that tests give it: all, or those at which something changes.
type variable struct {
	bits, width int // it is extended with zeros from the first to the second
	values      []uint64
}

var (
	threeBits = variable{3, 3, []uint64{0, 1, 2, 3, 4, 5, 6, 7}}
	far       = variable{31, offsetBits, []uint64{0, 1, 7, 8, 9, 15, 16, 17, 33, 1 << 16, 1<<31 - 1}}
	near      = variable{3, offsetBits, []uint64{0, 1, 7}}
	variables = map[string]variable{
		"x": threeBits, "y": threeBits, "z": {3, 3, []uint64{0, 5}}, "c": {1, 1, []uint64{0, 1}}, "d": {1, 1, []uint64{0, 1}},
		"L": far, "I": far, "N": near, "M": near,
		"H": {16, offsetBits, []uint64{0, 1<<16 - 1}},                                // the largest that is near
		"S": {offsetBits - 1, offsetBits, []uint64{0, 9, 1<<43 - 2, 1<<43 - 1}},      // the largest that is never negative
		"W": {offsetBits, offsetBits, []uint64{0, 1, 1<<43 - 1, 1 << 43, 1<<44 - 1}}, // it may be negative
		"Q": {64, 64, []uint64{0, 1, 1 << 62, 1 << 63, 1<<64 - 2, 1<<64 - 1}},        // too wide to have a bound
	}
)

// formula is a term, with a function that computes its value without the simplifier.
type formula struct {
	*term.Term
	value func() ir.Value
}

// workshop makes formulas, and tries them on every assignment to the variables that they mention.
type workshop struct {
	*testing.T
	b        *term.Builder
	unknowns map[string]*term.Term
	now      map[string]*ir.Value // the assignment at hand
}

func newWorkshop(t *testing.T) *workshop {
	return &workshop{t, term.NewBuilder(), map[string]*term.Term{}, map[string]*ir.Value{}}
}

func (w *workshop) parse(text string, width int) formula {
	e, err := parser.ParseExpr(text)
	if err != nil {
		w.Fatal(err)
	}
	return w.formula(e, width)
}

func (w *workshop) number(e ast.Expr) int {
	n, err := strconv.ParseInt(types.ExprString(e), 0, 64)
	if err != nil {
		w.Fatal(err)
	}
	return int(n)
}

func (w *workshop) formula(e ast.Expr, width int) formula {
	switch e := e.(type) {
	case *ast.BasicLit:
		v := ir.Uint(width, uint64(w.number(e)))
		return formula{w.b.Const(v), func() ir.Value { return v }}
	case *ast.Ident:
		return w.variable(e.Name)
	case *ast.ParenExpr:
		return w.formula(e.X, width)
	case *ast.UnaryExpr:
		return w.not(w.formula(e.X, width))
	case *ast.SliceExpr:
		x, lo := w.formula(e.X, width), w.number(e.High)
		bits := w.number(e.Low) - lo + 1
		return formula{w.b.Slice(x.Term, lo, bits), func() ir.Value { return x.value().Slice(lo, bits) }}
	case *ast.BinaryExpr:
		x, y := w.operands(e.X, e.Y, width)
		return w.binary(operators[e.Op], x, y)
	}
	call := e.(*ast.CallExpr)
	return w.call(types.ExprString(call.Fun), call.Args, width)
}

var operators = map[token.Token]ir.Op{
	token.AND: ir.And, token.OR: ir.Or, token.XOR: ir.Xor, token.ADD: ir.Add, token.SUB: ir.Sub, token.MUL: ir.Mul,
	token.QUO: ir.Div, token.REM: ir.Rem, token.SHL: ir.Shl, token.SHR: ir.Shr, token.EQL: ir.Eq, token.LSS: ir.Lt,
}

func (w *workshop) variable(name string) formula {
	v := variables[name]
	if w.unknowns[name] == nil {
		w.unknowns[name], w.now[name] = w.b.Var(v.bits), &ir.Value{}
	}
	now := w.now[name]
	return formula{w.b.Resize(w.unknowns[name], v.width), func() ir.Value { return now.Resize(v.width) }}
}

func (w *workshop) operands(first, second ast.Expr, width int) (x, y formula) {
	if _, isNumber := first.(*ast.BasicLit); isNumber {
		y = w.formula(second, width)
		return w.formula(first, y.Width()), y
	}
	x = w.formula(first, width)
	return x, w.formula(second, x.Width())
}

func (w *workshop) not(x formula) formula {
	return formula{w.b.Not(x.Term), func() ir.Value { return x.value().Not() }}
}

func (w *workshop) binary(op ir.Op, x, y formula) formula {
	return formula{w.b.Binary(op, x.Term, y.Term), func() ir.Value { return op.Apply(x.value(), y.value()) }}
}

func (w *workshop) mux(cond, x, y formula) formula {
	return formula{w.b.Mux(cond.Term, x.Term, y.Term), func() ir.Value {
		if cond.value().IsZero() {
			return y.value()
		}
		return x.value()
	}}
}

func (w *workshop) call(name string, args []ast.Expr, width int) formula {
	switch name {
	case "mux":
		x, y := w.operands(args[1], args[2], width)
		return w.mux(w.formula(args[0], 1), x, y)
	case "cat":
		return w.binary(ir.Concat, w.formula(args[0], 3), w.formula(args[1], 3))
	case "shl": // by a number of any width
		return w.binary(ir.Shl, w.formula(args[0], 3), w.formula(args[1], 3))
	case "wide": // wide(x, bits) extends x
		bits := w.number(args[1])
		x := w.formula(args[0], bits)
		return formula{w.b.Resize(x.Term, bits), func() ir.Value { return x.value().Resize(bits) }}
	case "byte": // of the five bytes 11 22 33 44 55
		return w.byteOf(ir.Uint(40, 0x1122334455), w.formula(args[0], width))
	case "in":
		return w.in(w.formula(args[0], width), args[1:])
	}
	x, y := w.operands(args[0], args[1], width)
	differ := func() ir.Value { return ir.Bool(x.value() != y.value()) }
	switch name {
	case "differ":
		return formula{w.b.Differ(x.Term, y.Term), differ}
	case "lazyDiffer":
		return formula{w.b.LazyDiffer(x.Term, y.Term), differ}
	case "signedLess":
		sign := ir.Uint(x.Width(), 1<<(x.Width()-1))
		return formula{w.b.SignedLt(x.Term, y.Term), func() ir.Value {
			return ir.Lt.Apply(ir.Xor.Apply(x.value(), sign), ir.Xor.Apply(y.value(), sign))
		}}
	}
	w.Fatalf("unknown function %s", name)
	return formula{}
}

func (w *workshop) byteOf(all ir.Value, index formula) formula {
	return formula{w.b.Byte(w.b.Const(all), index.Term), func() ir.Value {
		bytes := append(all.Bytes(), 0)
		return ir.Uint(8, uint64(bytes[index.value().Clamp(len(bytes)-1)]))
	}}
}

// in tests x against a set of "value & mask" and "first - last".
func (w *workshop) in(x formula, items []ast.Expr) formula {
	var set ir.Set
	for _, item := range items {
		e := item.(*ast.BinaryExpr)
		a, b := ir.Uint(x.Width(), uint64(w.number(e.X))), ir.Uint(x.Width(), uint64(w.number(e.Y)))
		set = append(set, ir.Match{A: a, B: b, IsRange: e.Op == token.SUB})
	}
	return formula{w.b.In(x.Term, set), func() ir.Value { return ir.Bool(set.Contains(x.value())) }}
}

// eachAssignment calls try with the goals that pin the variables, while the solver has their model.
func (w *workshop) eachAssignment(try func(s *term.Solver, pinned []*term.Term)) {
	solver := term.NewSolver(w.b, 1_000_000)
	var assign func(names []string, pinned []*term.Term)
	assign = func(names []string, pinned []*term.Term) {
		if len(names) == 0 {
			if found, err := solver.Solve(w.Context(), pinned...); !found {
				w.Fatalf("no model for %v: %v", w.assignment(), err)
			}
			try(solver, pinned)
			return
		}
		v := variables[names[0]]
		for _, n := range v.values {
			*w.now[names[0]] = ir.Uint(v.bits, n)
			assign(names[1:], append(pinned, w.b.Eq(w.unknowns[names[0]], w.b.Const(*w.now[names[0]]))))
		}
	}
	assign(slices.Sorted(maps.Keys(w.unknowns)), nil)
}

func (w *workshop) assignment() map[string]string {
	values := map[string]string{}
	for name, v := range w.now {
		values[name] = v.String()
	}
	return values
}

// expectValue holds the term of f, as a word, against the value of f, and that against the term's bound.
func (w *workshop) expectValue(s *term.Solver, name string, f formula) {
	want := f.value()
	if got := s.Value(f.Term); got != want {
		w.Fatalf("%s is %v for %v, want %v", name, got, w.assignment(), want)
	}
	negative := f.Width() > 32 && want.Bit(f.Width()-1)
	if most := w.b.SignedMax(f.Term); !negative && want.Uint64() > most {
		w.Fatalf("%s is %v for %v, though it is said to be at most %d", name, want, w.assignment(), most)
	}
}
