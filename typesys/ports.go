package typesys

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// Destinations returns, for each of some ports, those of the ports on which a copy of a packet
// that arrives there may be sent. It over-approximates, as the proof of a never does, under the
// policy's assumptions and contracts.
func Destinations(ctx context.Context, p Problem, ports []int) ([][]int, error) {
	if _, err := Validate(p.Program, p.Policy); err != nil {
		return nil, err
	}
	in, out := p.Program.InPort.Slot, p.Program.OutPort
	values := storedValues(ctx, p, Options{})
	// The two conditions only make the typing keep the values of the ports.
	isPort := func(slot *ir.Slot) ir.Expr { return ir.NewIn(slot, ir.Set{ir.Any(slot.Bits)}) }
	p.Policy = p.Policy.ForNever(&policy.Output{From: ir.True, When: isPort(out)})
	p.Policy.Assumes = append(slices.Clip(p.Policy.Assumes), policy.Cond{Expr: isPort(in)})
	c := newChecker(ctx, p, Options{}, values)
	reached := make([][]int, len(ports))
	if len(c.cases) == 0 {
		return reached, nil
	}
	c.inParallel(len(ports), func(i int, d *domain) {
		t := newTyper(ctx, c.model, d, c.lattice.Top(), c.destinationsBudget())
		t.carried, t.sentOn = c.initiallyCarried(t.observer), new(valueset.Empty)
		start := t.start(c.cases[0])
		if start != nil {
			start = t.within(start, t.supplied[p.Program.InPort], ir.Exactly(ir.Uint(in.Bits, uint64(ports[i]))))
		}
		if start == nil {
			return
		}
		t.run(start)
		for _, port := range ports {
			// Past code that is not modelled, a packet may go anywhere.
			if len(t.unmodelled) > 0 || t.Contains(*t.sentOn, ir.Uint(out.Bits, uint64(port))) {
				reached[i] = append(reached[i], port)
			}
		}
	})
	return reached, context.Cause(ctx)
}

// destinationsBudget is lower in a large network, where each of many ports takes a typing of all switches.
func (m *model) destinationsBudget() int {
	if m.isLargeNetwork() {
		return 16
	}
	return 128
}

// notePorts adds the ports on which a class may be sent to sentOn, if that is asked for.
func (t *typer) notePorts(c *class) {
	if t.sentOn == nil {
		return
	}
	for _, s := range c.states {
		*t.sentOn = t.either(*t.sentOn, t.setOf(s.get(t.Program.OutPort)))
	}
}
