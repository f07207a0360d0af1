package oracle_test

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/advise/infer"
	"github.com/p4ifc/p4ifc/internal/rig/oracle"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

var (
	inferPrograms = flag.Int("oracle.infer", 15, "infer contracts for this many programs")
	inferTimeout  = flag.Duration("oracle.infer.timeout", 10*time.Second, "give up on one program after this long")
)

// inferOptions keep a hard case from taking the time of many.
var inferOptions = witness.Options{Gates: 50_000, Leaks: 1}

type inferTally struct{ programs, needNone, restricted, unfinished, ruledOut, unknown int }

// TestInfer takes programs that some contracts are known to prove. It demands that infer does
// not give up on them, that brute force finds no leak under its contracts, and that no single
// decision which they rule out can be allowed.
func TestInfer(t *testing.T) {
	var counts inferTally
	cases := oracle.Cases()
	for seed := 0; counts.programs < *inferPrograms; seed++ {
		c := cases.Example(seed)
		c.Installed = nil
		maps.DeleteFunc(c.Policy.Tables, func(_ *ir.Table, contract *policy.TableContract) bool { return !hasSecret(c, contract) })
		strict := strictPolicies(c)
		isTyped := func(pol *policy.Policy) bool {
			typed, err := typesys.Check(t.Context(), typesys.Problem{Program: c.Program, Policy: pol}, typesys.Options{Budget: 16})
			return err == nil && len(typed.Flows) == 0
		}
		if len(strict) == 0 || isHard(c.Program) || isTyped(c.Policy) || !slices.ContainsFunc(strict, isTyped) {
			continue
		}
		if err := holdInference(c, &counts); err != nil {
			t.Errorf("seed %d: %v\n%s", seed, err, c)
		}
	}
	t.Logf("%+v", counts)
	if counts.restricted-counts.unfinished < counts.programs/3 {
		t.Error("too few programs got contracts to test them")
	}
}

// isHard reports whether a program hashes or loops, which is too slow for dozens of checks.
func isHard(prog *ir.Program) (hard bool) {
	for i, stage := range prog.Stages {
		ir.Walk(stage.Body, func(s ir.Stmt) {
			switch s := s.(type) {
			case *ir.Loop:
				hard = true
			case *ir.Fork:
				hard = hard || slices.Index(prog.Stages, s.Stage) <= i
			case *ir.Assign:
				ir.WalkExpr(s.Src, func(e ir.Expr) {
					_, isHash := e.(*ir.Hash)
					hard = hard || isHash
				})
			}
		})
	}
	return hard
}

func hasSecret(c *oracle.Case, contract *policy.TableContract) bool {
	for _, row := range contract.Rows {
		for _, alt := range row.Alternatives {
			if slices.ContainsFunc(alt.Args, func(arg policy.Type) bool { return arg.Label != c.Policy.Lattice.Bottom() }) {
				return true
			}
		}
	}
	return false
}

func holdInference(c *oracle.Case, counts *inferTally) error {
	form := infer.Form{Program: c.Program, Policy: c.Policy}
	ctx, cancel := context.WithTimeout(context.Background(), *inferTimeout)
	defer cancel()
	found, err := infer.Run(ctx, infer.Problem{Forms: []infer.Form{form}, Solver: inferOptions})
	if err != nil {
		return err
	}
	counts.programs++
	switch {
	case found.Status == infer.Undecided:
		counts.unknown++
		return nil
	case found.Status == infer.Leaks:
		return fmt.Errorf("no contracts were found, and a leak is left under\n%s", found.Contracts)
	case found.Contracts == "":
		counts.needNone++
		return nil // which TestOracle covers
	}
	counts.restricted++
	bound := *c
	if bound.Policy, err = form.With(found.Contracts); err != nil {
		return err
	}
	truth, err := oracle.Search(&bound)
	if err != nil {
		return err
	}
	for _, runs := range truth.Leaks {
		return fmt.Errorf("brute force finds a leak under\n%s\n%s", found.Contracts, bound.Describe(runs))
	}
	if found.Unfinished {
		counts.unfinished++
		return nil
	}
	for what, looser := range looserPolicies(c, bound.Policy) {
		counts.ruledOut++
		if isProved(c.Program, looser) {
			return fmt.Errorf("%s is ruled out without need by\n%s", what, found.Contracts)
		}
	}
	return nil
}

func isProved(prog *ir.Program, pol *policy.Policy) bool {
	problem := typesys.Problem{Program: prog, Policy: pol}
	typed, err := typesys.Check(context.Background(), problem, typesys.Options{})
	if err != nil {
		return false // the program breaks the contracts
	}
	solved, err := witness.Solve(context.Background(), problem, typed, inferOptions)
	return err == nil && !slices.ContainsFunc(solved.Verdicts, func(v witness.Verdict) bool { return v.Status != witness.Secure })
}

// looserPolicies returns bound with each one more decision allowed than the inferred contracts do.
func looserPolicies(c *oracle.Case, bound *policy.Policy) map[string]*policy.Policy {
	all := map[string]*policy.Policy{}
	for t, contract := range bound.Tables {
		if c.Policy.Tables[t] != nil {
			continue
		}
		for _, key := range tuples(t.Keys, func(k ir.Key) *ir.Slot { return k.Slot }) {
			slots, guard := make([]ir.Value, len(c.Program.Slots)), ir.True
			for i, k := range t.Keys {
				slots[k.Slot.ID], guard = key[i], ir.All(guard, ir.NewIn(k.Slot, ir.Set{ir.Exactly(key[i])}))
			}
			for _, a := range answers(c, t) {
				isAllowed := slices.ContainsFunc(contract.Rows, func(row policy.Row) bool {
					return !interp.Eval(row.Guard, slots).IsZero() && row.AllowsOn(a.hit, a.call)
				})
				if !isAllowed && (a.hit || !t.ConstEntries || interp.Look(nil, t, key).Entry == nil) {
					rows := append(slices.Clone(contract.Rows), policy.Row{Guard: guard, Alternatives: []policy.Alternative{a.alternative}})
					all[fmt.Sprintf("%s %v -> %s%s", t.Name, key, a.alternative.On.Prefix(), a.call)] = withRows(bound, t, rows)
				}
			}
		}
	}
	for _, line := range bound.Replication[len(c.Policy.Replication):] {
		for _, pair := range tuples([]int{2, c.Program.OutPort.Bits}, func(bits int) *ir.Slot { return &ir.Slot{Bits: bits} }) {
			if id, port := pair[0].Resize(ir.ReplicaIDBits), pair[1]; line.IDs.Contains(id) && !line.Ports.Contains(port) {
				looser := *bound
				looser.Replication = append(slices.Clone(bound.Replication),
					policy.Replication{Kind: line.Kind, IDs: ir.Set{ir.Exactly(id)}, Ports: ir.Set{ir.Exactly(port)}})
				all[fmt.Sprint(line.Kind, " ", id, " -> ", port)] = &looser
			}
		}
	}
	return all
}

func withRows(pol *policy.Policy, t *ir.Table, rows []policy.Row) *policy.Policy {
	changed := *pol
	changed.Tables = map[*ir.Table]*policy.TableContract{}
	maps.Copy(changed.Tables, pol.Tables)
	changed.Tables[t] = &policy.TableContract{Rows: rows}
	return &changed
}

// tuples returns every way to give each of some items a value.
func tuples[T any](items []T, slotOf func(T) *ir.Slot) [][]ir.Value {
	all := [][]ir.Value{nil}
	for _, item := range items {
		var longer [][]ir.Value
		for _, tuple := range all {
			for n := range uint64(1) << slotOf(item).Bits {
				longer = append(longer, append(slices.Clone(tuple), ir.Uint(slotOf(item).Bits, n)))
			}
		}
		all = longer
	}
	return all
}

// answer is something that the control plane can make a table do, and the alternative for just that.
type answer struct {
	call        ir.Invocation
	hit         bool
	alternative policy.Alternative
}

func answers(c *oracle.Case, t *ir.Table) []answer {
	var all []answer
	for _, action := range t.Actions {
		for _, args := range tuples(action.Params, func(p ir.Param) *ir.Slot { return p.Slot }) {
			call, alt := ir.Invocation{Action: action, Args: args}, policy.Alternative{Action: action}
			for _, v := range args {
				alt.Args = append(alt.Args, policy.Type{Set: ir.Set{ir.Exactly(v)}, Label: c.Policy.Lattice.Bottom()})
			}
			possible := map[policy.Lookup]bool{
				policy.Hit:  len(t.Keys) > 0 && !t.ConstEntries && !action.DefaultOnly,
				policy.Miss: t.ConstDefault && call.Equal(t.Default) || !t.ConstDefault && !action.TableOnly,
			}
			for _, on := range []policy.Lookup{policy.Hit, policy.Miss} {
				if policy.TellingHits(c.Program)[t] {
					alt.On = on
				}
				if possible[on] {
					all = append(all, answer{call, on == policy.Hit, alt})
				}
			}
		}
	}
	return all
}

// strictPolicies returns some policies in which each table without a contract is fixed to one
// call, and all groups and sessions to one port. It returns none if there is nothing to fix.
func strictPolicies(c *oracle.Case) []*policy.Policy {
	const maxPolicies = 12
	policies := []*policy.Policy{c.Policy}
	vary := func(ways int, change func(pol *policy.Policy, way int) *policy.Policy) {
		var stricter []*policy.Policy
		for i := range min(len(policies)*ways, maxPolicies) {
			stricter = append(stricter, change(policies[i%len(policies)], (i+i/len(policies))%ways))
		}
		policies = stricter
	}
	for _, t := range policyfile.Tables(c.Program) {
		if all := answers(c, t); c.Policy.Tables[t] == nil && len(all) > 0 {
			vary(len(all), func(pol *policy.Policy, way int) *policy.Policy {
				return withRows(pol, t, []policy.Row{{Guard: ir.True, Alternatives: []policy.Alternative{all[way].alternative}}})
			})
		}
	}
	if bits := c.Program.OutPort.Bits; replicates(c.Program) && len(c.Policy.Replication) == 0 {
		vary(1<<bits, func(pol *policy.Policy, way int) *policy.Policy {
			changed := *pol
			for _, kind := range []ir.ReplicaKind{ir.Multicast, ir.Clone} {
				changed.Replication = append(slices.Clone(changed.Replication), policy.Replication{
					Kind: kind, IDs: ir.Set{ir.Any(ir.ReplicaIDBits)}, Ports: ir.Set{ir.Exactly(ir.Uint(bits, uint64(way)))},
				})
			}
			return &changed
		})
	}
	return slices.DeleteFunc(policies, func(pol *policy.Policy) bool { return pol == c.Policy })
}

func replicates(prog *ir.Program) (found bool) {
	prog.Walk(func(s ir.Stmt) {
		fork, ok := s.(*ir.Fork)
		found = found || ok && fork.Replicas != nil
	})
	return found
}
