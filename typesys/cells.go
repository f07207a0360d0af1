package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// A register or a meter is often split by port, tenant or zone, so its cells are labelled
// separately. A store raises the labels of the cells that its index can name, and a load reads the
// labels of the cells that its index can name:
//
//	r.write(port, secret);      where port is 1: cell 1 is high from now on, and no other
//	r.read(x, port);            x is high where port is 1, and low elsewhere
//
// The invariant is that two runs which have made the same accesses agree on every low bit of every
// cell. A store keeps it in each of two cases:
//
//   - The pc and the index are low. Both runs then write the same cell, and the bits in which the
//     two values may differ become high in that cell.
//   - Otherwise the runs may write different cells, or only one may write. The write of each run is
//     typed in some state, so all of the cell that it names becomes high.
//
// A load with a low index reads the same cell in both runs, so that cell's labels bound the result.
// With a high index the whole result is high. As the labels hold at all times and not just between
// packets, the argument takes one access at a time, and holds for every interleaving of them.

// array is a register or a meter. One of its fields is set.
type array struct {
	register *ir.Register
	meter    *ir.Meter
}

// indexBits is the width at which indices are compared. No array has more cells than that can
// number, and an index has been checked before it is used, so cutting it to this width loses nothing.
const indexBits = 32

// cube is the cells whose index has the bits of value where mask is 1. A few cubes describe a
// range, or every fourth cell. Unlike a valueset.Set, a cube means the same in every domain.
type cube struct{ value, mask uint32 }

// everyCell is the cube of all cells.
var everyCell = cube{}

// cubeOf returns the cube of a mask of indexBits bits.
func cubeOf(m ir.Match) cube { return cube{uint32(m.A.Uint64()), uint32(m.B.Uint64())} }

func (a cube) overlaps(b cube) bool { return (a.value^b.value)&a.mask&b.mask == 0 }

func (a cube) match() ir.Match {
	return ir.Masked(ir.Uint(indexBits, uint64(a.value)), ir.Uint(indexBits, uint64(a.mask)))
}

// labelledCells says that some cells have at least these labels.
type labelledCells struct {
	cube
	labels labels
}

// cellLabels has the labels of the cells of each array. A cell has the join of all that cover it.
type cellLabels map[array][]labelledCells

// maxLabelledCubes bounds the list of one array. What comes after that is raised in every cell.
const maxLabelledCubes = 2048

// raise joins l into the labels of some cells, and reports whether that changed the list.
func (all cellLabels) raise(a array, cells cube, l labels) bool {
	if len(l) == 0 {
		return false
	}
	list := all[a]
	i := slices.IndexFunc(list, func(old labelledCells) bool { return old.cube == cells })
	switch {
	case i < 0 && len(list) >= maxLabelledCubes && cells != everyCell:
		return all.raise(a, everyCell, l)
	case i < 0:
		all[a] = append(list, labelledCells{cells, l})
		return true
	}
	joined, rose := raised(list[i].labels, l)
	list[i].labels = joined
	return rose
}

// join raises all to other, and reports whether that changed it.
func (all cellLabels) join(other cellLabels) (rose bool) {
	for a, list := range other {
		for _, part := range list {
			rose = all.raise(a, part.cube, part.labels) || rose
		}
	}
	return rose
}

// overlapping returns the part of an array's list that bears on some cells.
func (all cellLabels) overlapping(a array, cells []cube) []labelledCells {
	var found []labelledCells
	for _, part := range all[a] {
		if slices.ContainsFunc(cells, part.overlaps) {
			found = append(found, part)
		}
	}
	return found
}

// cellRead is a look at the labels that earlier rounds have given to some cells.
type cellRead struct {
	array
	cells valueset.Set
}

// indices returns a set that holds every value of index in the states. A nil index, as that of a
// direct meter, may name any cell.
func (t *stateTypes) indices(index ir.Expr, states ...*state) valueset.Set {
	if index == nil {
		return valueset.Full
	}
	index = ir.Resize(index, indexBits)
	all := valueset.Empty
	for _, s := range states {
		all = t.either(all, t.setOf(t.value(s, index)))
	}
	return all
}

// cubesOf returns cubes that together hold a set of indices.
func (d *domain) cubesOf(indices valueset.Set) []cube {
	cubes, known := d.cellCubes[indices]
	if !known {
		for _, m := range d.cubes(indices, indexBits) {
			cubes = append(cubes, cubeOf(m))
		}
		d.cellCubes[indices] = cubes
	}
	return cubes
}

// highCells returns the labelled cells among some indices: from earlier rounds, and from this job.
func (t *typer) highCells(a array, indices valueset.Set) []labelledCells {
	cubes := t.cubesOf(indices)
	t.cellReads[cellRead{a, indices}] = true
	return append(t.earlierCells.overlapping(a, cubes), t.carried.cells.overlapping(a, cubes)...)
}

func joinOfCells(parts []labelledCells) (l labels) {
	for _, part := range parts {
		l, _ = raised(l, part.labels)
	}
	return l
}

// raiseCells joins l into the labels of every cell that index may name in c.
func (t *typer) raiseCells(a array, index ir.Expr, c *class, l labels) {
	if len(l) == 0 {
		return
	}
	for _, cells := range t.cubesOf(t.indices(index, c.states...)) {
		t.carried.cells.raise(a, cells, l)
	}
}

// readCells types a read of a cell in each class. It calls read with each class, or each part of
// one, and with the labels of what that gets.
//
// If a low index names high cells in some runs and low cells in others, the class is first split by
// the index. That is a low branch, and lets a later test of the port tell which cells were read.
func (t *typer) readCells(a array, index ir.Expr, classes []*class, after *liveness, read func(*class, labels)) []*class {
	var splitOff []*class
	for _, c := range classes {
		parts := t.highCells(a, t.indices(index, c.states...))
		if len(parts) > 0 && index != nil && c.pc == nil && t.labelOf(c, index) == nil {
			if low := t.splitByCells(c, index, parts); low != nil {
				read(low, nil)
				splitOff = append(splitOff, low)
			}
		}
		read(c, joinOfCells(parts))
	}
	if len(splitOff) == 0 {
		return classes
	}
	return t.meet(append(classes, splitOff...), after)
}

// splitByCells leaves c the runs in which index names one of some cells, and returns a class of the
// other runs. If there are not runs of both kinds, it leaves c as it is and returns nil.
func (t *typer) splitByCells(c *class, index ir.Expr, cells []labelledCells) *class {
	var matches ir.Set
	for _, part := range cells {
		matches = append(matches, part.match())
	}
	index, set := ir.Resize(index, indexBits), t.covering(matches)
	var inside, outside []*state
	for _, s := range cloneStates(c.states) {
		yes, no := t.refineIn(s, index, set)
		if yes != nil {
			inside = append(inside, yes)
		}
		if no != nil {
			outside = append(outside, no)
		}
	}
	if len(inside) == 0 || len(outside) == 0 {
		return nil
	}
	c.states = inside
	return c.part(outside)
}

func (t *typer) load(s *ir.Load, classes []*class, after *liveness) []*class {
	for _, c := range classes {
		t.raiseCells(array{register: s.Register}, s.Index, c, t.orderLabels(c, s.Source(), s.Register.Bits))
	}
	return t.readCells(array{register: s.Register}, s.Index, classes, after, func(c *class, l labels) {
		t.write(c, s.Source(), s.Dst, l.join(high(0, s.Dst.Bits, t.labelOf(c, s.Index))))
		for _, state := range c.states {
			state.set(s.Dst, t.cellValue(s, state))
		}
	})
}

func (t *typer) store(s *ir.Store, c *class) {
	l := t.label(c, s.Value).join(high(0, s.Register.Bits, lub(t.labelOf(c, s.Index), c.pc)))
	t.raiseCells(array{register: s.Register}, s.Index, c, t.passing(l, s.Source()).join(t.orderLabels(c, s.Source(), s.Register.Bits)))
	if t.seeks(s.Register) {
		t.noteStore(s, c)
	}
}

// measure types a charge to a meter as a store to its bucket, followed by a load from it.
func (t *typer) measure(s *ir.Measure, classes []*class, after *liveness) []*class {
	const red = 2
	meter := array{meter: s.Meter}
	for _, c := range classes {
		charged := high(0, s.Dst.Bits, lub(t.labelOf(c, s.Index, s.Cost), c.pc))
		t.raiseCells(meter, s.Index, c, t.passing(charged, s.Source()).join(t.orderLabels(c, s.Source(), s.Dst.Bits)))
	}
	colours := t.Match(0, ir.Between(ir.Zero(s.Dst.Bits), ir.Uint(s.Dst.Bits, red)))
	return t.readCells(meter, s.Index, classes, after, func(c *class, l labels) {
		t.define(c, s.Source(), s.Dst, t.fresh(s.Dst.Bits, colours), l)
	})
}
