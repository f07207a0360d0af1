package main

import (
	"bytes"
	"fmt"
	"math"
	"os/exec"
	"time"
)

// paperCase is a row of the paper's evaluation: our example, and TAP4S's arguments for it.
type paperCase struct {
	example string
	tap4s   []string
}

func useCase(dir string) []string { return []string{"--dir", "use_cases/" + dir} }

// TAP4S checks the isolation case once for each observer, where we check the lattice in
// one run. Only one of its two runs is counted.
var paperCases = []paperCase{
	{"congestion", useCase("ecn")},
	{"tunnel", useCase("basic_tunnel")},
	{"multicast", useCase("multicast")},
	{"firewall", useCase("firewall")},
	{"mri", useCase("mri")},
	{"routing", useCase("dataplane_routing")},
	{"cache", useCase("in-network_cache")},
	{"allocation", useCase("resource_allocation")},
	{"isolation", []string{
		"-i", "use_cases/network_isolation/alice.p4", "-c", "use_cases/network_isolation/alice_contracts.cont",
		"-p", "use_cases/network_isolation/alice_inputPolicy.pin", "-o", "use_cases/network_isolation/alice_outputPolicy.pout",
	}},
	{"topology", useCase("topology")},
}

func (b *bench) paper() error {
	header("case", "verdict", "p4ifc", "memory", "TAP4S", "ratio")
	var ours, theirs []time.Duration
	for _, c := range paperCases {
		got, err := b.check(31, b.path("examples", c.example, "main"+compiledSuffix), b.path("examples", c.example, "policy.ifc"))
		if err != nil {
			return err
		}
		ours = append(ours, got.wall)
		var other time.Duration
		if b.tap4s != "" {
			if other, err = b.timeTAP4S(c); err != nil {
				return err
			}
			theirs = append(theirs, other)
		}
		row(append([]string{c.example, got.Verdict, got.time(), got.memory()}, beside(got.wall, other)...)...)
	}
	mean := geometricMean(ours)
	row(append([]string{"geometric mean", "", duration(mean), ""}, beside(mean, geometricMean(theirs))...)...)
	return nil
}

func (b *bench) timeTAP4S(c paperCase) (time.Duration, error) {
	m, err := median(3, func() *exec.Cmd {
		cmd := exec.Command(b.python, append([]string{"main.py"}, c.tap4s...)...)
		cmd.Dir = b.tap4s
		return cmd
	})
	if err == nil && !bytes.Contains(m.stdout, []byte("Verdict")) {
		err = fmt.Errorf("TAP4S gave no verdict on %s: %s", c.example, m.stderr)
	}
	return m.wall, err
}

func beside(ours, theirs time.Duration) []string {
	if theirs == 0 {
		return []string{"", ""}
	}
	return []string{duration(theirs), fmt.Sprintf("%.0f×", float64(theirs)/float64(ours))}
}

func geometricMean(times []time.Duration) time.Duration {
	if len(times) == 0 {
		return 0
	}
	sum := 0.0
	for _, t := range times {
		sum += math.Log(float64(t))
	}
	return time.Duration(math.Exp(sum / float64(len(times))))
}
