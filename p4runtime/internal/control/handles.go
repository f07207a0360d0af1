package control

import "slices"

// handles holds things under the numbers that BMv2 gives them: the lowest that is free.
// A thing is replaced and never changed in place, so that clones can share it.
type handles[T any] struct {
	items []*T  // nil where a handle is free
	free  []int // ascending
}

func (h *handles[T]) clone() handles[T] {
	return handles[T]{slices.Clone(h.items), slices.Clone(h.free)}
}

func (h *handles[T]) len() int { return len(h.items) - len(h.free) }

func (h *handles[T]) add(item *T) int {
	if len(h.free) == 0 {
		h.items = append(h.items, item)
		return len(h.items) - 1
	}
	handle := h.free[0]
	h.free = h.free[1:]
	h.items[handle] = item
	return handle
}

// get returns nil if nothing has the handle.
func (h *handles[T]) get(handle int) *T {
	if handle < 0 || handle >= len(h.items) {
		return nil
	}
	return h.items[handle]
}

func (h *handles[T]) remove(handle int) {
	at, _ := slices.BinarySearch(h.free, handle)
	h.free = slices.Insert(h.free, at, handle)
	h.items[handle] = nil
}

// without returns a new list that lacks handle.
func without(list []int, handle int) []int {
	return slices.DeleteFunc(slices.Clone(list), func(other int) bool { return other == handle })
}
