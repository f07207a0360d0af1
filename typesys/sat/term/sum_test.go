package term

import "testing"

// What is left of a choice between two offsets from the packet's end is near, and so is compared in a few bits.
func TestAtomOfBothArmsComesOutOfAMux(t *testing.T) {
	const width = 48
	b := NewBuilder()
	length := b.Resize(b.Var(32), width)
	offset := func() *Term { return b.Add(length, b.Resize(b.Var(8), width)) }
	far, _ := b.sumOf(b.Sub(b.Mux(b.Var(1), offset(), b.Add(offset(), b.Int(width, 1))), length)).split()
	if len(far.parts) > 0 {
		t.Errorf("%d far atoms are left", len(far.parts))
	}
}
