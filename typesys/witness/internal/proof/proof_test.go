package proof_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/internal/limits"
	"github.com/p4ifc/p4ifc/internal/pass/ideal"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/proof"
)

// The solver races proofs against searches, so a witness can hide a false proof. These tests run
// the proofs alone, by every kind of plan.

// setting is a question, with what the type system has contributed to it.
type setting struct {
	name     string
	question *encode.Question
	carried  *typesys.Carried
}

func newSetting(name string, c rules.Case, flow typesys.Flow, typed *typesys.Result, thresholds limits.Limits) setting {
	p := c.Problem
	q := &encode.Question{
		Problem: p, Original: p, Stored: typed.Stored, Observer: flow.Observer, Output: flow.Output, Suspects: flow.Arrivals,
		Overlapping: c.Overlapping, Limits: thresholds, Gates: 1_000_000,
	}
	if flow.Output.IsNever() {
		q.Policy = p.Policy.ForNever(flow.Output)
	} else {
		idealized := ideal.Of(p.Program, p.Policy)
		q.Program, q.Policy, q.Ciphers = idealized.Program, idealized.Policy, idealized.Ciphers
	}
	q.Prepare()
	return setting{name, q, typed.Carried[flow.Observer]}
}

var usualLimits = (*limits.Limits)(nil).OrDefault()

// alone returns the question of a case without help from the type system. The observer is the
// lowest that sees the packet.
func alone(c rules.Case, name string, thresholds limits.Limits) setting {
	lattice, output := c.Policy.Lattice, c.Policy.Outputs[len(c.Policy.Outputs)-1]
	flow := typesys.Flow{Observer: output.PacketLabel(lattice), Output: output, Arrivals: ir.True}
	switch {
	case output.IsNever():
		flow.Observer, flow.Arrivals = lattice.Top(), output.From
	case flow.Observer == lattice.Top(): // from whom nothing is hidden
		flow.Observer = lattice.Bottom()
	}
	return newSetting(name, c, flow, &typesys.Result{}, thresholds)
}

// settings returns the ways in which a case is put to the prover.
func settings(t *testing.T, c rules.Case) []setting {
	all := []setting{alone(c, "alone", usualLimits)}
	typed, err := typesys.Check(t.Context(), c.Problem, typesys.Options{Overlapping: c.Overlapping})
	if err != nil {
		t.Fatal(err)
	}
	// The type system's results add nothing to a question without state, input conditions or releases.
	helps := hasState(c.Program) || len(c.Policy.Inputs)+len(c.Policy.Releases) > 1
	if len(typed.Flows) > 0 && helps {
		all = append(all, newSetting("after the type system", c, typed.Flows[0], typed, usualLimits))
	}
	// A table of any size is encoded by refinement, with little loss, so that may not cost a proof.
	if c.Installed != nil || slices.ContainsFunc(c.Program.Tables, func(t *ir.Table) bool { return t.ConstEntries }) {
		lazy := usualLimits
		lazy.EagerEntries, lazy.PointLemmas, lazy.ListedReplicas = 0, 0, 0
		all = append(all, alone(c, "with tables and groups as if they were large", lazy))
	}
	if !c.Want.Holds() && (hasState(c.Program) || len(c.Program.Stages) > 2 || has[*ir.Loop](c.Program)) {
		all = append(all, alone(c, "with the lowest thresholds", rules.Least))
	}
	return all
}

func has[S ir.Stmt](prog *ir.Program) (found bool) {
	prog.Walk(func(s ir.Stmt) {
		_, is := s.(S)
		found = found || is
	})
	return found
}

func hasState(prog *ir.Program) bool {
	return len(prog.Registers)+len(prog.Meters)+len(prog.Externs) > 0 || has[*ir.Leftover](prog)
}

// plans returns a plan of each kind that makes a difference to the question.
func plans(q *encode.Question) []proof.Plan {
	unrollings := []encode.Bounds{{Runs: 2, Repeats: 1, Passes: 16, Laps: 1}}
	if len(q.Program.Stages) > 2 {
		unrollings = append(unrollings, encode.Bounds{Runs: 2, Repeats: 2, Passes: 16, Laps: 1})
	}
	var all []proof.Plan
	for _, bounds := range unrollings {
		one := bounds
		one.Runs = 1
		all = append(all, proof.Plan{Bounds: one})
		if q.Output.IsNever() {
			continue
		}
		all = append(all, proof.Plan{Bounds: bounds})
		if hasState(q.Program) {
			all = append(all, proof.Plan{Bounds: bounds, Stateless: true})
		}
		if has[*ir.Leftover](q.Program) {
			all = append(all, proof.Plan{Bounds: bounds, ZeroBits: true})
		}
	}
	return all
}

// outcomes tries the plans in some splits, and returns the first plan that has each outcome.
func (s setting) outcomes(ctx context.Context, splits []*encode.Split) (map[proof.Outcome]string, error) {
	found := map[proof.Outcome]string{}
	for _, plan := range plans(s.question) {
		outcome, err := proof.Prove(ctx, s.question, s.carried, plan, splits)
		if err != nil {
			return found, err
		}
		if found[outcome] == "" {
			found[outcome] = fmt.Sprintf("%+v", plan)
		}
		if outcome == proof.Proved {
			break
		}
	}
	return found, nil
}

var whole = []*encode.Split{{}}

func (s setting) expect(t *testing.T, want rules.Verdict) {
	splits, err := proof.Splits(t.Context(), s.question, s.carried)
	if err != nil {
		t.Fatal(err)
	}
	divisions := [][]*encode.Split{whole}
	if !splits[0].Whole() {
		divisions = append(divisions, splits)
	}
	for _, splits := range divisions {
		found, err := s.outcomes(t.Context(), splits)
		switch plan, proved := found[proof.Proved]; {
		case err != nil:
			t.Fatal(err)
		case proved && !want.Holds():
			t.Errorf("false proof %s, in %d splits, by the plan %s", s.name, len(splits), plan)
		case !proved && want.Holds():
			t.Errorf("no proof %s, in %d splits", s.name, len(splits))
		case want == rules.Unmodelled && found[proof.Unmodelled] == "":
			t.Errorf("%s, no plan has the outcome Unmodelled", s.name)
		}
	}
}

func TestRules(t *testing.T) {
	rules.Each(t, "../../../../testdata/rules", func(t *testing.T, c rules.Case) {
		if c.Want == rules.Typed {
			return
		}
		for _, s := range settings(t, c) {
			s.expect(t, c.Want)
		}
	})
}

// failsOnce is a context that reports an error at one look, and never again. No later step of a
// proof can then make up for a step that has lost the error.
type failsOnce struct {
	context.Context
	looksLeft int
}

func (c *failsOnce) Err() error {
	if c.looksLeft--; c.looksLeft == -1 {
		return effort.ErrStopped
	}
	return nil
}

// A question that was not answered must not count as one that has no model.
func TestNoErrorIsLost(t *testing.T) {
	for name, text := range map[string]string{
		"a register":      "secure:\n\tr[0] = p\n\ta = r[1]\n\tif p == 1 { abort() }\n\tif p == 1 && p == 2 { unmodelled() }",
		"an observed one": "secure:\n\tr[0] = s + p - s\npolicy: observe register r : low;",
		"a loop":          "secure:\n\ta = x\nparse: take(h); for { if !has(2) { break }; extract(g); x = c }",
		"a lookahead":     "secure:\n\ta = 1\nparse: x = peek(0); if x == 1 { take(h) } else { take(g) }\ninput: payload : high;\noutput: packet : high;",
		"a second parse": "secure:\n\ty = p | 1; z = y; next(again, func() { repack() })\nagain: take(h); next(egress)\n" +
			"egress: if p == 1 { next(ingress) } else { send() }\ninput: payload : high;\noutput: payload : high;",
	} {
		t.Run(name, func(t *testing.T) {
			s := alone(rules.Parse(t, text), "alone", usualLimits)
			for looks := 0; ; looks++ {
				ctx := &failsOnce{t.Context(), looks}
				splits, err := proof.Splits(ctx, s.question, nil)
				if err == nil {
					_, err = proof.Prove(ctx, s.question, nil, plans(s.question)[1], splits)
				}
				if ctx.looksLeft >= 0 {
					return
				}
				if !errors.Is(err, effort.ErrStopped) {
					t.Fatalf("after an error at look %d, the proof ends with the error %v", looks, err)
				}
			}
		})
	}
}
