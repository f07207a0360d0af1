package flows

import (
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
)

// The limits count statements, once for each run of the type system. Whoever gives a policy
// or entries wants them heeded, and is made to wait for longer.
const (
	maxWork      = 60_000
	maxGivenWork = 1_500_000
	// A program of up to smallProgram statements is typed with the finer budget.
	smallProgram             = 600
	fineBudget, coarseBudget = 64, 2
)

// unlabelled returns a policy with the assumptions, contracts and outputs of one that may be
// nil, in which all is public.
func unlabelled(given *policy.Policy) *policy.Policy {
	pol := &policy.Policy{
		Lattice: policy.TwoPoint(), Tables: map[*ir.Table]*policy.TableContract{}, Externs: map[*ir.Call]*policy.ExternContract{},
	}
	if given != nil {
		pol.Assumes, pol.Replication, pol.Starts = given.Assumes, given.Replication, given.Starts
		for _, out := range given.Outputs {
			if !out.IsNever() && out.Register == nil {
				pol.Outputs = append(pol.Outputs, &policy.Output{Name: out.Name, Pos: out.Pos, When: out.When})
			}
		}
		for t, contract := range given.Tables {
			pol.Tables[t] = unlabelledTable(*contract)
		}
		for call, contract := range given.Externs {
			pol.Externs[call] = unlabelledExtern(*contract)
		}
	}
	if len(pol.Outputs) == 0 {
		pol.Outputs = []*policy.Output{{Name: Anywhere, When: ir.True}}
	}
	return pol
}

func unlabelledTable(contract policy.TableContract) *policy.TableContract {
	contract.Rows = slices.Clone(contract.Rows)
	for i, row := range contract.Rows {
		contract.Rows[i].Alternatives = nil
		for _, alt := range row.Alternatives {
			alt.Args = slices.Clone(alt.Args)
			for j := range alt.Args {
				alt.Args[j].Label = policy.Low
			}
			contract.Rows[i].Alternatives = append(contract.Rows[i].Alternatives, alt)
		}
	}
	return &contract
}

func unlabelledExtern(contract policy.ExternContract) *policy.ExternContract {
	contract.Rows = slices.Clone(contract.Rows)
	for i, row := range contract.Rows {
		contract.Rows[i].Results = map[*ir.Slot]policy.Type{}
		for slot, result := range row.Results {
			contract.Rows[i].Results[slot] = policy.Type{Set: result.Set}
		}
	}
	return &contract
}

// narrow takes from m what the type system rules out, for as many sources as its limits and
// the context allow.
func (a *analysis) narrow(ctx context.Context, m *Matrix, given bool) error {
	size, limit, opts := 0, maxWork, typesys.Options{Budget: fineBudget}
	a.Program.Walk(func(ir.Stmt) { size++ })
	if given {
		limit = maxGivenWork
	}
	if size > smallProgram {
		opts.Budget = coarseBudget
	}
	groups := m.suspects(given, func(source Place) string { return source.Name })
	if len(groups)*size > limit {
		groups = m.suspects(given, func(source Place) string { return source.Group })
	}
	if len(groups)*size > limit {
		return nil
	}
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for _, group := range groups {
		workers.Go(func() error { return await.Guard(func() error { return a.narrowGroup(ctx, m, group, opts) }) })
	}
	err := workers.Wait()
	m.Narrowed = err == nil
	if await.CutShort(ctx, err) {
		return nil
	}
	return err
}

// suspects returns the sources that the type system may clear of something, in groups of one
// key. Without a policy, it has nothing to say of a field that only shows in itself.
func (m *Matrix) suspects(given bool, key func(Place) string) [][]int {
	var groups [][]int
	for source, place := range m.Sources {
		shows := slices.ContainsFunc(m.Outputs, func(out Output) bool {
			for sink, way := range out.Ways[source] {
				if way != Nowhere && (given || m.Sinks[sink] != place) {
					return true
				}
			}
			return false
		})
		switch last := len(groups) - 1; {
		case !shows:
		case last >= 0 && key(m.Sources[groups[last][0]]) == key(place):
			groups[last] = append(groups[last], source)
		default:
			groups = append(groups, []int{source})
		}
	}
	return groups
}

func (a *analysis) narrowGroup(ctx context.Context, m *Matrix, group []int, opts typesys.Options) error {
	p := a.Problem
	p.Policy = a.withSecrets(group)
	typed, err := typesys.Check(ctx, p, opts)
	if err != nil {
		return err
	}
	for i, out := range p.Policy.Outputs {
		suspect := map[string]bool{}
		for _, flow := range typed.Flows {
			for _, sink := range flow.Sinks {
				suspect[sink] = suspect[sink] || flow.Output == out
			}
		}
		// Once one of these may differ, the type system does not say what else does.
		if suspect[claim.SinkPresence] || suspect[typesys.SinkUnmodelled] {
			continue
		}
		for _, source := range group {
			for sink, way := range m.Outputs[i].Ways[source] {
				switch place := m.Sinks[sink]; {
				case suspect[place.Name]:
				case suspect[claim.SinkLength] && (place.Name != place.Group || place.Name == claim.SinkPayload):
					m.Outputs[i].Ways[source][sink] = min(way, Branch) // it may come and go
				default:
					m.Outputs[i].Ways[source][sink] = Nowhere
				}
			}
		}
	}
	return nil
}

// withSecrets returns the policy with some sources made secret.
func (a *analysis) withSecrets(group []int) *policy.Policy {
	pol := *a.Policy
	secret := &policy.Input{When: ir.True}
	pol.Inputs, pol.Registers, pol.Named = []*policy.Input{secret}, map[*ir.Register]policy.Labelled{}, map[*ir.Input]bool{}
	// Any policy that is written from the result may name any input.
	for _, in := range a.Program.Inputs {
		pol.Named[in] = true
	}
	for _, source := range group {
		if in := a.sources[source]; in.register != nil {
			pol.Registers[in.register] = in.region.Labelled
		} else {
			secret.Regions = append(secret.Regions, in.region)
		}
	}
	return &pol
}
