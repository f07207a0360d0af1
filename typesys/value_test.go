package typesys

import (
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

func TestFewValuesAreTypedApart(t *testing.T) {
	for bits, sinks := range map[int]string{2: "", 8: "shown"} {
		x := newToy(t)
		colour, limit, secret, shown := x.public("colour", bits), x.public("limit", bits), x.secret("secret", 8), x.public("shown", 8)
		held, less := x.prog.NewSlot("held", 8), ir.NewBinary(ir.Lt, colour, limit)
		x.wantSinks(sinks, when(less, set(held, secret)), when(ir.NewNot(less), set(shown, held)))
	}
}

func TestBitsThatASecretBranchLeavesAlone(t *testing.T) {
	x := newToy(t)
	secret, v := x.secret("secret", 8), x.public("v", 4)
	top := ir.NewSlice(v, 2, 2)
	g := x.typed(when(with(secret, ir.Eq, 1), set(v, concat(top, top))))
	g.want(0, v, interval(4, 0, 15), "LLHH")
}

func TestArmsThatDoTheSame(t *testing.T) {
	for n, sinks := range map[uint64]string{1: "", 2: "shown"} {
		x := newToy(t)
		secret, data, shown := x.secret("secret", 8), x.public("data", 8), x.public("shown", 8)
		x.wantSinks(sinks, ifElse(with(secret, ir.Eq, 1), set(shown, with(data, ir.Add, 1)), set(shown, with(data, ir.Add, n))))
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
