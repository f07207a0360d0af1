package check_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/check"
	"github.com/p4ifc/p4ifc/internal/report"
)

func inferFor(t *testing.T, dir, policy string, want report.Verdict) *check.Inference {
	t.Helper()
	req := askBoth(t, dir, policy)
	policies, err := req.Program.ParsePolicy("test.ifc", policy)
	if err != nil {
		t.Fatal(err)
	}
	found, err := check.Infer(t.Context(), req, policies.Files)
	if err != nil {
		t.Fatal(err)
	}
	if found.Verdict != want {
		t.Fatalf("%s\ngot %s, want %s; the warnings are %v", policy, found.Verdict, want, found.Warnings)
	}
	return found
}

// In this program a route undoes the drop of a packet that was not translated.
const (
	nat        = "testdata/properties/nat"
	translated = `never private_out from standard_metadata.ingress_port == 1 to standard_metadata.egress_port == 2 && hdr.ipv4.src in 10.0.0.0/8;
		table nat { otherwise -> rewrite(a in 203.0.113.0/24) | drop(); }`
	uplink = "reach uplink from standard_metadata.ingress_port == 1 to standard_metadata.egress_port == 2;"
)

func TestInferSaysWhatItCloses(t *testing.T) {
	found := inferFor(t, nat, translated, report.Secure)
	warnings := fmt.Sprint(found.Warnings)
	const closed = `no packet gets to the "to" of never private_out any more`
	if !strings.Contains(warnings, closed) || !strings.Contains(warnings, "main.p4:2") || !strings.Contains(found.Contracts, closed) {
		t.Errorf("got the warnings %s for\n%s", warnings, found.Contracts)
	}
}

func TestTheControllerAloneKeepsNoPortOpen(t *testing.T) {
	const policy = "never crosses from standard_metadata.ingress_port == 1 to standard_metadata.egress_port == 2;"
	found := inferFor(t, "testdata/properties/packet-out", policy, report.Secure)
	if got, want := fmt.Sprint(found.Warnings), "no packet from another port than 255 gets to"; !strings.Contains(got, want) {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestInferNamesTheReachInTheWay(t *testing.T) {
	found := inferFor(t, nat, translated+uplink, report.Leak)
	if found.Conflict != "uplink" || found.Contracts != "" || found.Findings[0].Output != "private_out" {
		t.Errorf("got %+v", found)
	}
	for _, p := range found.Properties {
		if p.Verdict == report.Blocked {
			t.Errorf("%s is blocked only by contracts that are not shown", p.Name)
		}
	}
}

func TestInferDoesNotCallAnAcceptedLeakProved(t *testing.T) {
	found := inferFor(t, nat, translated+`accept private_out "known";`, report.Accepted)
	if !strings.Contains(found.Contracts, "but for the properties that it accepts") {
		t.Errorf("got %s", found.Contracts)
	}
}

func TestInferLeavesAloneWhatIsAccepted(t *testing.T) {
	found := inferFor(t, nat, translated+uplink+`accept private_out "known";`, report.Accepted)
	if !strings.HasPrefix(found.Contracts, "// No further contract") {
		t.Errorf("got %s", found.Contracts)
	}
}

func TestInferCannotMendABlockedReach(t *testing.T) {
	inferFor(t, filter, neverTCP+reachUDP, report.Blocked)
}

// To route nothing to port 3 is the cheapest way to prove this, but the firewall's other table will do too.
func TestInferTakesTheTableThatKeepsTrafficFlowing(t *testing.T) {
	const (
		never = "never web from standard_metadata.ingress_port == 1 && hdr.tcp.srcPort == 80 to standard_metadata.egress_port == 3;"
		reach = "reach others from hdr.tcp.srcPort == 80 to standard_metadata.egress_port == 3;"
	)
	for _, policy := range []string{never, never + reach} {
		found := inferFor(t, "examples/firewall", policy, report.Secure)
		if !strings.Contains(found.Contracts, "table check_ports") || strings.Contains(found.Contracts, "table ipv4_lpm") ||
			strings.Contains(found.Contracts, "Warning") {
			t.Errorf("%s\ngot %s", policy, found.Contracts)
		}
	}
}

func TestInferExplainsACloneSession(t *testing.T) {
	found := inferFor(t, "testdata/switch", `never out from true to standard_metadata.egress_port == 3;
		table bridge { otherwise -> drop(); }  table routes { otherwise -> drop(); }  table acl { otherwise -> mirror(); }`, report.Secure)
	for _, want := range []string{"// Rules out that clone session 100 sends a copy to port 3, which would", "\nclone 100 -> {0..2, 4..511};"} {
		if !strings.Contains(found.Contracts, want) {
			t.Errorf("no %q in\n%s", want, found.Contracts)
		}
	}
}
