package typesys_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/typesys"
)

func check(t *testing.T, dump, policy string, opts typesys.Options) *typesys.Result {
	t.Helper()
	prog := fixture.Program(t, dump)
	r, err := typesys.Check(t.Context(), typesys.Problem{Program: prog, Policy: fixture.Policy(t, prog, policy)}, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestKnownCases(t *testing.T) {
	for _, c := range fixture.Cases(t) {
		for _, dump := range append(c.Dialects(), c.Dir) {
			t.Run(c.Name()+"/"+filepath.Base(dump), func(t *testing.T) {
				r := check(t, dump, c.Policy, typesys.Options{})
				if proved := len(r.Flows) == 0; proved != c.Secure && (c.ByTypes || !c.Secure) {
					t.Errorf("flows = %+v, but %s", r.Flows, c.Why)
				}
				if r := check(t, dump, c.Policy, typesys.Options{Budget: 1}); !c.Secure && len(r.Flows) == 0 {
					t.Errorf("proved with a budget of 1, but %s", c.Why)
				}
			})
		}
	}
}

func TestEachSecretHasItsOwnTrace(t *testing.T) {
	var got []string
	for _, f := range check(t, "examples/congestion-bug", "examples/congestion-bug/policy.ifc", typesys.Options{}).Flows {
		line := strings.Join(f.Sources, ",") + " to " + f.Sinks[0] + ":"
		for _, step := range f.Trace {
			line += fmt.Sprint(" ", step.Pos.Line, map[bool]string{true: "?"}[step.Implicit])
		}
		got = append(got, line)
	}
	want := []string{"standard_metadata.enq_qdepth to hdr.ipv4.ecn: 78? 79 109", "hdr.ipv4.ecn to hdr.ipv4.ecn: 50 109"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestProofsForTheWrongReason(t *testing.T) {
	const secret, output = "input { hdr.ipv4.ttl : high; }\n", "output all { hdr.ipv4 : high; }\n"
	for policy, want := range map[string]string{
		secret + output: "",
		output:          "1: the policy makes nothing secret",
		secret + output + "assume hdr.ipv4.ttl > 9 && hdr.ipv4.ttl < 5;":                                                  "3: no packet meets the assumptions",
		output + "input odd when hdr.ipv4.ttl == 1 && hdr.ethernet.etherType == 7 { hdr.ipv4.ttl : high; }":               "2: input odd matches no packet",
		secret + "output none when standard_metadata.egress_port == 511 { packet : low; }":                                "2: output none can see no packet",
		secret + output + "assume hdr.ipv4.dstAddr in 10.0.0.0/8;\ntable ipv4_lpm {\n dstAddr in 11.0.0.0/8 -> drop(); }": "5: this row of the contract",
	} {
		var got string
		for _, w := range check(t, "examples/congestion", policy, typesys.Options{}).Warnings {
			got += fmt.Sprint(w.Pos.Line, ": ", w.Msg, "\n")
		}
		if !strings.HasPrefix(got, want) || strings.Count(got, "\n") != min(len(want), 1) {
			t.Errorf("warnings %q, want %q, for:\n%s", got, want, policy)
		}
	}
}

func TestContractsThatTheProgramBreaks(t *testing.T) {
	prog := fixture.Program(t, "testdata/switch")
	for contract, want := range map[string]string{
		"otherwise -> NoAction();": "the const entry at main.p4:",
		"srcAddr in 127.0.0.0/8 -> drop() | NoAction(); otherwise -> drop();": "the const default action of MyIngress.bogons is NoAction",
		// The entry that drops is shadowed for this one address.
		"srcAddr == 127.0.0.1 -> NoAction(); otherwise -> drop() | NoAction();": "",
	} {
		_, err := typesys.Validate(prog, fixture.Policy(t, prog, "table bogons { "+contract+" }"))
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", contract, err, want)
		}
	}
}

func TestContractThatNoDefaultActionKeeps(t *testing.T) {
	prog := fixture.Program(t, "examples/congestion")
	for others, warnings := range map[string]int{
		"miss ipv4_forward(port in 3..4)": 0, "miss ipv4_forward(port in 4..5)": 1, "miss drop()": 1, "drop()": 0,
	} {
		contract := "table ipv4_lpm { dstAddr in 10.0.0.0/8 -> miss ipv4_forward(port in 1..3); otherwise -> " + others + "; }"
		got, err := typesys.Validate(prog, fixture.Policy(t, prog, contract))
		if err != nil || len(got) != warnings || warnings > 0 && !strings.HasPrefix(got[0].Msg, "no switch keeps") {
			t.Errorf("%s: got %v and error %v, want %d warnings", contract, got, err, warnings)
		}
	}
}

func TestExternContractCannotHideState(t *testing.T) {
	prog := fixture.Program(t, "testdata/traps/register")
	for extern, want := range map[string]string{"store.write": "changes the state", "store.read": "reads more than its arguments"} {
		_, err := typesys.Validate(prog, fixture.Policy(t, prog, "extern "+extern+" { otherwise -> (); }"))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", extern, err, want)
		}
	}
}

// The padding loop of this program has no bound, and its lookahead sees the payload.
func TestUnboundedParserLoop(t *testing.T) {
	const program = "frontend/v1model/testdata/language.ir.json.gz"
	for secret, leaks := range map[string]bool{"packet.bits(800, 8)": true, "standard_metadata.deq_qdepth": false} {
		policy := "assume hdr.probe.op == 5; input { " + secret + " : high; } output all { payload : high; }"
		if r := check(t, program, policy, typesys.Options{}); (len(r.Flows) > 0) != leaks {
			t.Errorf("%s: flows = %+v", secret, r.Flows)
		}
	}
}
