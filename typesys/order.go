package typesys

import (
	"maps"

	"github.com/p4ifc/p4ifc/ir"
)

// The copies of a packet run concurrently, and the two runs have the same schedule. The labels of
// the state that they share hold at all times (carried.go), so a proof holds for every schedule:
// the runs make the same low accesses in the same order.
//
// That leaves the secrets that change what a schedule means. Once the switch holds two copies,
//
//   - whether a copy is made decides which storage the others get from the pool;
//   - whether a copy is sent decides when it gives its storage back, as a dropped copy does so at
//     once, and a sent one after it has been transmitted;
//   - the port of a copy decides its thread, and so whether it can overtake another copy.
//
// Each of them makes the stale fields high. The last also makes high each cell and extern instance
// that the copy, or one made from it, accesses. The label of the slot secretOrder remembers the last
// two until then, and the value of the slot copied says whether there may be a second copy.
//
// A packet without a second copy is alone in the switch, if each packet finishes before the next
// arrives. A typing notes where it relies on that (Result.Sequential), and Options.Overlapping
// does without it.
//
// Under the same assumption, some stale fields do not depend on the order of the pool. Say that no pass
// writes a field once its packet may have a second copy, and count a Leftover as a write. Then
//
//   - no copy reads the field from the storage that it takes, so only an arriving packet does;
//   - that packet takes a storage which the packet before it gave back, as the pool is last in, first out;
//   - all the storages of that earlier packet hold the same value, which the copies got from the original.
//
// So the field has the value that it would have without any copies, and the usual rules label that.
// The fields that are written after a copy are called diverging, and only they get the label of the order.

// hasCompany reports whether the switch may hold another packet or copy at the same time as c.
// The caller raises labels if so.
func (t *typer) hasCompany(c *class) bool {
	return !c.always(t.copied, false) || t.mayOverlap()
}

// mayOverlap reports whether packets may overlap, and else notes that the typing assumes they do not.
func (t *typer) mayOverlap() bool {
	t.sequential = t.sequential || !t.overlapping
	return t.overlapping
}

// raiseOrder records that f decides where c stands in the order of the threads.
func (t *typer) raiseOrder(c *class, origin *ir.Origin, f *flow) {
	if f != nil { // the value is unknown, since a constant would count as low
		t.define(c, origin, t.secretOrder, unknown(1), c.labelsOf(t.secretOrder).join(high(0, 1, f)))
	}
}

// enqueue types the wait of a copy, which s has made and set up, for its thread.
func (t *typer) enqueue(s *ir.Fork, c *class) {
	if hasSeveralThreads(s.Stage) {
		t.raiseOrder(c, s.Source(), t.labelOf(c, t.Program.ReplicaPort()))
	}
	if s.Stage.Threads == t.stage.Threads {
		return
	}
	// Other packets can fill the queue. It then drops the copy, with its storage as it is now.
	c.labels.diff(&t.allLow, t.leftovers, func(id int, _, _ *labelling) {
		slot := t.slots[id]
		if l, rose := raised(t.carried.leftovers[slot], t.label(c, slot)); rose && t.mayOverlap() {
			t.carried.leave(slot, l)
		}
	})
}

func hasSeveralThreads(stage *ir.Stage) bool { return stage.Threads != nil && stage.Threads.Count > 1 }

// orderLabels returns the labels that some bits of shared state get because c accesses them.
func (t *typer) orderLabels(c *class, origin *ir.Origin, bits int) labels {
	f := c.labelsOf(t.secretOrder).lub()
	if f == nil || !t.hasCompany(c) {
		return nil
	}
	return t.passing(high(0, bits, f), origin)
}

// reorderPool records that f may decide which storage later packets get. Storage comes from a
// pool, last in and first out, so a stale field may then tell.
func (t *typer) reorderPool(c *class, origin *ir.Origin, f *flow) {
	if f == nil || !t.hasCompany(c) {
		return
	}
	f = f.through(origin, t.stage, true)
	t.carried.pool.order = lub(t.carried.pool.order, f)
	everyField := t.hasLinks || t.mayOverlap() // a network has a pool for each switch
	for id, slot := range t.slots {
		if t.leftovers.has(id) && (everyField || t.carried.pool.diverging[slot]) {
			t.carried.leave(slot, high(0, slot.Bits, f))
		}
	}
}

// poolLabels is what is known of the pool of storage. One packet may change the order of the pool and
// another one make a field diverge, so both are collected over all input cases.
type poolLabels struct {
	order     *flow
	diverging map[*ir.Slot]bool
}

func newPoolLabels() *poolLabels { return &poolLabels{diverging: map[*ir.Slot]bool{}} }

// noteWrite records that c writes a field whose stale value matters.
func (t *typer) noteWrite(c *class, slot *ir.Slot) {
	if !t.carried.pool.diverging[slot] && !c.always(t.copied, false) {
		t.carried.pool.diverging[slot] = true
	}
}

// joinPool adds what a job has found of the pool to c, and reports whether the label of a field rose.
func (c carried) joinPool(other *poolLabels) (rose bool) {
	c.pool.order = lub(c.pool.order, other.order)
	maps.Copy(c.pool.diverging, other.diverging)
	for slot := range c.pool.diverging {
		rose = rise(c.leftovers, slot, high(0, slot.Bits, c.pool.order)) || rose
	}
	return rose
}
