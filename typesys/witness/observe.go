package witness

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// send is one Send of one pass.
type send struct {
	stmt   *ir.Send
	copies both[*sent] // nil in a run that cannot reach it
}

// sent is a copy that may leave the switch.
type sent struct {
	layout
	covered *term.Term // it leaves, and meets the output's condition
	port    *term.Term
	limit   *term.Term
	size    *term.Term // after truncation
}

func (f *frame) send(s *ir.Send) {
	c := &sent{layout: f.deparse(s.Emits), port: f.get(f.Program.OutPort), limit: f.at(0)}
	if c.size = c.length; s.Limit != nil {
		c.limit = f.offset(f.eval(s.Limit))
		c.size = f.Mux(f.Lt(c.limit, c.length), c.limit, c.length)
	}
	whole := &view{get: f.get, buffer: &buffer{length: c.size, at: c.at}, cursor: f.at(0)}
	c.covered = f.And(f.executed(), f.evalIn(whole, f.output.When))
	f.wish(sentBytes, f.Implies(c.covered, f.Or(f.Lt(c.from, c.base.length), f.Not(f.Is(c.head, 0)))))
	i := slices.IndexFunc(f.pass.sends, func(other *send) bool { return other.stmt == s })
	if i < 0 {
		i, f.pass.sends = len(f.pass.sends), append(f.pass.sends, &send{stmt: s})
	}
	if c.covered != f.False {
		f.pass.sends[i].copies[f.side] = c
	}
}

// precision says how closely a formula follows what the observer can tell apart. All but
// the first hold whenever the observer sees a difference; only the last holds just then.
type precision uint8

const (
	inPlace    precision = iota // as byHeader, but where nothing has moved: a cheap first try
	byHeader                    // some Send differs in a header, a visible field or the payload
	byBit                       // some Send differs in what is seen of it
	byMultiset                  // no pairing of the copies makes them look the same
)

// matchedCopies bounds the copies that are compared as multisets, which takes quadratic space.
const matchedCopies = 12

// difference is one way in which two copies can differ.
type difference struct {
	sink  string
	holds *term.Term
}

// framed reports whether the observer sees the port and the length of a copy.
func (j *job) framed() bool { return !j.secret(j.output.PacketLabel(j.Policy.Lattice)) }

// sendGroups returns the sends that the output may cover. Those of a group happen once
// for each choice of the replicas that some passes stand for.
func (k *packet) sendGroups() [][]*send {
	var groups [][]*send
	index := map[*pass]int{}
	for _, p := range k.passes {
		for _, s := range p.sends {
			if s.copies == (both[*sent]{}) {
				continue
			}
			if _, known := index[p.many]; !known {
				index[p.many], groups = len(groups), append(groups, nil)
			}
			groups[index[p.many]] = append(groups[index[p.many]], s)
		}
	}
	return groups
}

// tells returns whether the observer can tell the runs apart by the copies of this packet.
func (k *packet) tells(p precision) *term.Term {
	var ways []*term.Term
	for _, group := range k.sendGroups() {
		some := make([]*term.Term, len(group))
		for i, s := range group {
			if some[i] = k.coarsely(s, p == inPlace); p > byHeader && some[i] != k.False {
				some[i] = k.And(some[i], k.exactly(s.copies[0], s.copies[1]))
			}
		}
		way := k.Or(some...)
		if p == byMultiset && way != k.False && len(group) > 1 && len(group) <= matchedCopies {
			way = k.And(way, k.unmatchable(group))
		}
		ways = append(ways, way)
	}
	return k.Or(ways...)
}

// unmatchable returns whether the copies cannot be paired off. By König's theorem that is
// so just if there are more than n of them, of the 2n, of which any two from different
// runs look different.
func (k *packet) unmatchable(group []*send) *term.Term {
	var picked both[[]*term.Term]
	count := k.Int(8, 0)
	for side := range picked {
		for range group {
			v := k.Var(1)
			picked[side], count = append(picked[side], v), k.Add(count, k.Resize(v, 8))
		}
	}
	all := k.Lt(k.Int(8, len(group)), count)
	for i, a := range group {
		for j, b := range group {
			all = k.And(all, k.Implies(k.And(picked[0][i], picked[1][j]), k.exactly(a.copies[0], b.copies[1])))
		}
	}
	return all
}

func (k *packet) coarsely(s *send, unmoved bool) *term.Term {
	var frame, layout, contents []*term.Term
	for _, d := range k.differences(s) {
		switch d.sink {
		case claim.SinkPresence, claim.SinkPort:
			frame = append(frame, d.holds)
		case claim.SinkLength:
			layout = append(layout, d.holds)
		default:
			contents = append(contents, d.holds)
		}
	}
	if unmoved {
		return k.Or(k.Or(frame...), k.And(k.Not(k.Or(layout...)), k.Or(contents...)))
	}
	return k.Or(slices.Concat(frame, layout, contents)...)
}

// differences compares the two copies of a Send part by part, with no need for offsets.
func (k *packet) differences(s *send) []difference {
	a, b := s.copies[0], s.copies[1]
	all := []difference{{claim.SinkPresence, k.Differ(k.covered(a), k.covered(b))}}
	if a == nil || b == nil {
		return all
	}
	note := func(sink string, holds *term.Term) {
		if holds != k.False {
			all = append(all, difference{sink, k.And(k.And(a.covered, b.covered), holds)})
		}
	}
	if k.framed() {
		note(claim.SinkPort, k.Differ(a.port, b.port))
	}
	rests, cursors := both[*buffer]{a.base, b.base}, both[*term.Term]{a.from, b.from}
	note(claim.SinkLength, k.Or(k.Ne(a.limit, b.limit), k.restLengthsDiffer(rests, cursors)))
	for i, x := range a.segments {
		y := b.segments[i]
		note(claim.SinkLength, k.Differ(x.present, y.present))
		if x.varBits != nil {
			note(claim.SinkLength, k.And(x.present, k.Ne(x.varBits, y.varBits)))
		}
		for j, f := range x.header.Fields {
			if x.fields[j] != y.fields[j] {
				mask := k.Const(k.maybeVisible(f.Slot))
				note(f.Slot.Name, k.And(x.present, k.LazyDiffer(k.And(x.fields[j], mask), k.And(y.fields[j], mask))))
			}
		}
	}
	if !k.maybeVisible(nil).IsZero() {
		note(claim.SinkPayload, k.restsDiffer(rests, cursors))
	}
	return all
}

func (e *encoding) covered(c *sent) *term.Term {
	if c == nil {
		return e.False
	}
	return c.covered
}

// maybeVisible returns the bits of a field that the observer sees at some offset, or for
// nil one bit that says so of the payload.
func (j *job) maybeVisible(slot *ir.Slot) ir.Value {
	all := ir.Ones(1)
	if slot != nil {
		all = ir.Ones(slot.Bits)
	}
	visible := all
	for i := range j.output.Regions {
		r, mask := &j.output.Regions[i], all
		switch hidden := j.secret(r.Label); {
		case r.Kind == policy.Wire && hidden, r.Kind == policy.Payload && slot != nil, r.Kind == policy.Field && r.Slot != slot:
		case r.Kind == policy.Field && hidden:
			visible = ir.And.Apply(visible, fieldMask(r).Not())
		case r.Kind == policy.Field:
			visible = ir.Or.Apply(visible, fieldMask(r))
		case hidden:
			visible = mask.Not()
		default:
			visible = mask
		}
	}
	return visible
}

// exactly returns whether two copies look different, at some position that it leaves free.
func (k *packet) exactly(a, b *sent) *term.Term {
	position := k.offset(k.Var(ir.SizeBits + 1))
	seenA, seenB := k.visibleAt(a, position), k.visibleAt(b, position)
	differs := k.Ne(seenA, seenB)
	if k.framed() {
		differs = k.Or(differs, k.Xor(k.covered(a), k.covered(b)))
	}
	if a == nil || b == nil {
		return differs
	}
	if k.framed() {
		differs = k.Or(differs, k.And(a.covered, k.Or(k.Ne(a.port, b.port), k.Ne(a.size, b.size))))
	}
	return k.Or(differs, k.Not(k.Is(k.And(seenA, k.Xor(a.at(position), b.at(position))), 0)))
}

// visibleAt returns the bits that the observer sees of the byte at a position.
func (k *packet) visibleAt(c *sent, position *term.Term) *term.Term {
	if c == nil {
		return k.Int(8, 0)
	}
	visible := k.Int(8, 0xff)
	for i := range k.output.Regions {
		r := &k.output.Regions[i]
		if mask := k.regionAt(c, r, position); k.secret(r.Label) {
			visible = k.And(visible, k.Not(mask))
		} else {
			visible = k.Or(visible, mask)
		}
	}
	return k.When(k.And(c.covered, k.Lt(position, c.size)), visible)
}

func (k *packet) regionAt(c *sent, r *policy.Region, position *term.Term) *term.Term {
	switch r.Kind {
	case policy.Packet:
		return k.Int(8, 0xff)
	case policy.Payload:
		return k.When(k.Le(c.head, position), k.Int(8, 0xff))
	case policy.Wire:
		return k.wireMask(r, position)
	}
	mask := k.Int(8, 0)
	for _, s := range c.segments {
		if i := slices.IndexFunc(s.header.Fields, func(f ir.Field) bool { return f.Slot == r.Slot }); i >= 0 {
			fields := make([]*term.Term, len(s.fields))
			for j, f := range s.fields {
				fields[j] = k.Int(f.Width(), 0)
			}
			fields[i] = k.Const(fieldMask(r))
			mask = k.Or(mask, k.byteOf(s, k.lay(s, fields), position))
		}
	}
	return mask
}
