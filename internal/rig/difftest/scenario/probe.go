package scenario

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
)

// probe returns a policy that says where each field lies. It assumes one packet of random
// bytes. One never says that a field is not what those bytes have in its place, and another
// that an emitted field differs from the packet.bits in its place. A form in which either
// leaks has bound a name to other bits.
func (g *generator) probe() Question {
	packet := g.noise(g.longest() + 1)
	frame := g.Layout.Arriving(packet)
	frame.Write(frame.Fields[g.next.String()], pick[uint64](g, 1, 1, 1, 2))
	frame = g.Layout.Arriving(packet)

	d := g.newDraft(twoPoint)
	size := len(packet.Data)
	pinned := []judge.Cond{judge.Compare(judge.Equal, judge.Term{Source: judge.PacketSize}, judge.Constant(uint64(size)))}
	for offset := 0; offset < 8*size; offset += 32 {
		span := judge.Span{Offset: offset, Bits: min(32, 8*size-offset)}
		pinned = append(pinned, judge.Compare(judge.Equal, bitsAt(span), judge.Constant(frame.Read(span))))
	}
	d.policy.Assumes = pinned
	d.replicate(true)
	d.add(judge.Property{Kind: judge.Never, Name: "arrives_elsewhere", From: g.placesOnArrival(frame).Negated(), To: judge.All()})
	d.add(judge.Property{Kind: judge.Never, Name: "leaves_elsewhere", From: judge.All(), To: g.misplacedOnLeaving(frame)})
	return Question{Name: "names", Policy: d.policy, Tautology: true}
}

func bitsAt(s judge.Span) judge.Term {
	return judge.Term{Source: judge.Wire, Offset: s.Offset, Bits: s.Bits}
}

func (g *generator) placesOnArrival(frame *judge.Frame) judge.Cond {
	var all []judge.Cond
	for _, v := range g.arriving() {
		if span, there := frame.Fields[v.String()]; there {
			all = append(all, v.is(frame.Read(span)))
		} else {
			all = append(all, judge.Compare(judge.AtLeast, v.term(), judge.Constant(0)).Negated())
		}
	}
	return judge.All(all...)
}

// misplacedOnLeaving covers the copies that have the headers of the arrival and those that ingress adds.
func (g *generator) misplacedOnLeaving(arrival *judge.Frame) judge.Cond {
	var stamp byte
	for i, h := range g.emitted {
		if _, arrived := arrival.Headers[h.name]; arrived || slices.Contains(g.added, h) {
			stamp |= 0x80 >> i
		}
	}
	stamped := arrival.Packet
	stamped.Data = []byte{stamp}
	frame := g.Layout.Leaving(stamped, arrival)
	var misplaced []judge.Cond
	for _, v := range fieldsOf(g.emitted) {
		if span, there := frame.Fields[v.String()]; there {
			misplaced = append(misplaced, judge.Compare(judge.Unequal, v.term(), bitsAt(span)))
		}
	}
	hasStamp := judge.Compare(judge.Equal, bitsAt(frame.Fields[judge.Stamp]), judge.Constant(uint64(stamp)))
	return judge.All(hasStamp, judge.Any(misplaced...))
}
