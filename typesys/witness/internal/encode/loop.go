package encode

import (
	"fmt"
	"strconv"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// A parser loop is unrolled a few times, and the Environment decides what happens to runs that need more
// laps. A proof covers them with a loop invariant. This file has the operations that it needs for that.

func (f *Frame) loop(s *ir.Loop) {
	f.mergePath()
	for lap := range f.Enc.Laps {
		f.Lap(s, strconv.Itoa(lap))
	}
	if f.guard != f.b.False {
		f.Enc.env.MoreLaps(f, s)
	}
}

// Lap runs the loop's body once. The name tells this lap from the others.
func (f *Frame) Lap(s *ir.Loop, name string) {
	outer := f.laps
	f.laps = outer + "." + name
	f.exec([]ir.Stmt{s.Lap})
	f.stmt = s
	f.mergePath()
	f.laps = outer
}

// Get returns the value of a slot on the paths that lead here.
func (f *Frame) Get(s *ir.Slot) *term.Term { return f.get(s) }

// GiveUp ends the paths that lead here, as not modelled.
func (f *Frame) GiveUp() { f.abort(false) }

// RuleOut leaves out the runs that get here.
func (f *Frame) RuleOut() {
	f.Enc.Require(f.b.Not(f.Executed()))
	f.guard = f.b.False
}

// Laps is what the laps of a loop can change.
type Laps struct {
	Slots    []*ir.Slot
	objects  []Object
	extracts []*ir.Extract
}

// LapsOf returns what the laps of a loop can change. It returns nil if that is more than
// slots, objects and the cursor.
func (q *Question) LapsOf(s *ir.Loop) *Laps {
	l, seen, plain := &Laps{}, map[*ir.Slot]bool{}, true
	ir.Walk(s.Lap.Body, func(s ir.Stmt) {
		for _, slot := range ir.Writes(s) {
			if !seen[slot] {
				seen[slot] = true
				l.Slots = append(l.Slots, slot)
			}
		}
		switch s := s.(type) {
		case *ir.Assign, *ir.If, *ir.Block, *ir.Break, *ir.Loop, *ir.Abort, *ir.Advance, *ir.Supply, *ir.Choose, *ir.Load, *ir.Leftover:
			// These change only slots and the cursor.
		case *ir.Store:
			l.objects = append(l.objects, Object{Register: s.Register})
		case *ir.Measure:
			l.objects = append(l.objects, Object{Meter: s.Meter})
		case *ir.Extract:
			l.extracts = append(l.extracts, s)
		case *ir.Apply:
			plain = plain && !q.Table(s.Table).metered
		case *ir.Call:
			if s.Extern.Instance != "" {
				l.objects = append(l.objects, Object{Instance: s.Extern.Instance})
			}
		case *ir.Rewind, *ir.Repack, *ir.Send, *ir.Fork:
			plain = false
		default:
			panic(fmt.Sprintf("encode: unexpected statement %T", s))
		}
	})
	if !plain {
		return nil
	}
	return l
}

// stretch is bytes that skipped laps have extracted into a header with a secret field.
type stretch struct{ when, from, to *term.Term }

// Skip stands for any number of laps, none too, after which the slots of l have some values
// and the cursor is somewhere further on. It havocs all else that laps can change.
func (f *Frame) Skip(l *Laps, values []*term.Term, cursor *term.Term) {
	b, k, from := f.b, f.Packet, f.Cursor
	f.Enc.Require(b.Implies(f.Executed(), b.And(b.Le(from, cursor), f.Buffer.Reaches(b, cursor))))
	f.Cursor = cursor
	for i, slot := range l.Slots {
		f.set(slot, values[i])
	}
	for _, o := range l.objects {
		c := f.access(o, nil, true)
		c.stores[f.Side] = append(c.stores[f.Side], cellStore{when: f.Executed(), all: &term.Func{Width: o.Width()}})
	}
	if !f.arriving() {
		return
	}
	// The policy speaks of what these laps have extracted, too.
	for _, s := range l.extracts {
		seg := &segment{stmt: s, header: s.As, present: b.And(f.guard, b.Var(1)), varBits: b.Var(ir.SizeBits)}
		for _, field := range s.As.Fields {
			seg.fields = append(seg.fields, b.Var(field.Slot.Bits))
		}
		k.extracts[f.Side] = append(k.extracts[f.Side], seg)
		if f.Enc.HasSecretField(s.As) {
			k.skipped[f.Side] = append(k.skipped[f.Side], stretch{f.guard, from, cursor})
		}
	}
}
