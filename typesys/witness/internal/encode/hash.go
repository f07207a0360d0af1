package encode

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// A hash starts as an uninterpreted function, since most questions need no more than that equal data
// gives equal sums. Its definition is bit-blasted only once a model has relied on a wrong result.

// sumKey names the hash function for data of one width.
type sumKey struct {
	algorithm ir.HashAlgorithm
	width     int
}

func (f *Frame) hash(x *ir.Hash) *term.Term {
	parts := make([]BitString, len(x.Parts))
	for i, part := range x.Parts {
		var length *term.Term
		if part.Len != nil {
			length = f.Eval(part.Len)
		}
		parts[i] = Top(f.b, f.Eval(part.Value), length)
	}
	return f.Enc.env.Hash(f, x, Pack(f.b, parts...))
}

// Sum returns the hash of data.
func (f *Frame) Sum(algorithm ir.HashAlgorithm, data BitString) *term.Term {
	b, bytes := f.b, BytesIn(f.b, data.Length)
	if algorithm == ir.Identity || data.Bits.Width() == 0 {
		return exactSum(b, algorithm, data.Bits, bytes)
	}
	fn := f.Enc.sums.Of(sumKey{algorithm, data.Bits.Width()}, algorithm.Width())
	fn.Lawful = func(args []ir.Value, _ ir.Value) ir.Value {
		all := args[0].Bytes()
		return algorithm.Sum(all[:args[1].Clamp(len(all))])
	}
	fn.Refine = func(app *term.Term, args []*term.Term, _ []ir.Value, _ ir.Value) *term.Term {
		return b.Eq(app, exactSum(b, algorithm, args[0], args[1]))
	}
	return f.Apply(fn, data.Bits, bytes)
}

// exactSum returns the hash of the first bytes of data, whose other bits are 0.
func exactSum(b *term.Builder, algorithm ir.HashAlgorithm, data, bytes *term.Term) *term.Term {
	switch algorithm {
	case ir.CRC16, ir.CRC16Custom:
		return crc(b, data, bytes, b.Int(16, 0), ir.Uint(16, 0xa001))
	case ir.CRC32, ir.CRC32Custom:
		return b.Not(crc(b, data, bytes, b.Const(ir.Ones(32)), ir.Uint(32, 0xedb88320)))
	case ir.Identity:
		first := b.Slice(b.Concat(data, b.Int(64, 0)), data.Width(), 64)
		missing := b.When(b.Lt(bytes, At(b, 8)), b.Sub(At(b, 8), bytes))
		return b.Binary(ir.Shr, first, b.Binary(ir.Shl, missing, At(b, 3)))
	}
	data = b.Concat(data, b.Int(data.Width()%16, 0))
	sum := b.Int(16, 0)
	for lo := data.Width() - 16; lo >= 0; lo -= 16 {
		word := b.Slice(data, lo, 16)
		if algorithm == ir.Xor16 {
			sum = b.Xor(sum, word)
			continue
		}
		wide := b.Add(b.Resize(sum, 17), b.Resize(word, 17))
		sum = b.Add(b.Slice(wide, 0, 16), b.Resize(b.Slice(wide, 16, 1), 16))
	}
	if algorithm == ir.Csum16 {
		return b.Not(sum)
	}
	return sum
}

func crc(b *term.Builder, data, bytes, sum *term.Term, reflected ir.Value) *term.Term {
	for i := range data.Width() / 8 {
		next := b.Xor(sum, b.Resize(b.Byte(data, At(b, i)), sum.Width()))
		for range 8 {
			next = b.Xor(b.Binary(ir.Shr, next, At(b, 1)), b.When(b.Slice(next, 0, 1), b.Const(reflected)))
		}
		sum = b.Mux(b.Lt(At(b, i), bytes), next, sum)
	}
	return sum
}
