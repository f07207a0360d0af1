package cli_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

const (
	networks      = "testdata/networks/"
	telemetry     = "examples/telemetry/topology.json"
	hiddenQueues  = "examples/telemetry/policy.ifc"
	withoutRoutes = networks + "waypoint-contracts/topology.json"
	noBypass      = "never bypass from h1 to h3 without s2;\n"
)

func TestNetworkVerdicts(t *testing.T) {
	for _, line := range strings.Split(strings.TrimSpace(read(t, networks+"expected.tsv")), "\n")[1:] {
		cells := strings.Split(line, "\t")
		dir, policy, want := filepath.Join(networks, cells[0]), cells[1], cells[2]
		t.Run(filepath.Base(dir)+"/"+policy, func(t *testing.T) {
			t.Parallel()
			got := runIn(t.Context(), "check", dir+"/topology.json", "--policy", dir+"/"+policy, "--format", "json", "--timeout", "10m")
			if verdict := gjson.Get(got.out, "verdict").Str; verdict != want {
				t.Errorf("got %q, want %s, since %s\n%s", verdict, want, cells[3], got.err)
			}
		})
	}
}

func TestNetworkWitness(t *testing.T) {
	args := []string{"check", networks + "tunnel-label/topology.json", "--policy", networks + "tunnel-label/never.ifc"}
	witness := gjson.Get(run(t, 1, append(args, "--format", "json")...).out, "findings.0.witness.runs.0")
	for path, want := range map[string]string{
		"packets.0.place": "h3", "observed.0.place": "h2", "hops.#.switch": `["s3","s2","s1"]`,
	} {
		if got := witness.Get(path).String(); got != want {
			t.Errorf("%s is %s, want %s", path, got, want)
		}
	}
	wantText(t, run(t, 1, append(args, "--format", "html")...).out, `<figure class="network`, `class="way run-1"`)
}

func TestEndlessLoopIsWitnessed(t *testing.T) {
	got := run(t, 1, "check", networks+"endless/topology.json", "--policy", networks+"endless/seen.ifc", "--timeout", "10m")
	wantText(t, got.out+got.err, "for ever")
}

func TestNetworkFaults(t *testing.T) {
	for policy, want := range map[string]string{
		"at h9 { output o { packet : low; } }":           "p.ifc:1:4: ",
		"output o { packet : low; }":                     "p.ifc:1:1: in a network, say where this holds",
		"at h1 { table routes { otherwise -> drop(); }}": "p.ifc:1:",
		"at s2[1] { input { packet : high; } }":          "no packet enters the network at s2[1]",
		"at s2 { assume false; }":                        "p.ifc:1:9: at a switch",
		"at switches { output o { hdr.probe : low; } }":  "at s4",
	} {
		wantText(t, run(t, 2, "check", telemetry, "--policy", write(t, t.TempDir(), "p.ifc", policy)).err, want)
	}
	wantText(t, run(t, 2, "check", telemetry, "--policy", hiddenQueues, "--program", "s9=a.p4").err, `no switch "s9"`)
	wantText(t, run(t, 2, "check", "examples/congestion", "--policy", hiddenQueues).err, "only a network has")
}

// Contracts that are derived from a good network prove it for every routing within them, and
// their audit finds the switch that has drifted.
func TestNetworkDeriveAndAudit(t *testing.T) {
	const good, drifted = networks + "tunnel/", networks + "tunnel-label/"
	contracts := write(t, t.TempDir(), "contracts.ifc", run(t, 0, "derive", good+"topology.json").out)
	policies := []string{"--policy", good + "never.ifc", "--policy", contracts}
	run(t, 1, "check", good+"topology.json", "--contracts", "--policy", good+"never.ifc")
	run(t, 0, slices.Concat([]string{"check", good + "topology.json", "--contracts"}, policies)...)
	run(t, 0, slices.Concat([]string{"audit", good + "topology.json"}, policies)...)
	wantText(t, run(t, 1, slices.Concat([]string{"audit", drifted + "topology.json"}, policies)...).out, "s2")
}

// One proof needs the index of a register, which has 32 bits as an address has. The other needs
// each pair of values in a table with two keys.
func TestNetworkDeriveKeepsWhatAProofNeeds(t *testing.T) {
	for _, dir := range []string{networks + "register/", networks + "source-route/"} {
		derived := write(t, t.TempDir(), "derived.ifc", run(t, 0, "derive", dir+"topology.json").out)
		run(t, 0, "check", dir+"topology.json", "--contracts", "--policy", dir+"policy.ifc", "--policy", derived)
	}
}

func TestNetworkInfer(t *testing.T) {
	const (
		served    = "reach served from h1 to h3;\n"
		bothVLANs = "reach red_on from h1 to h5; reach blue_on from h2 to h4;"
	)
	for _, c := range []struct{ name, topology, policy, want, reach string }{
		{"a never", withoutRoutes, noBypass, "table routes {", ""},
		{"a reach that needs the longer route", withoutRoutes, noBypass + served, "forward(port in {0..2, 4..511})", ""},
		{"groups", networks + "flood/topology.json", read(t, networks+"flood/policy.ifc"), "multicast 10 -> {1, 3};",
			bothVLANs},
		{"a group with a stray port", networks + "flood-stray/topology.json", read(t, networks+"flood/policy.ifc"), "multicast 10 -> 2..3;", bothVLANs + "reach blue_back from h4 to h2;"},
	} {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			policy := write(t, dir, "policy.ifc", c.policy)
			inferred := run(t, 0, "infer", c.topology, "--policy", policy, "--timeout", "10m").out
			wantText(t, inferred, "\nat s", c.want)
			run(t, 0, "check", c.topology, "--contracts", "--policy", policy, "--policy", write(t, dir, "inferred.ifc", inferred+c.reach))
		})
	}
}

func TestNetworkSurveys(t *testing.T) {
	listing := run(t, 0, "inspect", telemetry, "--format", "json").out
	if peer := gjson.Get(listing, "ports").Map()["s1[3]"].Str; peer != "s2[1]" {
		t.Errorf("s1[3] leads to %q, want s2[1]", peer)
	}
	wantText(t, run(t, 0, "flows", networks+"tunnel/topology.json").out, "h1", "h3")
	starter := write(t, t.TempDir(), "policy.ifc", run(t, 0, "init", telemetry).out)
	run(t, 0, "check", telemetry, "--policy", starter)
}

func TestNetworkWarnings(t *testing.T) {
	empty := write(t, t.TempDir(), "p.ifc", "never x from h1 to h3 without s2;")
	got := run(t, 0, "check", networks+"flood/topology.json", "--policy", empty)
	wantText(t, got.out+got.err, "says nothing")

	t.Chdir(networks + "flood")
	got = run(t, 0, "check", "../flood-stray/topology.json", "--policy", "policy.ifc")
	wantText(t, got.out+got.err, "from the working directory", "../flood-stray/s1-runtime.json")
}

func TestNetworkWithAMissingFile(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("examples/telemetry")); err != nil {
		t.Fatal(err)
	}
	if err := os.Remove(filepath.Join(dir, "s3-runtime.json")); err != nil {
		t.Fatal(err)
	}
	wantText(t, run(t, 2, "check", dir+"/topology.json", "--policy", hiddenQueues).err, "topology.json:10:", "s3-runtime.json")
}
