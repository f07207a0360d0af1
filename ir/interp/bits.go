package interp

import "github.com/p4ifc/p4ifc/ir"

// ReadBits returns width bits of data, starting offset bits into it. Bits past the end are 0.
func ReadBits(data []byte, offset, width int) ir.Value {
	first, end := offset/8, (offset+width+7)/8
	spare := end*8 - offset - width
	if end-first <= 8 {
		var n uint64
		for i := first; i < end; i++ {
			n <<= 8
			if i < len(data) {
				n |= uint64(data[i])
			}
		}
		return ir.Uint(width, n>>spare)
	}
	window := make([]byte, end-first)
	copy(window, data[min(first, len(data)):])
	return ir.Bytes(width+spare, window).Slice(spare, width)
}

// bitWriter joins values bit by bit, and fills the last byte with zeros.
type bitWriter struct {
	data []byte
	bits int
}

// write appends the top n bits of v.
func (w *bitWriter) write(v ir.Value, n int) {
	for top := v.Width(); n > 0; {
		chunk := min(n, 64)
		top, n = top-chunk, n-chunk
		w.writeWord(v.Slice(top, chunk).Uint64(), chunk)
	}
}

func (w *bitWriter) writeWord(word uint64, n int) {
	for n > 0 {
		free := 8 - w.bits%8
		if free == 8 {
			w.data = append(w.data, 0)
		}
		chunk := min(n, free)
		n, w.bits = n-chunk, w.bits+chunk
		w.data[len(w.data)-1] |= byte(word>>n&(1<<chunk-1)) << (free - chunk)
	}
}
