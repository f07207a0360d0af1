package oracle_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/p4ifc/p4ifc/internal/advise/flows"
	"github.com/p4ifc/p4ifc/internal/rig/oracle"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// TestFlows makes one source secret, hides the sinks that flows lists for it, and demands that
// brute force finds no leak in what is left.
func TestFlows(t *testing.T) {
	held, hidden := 0, 0
	t.Cleanup(func() { t.Logf("%d sources, of which %d show somewhere", held, hidden) })
	cases := oracle.Cases()
	rapid.Check(t, func(t *rapid.T) {
		c := cases.Draw(t, "case")
		m, err := flows.Find(context.Background(), c.Problem)
		if err != nil {
			t.Fatal(err)
		}
		removeLabels(c)
		source := rapid.IntRange(0, len(m.Sources)-1).Draw(t, "source")
		makeSecret(c, m.Sources[source].Name)
		outputs := slices.DeleteFunc(slices.Clone(c.Policy.Outputs), func(out *policy.Output) bool { return out.IsNever() || out.Register != nil })
		c.Policy.Outputs = nil
		for i, out := range outputs {
			var listed []string
			for sink, way := range m.Outputs[i].Ways[source] {
				if way != flows.Nowhere {
					listed = append(listed, m.Sinks[sink].Name)
				}
			}
			if held++; len(listed) > 0 {
				hidden++
			}
			if err := holdFlows(c, out.When, listed); err != nil {
				t.Fatalf("%s shows only in %v at output %s, but %v\n%s", m.Sources[source].Name, listed, out.Name, err, c)
			}
		}
	})
}

func removeLabels(c *oracle.Case) {
	pol := c.Policy
	pol.Lattice, pol.Inputs, pol.Releases, pol.Declassifications = policy.TwoPoint(), nil, nil, nil
	pol.Registers = map[*ir.Register]policy.Labelled{}
	for _, contract := range pol.Tables {
		for _, row := range contract.Rows {
			for _, alt := range row.Alternatives {
				for i := range alt.Args {
					alt.Args[i].Label = policy.Low
				}
			}
		}
	}
	for _, contract := range pol.Externs {
		for _, row := range contract.Rows {
			for slot, result := range row.Results {
				row.Results[slot] = policy.Type{Set: result.Set}
			}
		}
	}
}

func makeSecret(c *oracle.Case, name string) {
	high := policy.Labelled{Label: policy.High}
	for _, r := range c.Program.Registers {
		if policy.RegisterName(r) == name {
			c.Policy.Registers[r] = high
			return
		}
	}
	region := regionOf(c.Program, name)
	for _, in := range c.Program.Inputs {
		if in.Slot == region.Slot {
			region.Kind = policy.Metadata
			c.Policy.Named[in] = true
		}
	}
	region.Labelled = high
	c.Policy.Inputs = []*policy.Input{{When: ir.True, Regions: []policy.Region{region}}}
}

func regionOf(prog *ir.Program, name string) policy.Region {
	if name == claim.SinkPayload {
		return policy.Region{Name: name, Kind: policy.Payload}
	}
	slot := prog.Slots[slices.IndexFunc(prog.Slots, func(s *ir.Slot) bool { return s.Name == name })]
	return policy.Region{Name: name, Kind: policy.Field, Slot: slot, Bits: slot.Bits}
}

// holdFlows returns an error if brute force tells two runs apart by a sink that is not listed.
func holdFlows(c *oracle.Case, when ir.Expr, listed []string) error {
	isListed := func(sinks ...string) bool {
		return slices.ContainsFunc(listed, func(sink string) bool { return slices.Contains(sinks, sink) })
	}
	if isListed(claim.SinkPresence, claim.SinkAbort) {
		return nil // which may take all else with them
	}
	out := &policy.Output{Name: "rest", When: when}
	// With another length, what is hidden would move what is not.
	for _, sink := range listed {
		if sink != claim.SinkPort && !isListed(claim.SinkLength) {
			region := regionOf(c.Program, sink)
			region.Label = policy.High
			out.Regions = append(out.Regions, region)
		}
	}
	c.Policy.Outputs = []*policy.Output{out}
	truth, err := oracle.Search(c)
	if err != nil {
		return err
	}
	for _, runs := range truth.Leaks {
		refuted, err := claim.Claim{Program: c.Program, Policy: c.Policy, Installed: c.Installed}.Refute(out, runs)
		if err != nil {
			return err
		}
		// Of several copies, the judge may compare two that have nothing to do with each other.
		isOnlyCopy := len(refuted.Outcomes[0][refuted.Packet].Sent) <= 1
		for _, sink := range refuted.Sinks {
			if !isListed(sink) && (isOnlyCopy || !isListed(claim.SinkPort, claim.SinkLength)) {
				return fmt.Errorf("it shows in %s\n%s", sink, c.Describe(runs))
			}
		}
	}
	return nil
}
