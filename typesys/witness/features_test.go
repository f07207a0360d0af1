package witness_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

const features = "typesys/witness/testdata/features"

// feature returns the problem of one kind of packet in testdata/features.
func feature(t testing.TB, kind int, more string) typesys.Problem {
	t.Helper()
	return load(t, features, featurePolicy(kind, more))
}

func featurePolicy(kind int, more string) string {
	return fmt.Sprintf(`assume hdr.data.kind == %d;
		input { hdr.data.secret : high; }
		output outside when standard_metadata.egress_port in 10..20 { packet : low; }
		%s`, kind, more)
}

// leakingFeatures has, for each kind that leaks, what its first witness has to look like.
var leakingFeatures = []struct {
	name          string
	kind, packets int
	sink, command string
}{
	{"selector", 1, 1, "hdr.data.a", "table_indirect_add_with_group MyIngress.spread 0 => 0"},
	{"profile", 2, 1, "hdr.data.a", "act_prof_create_member tags MyIngress.tag"},
	{"range and optional", 3, 1, "hdr.data.a", "table_add MyIngress.ranges MyIngress.tag"},
	{"value set", 4, 1, "hdr.data.a", "pvs_add MyParser.listed"},
	{"meter", 5, 2, "hdr.data.a", "meter_array_set_rates MyIngress.rate"},
	{"multicast", 6, 1, "presence", "mc_node_associate"},
	{"egress clone", 7, 1, "hdr.data.a", "mirroring_add 5"},
	{"padded prefix", 8, 1, "hdr.data.a", "/12 =>"},
	{"resubmit", 9, 1, "hdr.data.a", ""},
	{"three registers", 10, 4, "hdr.data.a", ""},
	{"direct meter", 11, 2, "hdr.data.a", "meter_set_rates MyIngress.entry_rate 0"},
	{"assert", 12, 1, "abort", ""},
	{"preimage of a CRC", 13, 1, "hdr.data.a", ""},
	{"default action", 14, 1, "hdr.data.a", "table_set_default MyIngress.keyless MyIngress.tag 77"},
	{"register contents", 15, 1, "hdr.data.a", "register_write MyIngress.cells 3 9"},
}

func TestFeaturesThatLeak(t *testing.T) {
	for _, f := range leakingFeatures {
		t.Run(f.name, func(t *testing.T) {
			t.Parallel()
			p := feature(t, f.kind, "")
			status, leaks := solve(t, p, typed(t, p))
			if status != witness.Leaks {
				t.Fatalf("got %s", status)
			}
			leak := leaks[0]
			commands := strings.Join(witness.Commands(p.Program, leak.Runs[0].Installed), "\n")
			if !strings.Contains(commands, f.command) || f.command == "" && commands != "" {
				t.Errorf("the commands are %q, want %q", commands, f.command)
			}
			if n := len(leak.Runs[0].Packets); n != f.packets || !slices.Contains(leak.Sinks, f.sink) {
				t.Errorf("%d packets show %v, want %d and %s", n, leak.Sinks, f.packets, f.sink)
			}
		})
	}
}

func TestFalseAlarmsAreCleared(t *testing.T) {
	for name, kind := range map[string]int{
		"a register that stays equal": 20, "any number of replicas": 21, "any number of recirculations": 22,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := feature(t, kind, "")
			if status, _ := solve(t, p, accused(p)); status != witness.Secure {
				t.Errorf("got %s", status)
			}
		})
	}
}

func TestTraceFollowsTheSecretThroughPackets(t *testing.T) {
	p := feature(t, 10, "")
	_, leaks := solve(t, p, typed(t, p))
	var lines []string
	for _, step := range leaks[0].Trace {
		lines = append(lines, step.Text)
	}
	rest := strings.Join(lines, "\n")
	for _, want := range []string{"first.write", "first.read", "second.write", "second.read", "third.write", "third.read"} {
		var found bool
		if _, rest, found = strings.Cut(rest, want); !found {
			t.Fatalf("%s is missing or out of order in %q", want, lines)
		}
	}
}

func TestImplicitFlowNamesItsBranchAndItsTable(t *testing.T) {
	p := feature(t, 3, "")
	_, leaks := solve(t, p, typed(t, p))
	if !slices.ContainsFunc(leaks[0].Trace, func(s typesys.Step) bool { return s.Implicit && strings.Contains(s.Text, "ranges") }) {
		t.Errorf("the trace %v does not branch at the table", leaks[0].Trace)
	}
	if needs := leaks[0].Needs; len(needs) != 1 || needs[0].Table.Name != "MyIngress.ranges" || !needs[0].Loose {
		t.Errorf("needs = %+v, want one entry of a table without a contract", needs)
	}
}

func TestWitnessKeepsTheContractForAllKeys(t *testing.T) {
	p := feature(t, 3, "table ranges { otherwise -> tag(value in 5..6); }")
	_, leaks := solve(t, p, typed(t, p))
	commands := witness.Commands(p.Program, leaks[0].Runs[0].Installed)
	if len(commands) != 2 || commands[0] != "table_set_default MyIngress.ranges MyIngress.tag 5" ||
		!strings.HasSuffix(commands[1], "=> 6 1") || leaks[0].Needs[0].Loose {
		t.Errorf("commands = %q", commands)
	}
}

func TestIndependentLeaksAreSeparate(t *testing.T) {
	p := feature(t, 16, "input { hdr.ethernet.srcAddr : high; }")
	_, leaks := solve(t, p, typed(t, p))
	var got []string
	for _, leak := range leaks {
		got = append(got, fmt.Sprint(leak.Sources, leak.Sinks))
	}
	slices.Sort(got)
	if want := []string{"[hdr.data.secret] [hdr.data.a]", "[hdr.ethernet.srcAddr] [hdr.data.b]"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLimitsGiveReasons(t *testing.T) {
	p := load(t, "testdata/traps/xor-twice", "testdata/traps/xor-twice/policy.ifc")
	late, cancel := context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer cancel()
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for _, c := range []struct {
		ctx  context.Context
		opts witness.Options
		want witness.Reason
	}{
		{late, witness.Options{}, witness.TimedOut},
		{stopped, witness.Options{}, witness.Interrupted},
		{t.Context(), witness.Options{Gates: 10}, witness.TooLarge},
	} {
		result, err := witness.Solve(c.ctx, p, accused(p), c.opts)
		if err != nil {
			t.Fatal(err)
		}
		if v := result.Verdicts[0]; v.Status != witness.Undecided || v.Reason != c.want {
			t.Errorf("got %s (%s), want: %s", v.Status, v.Reason, c.want)
		}
	}
}
