package rules

import (
	"go/ast"
	"go/token"
	"go/types"
	"strconv"

	"github.com/p4ifc/p4ifc/ir"
)

// The expressions have Go's operators, with Go's precedence. The narrower operand is extended with
// zeros, and a number is as wide as the other operand. Besides those:
//
//	s[7:4]  cat(x, y)  mux(cond, x, y)  sar(x, y)
//	in(x, MATCH, ...)                    with the matches of entries.go
//	has(bytes)  length()
//	crc16(x, top(y, bits), payload)      and the other hashes, by their names in BMv2

// sized returns e, cut or extended to a width.
func (b *builder) sized(e ast.Expr, bits int) ir.Expr { return ir.Resize(b.expr(e, bits), bits) }

// expr returns e. If it is a number, it gets the given width.
func (b *builder) expr(e ast.Expr, bits int) ir.Expr {
	switch e := e.(type) {
	case *ast.BasicLit:
		return ir.NewConst(bits, uint64(b.number(e)))
	case *ast.Ident:
		return lookUp(b, b.slots, e)
	case *ast.ParenExpr:
		return b.expr(e.X, bits)
	case *ast.UnaryExpr:
		return ir.NewNot(b.expr(e.X, bits))
	case *ast.SliceExpr:
		top, lo := b.number(e.Low), b.number(e.High)
		return ir.NewSlice(b.expr(e.X, bits), lo, top-lo+1)
	case *ast.BinaryExpr:
		return b.binary(e)
	}
	return b.function(e, bits)
}

func (b *builder) number(e ast.Expr) int {
	n, err := strconv.ParseInt(types.ExprString(e), 0, 64)
	if err != nil {
		b.t.Fatal(err)
	}
	return int(n)
}

// alike returns two expressions at one width.
func (b *builder) alike(first, second ast.Expr, bits int) (x, y ir.Expr) {
	width := 0
	for _, e := range []ast.Expr{first, second} {
		if _, isNumber := e.(*ast.BasicLit); !isNumber {
			width = max(width, b.expr(e, bits).Width())
		}
	}
	if width == 0 {
		width = bits
	}
	return b.sized(first, width), b.sized(second, width)
}

var operators = map[token.Token]ir.Op{
	token.AND: ir.And, token.LAND: ir.And, token.OR: ir.Or, token.LOR: ir.Or, token.XOR: ir.Xor, token.ADD: ir.Add, token.SUB: ir.Sub,
	token.MUL: ir.Mul, token.QUO: ir.Div, token.REM: ir.Rem, token.SHL: ir.Shl, token.SHR: ir.Shr, token.EQL: ir.Eq, token.LSS: ir.Lt,
}

func (b *builder) binary(e *ast.BinaryExpr) ir.Expr {
	x, y := b.alike(e.X, e.Y, 8)
	switch e.Op {
	case token.NEQ:
		return ir.NewNot(ir.NewBinary(ir.Eq, x, y))
	case token.GTR:
		return ir.NewBinary(ir.Lt, y, x)
	case token.GEQ:
		return ir.NewNot(ir.NewBinary(ir.Lt, x, y))
	case token.LEQ:
		return ir.NewNot(ir.NewBinary(ir.Lt, y, x))
	}
	op, known := operators[e.Op]
	if !known {
		b.t.Fatalf("unknown operator %s", e.Op)
	}
	return ir.NewBinary(op, x, y)
}

func (b *builder) function(e ast.Expr, bits int) ir.Expr {
	name, args := callOf(e)
	switch name {
	case "cat":
		return ir.NewBinary(ir.Concat, b.expr(args[0], 8), b.expr(args[1], 8))
	case "sar":
		return ir.NewBinary(ir.Sar, b.expr(args[0], 8), b.expr(args[1], 8))
	case "mux":
		then, otherwise := b.alike(args[1], args[2], bits)
		return ir.NewMux(b.expr(args[0], 1), then, otherwise)
	case "in":
		x := b.expr(args[0], 8)
		var set ir.Set
		for _, arg := range args[1:] {
			set = append(set, b.match(arg, x.Width()))
		}
		return ir.NewIn(x, set)
	case "has":
		return &ir.Has{Bytes: b.sized(args[0], ir.SizeBits)}
	case "length":
		return &ir.Length{}
	}
	for algorithm := range ir.Identity + 1 {
		if algorithm.String() == name {
			return b.hash(algorithm, args)
		}
	}
	b.t.Fatalf("unknown expression %s", types.ExprString(e))
	return nil
}

func (b *builder) hash(algorithm ir.HashAlgorithm, args []ast.Expr) ir.Expr {
	h := &ir.Hash{Algorithm: algorithm}
	for _, arg := range args {
		switch name, operands := callOf(arg); {
		case types.ExprString(arg) == "payload":
			h.Payload = true
		case name == "top":
			h.Parts = append(h.Parts, ir.HashPart{Value: b.expr(operands[0], 8), Len: b.sized(operands[1], ir.SizeBits)})
		default:
			h.Parts = append(h.Parts, ir.HashPart{Value: b.expr(arg, 8)})
		}
	}
	return h
}
