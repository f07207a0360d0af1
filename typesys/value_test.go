package typesys

import (
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

func TestRangeOfASaturatingSum(t *testing.T) {
	for most, sinks := range map[uint64]string{100: "", 128: "shown"} {
		x := newToy(t)
		a, b, secret, shown := x.public("a", 8), x.public("b", 8), x.secret("secret", 8), x.public("shown", 8)
		wrapped, sum := x.prog.NewSlot("wrapped", 8), x.prog.NewSlot("sum", 8)
		x.given(within(a, 0, most), within(b, 0, most))
		x.wantSinks(sinks,
			set(wrapped, ir.NewBinary(ir.Add, a, b)),
			set(sum, ir.NewMux(ir.NewBinary(ir.Lt, wrapped, a), ir.NewConst(8, 255), wrapped)),
			when(within(sum, 201, 255), set(shown, secret)),
		)
	}
}

func TestCopiesCancel(t *testing.T) {
	for op, sinks := range map[ir.Op]string{ir.Xor: "", ir.Sub: "", ir.Add: "shown"} {
		x := newToy(t)
		secret, shown, copied := x.secret("secret", 8), x.public("shown", 8), x.prog.NewSlot("copied", 8)
		x.wantSinks(sinks, set(copied, secret), set(shown, ir.NewBinary(op, copied, secret)))
	}
}

func TestMaskThatIsTakenOffAgain(t *testing.T) {
	for between, sinks := range map[bool]string{false: "", true: "shown"} {
		x := newToy(t)
		key, data, shown, masked := x.secret("key", 8), x.public("data", 8), x.public("shown", 8), x.prog.NewSlot("masked", 8)
		body := []ir.Stmt{set(masked, ir.NewBinary(ir.Xor, data, key))}
		if between {
			body = append(body, set(key, with(key, ir.Add, 1)))
		}
		x.wantSinks(sinks, append(body, set(shown, ir.NewBinary(ir.Xor, masked, key)))...)
	}
}
