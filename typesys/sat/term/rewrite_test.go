package term_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// rewrites has a term for each rule of the simplifier, with the term that it has to become. The rows
// without one lie just outside a rule, or have a result that is too long to spell out.
var rewrites = []struct{ name, term, becomes string }{
	{"constants", "wide(3, 3) + 6", "1"},
	{"double complement", "^^x", "x"},
	{"operands are ordered", "(x + y) ^ (y + x)", "0"},
	{"a constant goes right", "(3 * x) ^ (x * 3)", "0"},
	{"equality is ordered", "(x == y) ^ (y == x)", "0"},
	{"bitwise operands are ordered", "((x & y) ^ (y & x)) | ((x | y) ^ (y | x)) | ((x ^ y) - (y ^ x))", "0"},
	{"a difference is not ordered", "(x - y) ^ (y - x)", ""},

	{"and with zero", "x & 0", "0"},
	{"and with ones", "x & 7", "x"},
	{"and with itself", "x & x", "x"},
	{"and with its complement", "x & ^x", "0"},
	{"or with zero", "x | 0", "x"},
	{"or with ones", "x | 7", "7"},
	{"or with its complement", "^x | x", "7"},
	{"xor with itself", "x ^ x", "0"},
	{"xor with ones", "x ^ 7", "^x"},
	{"xor with its complement", "x ^ ^x", "7"},
	{"and absorbs its first operand", "(x & y) & x", "x & y"},
	{"or absorbs its second operand", "(x | y) | y", "x | y"},
	{"xor cancels its first operand", "(x ^ y) ^ x", "y"},
	{"xor cancels its second operand", "(x ^ y) ^ y", "x"},
	{"xor cancels a constant", "(x ^ 3) ^ 3", "x"},

	{"equal displacements", "x + 1 == x + 1", "1"},
	{"unequal displacements", "x + 1 == x + 2", "0"},
	{"equality of booleans", "c == d", "^(c ^ d)"},
	{"equality above a bound", "x & 3 == 4", "0"},
	{"equality at a bound", "x & 3 == 3", ""},
	{"a displacement moves to the constant", "x + 3 == 1", "x == 6"},
	{"equality with a mux of constants", "mux(c, 1, 2) == 2", "^c"},
	{"two displacements become one", "x + 1 == y + 3", "x == y + 2"},
	{"two displacements in the other order", "(x == y + 2) ^ (y + 3 == x + 1)", "0"},
	{"equality of concatenations", "cat(x, c) == cat(y, d)", "(x == y) & (c == d)"},
	{"concatenations that are cut elsewhere", "cat(x, c) == cat(d, y)", ""},

	{"less than itself", "x < x", "0"},
	{"less than zero", "x < 0", "0"},
	{"a constant at the bound", "3 < x & 3", "0"},
	{"a constant below the bound", "2 < x & 3", ""},
	{"a bound below the constant", "x & 3 < 4", "1"},
	{"a bound at the constant", "x & 3 < 3", ""},
	{"displacements that cannot wrap", "x & 3 + 1 < x & 3 + 4", "1"},
	{"a second displacement that can wrap", "x & 3 + 1 < x & 3 + 5", ""},
	{"a first displacement that can wrap", "x & 3 + 5 < x & 3 + 1", ""},
	{"the widest term with a bound", "wide(x, 62) < 8", "1"},
	{"a wide term has no bound", "(Q < Q + 1) & (5 < Q) & (Q < 0x7000000000000000)", ""},

	{"the bound of a mux", "mux(c, x & 1, y & 3) < 4", "1"},
	{"the bound of a slice", "(x & 3 + y & 1)[2:1] < 3", "1"},
	{"the bound of a low slice", "wide(x[1:0], 3) < 4", "1"},
	{"the bound of a sum", "x & 1 + y & 3 < 5", "1"},
	{"the bound of a sum that wraps", "x + y & 3 < 7", ""},
	{"the bound of and", "(x & 3) & (y & 5) < 4", "1"},
	{"the bound of a concatenation", "cat(x & 1, y & 3) < 12", "1"},
	{"the bound of a shift", "(x & 3) << 1 < 7", "1"},
	{"a shift that loses its top bit has no bound", "(x & 1 + y & 3) << 1 == 6", ""},
	{"a shift by a variable has no bound", "(x & 1) << y == 4", ""},
	{"the gates of a sum stop at its bound", "wide(x, 8) + wide(y, 8)", ""},

	{"adding zero", "x + 0", "x"},
	{"the remainder by zero", "x % 0", "x"},
	{"a product with zero is not the factor", "x * 0", ""},
	{"a quotient by zero is not the dividend", "x / 0", ""},
	{"a difference of displacements", "(x + 5) - (x + 2)", "3"},
	{"subtracting a constant", "x - 3", "x + 5"},
	{"displacements add up", "(x + 5) + 6", "x + 3"},
	{"a shift is a slice", "x >> 1", "wide(x[2:1], 3)"},
	{"a shift past the end", "x >> 5", "0"},

	{"adjacent slices join", "cat(x[2:1], x[0:0])", "x"},
	{"slices with a gap", "cat(x[2:2], x[0:0])", ""},
	{"a slice above another function of its term", "cat(x[1:1], x == y)", ""},
	{"slices of two terms", "cat(x[2:1], y[0:0])", ""},
	{"a slice of a slice", "x[2:1][1:1]", "x[2:2]"},
	{"a slice of the top of a concatenation", "cat(x, y)[5:4]", "x[2:1]"},
	{"a slice of the bottom of a concatenation", "cat(x, y)[1:0]", "y[1:0]"},
	{"a slice across a concatenation", "cat(x, y)[3:1]", "cat(x[0:0], y[2:1])"},
	{"a slice of a mux of constants", "mux(c, 2, 5)[1:1]", "c"},
	{"a slice of and", "(x & 6)[2:1]", "x[2:1]"},
	{"a slice of or", "(x | 6)[0:0]", "x[0:0]"},
	{"a slice of xor", "(x ^ (y & 1))[2:1]", "x[2:1]"},
	{"a slice of a sum keeps its carry", "(x + y)[2:1]", ""},

	{"a negated condition", "mux(^c, x, y)", "mux(c, y, x)"},
	{"the same condition in the first arm", "mux(c, mux(c, x, z), y)", "mux(c, x, y)"},
	{"the same condition in the second arm", "mux(c, x, mux(c, z, y))", "mux(c, x, y)"},
	{"other conditions in the arms", "mux(c, mux(d, x, z), mux(d, z, y))", ""},
	{"a true condition", "mux(1, x, y)", "x"},
	{"a false condition", "mux(0, x, y)", "y"},
	{"equal arms", "mux(c, x, x)", "x"},
	{"a first arm that is true", "mux(c, 1, d)", "c | d"},
	{"a first arm that is false", "mux(c, 0, d)", "^c & d"},
	{"a second arm that is true", "mux(c, d, 1)", "^c | d"},
	{"a second arm that is false", "mux(c, d, 0)", "c & d"},

	{"the empty set", "in(x)", "0"},
	{"a constant in a set", "in(wide(3, 3), 0 & 7, 2 - 4)", "1"},
	{"a set of everything", "in(x, 0 & 0, 2 - 4)", "1"},
	{"a range that ends at zero", "in(x, 0 - 0)", ""},
	{"one mask", "in(x, 4 & 6)", "x & 6 == 4"},
	{"two masks", "in(x, 4 & 6, 1 & 7)", ""},
	{"two sets of one term", "in(x, 1 - 2) ^ in(x, 2 - 3)", ""},
	{"the last byte", "byte(wide(4, 8))", "0x55"},
	{"a byte past the end", "byte(wide(5, 8))", "0"},
	{"a byte at a variable index", "byte(cat(y, x))", ""},
	{"a byte at a narrow index", "byte(x[1:0])", ""},

	{"equal terms do not differ", "differ(x + y, y + x)", "0"},
	{"sums differ by one operand", "differ(x + z, y + z)", "^(x == y) & ^(x + z == y + z)"},
	{"sums whose shared operand changes sides", "differ(x + z, z + y)", "^(x == y) & ^(x + z == z + y)"},
	{"sums differ by the other operand", "differ(z + x, z + y)", ""},
	{"so do those of and", "differ(x & z, z & y)", "^(x == y) & ^(x & z == z & y)"},
	{"so do those of or", "differ(x | z, z | y)", "^(x == y) & ^(x | z == z | y)"},
	{"so do those of xor", "differ(x ^ z, z ^ y)", "^(x == y) & ^(x ^ z == z ^ y)"},
	{"differences of the same operands do not", "differ(x - (x & y), (x & y) - x)", ""},
	{"shifts by numbers of other widths", "differ(shl(x, c), shl(x, y))", ""},
	{"differences do not commute", "differ(x - y, y - x)", ""},
	{"other operators differ", "differ(x + y, x - y)", ""},
	{"complements differ as their operands do", "differ(^x, ^y)", "^(x == y) & ^(^x == ^y)"},
	{"slices at other offsets differ", "differ(x[1:0], x[2:1])", ""},
	{"slices of other widths differ", "differ(x[1:0], (wide(y, 4) * wide(y, 4))[1:0])", ""},
	{"tests against other sets differ", "differ(in(x, 1 - 2), in(x, 2 - 3))", ""},
	{"muxes differ by their conditions", "differ(mux(c, x, y), mux(d, x, y))", ""},
	{"muxes differ by their first arms", "differ(mux(c, x, z), mux(c, y, z))", ""},
	{"muxes differ by their second arms", "differ(mux(c, z, x), mux(c, z, y))", ""},
	{"wide terms are compared lazily", "lazyDiffer(L & 16, I & 16)", ""},
	{"narrow terms are compared at once", "lazyDiffer(x & 4, y & 4)", "differ(x & 4, y & 4)"},

	{"a shared far term cancels", "(L + N) - M == L", "wide(N, 32) == wide(M, 32)"},
	{"a shared far term cancels in a signed comparison", "signedLess(L + N, L + M)", "wide(N, 32) < wide(M, 32)"},
	{"a shared far term cancels in an unsigned comparison", "L + N < L + M", "wide(N, 32) < wide(M, 32)"},
	{"a shared far term cancels beside a constant", "signedLess(L + 3, L + M)", "3 < wide(M, 32)"},
	{"the largest far term that fits cancels", "signedLess(S - N, S - M)", "wide(M, 32) < wide(N, 32)"},
	{"only one of two equal far terms cancels", "L + L + N == L + I", ""},
	{"equal offsets", "I + N == L + 9", ""},
	{"equal offsets with a subtracted term", "L - N == I + M", ""},
	{"an offset at the edge of its window", "(I + 7 == L) | (I == L + 8) | (I + 16 == L + N)", ""},
	{"an offset below another", "I + N < L + 9", ""},
	{"an offset that may be negative, on the left", "I - N < L", ""},
	{"an offset that may be negative, on the right", "I < L - N", ""},
	{"two offsets that may be negative", "I - 9 < L - N", ""},
	{"a far term that is subtracted", "signedLess(N + 9, L - I)", ""},
	{"a far term that is subtracted first", "signedLess(M - L, N - I)", ""},
	{"a far term that is added twice", "L + L < I + N", ""},
	{"the largest near term", "L + H < I + 1", ""},
	{"a far constant", "L + 0x10000 == I + N", ""},
	{"a constant too large for a sum", "L + 0x7ffffffe < I + N", ""},
	{"a negative constant", "L + 0xffffffffff7 < I", ""},
	{"a sum that may not fit", "(S + N < L) | (S + L == I + 1)", ""},
	{"a difference that may not fit", "signedLess(S - L, N - S)", ""},
	{"a term that may be negative", "signedLess(W + 1, L + N) ^ (W + N < L)", ""},
	{"signed numbers that are never negative", "signedLess(x & 3, y & 3)", "x & 3 < y & 3"},
	{"the largest signed numbers that are never negative", "signedLess(wide(x, 4), wide(y, 4))", "wide(x, 4) < wide(y, 4)"},
	{"a first signed number that may be negative", "signedLess(x & 4, y & 3)", ""},
	{"a second signed number that may be negative", "signedLess(x & 3, y & 4)", ""},
	{"wide signed numbers", "signedLess(Q, Q + 1)", ""},
	{"a mux whose arms share a far term", "mux(c, L + N, L + 3) == L + M", ""},
	{"a mux that shares one of two equal terms", "mux(c, L + L, L + 3) < I + N", ""},
	{"a mux of a far and a near arm", "mux(c, 4, (L + N) - 2) < I + 1", ""},
	{"a mux whose arms subtract", "signedLess(mux(c, L - N, I - 3), M)", ""},
	{"a mux that subtracts a far term", "signedLess(mux(c, L - I, N), 9)", ""},
	{"a mux of far terms", "mux(c, L, I) + N == L + 1", ""},
	{"an arm of a mux cancels", "signedLess(mux(c, L, I) + N, mux(c, L, I) + M) ^ (mux(c, L, L + I) + N == L + 1)", ""},
	{"a mux of far terms that is subtracted", "signedLess(L + N, mux(c, L, I))", ""},
	{"two muxes of far terms", "mux(c, L, I) + 1 < mux(d, I, L + I)", ""},
	{"a byte at a far index", "byte((I + N) - L)", ""},
	{"a byte at an index that may be negative", "byte(L - 9)", ""},
	{"a byte at an index that may not fit", "byte(W + N)", ""},
}

func TestRewrites(t *testing.T) {
	for _, r := range rewrites {
		t.Run(r.name, func(t *testing.T) {
			w := newWorkshop(t)
			f := w.parse(r.term, 3)
			if r.becomes != "" && f.Term != w.parse(r.becomes, f.Width()).Term {
				t.Errorf("%s does not become %s", r.term, r.becomes)
			}
			// An unknown that equals the term keeps the simplifier from deciding what the gates have to show.
			result := w.b.Var(f.Width())
			tied := w.b.Is(w.b.Xor(result, f.Term), 0)
			w.eachAssignment(func(s *term.Solver, pinned []*term.Term) {
				w.expectValue(s, r.term, f)
				if found, err := s.Solve(t.Context(), append(pinned, tied)...); !found || s.Value(result) != f.value() {
					t.Fatalf("the gates of %s do not give %v for %v (%v)", r.term, f.value(), w.assignment(), err)
				}
			})
		})
	}
}

// A rule that applies a little too often shows on operands that have nearly the shape of its own.
func TestEveryOperatorOnEveryShape(t *testing.T) {
	shapes := []string{
		"0", "1", "4", "7", "x", "y", "^x", "^y", "x + 1", "x + 6", "y + 2", "x & 3", "x & 3 + 4", "x & 3 + 5", "x & y", "x | y", "x ^ y", "x - y",
		"x << 1", "mux(c, 1, 2)", "mux(c, x, 2)", "mux(c, 2, y)", "cat(c, x[1:0])", "cat(y[1:0], c)", "cat(x[0:0], x[2:1])",
	}
	for op := ir.And; op <= ir.Concat; op++ {
		t.Run(fmt.Sprint("operator ", int(op)), func(t *testing.T) {
			w, all := newWorkshop(t), map[string]formula{}
			for _, first := range shapes {
				for _, second := range shapes {
					all[fmt.Sprintf("(%s) %v (%s)", first, op, second)] = w.binary(op, w.parse(first, 3), w.parse(second, 3))
				}
			}
			w.eachAssignment(func(s *term.Solver, _ []*term.Term) {
				for name, f := range all {
					w.expectValue(s, name, f)
				}
			})
		})
	}
}

func TestAssuming(t *testing.T) {
	for _, tc := range []struct{ given, term, becomes string }{
		{"c", "c", "1"},
		{"^c", "c", "0"},
		{"c & d", "d", "1"},
		{"c & d", "^c", "0"},
		{"^(c | d)", "d", "0"},
		{"c | d", "d", "d"},
		{"^(c & d)", "d", "d"},
		{"c", "c | d", "1"},
		{"d", "c | d", "1"},
		{"c", "^c & d", "0"},
		{"c", "c & d", "c & d"},
		{"d", "c & d", "c & d"},
		{"c", "^(c & d)", "^(c & d)"},
		{"c & ^d", "c & ^(d & x[0:0])", "1"},
		{"c & d", "c ^ d", "c ^ d"},
	} {
		w := newWorkshop(t)
		if got := w.b.Assuming(w.parse(tc.given, 1).Term)(w.parse(tc.term, 1).Term); got != w.parse(tc.becomes, 1).Term {
			t.Errorf("given %s, %s does not become %s", tc.given, tc.term, tc.becomes)
		}
	}
}

// Past its limit the solver makes meaningless gates, of which nothing may be concluded.
func TestFormulaThatIsTooLarge(t *testing.T) {
	w := newWorkshop(t)
	goal, solver := w.parse("L * I == L + 6", 1).Term, term.NewSolver(w.b, 20)
	if err := solver.WriteDIMACS(io.Discard, goal); !errors.Is(err, term.ErrTooLarge) {
		t.Errorf("WriteDIMACS = %v", err)
	}
	if _, err := solver.Solve(t.Context(), goal); !errors.Is(err, term.ErrTooLarge) {
		t.Errorf("Solve has the error %v", err)
	}
	if found, err := solver.Solve(t.Context(), goal, w.b.False); found || err != nil || !slices.Equal(solver.Failed(), []*term.Term{w.b.False}) {
		t.Errorf("with a goal that is false, Solve = %v, %v", found, err)
	}
}
