package ir

import (
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

// Value is a bit vector of any width. Values are immutable and comparable with ==.
// Bit 0 is the least significant, and a boolean is a Value of width 1.
type Value struct {
	width int
	low   uint64
	high  string // the bits above the 64th, big-endian, without leading zero bytes
}

// Uint returns n cut to width bits.
func Uint(width int, n uint64) Value {
	if width < 64 {
		n &= 1<<width - 1
	}
	return Value{width: width, low: n}
}

// Bool returns 1 or 0, one bit wide.
func Bool(b bool) Value {
	if b {
		return Value{width: 1, low: 1}
	}
	return Value{width: 1}
}

// Zero returns width bits of 0.
func Zero(width int) Value { return Value{width: width} }

// Ones returns width bits of 1.
func Ones(width int) Value {
	if width <= 64 {
		return Uint(width, ^uint64(0))
	}
	return Big(width, big.NewInt(-1))
}

// Big returns n modulo 2^width, so a negative n is in two's complement.
func Big(width int, n *big.Int) Value {
	if n.IsUint64() {
		return Uint(width, n.Uint64())
	}
	if n.Sign() < 0 || n.BitLen() > width {
		mask := new(big.Int).Lsh(big.NewInt(1), uint(width))
		n = mask.And(n, mask.Sub(mask, big.NewInt(1)))
	}
	return Bytes(width, n.Bytes())
}

// Bytes returns the big-endian number in b, cut to width bits.
func Bytes(width int, b []byte) Value {
	size := (width + 7) / 8
	b = b[max(0, len(b)-size):]
	split := max(0, len(b)-8)
	var low uint64
	for _, c := range b[split:] {
		low = low<<8 | uint64(c)
	}
	v := Uint(width, low)
	if split > 0 {
		high := []byte(string(b[:split]))
		if len(b) == size {
			high[0] &= 0xff >> (size*8 - width)
		}
		v.high = strings.TrimLeft(string(high), "\x00")
	}
	return v
}

// Width returns the number of bits.
func (v Value) Width() int { return v.width }

// Uint64 returns the low 64 bits.
func (v Value) Uint64() uint64 { return v.low }

// Clamp returns v as an int, or limit if v is larger.
func (v Value) Clamp(limit int) int {
	if v.high != "" || v.low > uint64(limit) {
		return limit
	}
	return int(v.low)
}

// IsZero reports whether every bit is 0.
func (v Value) IsZero() bool { return v.low == 0 && v.high == "" }

// BitLen returns the number of bits that v needs.
func (v Value) BitLen() int {
	if v.high == "" {
		return bits.Len64(v.low)
	}
	return 56 + 8*len(v.high) + bits.Len8(v.high[0])
}

// Bit reports whether bit i is 1.
func (v Value) Bit(i int) bool {
	if i < 64 {
		return v.low>>i&1 == 1
	}
	at := len(v.high) - 1 - (i-64)/8
	return at >= 0 && v.high[at]>>(i%8)&1 == 1
}

// Bytes returns v big-endian, padded on the left to whole bytes.
func (v Value) Bytes() []byte {
	b := make([]byte, (v.width+7)/8)
	for i := range min(8, len(b)) {
		b[len(b)-1-i] = byte(v.low >> (8 * i))
	}
	if v.high != "" {
		copy(b[len(b)-8-len(v.high):], v.high)
	}
	return b
}

// Big returns v as an unsigned number.
func (v Value) Big() *big.Int {
	if v.high == "" {
		return new(big.Int).SetUint64(v.low)
	}
	return new(big.Int).SetBytes(v.Bytes())
}

// Cmp compares v and w as unsigned numbers, and returns -1, 0 or 1.
func (v Value) Cmp(w Value) int {
	switch {
	case len(v.high) < len(w.high):
		return -1
	case len(v.high) > len(w.high):
		return 1
	case v.high != w.high:
		return strings.Compare(v.high, w.high)
	case v.low < w.low:
		return -1
	case v.low > w.low:
		return 1
	}
	return 0
}

// Resize cuts v or extends it with zeros.
func (v Value) Resize(width int) Value {
	switch {
	case width >= v.width:
		v.width = width
		return v
	case width <= 64 || v.high == "":
		return Uint(width, v.low)
	}
	return Bytes(width, v.Bytes())
}

// Slice returns width bits, starting at bit lo.
func (v Value) Slice(lo, width int) Value {
	if v.high == "" {
		return Uint(width, v.low>>lo)
	}
	n := v.Big()
	return Big(width, n.Rsh(n, uint(lo)))
}

// Not returns the complement.
func (v Value) Not() Value { return Xor.Apply(v, Ones(v.width)) }

// String returns v in decimal if it is small, else in hexadecimal.
func (v Value) String() string {
	if v.BitLen() <= 10 {
		return strconv.FormatUint(v.low, 10)
	}
	return "0x" + v.Big().Text(16)
}
