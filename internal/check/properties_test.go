package check_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/check"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// The filter drops UDP, and routes the rest of IPv4.
const (
	filter   = "testdata/properties/filter"
	neverUDP = "never udp from hdr.ipv4.proto == 17 to true;"
	neverTCP = "never tcp from hdr.ipv4.proto == 6 to true;"
	reachUDP = "reach dns from hdr.ipv4.proto == 17 to true;"
	reachTCP = "reach web from hdr.ipv4.proto == 6 to standard_metadata.egress_port == 1;"
)

// askBoth returns a request for both forms of the program in dir.
func askBoth(t *testing.T, dir, policy string) check.Request {
	t.Helper()
	compiled := &load.File{Name: fixture.Path(dir, "main.bmv2.json.gz")}
	prog, err := load.Program(t.Context(), fixture.Path(dir, "main.ir.json.gz"), load.Options{Compiled: compiled})
	if err != nil {
		t.Fatal(err)
	}
	policies, err := prog.ParsePolicy("test.ifc", policy)
	if err != nil {
		t.Fatal(err)
	}
	return check.Request{Program: prog, Policy: policies.Policy, WrittenPolicy: policies.Written}
}

func verdicts(r *check.Result) string {
	var all []string
	for _, p := range r.Properties {
		all = append(all, fmt.Sprintf("%s=%s", p.Name, p.Verdict))
	}
	return strings.Join(all, " ")
}

func TestVerdictOfEachProperty(t *testing.T) {
	for _, c := range []struct {
		policy     string
		whole      report.Verdict
		properties string
	}{
		{neverUDP + neverTCP, report.Leak, "udp=secure tcp=leak"},
		{neverUDP + reachTCP, report.Secure, "udp=secure web=reached"},
		{reachTCP, report.Secure, "web=reached"},
		{reachTCP + "table route { otherwise -> fwd(port in 2..4) | drop(); }", report.Blocked, "web=blocked"},
		{reachTCP + "assume hdr.ipv4.proto != 6;", report.Blocked, "web=blocked"},
		{neverTCP + reachUDP, report.Leak, "tcp=leak dns=blocked"},
		{neverTCP + reachUDP + `accept tcp "known";`, report.Blocked, "tcp=leak dns=blocked"},
		{neverTCP + reachUDP + `accept tcp "known"; accept dns "known";`, report.Accepted, "tcp=leak dns=blocked"},
		{neverUDP + neverTCP + `accept udp "known";`, report.Leak, "udp=secure tcp=leak"},
		{"input { hdr.ipv4.tos : high; } output all {} output none when hdr.ipv4.proto == 17 {}" + reachTCP, report.Leak, "all=leak none=secure web=reached"},
	} {
		result := decide(t.Context(), t, askBoth(t, filter, c.policy), c.whole)
		if got := verdicts(result); got != c.properties {
			t.Errorf("%s\ngot %s, want %s", c.policy, got, c.properties)
		}
		for _, p := range result.Properties {
			if (p.Example != nil) != (p.Verdict == report.Reached) {
				t.Errorf("%s\n%s is %s, with the example %v", c.policy, p.Name, p.Verdict, p.Example)
			}
		}
	}
}

func TestTypesAloneShowNoReach(t *testing.T) {
	req := askBoth(t, filter, neverUDP+reachTCP)
	req.TypesOnly = true
	if got := verdicts(decide(t.Context(), t, req, report.Unknown)); got != "udp=secure web=unknown" {
		t.Errorf("got %s", got)
	}
}

func TestAcceptOfWhatHoldsIsWarnedOf(t *testing.T) {
	result := decide(t.Context(), t, askBoth(t, filter, neverUDP+"\n"+`accept udp "known";`), report.Secure)
	if got, want := fmt.Sprint(result.Warnings), "test.ifc:2:1: never udp holds, so this accept can go"; !strings.Contains(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestHardPropertiesHideNoOthers(t *testing.T) {
	// To decide these, the solver would have to factor a number of 96 bits.
	var policy strings.Builder
	for i := range 3 {
		fmt.Fprintf(&policy, "never hard%d from (bit<96>) hdr.eth.dst * (bit<96>) hdr.eth.src == 0xb3a1c5d7e9f1234567890a%d7 to true;", i, i)
	}
	prog := fixture.Program(t, filter)
	req := check.Request{Program: &load.Loaded{Program: prog}, Policy: fixture.Policy(t, prog, policy.String()+neverUDP+neverTCP+reachTCP)}
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	req.Progress = func(phase string) {
		if phase == "solving the harder properties" {
			cancel(errors.New("out of patience"))
		}
	}
	result := decide(ctx, t, req, report.Leak)
	if got, want := verdicts(result), "hard0=unknown hard1=unknown hard2=unknown udp=secure tcp=leak web=reached"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if reason := result.Properties[0].Reason; !strings.HasPrefix(reason, "out of patience") {
		t.Errorf("the reason is %q", reason)
	}
}

// routeTo returns a switch whose table route sends everything to one port.
func routeTo(prog *ir.Program, port uint64) *entries.Installed {
	in := &entries.Installed{Tables: map[*ir.Table]*entries.Table{}}
	for _, table := range prog.Tables {
		for _, action := range table.Actions {
			if action.Name == "I.fwd" {
				in.Tables[table] = &entries.Table{Default: []ir.Invocation{{Action: action, Args: []ir.Value{ir.Uint(9, port)}}}}
			}
		}
	}
	return in
}

func TestEachPropertyHasItsWorstReading(t *testing.T) {
	req := askBoth(t, filter, `
		never one from true to standard_metadata.egress_port == 1;
		never two from true to standard_metadata.egress_port == 2;
		never three from true to standard_metadata.egress_port == 3;`+reachTCP)
	req.Entries = check.Entries{Installed: routeTo(req.Program.Program, 1), Others: []*entries.Installed{routeTo(req.Program.Program, 2)}}
	result := decide(t.Context(), t, req, report.Leak)
	if got, want := verdicts(result), "one=leak two=leak three=secure web=blocked"; got != want || len(result.Findings) != 3 || len(result.Leaks) != 2 {
		t.Errorf("got %s, want %s; the findings are %+v", got, want, result.Findings)
	}
}

func TestReachNeedsBothForms(t *testing.T) {
	// One of the two examples clears the ECN bits of this packet, and the other does not.
	const policy = `
		reach marked from hdr.ipv4.ecn == 3 && hdr.ipv4.dstAddr == 1.168.0.192 to hdr.ipv4.ecn == 3;
		reach any from true to true;`
	for form, req := range map[report.Form]check.Request{
		report.Written:  twins(t, "congestion", "congestion-bug", "congestion/policy.ifc"),
		report.Compiled: twins(t, "congestion-bug", "congestion", "congestion/policy.ifc"),
	} {
		policies, err := req.Program.ParsePolicy("test.ifc", policy)
		if err != nil {
			t.Fatal(err)
		}
		req.Policy, req.WrittenPolicy = policies.Policy, policies.Written
		result := decide(t.Context(), t, req, report.Blocked)
		if got := verdicts(result); got != "marked=blocked any=reached" || !slices.Equal(result.Findings[0].Forms, []report.Form{form}) {
			t.Errorf("%s: got %s, with %+v", form, got, result.Findings)
		}
	}
}

func TestReachOfNoPacketIsCalledAReach(t *testing.T) {
	result := decide(t.Context(), t, askBoth(t, filter, reachTCP+"assume hdr.ipv4.proto != 6;"), report.Blocked)
	if got, want := fmt.Sprint(result.Warnings), "first condition of reach web, so it cannot hold"; !strings.Contains(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}

// The solver cannot follow a packet round a loop for ever, so the types must know what is unchanged.
func TestTypesKnowThatAFieldIsUnchanged(t *testing.T) {
	req := askBoth(t, filter, `
		never changed from true to hdr.ipv4.tos != old(hdr.ipv4.tos);
		never same from true to hdr.ipv4.tos == old(hdr.ipv4.tos);
		never other from true to hdr.ipv4.tos != old(hdr.ipv4.proto);`)
	req.TypesOnly = true
	if got := verdicts(decide(t.Context(), t, req, report.Unknown)); got != "changed=secure same=unknown other=unknown" {
		t.Errorf("got %s", got)
	}
}
