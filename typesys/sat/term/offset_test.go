package term_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// offset returns a variable of some bits, as wide as m's terms. Its value is at one of the
// places where a sum changes its sign, leaves a window, or wraps.
func (m *maker) offset(bits int) known {
	base := rapid.SampledFrom([]uint64{0, 0, 8, 16, 1 << 16, 1 << (bits - 1)}).Draw(m.T, "base")
	x := known{m.b.Var(bits), ir.Uint(bits, base+uint64(rapid.Int64Range(-3, 3).Draw(m.T, "by")))}
	m.pinned = append(m.pinned, m.b.Eq(x.Term, m.b.Const(x.want)))
	return known{m.b.Resize(x.Term, m.width), x.want.Resize(m.width)}
}

// Sums of offsets are compared in a few bits, which other terms are too narrow or too wide to set off.
func TestOffsetsKeepTheirValues(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		b := term.NewBuilder()
		m := &maker{T: r, b: b, width: rapid.SampledFrom([]int{33, 44, 44, 62}).Draw(r, "width")}
		var pool []known
		for _, bits := range []int{1, 2, 3, 16, 17, 31, 31, m.width - 2, m.width - 2, m.width} {
			pool = append(pool, m.offset(bits))
		}
		operand := func() known {
			if rapid.IntRange(0, 5).Draw(r, "constant") == 0 {
				v := m.number(m.width)
				return known{b.Const(v), v}
			}
			return pool[int(rapid.Uint32().Draw(r, "operand")*2654435761>>8)%len(pool)]
		}
		bytes, sign := ir.Uint(40, 0x1122334455), ir.Uint(m.width, 1<<(m.width-1))
		var right []*term.Term
		expect := func(k known) { right = append(right, b.Eq(k.Term, b.Const(k.want))) }
		for range 16 {
			next := m.binary(rapid.SampledFrom([]ir.Op{ir.Add, ir.Sub}).Draw(r, "op"), operand(), operand())
			if rapid.Bool().Draw(r, "mux") {
				next = m.mux(m.slice(m.offset(1), 0, 1), operand(), operand())
			}
			for _, other := range pool {
				expect(m.binary(ir.Eq, next, other))
				expect(m.binary(ir.Lt, next, other))
				expect(m.binary(ir.Lt, other, next))
				expect(known{b.SignedLt(next.Term, other.Term), ir.Lt.Apply(ir.Xor.Apply(next.want, sign), ir.Xor.Apply(other.want, sign))})
				index := m.binary(ir.Sub, next, other)
				picked := known{b.Byte(b.Const(bytes), index.Term), ir.Zero(8)}
				if i := index.want.Clamp(5); i < 5 {
					picked.want = bytes.Slice(8*(4-i), 8)
				}
				expect(picked)
			}
			if most := b.SignedMax(next.Term); !next.want.Bit(m.width-1) && next.want.Uint64() > most {
				r.Fatalf("a term that is never above %d is %v", most, next.want)
			}
			pool = append(pool, next)
		}
		// All variables are pinned, so there is a model just if each term has its value.
		if found, err := term.NewSolver(b, 10_000_000).Solve(t.Context(), b.And(m.pinned...), b.And(right...)); !found {
			r.Fatalf("a term has a wrong value (%v)", err)
		}
	})
}
