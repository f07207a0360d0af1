package infer_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/advise/infer"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// bare returns an example's policy without its contracts.
func bare(t *testing.T, example string) string {
	t.Helper()
	text, err := os.ReadFile(fixture.Path("examples", example, "policy.ifc"))
	if err != nil {
		t.Fatal(err)
	}
	return regexp.MustCompile(`(?ms)^table .*?^}|^(multicast|clone) .*?;`).ReplaceAllString(string(text), "")
}

// code returns contracts on one line, without their comments.
func code(contracts string) string {
	return strings.Join(strings.Fields(regexp.MustCompile(`//.*`).ReplaceAllString(contracts, "")), " ")
}

func run(t *testing.T, example, policy, commands string) *infer.Result {
	t.Helper()
	prog := fixture.Program(t, "examples/"+example)
	problem := infer.Problem{Forms: []infer.Form{{Program: prog, Policy: fixture.Policy(t, prog, policy)}}}
	if commands != "" {
		config := p4runtime.NewConfig(prog)
		if err := config.Load("commands.txt", []byte(commands), nil); err != nil {
			t.Fatal(err)
		}
		problem.Installed, problem.Keep = []*entries.Installed{config.Readings()[0]}, true
	}
	found, err := infer.Run(t.Context(), problem)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

const keptIn = `input { payload : high; } output outside when standard_metadata.egress_port in 10..20 { }`

func TestContracts(t *testing.T) {
	for _, c := range []struct{ name, example, policy, commands, want string }{
		{name: "a prefix and ports", example: "congestion",
			want: "table ipv4_lpm { hdr.ipv4.dstAddr in 192.168.0.0/16 -> ipv4_forward(port in {0..9, 21..511}) | drop(); }"},
		{name: "all keys", example: "tunnel",
			want: "table tunnel_exact { otherwise -> tunnel_forward(port in {0..9, 511}) | drop(); }"},
		{name: "a range of the policy", example: "multicast",
			want: "table mac_lookup { hdr.ethernet.dstAddr in 00:1a:2b:3c:4d:5a..00:1a:2b:3c:4d:5d -> mac_forward() | drop(); }"},
		{name: "a bound that is no constant", example: "congestion",
			policy: `input when hdr.ipv4.isValid() { hdr.ipv4.dscp : high; }
				output o when standard_metadata.egress_port + hdr.ethernet.etherType[8:0] == 7 { }`,
			want: "table ipv4_lpm { otherwise -> ipv4_forward(port in {0..6, 8..511}) | drop(); }"},
		{name: "a group, beside a contract that is kept", example: "multicast",
			policy: keptIn + `table mac_lookup { otherwise -> flood(); }`,
			want:   "multicast 1 -> {0..9, 21..511};"},
		{name: "an argument that needs a packet of its own", example: "congestion",
			policy: `input { payload : high; } output o when standard_metadata.egress_port == hdr.ipv4.totalLen && hdr.ipv4.totalLen < 100 { }`,
			want:   "table ipv4_lpm { otherwise -> ipv4_forward(port in 100..511) | drop(); }"},
		{name: "the table that rules out least", example: "firewall",
			want: "table check_ports { standard_metadata.ingress_port == 4 -> set_direction(dir in 1); }"},
		{name: "rather than one that stops all traffic", example: "mri",
			want: "table swtrace { standard_metadata.egress_port != 511 -> NoAction(); }"},
		{name: "a never", example: "congestion",
			policy: `never crosses from hdr.ipv4.dstAddr in 10.1.0.0/16 to standard_metadata.egress_port in 5..8;`,
			want:   "table ipv4_lpm { hdr.ipv4.dstAddr in 10.1.0.0/16 -> ipv4_forward(port in {0..4, 9..511}) | drop(); }"},
		{name: "none is needed", example: "isolation"},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.policy == "" {
				c.policy = bare(t, c.example)
			}
			found := run(t, c.example, c.policy, c.commands)
			if got := code(found.Contracts); got != c.want || found.Status != infer.Proved || found.Unfinished {
				t.Errorf("got %s\nwant %s\n%+v", got, c.want, found)
			}
		})
	}
}

func TestACommentNamesTheBitsThatCount(t *testing.T) {
	const policy = `never x from true to hdr.ethernet.dstAddr[7:0] in 4..200 && standard_metadata.egress_port == 1;
		reach r from true to standard_metadata.egress_port == 1;`
	if got := run(t, "congestion", policy, "").Contracts; !strings.Contains(got, "dstAddr[7:0] in ") {
		t.Error(got)
	}
}

func TestEachRowSaysWhatItStops(t *testing.T) {
	got := run(t, "multicast", bare(t, "multicast"), "").Contracts
	if !regexp.MustCompile(`(?s)// Rules out flood\(\), which would show .* at output flooded\.\n *hdr`).MatchString(got) {
		t.Error(got)
	}
}

// The queue depths could stay in by the routes too, but these entries route outside.
func TestEntriesAreAllowed(t *testing.T) {
	policy := `input { standard_metadata.deq_qdepth : high; } output outside when standard_metadata.egress_port in 10..20 { }`
	for commands, want := range map[string]string{
		"table_add ipv4_lpm ipv4_forward 10.0.0.0/8 => 1 10\n": "table swtrace {",
		"table_add swtrace add_swtrace 10 => 1\n":              "table ipv4_lpm {",
	} {
		got := code(run(t, "mri", policy, commands).Contracts)
		if !strings.HasPrefix(got, want) {
			t.Errorf("with %sgot %s", commands, got)
		}
	}
}

func TestNoContractHelps(t *testing.T) {
	found := run(t, "congestion", keptIn+`table ipv4_lpm { otherwise -> ipv4_forward(); }`, "")
	if found.Status != infer.Leaks || found.Left == nil || found.Left.Sources[0] != "payload" {
		t.Errorf("%+v", found)
	}
}
