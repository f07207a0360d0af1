package typesys

import "slices"

// liveness says which slots matter at a program point (slicing.go). The type of a slot that is not live
// may be out of date, since nothing reads it. A slot that is live but not tested needs its label, but its
// value may be forgotten.
type liveness struct{ live, tested slotSet }

func (m *model) newLiveness() *liveness {
	return &liveness{newSlotSet(len(m.slots)), newSlotSet(len(m.slots))}
}

func (l *liveness) clone() *liveness { return &liveness{slices.Clone(l.live), slices.Clone(l.tested)} }

func (l *liveness) addAll(other *liveness) bool {
	moreLive := l.live.addAll(other.live)
	moreTested := l.tested.addAll(other.tested)
	return moreLive || moreTested
}

func (l *liveness) copyFrom(other *liveness) {
	copy(l.live, other.live)
	copy(l.tested, other.tested)
}

// slotSet is a set of slot IDs, sized to whole branches of a vector.
type slotSet []uint64

func newSlotSet(size int) slotSet {
	return make(slotSet, (size+branchSpan-1)/branchSpan*(branchSpan/64))
}

func (s slotSet) has(i int) bool { return s[i/64]>>(i%64)&1 == 1 }
func (s slotSet) add(i int)      { s[i/64] |= 1 << (i % 64) }
func (s slotSet) remove(i int)   { s[i/64] &^= 1 << (i % 64) }

// addAll adds the members of t, and reports whether any was new.
func (s slotSet) addAll(t slotSet) bool {
	var grew uint64
	for i, word := range t {
		grew |= word &^ s[i]
		s[i] |= word
	}
	return grew != 0
}

func (s slotSet) ofLeaf(base int) uint16 { return uint16(s[base/64] >> (base % 64)) }

func (s slotSet) noneOfBranch(b int) bool {
	w := s[b*(branchSpan/64):]
	return w[0]|w[1]|w[2]|w[3] == 0
}
