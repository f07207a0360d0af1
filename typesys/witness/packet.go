package witness

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// packet is one arriving packet, in both runs.
type packet struct {
	*encoding
	previous *packet
	passes   []*pass // those that were executed, in order

	wire
	inputs   map[*ir.Slot]both[*term.Term] // by the input's slot
	supplies []supplied                    // not yet constrained
	choices  map[*ir.Choice]*term.Term
	calls    []callUse
	regions  []secretRegion
}

// secretRegion is a region that the observer may not know, of the packets that meet when.
type secretRegion struct {
	*policy.Region
	when *term.Term
}

// supplied is a value of an input that a proof leaves free at one Supply.
type supplied struct {
	side        int
	slot        *ir.Slot
	when, value *term.Term
}

// searchLengthBits bounds the packets of a witness at 128 KiB, which is past any that IP allows.
const searchLengthBits = 17

func (e *encoding) newPacket() *packet {
	k := &packet{encoding: e, inputs: map[*ir.Slot]both[*term.Term]{}, choices: map[*ir.Choice]*term.Term{}}
	if len(e.packets) > 0 {
		k.previous = e.packets[len(e.packets)-1]
	}
	e.packets = append(e.packets, k)
	length := e.Number(searchLengthBits)
	if e.proof != nil {
		length = e.Var(ir.SizeBits)
	}
	k.newWire(e.offset(length))
	e.wish(notEmpty, e.Le(e.at(1), k.length))
	e.wish(ethernetSized, e.Le(e.at(14), k.length))
	e.wish(withinMTU, e.Le(k.length, e.at(1500)))
	return k
}

// arrive parses the packet in both runs, and requires that the observer cannot tell the
// two apart. The first run is any run, and says which bits the second may change.
func (k *packet) arrive() *pass {
	p := &pass{stage: k.Program.Stages[0]}
	zeros := make([]*term.Term, len(k.Program.Slots))
	for i, s := range k.Program.Slots {
		zeros[i] = k.Int(s.Bits, 0)
	}
	for _, in := range k.Program.Inputs {
		k.inputs[in.Slot] = both[*term.Term]{k.Number(min(in.Slot.Bits, 64))}
		if in.Slot.Bits > 64 {
			k.inputs[in.Slot] = both[*term.Term]{k.Var(in.Slot.Bits)}
		}
	}
	var facts both[[]*term.Term]
	for side := range facts {
		f := k.newFrame(p, side, k.True, zeros, k.buffers[side], k.at(0))
		f.alive = k.Not(k.stopped[side])
		f.exec(p.stage.Body)
		k.payload[side] = f.cursor
		for _, end := range f.aborts {
			k.payload[side] = k.Mux(end.guard, end.cursor, k.payload[side])
		}
		facts[side] = k.knowledge(side, nil)
		if side == 0 {
			k.findSecrets(facts[0])
		}
	}
	k.settlePeeks()
	k.require(k.And(facts[0][:len(k.Policy.Assumes)]...))
	k.require(k.Same(facts[0], facts[1]))
	k.wishInputs()
	return p
}

// knowledge returns the truth of each assumption, release and input condition. With
// other set, it does so for that value of an input.
func (k *packet) knowledge(side int, other *supplied) []*term.Term {
	v := &view{buffer: k.buffers[side], cursor: k.at(0), get: func(s *ir.Slot) *term.Term {
		if other != nil && other.slot == s {
			return other.value
		}
		return k.onArrival(side, s)
	}}
	var facts []*term.Term
	for _, cond := range slices.Concat(k.Policy.Assumes, k.Policy.Releases) {
		facts = append(facts, k.evalIn(v, cond.Expr))
	}
	for _, in := range k.Policy.Inputs {
		facts = append(facts, k.evalIn(v, in.When))
	}
	return facts
}

// onArrival returns what a slot stands for in a condition on the arriving packet.
func (k *packet) onArrival(side int, slot *ir.Slot) *term.Term {
	if in, ok := k.inputs[slot]; ok {
		return in[side]
	}
	v := k.Int(slot.Bits, 0)
	for _, s := range k.extracts[side] {
		if s.header.Valid == slot {
			v = k.Or(v, s.present)
		}
		for i, f := range s.header.Fields {
			switch slot {
			case f.Slot:
				v = k.Mux(s.present, s.fields[i], v)
			case f.Len:
				v = k.Mux(s.present, s.varBits, v)
			}
		}
	}
	return v
}

// findSecrets lists the secret regions, and gives the second run its inputs.
func (k *packet) findSecrets(facts []*term.Term) {
	whens := facts[len(facts)-len(k.Policy.Inputs):]
	for i, in := range k.Policy.Inputs {
		for j := range in.Regions {
			if r := &in.Regions[j]; k.secret(r.Label) {
				k.regions = append(k.regions, secretRegion{r, k.And(whens[i], k.varying(r.Name))})
			}
		}
	}
	for _, in := range k.Program.Inputs {
		v := k.inputs[in.Slot][0]
		k.inputs[in.Slot] = both[*term.Term]{v, k.Xor(v, k.And(k.Var(v.Width()), k.secretBits(policy.Metadata, in.Slot)))}
	}
}

// secretBits returns the bits of a slot that regions of one kind make secret.
func (k *packet) secretBits(kind policy.RegionKind, slot *ir.Slot) *term.Term {
	mask := k.Int(slot.Bits, 0)
	for _, r := range k.regions {
		if r.Kind == kind && r.Slot == slot {
			mask = k.Or(mask, k.When(r.when, k.Const(fieldMask(r.Region))))
		}
	}
	return mask
}

func (k *packet) wishInputs() {
	for _, in := range k.Program.Inputs {
		for _, v := range k.inputs[in.Slot] {
			if in != k.Program.InPort {
				k.wish(noMetadata, k.Is(v, 0))
				continue
			}
			k.wish(noDropPort, k.Ne(v, k.Const(ir.Ones(v.Width()))))
			k.wish(plainPort, k.Ne(v, k.Int(v.Width(), 0)))
		}
	}
}

func (f *frame) supply(s *ir.Supply) *term.Term {
	slot := s.Input.Slot
	switch {
	case s.Early && !f.Policy.Named[s.Input]:
		return f.Int(s.Dst.Bits, 0)
	case f.proof == nil || s.Input == f.Program.InPort:
		return f.inputs[slot][f.side]
	}
	v := f.unknown(funcKey{role: "supply", owner: f.here(), pass: f.pass}, slot.Bits)
	if f.side == 1 {
		v = f.Xor(v, f.And(f.Var(slot.Bits), f.secretBits(policy.Metadata, slot)))
	}
	if f.Policy.Named[s.Input] {
		f.supplies = append(f.supplies, supplied{f.side, slot, f.executed(), v})
	}
	return v
}

// constrainSupplies requires that each supplied value gives the conditions the same truth.
func (k *packet) constrainSupplies() {
	for _, s := range k.supplies {
		k.require(k.Implies(s.when, k.Same(k.knowledge(s.side, &s), k.knowledge(s.side, nil))))
	}
	k.supplies = nil
}

func (f *frame) choose(s *ir.Choose) *term.Term {
	if f.proof != nil {
		return f.unknown(funcKey{role: "choice", owner: f.here(), pass: f.pass}, s.Dst.Bits)
	}
	if f.choices[s.Choice] == nil {
		v := f.Var(s.Dst.Bits)
		if f.choices[s.Choice] = v; s.Choice.Quirk {
			f.wish(noQuirks, f.Is(v, 0))
		} else {
			f.wish(noChance, f.Is(v, 0))
		}
	}
	return f.choices[s.Choice]
}
