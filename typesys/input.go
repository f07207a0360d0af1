package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/secret"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// The truth of each "when" and "release" is public, so two low-equivalent runs agree on all of them.
// Each combination of truth values that some packet can have is therefore an input case, which is
// typed by itself and has the secrets of just the input blocks that hold in it. For example,
// "input when udp { payload : high; }" makes two cases, and the payload is low in one of them.
//
// If there would be too many cases, a condition is left open. Its block then counts as holding in
// every case, which is sound because it only makes more bits secret.

// inputCase is the paper's input policy case: what is known of each of model.facts.
// Two low-equivalent packets are in the same case.
type inputCase []truth

type truth uint8

const (
	open truth = iota // not split on: an input block then applies, and a release gives nothing
	holds
	fails
)

// condition returns the condition that a packet is in the case.
func (truths inputCase) condition(facts []ir.Expr) ir.Expr {
	var parts []ir.Expr
	for i, answer := range truths {
		switch answer {
		case holds:
			parts = append(parts, facts[i])
		case fails:
			parts = append(parts, ir.NewNot(facts[i]))
		}
	}
	return ir.All(parts...)
}

// inputCases returns the cases that some packet may be in.
func (t *typer) inputCases() []inputCase {
	type candidate struct {
		truths inputCase
		states []*state
	}
	var cases []candidate
	if states, _ := t.refine([]*state{t.anyPacket()}, t.assumed); len(states) > 0 {
		cases = append(cases, candidate{make(inputCase, len(t.facts)), states})
	}
	// Conditions that exclude each other, as those of tenants do, add only one case each. So the bound
	// grows with the number of conditions, and stops only those that multiply the cases.
	const factsPerBound = 16
	most := t.limits.InputCases * max(1, len(t.facts)/factsPerBound)
	for i, fact := range t.facts {
		var finer []candidate
		var answers []truth
		for _, c := range cases {
			yes, no := t.refine(cloneStates(c.states), fact)
			if len(yes) > 0 {
				finer, answers = append(finer, candidate{c.truths, yes}), append(answers, holds)
			}
			if len(yes) > 0 && len(no) > 0 {
				c.truths = slices.Clone(c.truths)
			}
			if len(no) > 0 {
				finer, answers = append(finer, candidate{c.truths, no}), append(answers, fails)
			}
		}
		if len(finer) > most {
			continue
		}
		cases = finer
		for j, c := range cases {
			c.truths[i] = answers[j]
		}
	}
	all := make([]inputCase, len(cases))
	for i, c := range cases {
		all[i] = c.truths
	}
	return all
}

// anyPacket returns the state of a packet that has just arrived, with a symbol for all
// that the input conditions can narrow.
func (t *typer) anyPacket() *state {
	s := &state{cells: newVector[cell](len(t.slots))}
	s.set(t.length, unknown(ir.SizeBits).named())
	s.put(t.rest, anything)
	for _, cond := range append([]ir.Expr{t.assumed}, t.facts...) {
		ir.WalkExpr(cond, func(e ir.Expr) {
			switch e := e.(type) {
			case *ir.Slot:
				if s.cells.get(e.ID) == nil {
					s.set(e, unknown(e.Bits).named())
				}
			case *ir.Peek:
				t.lookAt(e, s)
			}
		})
	}
	for _, g := range t.prophecies {
		s.set(g.present, unknown(1).named())
	}
	// An assumption only narrows two sets. To share the symbol also tells that a field is unchanged.
	for _, h := range t.history {
		s.set(h.slot, t.value(s, h.value))
	}
	s.put(t.wire, s.cells.get(t.rest.ID))
	return s
}

// secrets is what an input case makes secret to the observer.
type secrets struct {
	fields   map[*ir.Slot]labels // header fields and supplied values
	payload  *flow
	supplies map[*ir.Input]valueset.Set // for the inputs that a condition mentions
}

// start returns the initial class of an input case, or nil if it is empty.
func (t *typer) start(truths inputCase) *class {
	states, _ := t.refine([]*state{t.anyPacket()}, t.assumed)
	// The conditions that hold come first, as they tend to settle those that fail without a split.
	for i, answer := range truths {
		if answer == holds {
			states, _ = t.refine(states, t.facts[i])
		}
	}
	for i, answer := range truths {
		if answer == fails {
			_, states = t.refine(states, t.facts[i])
		}
	}
	if len(states) == 0 {
		return nil
	}
	t.secrets = secrets{fields: map[*ir.Slot]labels{}, supplies: map[*ir.Input]valueset.Set{}}
	for in, prophecy := range t.supplied {
		for _, s := range states {
			t.supplies[in] = t.either(t.supplies[in], t.setOf(t.value(s, prophecy)))
		}
	}
	var wire labels
	for i, in := range t.Policy.Inputs {
		if truths[i] != fails {
			wire = wire.join(t.labelRegions(in.Regions))
		}
	}
	c := &class{states: states, labels: newVector[labelling](len(t.slots))}
	c.relabel(t.wire, wire)
	c.relabel(t.rest, wire)
	return c
}

// labelRegions notes the secret regions of an input block, and returns the labels of
// those that it names by position.
func (t *typer) labelRegions(regions []policy.Region) (wire labels) {
	for _, r := range regions {
		f := t.secret(secret.Region(&r), r.Label, t.observer)
		switch r.Kind {
		case policy.Packet:
			wire = wire.join(high(0, endless, f))
		case policy.Wire:
			wire = wire.join(high(min(r.Lo, endless-1), r.Lo+r.Bits, f))
		case policy.Payload:
			t.payload = lub(t.payload, f)
		case policy.Field, policy.Metadata:
			from, to := fieldBits(r)
			t.fields[r.Slot] = t.fields[r.Slot].join(high(from, to, f))
		}
	}
	return wire
}

// fieldBits returns the offsets in its slot that a region covers.
func fieldBits(r policy.Region) (from, to int) {
	return r.Slot.Bits - r.Lo - r.Bits, r.Slot.Bits - r.Lo
}

func extentOfField(f ir.Field) extent {
	if f.Len != nil {
		return extent{0, f.Slot.Bits}
	}
	return extent{f.Slot.Bits, f.Slot.Bits}
}

// rightGuesses drops the states whose prophecies promise a header that the parse has
// not extracted and no longer can.
func (t *typer) rightGuesses(states []*state, ahead starts) []*state {
	for _, g := range t.prophecies {
		if !ahead.has(g.header) {
			states, _ = t.refine(states, ir.Some(g.extracted, ir.NewNot(g.present)))
		}
	}
	return states
}

// extractForeseen types an extract on arrival, of a header that has prophecies. If it is the
// header's last, they have guessed its fields. What an input's condition or a release has
// fixed is then no secret, whether or not it is tested later.
func (t *typer) extractForeseen(s *ir.Extract, g *prophecy, classes []*class, after *liveness) []*class {
	classes = t.assume(classes, g.present)
	for _, c := range classes {
		t.extract(s, c, after)
	}
	for i, f := range s.Header.Fields {
		if g.fields[i] == nil || t.ahead[s].has(g.header) {
			continue
		}
		classes = t.assume(classes, ir.NewBinary(ir.Eq, f.Slot, g.fields[i]))
		for _, c := range classes {
			if after.live.has(f.Slot.ID) {
				c.relabel(f.Slot, t.label(c, f.Slot))
			}
		}
	}
	return classes
}

// assume keeps the states in which cond holds, which it does in every run that gets here.
func (t *typer) assume(classes []*class, cond ir.Expr) []*class {
	return keep(classes, func(states []*state) []*state {
		states, _ = t.refine(states, cond)
		return states
	})
}

// keep leaves each class some of its states, and drops those that have none left.
func keep(classes []*class, some func([]*state) []*state) []*class {
	return slices.DeleteFunc(classes, func(c *class) bool {
		if c.states = some(c.states); len(c.states) == 0 {
			c.drop()
		}
		return len(c.states) == 0
	})
}
