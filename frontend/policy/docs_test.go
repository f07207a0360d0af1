package policy_test

import (
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir/source"
)

// In the manual, the fence of a policy names the program that it is for.
func TestManual(t *testing.T) {
	page, err := source.ReadText(fixture.Path("docs/policy.md"))
	if err != nil {
		t.Fatal(err)
	}
	blocks := strings.Split(page, "```ifc ")[1:]
	if len(blocks) == 0 {
		t.Fatal("the manual shows no policy")
	}
	for _, block := range blocks {
		block, _, _ = strings.Cut(block, "```")
		dir, text, _ := strings.Cut(block, "\n")
		if pol, err := policy.Parse(fixture.Program(t, dir), "policy.md", text); err != nil {
			t.Errorf("%s%v", text, err)
		} else if len(pol.Warnings) > 0 {
			t.Errorf("%s%v", text, pol.Warnings)
		}
	}
}

func TestKnownCases(t *testing.T) {
	for _, c := range fixture.Cases(t) {
		if strings.Contains(c.Dir, "chain-200") {
			continue // slow to load, and with the policy of chain-20
		}
		for _, path := range append(c.Dialects(), c.Dir) {
			pol := fixture.Policy(t, fixture.Program(t, path), c.Policy)
			if len(pol.Outputs) == 0 || len(pol.Warnings) > 0 {
				t.Errorf("%s on %s has %d outputs, and the warnings %v", c.Policy, path, len(pol.Outputs), pol.Warnings)
			}
		}
	}
}
