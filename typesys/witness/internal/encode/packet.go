package encode

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// The arrival of a packet is encoded in two steps. The first run parses arbitrary bytes. That decides which
// of the policy's conditions hold, and so which regions are secret. The second run then parses the same
// bytes, except that those regions may differ (wire.go), and each condition is required to have the same
// truth value as in the first run. The two packets are then low-equivalent, as the claim demands.

// Packet is one arriving packet, in both runs.
type Packet struct {
	Passes []*Pass // those that have run, in order; the first is the parse on arrival
	Wire   Both[*Buffer]
	Inputs map[*ir.Slot]Both[*term.Term] // by the input's slot
	// Suspect holds unless the type system has proved that this packet shows no secret.
	Suspect *term.Term
	// LongEnough says of each test of the length on arrival that it does not fail.
	LongEnough []*term.Term
	Calls      []Call
	Accesses   []Access
	Stops      []Stop

	enc     *Encoding
	b       *term.Builder
	regions []secretRegion
	wire
	decisions decisions
	// parserError is the code with which the parse on arrival ended.
	parserError Both[*term.Term]

	// For the questions that are asked while a pass runs.
	ctx context.Context
	err error
}

// secretRegion is a region that the observer may not know, of the packets that meet when.
type secretRegion struct {
	*policy.Region
	when *term.Term
}

// Arrive adds a packet, and runs the parse on arrival within a split.
func (e *Encoding) Arrive(ctx context.Context, split *Split) (*Packet, error) {
	b := e.B
	k := &Packet{ctx: ctx, enc: e, b: b, Inputs: map[*ir.Slot]Both[*term.Term]{}}
	k.decisions = decisions{Split: split, first: map[Occasion]decision{}}
	e.Packets = append(e.Packets, k)
	k.newWire(Offset(b, e.env.Length()))
	for _, in := range e.Program.Inputs {
		if in.Slot.Bits <= 64 {
			k.Inputs[in.Slot] = Both[*term.Term]{b.Number(in.Slot.Bits)}
		} else {
			k.Inputs[in.Slot] = Both[*term.Term]{b.Var(in.Slot.Bits)}
		}
	}
	p := &Pass{Stage: e.Program.Stages[0]}
	facts := k.parse(p, 0)
	e.Require(b.And(facts[:len(e.Policy.Assumes)]...))
	k.Suspect = k.arrivalView(0).eval(e.Suspects)
	if e.Runs == 2 {
		k.findSecrets(facts[len(facts)-len(e.Policy.Inputs):])
		e.Require(b.Same(facts, k.parse(p, 1)))
		k.settlePeeks()
		e.Require(b.Const(ir.Bool(split.parting == nil || k.decisions.pastParting)))
	}
	k.finish(p)
	return k, k.err
}

// parse runs the first stage in one run, and returns what the observer knows of the packet.
func (k *Packet) parse(p *Pass, side int) []*term.Term {
	zeros := make([]*term.Term, len(k.enc.Program.Slots))
	for i, s := range k.enc.Program.Slots {
		zeros[i] = k.b.Int(s.Bits, 0)
	}
	f := k.Start(p, side, k.b.Not(k.enc.Stopped[side]), zeros, Bytes{k.Wire[side], At(k.b, 0)})
	f.enter()
	k.enc.env.Starts(f)
	f.run()
	k.payload[side] = f.FinalCursor()
	if code := k.enc.Program.ParserError; code != nil {
		k.parserError[side] = f.Latest(code)
	}
	return k.knowledge(k.arrivalView(side))
}

// knowledge returns the truth of each assumption, release and input condition.
func (k *Packet) knowledge(v *view) []*term.Term {
	var facts []*term.Term
	for _, cond := range slices.Concat(k.enc.Policy.Assumes, k.enc.Policy.Releases) {
		facts = append(facts, v.eval(cond.Expr))
	}
	for _, in := range k.enc.Policy.Inputs {
		facts = append(facts, v.eval(in.When))
	}
	return facts
}

// KeepsKnowledge returns whether another value of an input gives each of the policy's
// conditions on the arriving packet the same truth.
func (k *Packet) KeepsKnowledge(side int, in *ir.Input, value *term.Term) *term.Term {
	return k.b.Same(k.knowledge(k.supposing(side, in, value)), k.knowledge(k.arrivalView(side)))
}

// KeepsAssumptions returns whether the assumptions hold with another value of an input.
func (k *Packet) KeepsAssumptions(side int, in *ir.Input, value *term.Term) *term.Term {
	return k.b.And(k.knowledge(k.supposing(side, in, value))[:len(k.enc.Policy.Assumes)]...)
}

// supposing returns the view of the arriving packet, with another value of an input.
func (k *Packet) supposing(side int, in *ir.Input, value *term.Term) *view {
	usual, other := k.arrivalView(side), k.arrivalView(side)
	other.get = func(s *ir.Slot) *term.Term {
		if s == in.Slot {
			return value
		}
		return usual.get(s)
	}
	return other
}

// Tests reports whether an assumption, a release or an input's condition reads an input.
func (q *Question) Tests(in *ir.Input) (found bool) {
	note := func(e ir.Expr) { found = found || e == ir.Expr(in.Slot) }
	for _, cond := range slices.Concat(q.Policy.Assumes, q.Policy.Releases) {
		ir.WalkExpr(cond.Expr, note)
	}
	for _, block := range q.Policy.Inputs {
		ir.WalkExpr(block.When, note)
	}
	return found
}

func (k *Packet) arrivalView(side int) *view {
	get := func(s *ir.Slot) *term.Term { return k.onArrival(side, s) }
	return &view{b: k.b, get: get, Bytes: Bytes{k.Wire[side], At(k.b, 0)}}
}

// onArrival returns what a slot stands for in a condition on the arriving packet.
func (k *Packet) onArrival(side int, slot *ir.Slot) *term.Term {
	if in, ok := k.Inputs[slot]; ok {
		return in[side]
	}
	if slot == k.enc.Program.ParserError {
		return k.parserError[side]
	}
	b := k.b
	v := b.Int(slot.Bits, 0)
	for _, s := range k.extracts[side] {
		if s.header.Valid == slot {
			v = b.Or(v, s.present)
		}
		for i, f := range s.header.Fields {
			switch slot {
			case f.Slot:
				v = b.Mux(s.present, s.fields[i], v)
			case f.Len:
				v = b.Mux(s.present, s.varBits, v)
			}
		}
	}
	return v
}

// findSecrets lists the secret regions, given the truth of each input block's condition,
// and gives the second run its inputs.
func (k *Packet) findSecrets(whens []*term.Term) {
	e, b := k.enc, k.b
	for i, in := range e.Policy.Inputs {
		for j := range in.Regions {
			if r := &in.Regions[j]; e.Secret(r.Label) {
				k.regions = append(k.regions, secretRegion{r, b.And(whens[i], e.env.MayDiffer(r.Name), e.env.HasSecrets(k))})
			}
		}
	}
	for _, in := range e.Program.Inputs {
		v := k.Inputs[in.Slot][0]
		k.Inputs[in.Slot] = Both[*term.Term]{v, k.VaryInput(in, v)}
	}
}

// VaryInput returns any value of an input that is v in the bits that are not secret.
func (k *Packet) VaryInput(in *ir.Input, v *term.Term) *term.Term {
	return k.b.Xor(v, k.b.And(k.b.Var(v.Width()), k.secretBits(policy.Metadata, in.Slot)))
}

// secretBits returns the bits of a slot that regions of one kind make secret.
func (k *Packet) secretBits(kind policy.RegionKind, slot *ir.Slot) *term.Term {
	b := k.b
	mask := b.Int(slot.Bits, 0)
	for _, r := range k.regions {
		if r.Kind == kind && r.Slot == slot {
			mask = b.Or(mask, b.When(r.when, b.Const(fieldMask(r.Region))))
		}
	}
	return mask
}
