package claim_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// A pair of runs is a fair test only if each of them keeps the rules, whichever comes first.
func TestEitherRunCanBeUnfair(t *testing.T) {
	const lookup = "apply(acl, p); a = x\n"
	argument := func(n uint64) func(claim.Claim, *interp.Run) {
		return func(c claim.Claim, run *interp.Run) {
			table := c.Program.Tables[0]
			run.Installed.Edit(table).Default = []ir.Invocation{{Action: table.Actions[1], Args: []ir.Value{ir.Uint(8, n)}}}
		}
	}
	secret := func(digits string) func(claim.Claim, *interp.Run) {
		return func(_ claim.Claim, run *interp.Run) { run.Packets[1].Data = irtest.Hex(digits + "000000") }
	}
	result := func(n uint64) func(claim.Claim, *interp.Run) {
		return func(c claim.Claim, run *interp.Run) {
			call := c.Program.Stages[1].Body[0].(*ir.Call)
			for i, value := range []uint64{0, n} {
				run.Packets[i].Results = map[*ir.Call]map[*ir.Slot]ir.Value{call: {call.Args[1].Out[0]: ir.Uint(8, value)}}
			}
		}
	}
	for _, tc := range []struct {
		name, code   string
		fair, unfair func(claim.Claim, *interp.Run)
		want         string
	}{
		{"an assumption", "a = s\npolicy: assume hdr.h.s < 9;", secret("01"), secret("09"), "packet 2: the assumption"},
		{"a contract", lookup + "policy: table acl { otherwise -> set(value in 1..3 : high); }", argument(1), argument(4), "no alternative"},
		{"the set of an installed secret", lookup + "installed: miss(acl, set(1))\npolicy: table acl { otherwise -> set(value in 1..3 : high); }",
			argument(2), argument(4), "installed table"},
		{"the set of an extern", "a = fn(p)\npolicy: extern fn { otherwise -> (result in 0..3 : high); }", result(1), result(4),
			"packet 2: the results of fn break its contract"},
		{"a public result", "a = fn(p)", result(1), result(4), "packet 2: a public result of fn differs"},
	} {
		for unfair := range 2 {
			t.Run(fmt.Sprintf("%s in run %d", tc.name, unfair+1), func(t *testing.T) {
				problem := rules.Parse(t, "leak:\n\t"+tc.code)
				c := claim.Claim{Program: problem.Program, Policy: problem.Policy, Installed: problem.Installed}
				runs := twoRuns()
				tc.fair(c, runs[1-unfair])
				tc.unfair(c, runs[unfair])
				if _, err := c.Refute(c.Policy.Outputs[0], runs); !strings.Contains(fmt.Sprint(err), tc.want) {
					t.Errorf("got %v, want %q", err, tc.want)
				}
			})
		}
	}
}

func twoRuns() (runs [2]*interp.Run) {
	for i := range runs {
		runs[i] = &interp.Run{Installed: &entries.Installed{}, Packets: []interp.Packet{{Data: make([]byte, 4)}, {Data: make([]byte, 4)}}}
	}
	return runs
}

// What is installed need not be what the program starts with, nor keep a contract.
func TestInstalledTableIsNotHeldAgainstItsContract(t *testing.T) {
	problem := rules.Parse(t, "leak:\n\tapply(keyless); a = s\ninstalled: miss(keyless, set(9))\npolicy: table keyless { otherwise -> set(value in 1); }")
	c, runs := claim.Claim{Program: problem.Program, Policy: problem.Policy, Installed: problem.Installed}, twoRuns()
	runs[0].Installed, runs[1].Installed, runs[1].Packets[0].Data[0] = problem.Installed, problem.Installed, 1
	if _, err := c.Refute(c.Policy.Outputs[0], runs); err != nil {
		t.Error(err)
	}
}
