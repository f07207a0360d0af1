package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// answers measures small programs that are hard to decide: split registers, leaks behind a count,
// and policies with many tenants.
func (b *bench) answers() error {
	table, err := os.ReadFile(b.path("testdata/hard/expected.tsv"))
	if err != nil {
		return err
	}
	header("case", "policy", "verdict", "settled by", "time", "CPU time", "memory")
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cell := strings.Split(line, "\t")
		if err := b.answer(cell[0], cell[1], b.path("testdata/hard", cell[0], cell[1]), cell[2]); err != nil {
			return err
		}
	}
	for _, count := range []int{64, 125, 250} {
		for _, want := range []string{"secure", "leak"} {
			policy := filepath.Join(b.work, "tenants.ifc")
			if err := os.WriteFile(policy, []byte(tenantsPolicy(count, want == "leak")), 0o600); err != nil {
				return err
			}
			if err := b.answer("tenants", fmt.Sprint(count, " tenants"), policy, want); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *bench) answer(name, policyName, policy, want string) error {
	got, err := b.check(3, b.path("testdata/hard", name, "main"+dumpSuffix), policy)
	if err != nil {
		return err
	}
	if got.Verdict != want {
		got.Verdict += " (WRONG)"
	}
	row(name, policyName, got.Verdict, got.Engine, got.time(), duration(got.cpu), got.memory())
	return nil
}

// tenantsPolicy makes each pair of ports a tenant. If it is leaky, the last tenant may send to the first.
func tenantsPolicy(count int, leaky bool) string {
	var labels, blocks, rows strings.Builder
	for i := range count {
		ports := fmt.Sprintf("%d..%d", 2*i, 2*i+1)
		allowed := ports
		if leaky && i == count-1 {
			allowed = "{0, " + ports + "}"
		}
		fmt.Fprintf(&labels, "bottom < t%d < top;\n", i)
		fmt.Fprintf(&blocks, "input when standard_metadata.ingress_port in %s { packet : t%d; }\n", ports, i)
		fmt.Fprintf(&blocks, "output t%d when standard_metadata.egress_port in %s { packet : t%[1]d; }\n", i, ports)
		fmt.Fprintf(&rows, "standard_metadata.ingress_port in %s -> forward(port in %s) | drop();\n", ports, allowed)
	}
	return fmt.Sprintf("labels {\n%s}\n%stable fwd {\n%sotherwise -> drop();\n}\n", &labels, &blocks, &rows)
}
