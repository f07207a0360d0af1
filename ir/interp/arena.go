package interp

// arena hands out slices of a chunk, so that a replay of a small run allocates nothing.
type arena[T any] struct {
	chunk []T
	used  int
}

// maxChunk bounds the elements that a chunk has beyond those of one request.
const maxChunk = 1 << 12

// take returns n elements, which may hold anything.
func (a *arena[T]) take(n int) []T {
	if a.used+n > len(a.chunk) {
		a.chunk, a.used = make([]T, max(n, min(2*len(a.chunk)+n, maxChunk))), 0
	}
	a.used += n
	return a.chunk[a.used-n : a.used : a.used]
}

func (a *arena[T]) clone(items []T) []T {
	fresh := a.take(len(items))
	copy(fresh, items)
	return fresh
}

// push appends item to items, which it moves into the arena if they are full.
func (a *arena[T]) push(items []T, item T) []T {
	if len(items) == cap(items) {
		items = append(a.take(2*len(items) + 1)[:0], items...)
	}
	return append(items, item)
}

// reset lets the arena hand out its chunk again.
func (a *arena[T]) reset() { a.used = 0 }
