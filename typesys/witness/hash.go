package witness

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// hashedPayload bounds the payloads that a witness may hash.
const hashedPayload = 64

// tokenBits is the width of a number that stands for a payload, or for the state of an
// object. It tells apart more of them than any encoding mentions.
const tokenBits = 32

func (f *frame) hash(x *ir.Hash) *term.Term {
	parts := make([]bitString, len(x.Parts))
	for i, part := range x.Parts {
		var length *term.Term
		if part.Len != nil {
			length = f.eval(part.Len)
		}
		parts[i] = f.top(f.eval(part.Value), length)
	}
	data := f.pack(parts)
	custom := x.Algorithm == ir.CRC16Custom || x.Algorithm == ir.CRC32Custom
	if f.proof != nil && (custom || x.Payload) {
		args := []*term.Term{data.bits, f.bytesIn(data.length)}
		if x.Payload {
			args = append(args, f.payloadToken(x))
		}
		return f.call(f.fn(funcKey{role: "hash", owner: site{f.stmt, x}}, x.Width()), f.operands(x, args...))
	}
	if x.Payload {
		data.length = f.Binary(ir.Shl, f.bytesIn(data.length), f.at(3))
		data = f.pack([]bitString{data, f.boundedPayload()})
	}
	return f.sum(x, x.Algorithm, data)
}

func (f *frame) boundedPayload() bitString {
	length := f.Sub(f.buffer.length, f.cursor)
	f.require(f.Implies(f.executed(), f.Le(length, f.at(hashedPayload))))
	bytes := make([]*term.Term, hashedPayload)
	for i := range bytes {
		bytes[i] = f.buffer.at(f.Add(f.cursor, f.at(i)))
	}
	return f.top(f.Concat(bytes...), f.Binary(ir.Shl, length, f.at(3)))
}

// hashed is a payload that the first run has hashed.
type hashed struct {
	path
	token *term.Term
}

// payloadToken stands for the bytes after the cursor. The second run gets the token of
// the first unless their bytes differ.
func (f *frame) payloadToken(x *ir.Hash) *term.Term {
	token, at := f.Var(tokenBits), site{f.stmt, x}
	first, twinned := f.pass.hashed[at]
	if !twinned {
		if f.pass.hashed == nil {
			f.pass.hashed = map[site]hashed{}
		}
		f.pass.hashed[at] = hashed{f.path, token}
		return token
	}
	buffers, cursors := both[*buffer]{first.buffer, f.buffer}, both[*term.Term]{first.cursor, f.cursor}
	return f.Mux(f.Or(f.restLengthsDiffer(buffers, cursors), f.restsDiffer(buffers, cursors)), token, first.token)
}

// sum returns the hash of data. Its circuit is built only once a model has needed a wrong result.
func (f *frame) sum(part any, algorithm ir.HashAlgorithm, data bitString) *term.Term {
	e, bytes := f.encoding, f.bytesIn(data.length)
	if algorithm == ir.Identity || data.bits.Width() == 0 {
		return e.exactSum(algorithm, data.bits, bytes)
	}
	fn := e.fn(funcKey{role: "sum", owner: algorithm, index: data.bits.Width()}, algorithm.Width())
	fn.Lawful = func(args []ir.Value, _ ir.Value) ir.Value {
		all := args[0].Bytes()
		return algorithm.Sum(all[:args[1].Clamp(len(all))])
	}
	fn.Refine = func(app *term.Term, args []*term.Term, _ []ir.Value, _ ir.Value) *term.Term {
		return e.Eq(app, e.exactSum(algorithm, args[0], args[1]))
	}
	return e.call(fn, f.operands(part, data.bits, bytes))
}

// exactSum returns the hash of the first bytes of data, whose other bits are 0.
func (e *encoding) exactSum(algorithm ir.HashAlgorithm, data, bytes *term.Term) *term.Term {
	switch algorithm {
	case ir.CRC16, ir.CRC16Custom:
		return e.crc(data, bytes, e.Int(16, 0), ir.Uint(16, 0xa001))
	case ir.CRC32, ir.CRC32Custom:
		return e.Not(e.crc(data, bytes, e.Const(ir.Ones(32)), ir.Uint(32, 0xedb88320)))
	case ir.Identity:
		first := e.Slice(e.Concat(data, e.Int(64, 0)), data.Width(), 64)
		missing := e.When(e.Lt(bytes, e.at(8)), e.Sub(e.at(8), bytes))
		return e.Binary(ir.Shr, first, e.Binary(ir.Shl, missing, e.at(3)))
	}
	data = e.Concat(data, e.Int(data.Width()%16, 0))
	sum := e.Int(16, 0)
	for lo := data.Width() - 16; lo >= 0; lo -= 16 {
		word := e.Slice(data, lo, 16)
		if algorithm == ir.Xor16 {
			sum = e.Xor(sum, word)
			continue
		}
		wide := e.Add(e.Resize(sum, 17), e.Resize(word, 17))
		sum = e.Add(e.Slice(wide, 0, 16), e.Resize(e.Slice(wide, 16, 1), 16))
	}
	if algorithm == ir.Csum16 {
		return e.Not(sum)
	}
	return sum
}

func (e *encoding) crc(data, bytes, crc *term.Term, reflected ir.Value) *term.Term {
	for i := range data.Width() / 8 {
		next := e.Xor(crc, e.Resize(e.Byte(data, e.at(i)), crc.Width()))
		for range 8 {
			next = e.Xor(e.Binary(ir.Shr, next, e.at(1)), e.When(e.Slice(next, 0, 1), e.Const(reflected)))
		}
		crc = e.Mux(e.Lt(e.at(i), bytes), next, crc)
	}
	return crc
}
