package witness_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

func load(t testing.TB, program, policy string) typesys.Problem {
	t.Helper()
	prog := fixture.Program(t, program)
	return typesys.Problem{Program: prog, Policy: fixture.Policy(t, prog, policy)}
}

func typed(t testing.TB, p typesys.Problem) *typesys.Result {
	t.Helper()
	result, err := typesys.Check(t.Context(), p, typesys.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// accused has a flow to every output, so that the solver gets no help from the type system.
func accused(p typesys.Problem) *typesys.Result {
	var result typesys.Result
	for _, observer := range p.Policy.Lattice.Labels() {
		if observer == p.Policy.Lattice.Top() { // from whom nothing is hidden
			continue
		}
		for _, output := range p.Policy.Outputs {
			result.Flows = append(result.Flows, typesys.Flow{Observer: observer, Output: output})
		}
	}
	return &result
}

// solve returns the worst status and all leaks, each of which it replays once more.
func solve(t testing.TB, p typesys.Problem, flows *typesys.Result) (witness.Status, []*witness.Leak) {
	t.Helper()
	var opts witness.Options
	if fixture.HasCadical() && !testing.Short() {
		opts.Referee = &fixture.Cadical{}
	}
	result, err := witness.Solve(t.Context(), p, flows, opts)
	if err != nil {
		t.Fatal(err)
	}
	status := witness.Secure
	var leaks []*witness.Leak
	for _, v := range result.Verdicts {
		if leaks = append(leaks, v.Leaks...); v.Status == witness.Undecided {
			t.Logf("%s: %s", v.Output.Name, v.Reason)
			status = witness.Undecided
		}
	}
	for _, leak := range leaks {
		status = witness.Leaks
		judge := claim.Claim{Program: p.Program, Policy: p.Policy, Observer: leak.Observer, Installed: p.Installed}
		if _, err := judge.Refute(leak.Output, leak.Runs); err != nil {
			t.Errorf("a witness does not replay: %v", err)
		}
		for _, run := range leak.Runs {
			if err := fixture.AuditWitness(p, run); err != nil {
				t.Errorf("an audit rejects a witness: %v", err)
			}
		}
	}
	return status, leaks
}

func TestKnownCases(t *testing.T) {
	for _, c := range fixture.Cases(t) {
		t.Run(c.Name(), func(t *testing.T) {
			t.Parallel()
			p := load(t, c.Dir, c.Policy)
			want := map[bool]witness.Status{true: witness.Secure, false: witness.Leaks}[c.Secure]
			if got, _ := solve(t, p, accused(p)); got != want {
				t.Errorf("the solver alone says %s, want %s: %s", got, want, c.Why)
			}
			got, leaks := solve(t, p, typed(t, p))
			if got != want {
				t.Fatalf("got %s, want %s: %s", got, want, c.Why)
			}
			for _, leak := range leaks {
				checkStageable(t, leak)
			}
			if _, again := solve(t, p, typed(t, p)); !reflect.DeepEqual(runsOf(p, leaks), runsOf(p, again)) {
				t.Errorf("a second run gives other witnesses")
			}
		})
	}
}

func runsOf(p typesys.Problem, leaks []*witness.Leak) (all []any) {
	for _, leak := range leaks {
		for _, run := range leak.Runs {
			all = append(all, run.Packets, witness.Commands(p.Program, run.Installed), leak.Trace)
		}
	}
	return all
}

func checkStageable(t *testing.T, leak *witness.Leak) {
	t.Helper()
	if len(leak.Sources) == 0 || len(leak.Sinks) == 0 || len(leak.Trace) == 0 {
		t.Errorf("sources %v, sinks %v, trace %v: want some of each", leak.Sources, leak.Sinks, leak.Trace)
	}
	from := func(prefix string) bool {
		return slices.ContainsFunc(leak.Sources, func(s string) bool { return strings.HasPrefix(s, prefix) })
	}
	for _, run := range leak.Runs {
		if len(run.Installed.Registers) > 0 && !from("register ") {
			t.Errorf("the witness needs register contents")
		}
		for _, packet := range run.Packets {
			if n := len(packet.Data); n < 14 || n > 128 || packet.Port == 511 {
				t.Errorf("a packet of %d bytes arrives on port %d", n, packet.Port)
			}
			if len(packet.Choices) > 0 || len(packet.Supplied) > 0 && !from("standard_metadata.") {
				t.Errorf("the witness needs choices %v and metadata %v", packet.Choices, packet.Supplied)
			}
		}
	}
}

func BenchmarkKnownLeaks(b *testing.B) {
	for _, c := range fixture.Cases(b) {
		if c.Secure {
			continue
		}
		b.Run(c.Name(), func(b *testing.B) {
			p := load(b, c.Dir, c.Policy)
			flows := typed(b, p)
			for b.Loop() {
				if _, err := witness.Solve(b.Context(), p, flows, witness.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
