package typesys_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/limits"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/typesys"
)

// A large network is first typed in part, to guess the carried labels. No proof may rest on that guess.
func TestLeakBeyondTheSampleOfALargeNetwork(t *testing.T) {
	const line = "\nlinks: link(1, 2); link(2, 3); link(3, 4); link(4, 5)"
	sampled := (*limits.Limits)(nil).OrDefault()
	sampled.SampledVisits = 1
	for _, tc := range []struct {
		name, code string
		leaks      bool
	}{
		{"the last switch of a way", "forward(1, 2, 3, 4, 5); if inport == 54 { a = s }", true},
		{"a packet that enters at the last switch", "forward(5); a = s", true},
		{"a register of the last switch", "forward(5); a = r[0]; r[0] = s", true},
		{"a register of the first switch", "forward(1); a = r[0]; r[0] = s", true},
		{"a register that only another switch reads", "forward(5); a = r[0]; if inport == 1 { r[0] = s }", false},
	} {
		t.Run(tc.name, func(t *testing.T) {
			c := rules.Parse(t, "typed:\n\t"+tc.code+line)
			if flows := typeCase(t, c, typesys.Options{Limits: &sampled}).Flows; (len(flows) > 0) != tc.leaks {
				t.Errorf("the flows are %+v", flows)
			}
		})
	}
}

// Each switch of a network has its own table, which the code finds by a search.
func TestEachSwitchLooksUpItsOwnTable(t *testing.T) {
	const switches = 5
	var installed strings.Builder
	for i := 1; i <= switches; i++ {
		fmt.Fprintf(&installed, "at(%d); miss(acl, set(%d)); ", i, i)
	}
	for i := 1; i <= switches; i++ {
		for test, leaks := range map[string]bool{"==": true, "!=": false} {
			c := rules.Parse(t, fmt.Sprintf("typed:\n\tforward(%d); apply(acl, p); if x %s %d { a = s }\nlinks: link(1, %d)\ninstalled: %s",
				i, test, i, switches, installed.String()))
			if flows := typeCase(t, c, typesys.Options{}).Flows; (len(flows) > 0) != leaks {
				t.Errorf("with the test x %s %d in s%d, the flows are %+v", test, i, i, flows)
			}
		}
	}
}
