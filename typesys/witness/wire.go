package witness

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// wire is the bytes of an arriving packet. Those of the first run are an unknown function
// of the position. Those of the second are the same, but for flips, another such
// function, in the bits that are secret in both runs.
type wire struct {
	length       *term.Term
	bytes, flips *term.Func
	buffers      both[*buffer]
	extracts     both[[]*segment] // of the parse on arrival
	payload      both[*term.Term] // where that ended

	// seen has what the second run read on arrival, in forms that it shares with the first
	// run wherever nothing is secret. A second parse finds them here.
	seen  map[reading]*term.Term
	peeks []reading
}

// reading is a header at a position, or a byte that is peeked at if size is nil.
type reading struct {
	guard, position, size *term.Term
	largest               int // of the size
}

func newMemory() *term.Func { return &term.Func{Width: 8, Memory: true} }

func (k *packet) newWire(length *term.Term) {
	k.wire = wire{length: length, bytes: newMemory(), flips: newMemory(), seen: map[reading]*term.Term{}}
	k.buffers[0] = &buffer{length: length, at: func(i *term.Term) *term.Term { return k.Apply(k.bytes, i) }}
	k.buffers[1] = &buffer{length: length, at: func(i *term.Term) *term.Term {
		return k.flipped(i, k.And(k.secretAt(0, i), k.secretAt(1, i)))
	}}
}

func (k *packet) flipped(position, mask *term.Term) *term.Term {
	return k.Xor(k.Apply(k.bytes, position), k.And(k.Apply(k.flips, position), mask))
}

// secretAt returns the secret bits of a byte, once the parse on arrival is complete.
func (k *packet) secretAt(side int, position *term.Term) *term.Term {
	mask := k.secretAnyway(position)
	for _, r := range k.regions {
		if r.Kind == policy.Payload {
			mask = k.Or(mask, k.When(k.And(r.when, k.Le(k.payload[side], position)), k.Int(8, 0xff)))
		}
	}
	for _, s := range k.extracts[side] {
		if fields := k.secretFields(s); fields != nil {
			mask = k.Or(mask, k.byteOf(s, fields, position))
		}
	}
	return mask
}

// secretAnyway returns the bits of a byte that are secret whatever the parser does.
func (k *packet) secretAnyway(position *term.Term) *term.Term {
	mask := k.Int(8, 0)
	for _, r := range k.regions {
		switch r.Kind {
		case policy.Packet:
			mask = k.Or(mask, k.When(r.when, k.Int(8, 0xff)))
		case policy.Wire:
			mask = k.Or(mask, k.When(r.when, k.wireMask(r.Region, position)))
		}
	}
	return mask
}

// secretFields returns the mask of the secret fields of s, or nil if it has none.
func (k *packet) secretFields(s *segment) *term.Term {
	if !slices.ContainsFunc(s.header.Fields, func(f ir.Field) bool { return k.ahead.fields[f.Slot] }) {
		return nil
	}
	masks := make([]*term.Term, len(s.header.Fields))
	for i, f := range s.header.Fields {
		masks[i] = k.secretBits(policy.Field, f.Slot)
	}
	return k.lay(s, masks)
}

func (f *frame) arriving() bool { return f.pass.stage == f.Program.Stages[0] }

// extracted returns n bytes at the cursor, for s. Those past its size mean nothing.
func (f *frame) extracted(s *segment, n int) *term.Term {
	at := reading{f.guard, f.cursor, f.size(s), n}
	if !f.arriving() && f.buffer == f.buffers[1] && f.seen[at] != nil {
		return f.seen[at]
	}
	read := func(_ int, position *term.Term) *term.Term { return f.buffer.at(position) }
	if f.arriving() && f.side == 1 {
		read = f.extractor(s)
	}
	bytes := make([]*term.Term, n)
	for i := range bytes {
		bytes[i] = read(i, f.Add(f.cursor, f.at(i)))
	}
	all := f.Concat(bytes...)
	if f.arriving() {
		if f.extracts[f.side] = append(f.extracts[f.side], s); f.side == 1 {
			f.seen[at] = all
		}
	}
	return all
}

// extractor reads bytes of the second run before its parse is complete: what they are
// extracted into already says which of their bits are secret in this run.
func (f *frame) extractor(s *segment) func(i int, position *term.Term) *term.Term {
	fields := f.secretFields(s)
	alike := slices.ContainsFunc(f.extracts[0], func(t *segment) bool {
		return t.header == s.header && t.present == s.present && t.offset == s.offset && t.varBits == s.varBits
	})
	return func(i int, position *term.Term) *term.Term {
		mask := f.secretAnyway(position)
		if fields != nil {
			mask = f.Or(mask, f.Byte(fields, f.at(i)))
		}
		if !alike && mask != f.Int(8, 0) {
			mask = f.And(mask, f.secretAt(0, position))
		}
		return f.flipped(position, mask)
	}
}

// peeked returns the byte at a position, which is some way ahead of the cursor.
func (f *frame) peeked(position *term.Term, ahead int) *term.Term {
	at := reading{guard: f.guard, position: position}
	switch {
	case f.buffer != f.buffers[1]:
		return f.buffer.at(position)
	case !f.arriving() && f.seen[at] != nil:
		return f.seen[at]
	case !f.arriving():
		return f.buffer.at(position)
	}
	// Whether these bits are secret depends on the rest of the parse, which depends on
	// them. So they are left free here, and tied to the wire afterwards.
	if f.seen[at] == nil {
		f.seen[at] = f.flipped(position, f.secretAnyway(position))
		if later := f.ahead.mask(f.stmt, ahead); later != 0 {
			if f.peeks, f.reached.haste = append(f.peeks, at), true; !f.hasty {
				f.seen[at] = f.Xor(f.seen[at], f.And(f.Var(8), f.Int(8, int(later))))
			}
		}
	}
	return f.seen[at]
}

func (k *packet) settlePeeks() {
	for _, at := range k.peeks {
		k.require(k.Implies(at.guard, k.Eq(k.seen[at], k.buffers[1].at(at.position))))
	}
}

// restsDiffer returns whether the bytes after two cursors can differ in content, if
// there are equally many.
func (k *packet) restsDiffer(b both[*buffer], cursor both[*term.Term]) *term.Term {
	if b[0] == b[1] && cursor[0] == cursor[1] {
		return k.False
	}
	if b == k.buffers && cursor == k.payload && !slices.ContainsFunc(k.regions, func(r secretRegion) bool {
		return r.Kind != policy.Field && r.Kind != policy.Metadata
	}) {
		return k.False // the same end of one packet, where no field lies
	}
	i := k.offset(k.Var(ir.SizeBits + 1))
	first := k.Add(cursor[0], i)
	return k.And(k.Lt(first, b[0].length), k.Ne(b[0].at(first), b[1].at(k.Add(cursor[1], i))))
}

// restLengthsDiffer returns whether different numbers of bytes follow two cursors.
func (k *packet) restLengthsDiffer(b both[*buffer], cursor both[*term.Term]) *term.Term {
	if b[0].length == b[1].length {
		return k.Ne(cursor[0], cursor[1])
	}
	return k.Ne(k.Sub(b[0].length, cursor[0]), k.Sub(b[1].length, cursor[1]))
}
