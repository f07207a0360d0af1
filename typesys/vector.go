package typesys

import "slices"

// vector is a copy-on-write array of pointers, indexed by slot. Clones share the nodes that neither has
// changed. That makes a branch cheap, and lets a merge visit only the differences.
type vector[T any] struct {
	owner *owner // may change in place the nodes that it made
	top   []*branch[T]
}

const (
	fanout     = 16
	branchSpan = fanout * fanout
)

type owner struct{ _ byte }

type branch[T any] struct {
	owner  *owner
	leaves [fanout]*leaf[T]
}

type leaf[T any] struct {
	owner *owner
	cells [fanout]*T
}

func newVector[T any](size int) vector[T] {
	v := vector[T]{top: make([]*branch[T], (size+branchSpan-1)/branchSpan)}
	empty, emptyLeaf := &branch[T]{}, &leaf[T]{}
	for i := range empty.leaves {
		empty.leaves[i] = emptyLeaf
	}
	for i := range v.top {
		v.top[i] = empty
	}
	return v
}

func (v *vector[T]) get(i int) *T {
	return v.top[i/branchSpan].leaves[i/fanout%fanout].cells[i%fanout]
}

func (v *vector[T]) set(i int, x *T) {
	if v.get(i) == x {
		return
	}
	if v.owner == nil {
		v.owner, v.top = new(owner), slices.Clone(v.top)
	}
	b := &v.top[i/branchSpan]
	if (*b).owner != v.owner {
		*b = &branch[T]{v.owner, (*b).leaves}
	}
	l := &(*b).leaves[i/fanout%fanout]
	if (*l).owner != v.owner {
		*l = &leaf[T]{v.owner, (*l).cells}
	}
	(*l).cells[i%fanout] = x
}

func (v *vector[T]) clone() vector[T] {
	v.owner = nil
	return *v
}

// diff visits the slots of among in which v and w differ. visit may set that slot.
func (v *vector[T]) diff(w *vector[T], among slotSet, visit func(i int, x, y *T)) {
	for bi := range v.top {
		a, b := v.top[bi], w.top[bi]
		if a == b || among.noneOfBranch(bi) {
			continue
		}
		for li := range fanout {
			x, y := a.leaves[li], b.leaves[li]
			if x == y {
				continue
			}
			base := bi*branchSpan + li*fanout
			for i, mask := 0, among.ofLeaf(base); mask != 0; i, mask = i+1, mask>>1 {
				if mask&1 == 1 && x.cells[i] != y.cells[i] {
					visit(base+i, x.cells[i], y.cells[i])
				}
			}
		}
	}
}
