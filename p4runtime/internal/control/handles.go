package control

import (
	"slices"

	"github.com/p4ifc/p4ifc/p4runtime/internal/undo"
)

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

func (h *handles[T]) add(log *undo.Log, item *T) int {
	handle := len(h.items)
	if len(h.free) > 0 {
		handle, h.free = h.free[0], h.free[1:]
		h.items[handle] = item
	} else {
		h.items = append(h.items, item)
	}
	log.Add(func() { h.remove(nil, handle) })
	return handle
}

func (h *handles[T]) replace(log *undo.Log, handle int, item *T) {
	old := h.items[handle]
	h.items[handle] = item
	log.Add(func() { h.items[handle] = old })
}

// get returns nil if nothing has the handle.
func (h *handles[T]) get(handle int) *T {
	if handle < 0 || handle >= len(h.items) {
		return nil
	}
	return h.items[handle]
}

func (h *handles[T]) remove(log *undo.Log, handle int) {
	at, _ := slices.BinarySearch(h.free, handle)
	h.free = slices.Insert(h.free, at, handle)
	h.replace(log, handle, nil)
	log.Add(func() { h.free = slices.Delete(h.free, at, at+1) })
}

// without returns a new list that lacks handle.
func without(list []int, handle int) []int {
	return slices.DeleteFunc(slices.Clone(list), func(other int) bool { return other == handle })
}
