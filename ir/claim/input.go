package claim

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/secret"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// Secrets is what the observer may not know of an arriving packet.
type Secrets struct {
	Wire Mask
	// Supplied has the secret bits of the inputs that have any, by the input's slot.
	Supplied map[*ir.Slot]ir.Value
}

// Secrets returns the bits of an arrival whose label is not at or below the observer's.
// That holds of a least upper bound just if it holds of one of the labels in it.
func (c Claim) Secrets(arrival *interp.Frame) Secrets {
	s := Secrets{Wire: make(Mask, len(arrival.Data))}
	c.eachSecret(arrival, func(r *policy.Region) {
		if r.Kind != policy.Metadata {
			s.Wire.mark(arrival, r, true)
			return
		}
		if s.Supplied == nil {
			s.Supplied = map[*ir.Slot]ir.Value{}
		}
		bits := ir.Concat.Apply(ir.Ones(r.Bits), ir.Zero(r.Lo)).Resize(r.Slot.Bits)
		s.Supplied[r.Slot] = ir.Or.Apply(bits, s.Supplied[r.Slot].Resize(r.Slot.Bits))
	})
	return s
}

func (c Claim) eachSecret(arrival *interp.Frame, visit func(*policy.Region)) {
	for _, in := range c.Policy.Inputs {
		if !arrival.Holds(in.When) {
			continue
		}
		for i := range in.Regions {
			if c.secret(in.Regions[i].Label) {
				visit(&in.Regions[i])
			}
		}
	}
}

// packets compares what arrives, and what the switch supplies and chooses for it.
func (p *pair) packets() error {
	if len(p.runs[0].Packets) != len(p.runs[1].Packets) {
		return errors.New("the runs have different numbers of packets")
	}
	for i, run := range p.runs {
		for _, in := range p.Program.Inputs {
			if run.Early[in] != p.Policy.Named[in] {
				return fmt.Errorf("run %d must supply %s early just if the policy names it", i+1, in.Name)
			}
		}
	}
	for i := range p.runs[0].Packets {
		if err := p.packet(i); err != nil {
			return fmt.Errorf("packet %d: %w", i+1, err)
		}
	}
	return nil
}

func (p *pair) packet(i int) error {
	a, b := &p.outcomes[0][i].Arrival, &p.outcomes[1][i].Arrival
	if len(a.Data) != len(b.Data) {
		return fmt.Errorf("the lengths, %d and %d bytes, differ", len(a.Data), len(b.Data))
	}
	if err := p.knowledge(a, b); err != nil {
		return err
	}
	if err := p.bits(a, b); err != nil {
		return err
	}
	if !p.runs[0].Packets[i].Schedule.Equal(p.runs[1].Packets[i].Schedule) {
		return errors.New("the schedules of the copies differ")
	}
	for _, choice := range p.Program.Choices {
		x, y := p.runs[0].Packets[i].Choices[choice], p.runs[1].Packets[i].Choices[choice]
		if x.Resize(choice.Bits) != y.Resize(choice.Bits) {
			return fmt.Errorf("the public choice %s differs", choice.Name)
		}
	}
	return nil
}

func (p *pair) knowledge(a, b *interp.Frame) error {
	for _, cond := range p.Policy.Assumes {
		if !a.Holds(cond.Expr) || !b.Holds(cond.Expr) {
			return fmt.Errorf("the assumption %s does not hold", ir.ExprString(cond.Expr))
		}
	}
	for _, cond := range p.Policy.Releases {
		if a.Holds(cond.Expr) != b.Holds(cond.Expr) {
			return fmt.Errorf("the released fact %s holds in one run alone", ir.ExprString(cond.Expr))
		}
	}
	for _, in := range p.Policy.Inputs {
		if a.Holds(in.When) != b.Holds(in.When) {
			return fmt.Errorf("the input condition %s holds in one run alone", ir.ExprString(in.When))
		}
	}
	return nil
}

// bits checks that a bit differs only if it is secret in both arrivals.
func (p *pair) bits(a, b *interp.Frame) error {
	inA, inB := p.Secrets(a), p.Secrets(b)
	differs := make(Mask, len(a.Data))
	for i := range differs {
		differs[i] = a.Data[i] ^ b.Data[i]
		if differs[i]&^(inA.Wire[i]&inB.Wire[i]) != 0 {
			return fmt.Errorf("byte %d differs in a bit that is not secret in both runs", i)
		}
	}
	for _, in := range p.Program.Inputs {
		s := in.Slot
		public := ir.And.Apply(inA.Supplied[s].Resize(s.Bits), inB.Supplied[s].Resize(s.Bits)).Not()
		if ir.And.Apply(a.Slots[s.ID], public) != ir.And.Apply(b.Slots[s.ID], public) {
			return fmt.Errorf("%s differs in a bit that is not secret", in.Name)
		}
	}
	p.eachSecret(a, func(r *policy.Region) {
		if regionDiffers(r, a, b, differs) {
			p.differsIn(secret.Region(r))
		}
	})
	return nil
}

func regionDiffers(r *policy.Region, a, b *interp.Frame, differs Mask) bool {
	if r.Kind == policy.Metadata {
		return a.Slots[r.Slot.ID].Slice(r.Lo, r.Bits) != b.Slots[r.Slot.ID].Slice(r.Lo, r.Bits)
	}
	named := make(Mask, len(differs))
	named.mark(a, r, true)
	named.mark(b, r, true)
	for i := range named {
		named[i] &= differs[i]
	}
	return !named.empty()
}

// state compares the registers and meters that the two switches start with.
func (p *pair) state() error {
	if !maps.Equal(p.installed[0].Buckets, p.installed[1].Buckets) || !maps.Equal(p.installed[0].Excess, p.installed[1].Excess) {
		return errors.New("the meters are set up differently")
	}
	for _, r := range p.Program.Registers {
		a, b := p.installed[0].Registers[r], p.installed[1].Registers[r]
		cells := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
		if !slices.ContainsFunc(cells, func(i int) bool { return a[i].Resize(r.Bits) != b[i].Resize(r.Bits) }) {
			continue
		}
		if given, ok := p.Policy.Registers[r]; !ok || !p.secret(given.Label) {
			return fmt.Errorf("register %s is not secret, and starts differently", r.Name)
		}
		p.differsIn(secret.Register(r))
	}
	return nil
}
