package typesys_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/typesys"
)

// Before a table with many rows, the classes of a network are merged. None may be lost there.
func TestMergingBeforeATableKeepsEveryClass(t *testing.T) {
	var installed strings.Builder
	for key := range 60 {
		fmt.Fprintf(&installed, "entry(acl, %d, 1, set(%[1]d)); ", key)
	}
	for leaking := range 3 {
		values := []any{"1", "2", "3"}
		values[leaking] = "s"
		code := fmt.Sprintf("if a == 0 { y = %s } else if a == 1 { y = %s } else { y = %s }", values...)
		c := rules.Parse(t, fmt.Sprintf("typed:\n\tforward(1); %s; apply(acl, p); if a < 9 { a = y }\nlinks: link(1, 2)\ninstalled: at(1); %s", code, installed.String()))
		if len(typeCase(t, c, typesys.Options{Budget: 16}).Flows) == 0 {
			t.Errorf("no flow with %s", code)
		}
	}
}

func TestAnObserverWhoSeesOnlyAFieldIsTyped(t *testing.T) {
	c := rules.Parse(t, `typed:
	a = s
input: hdr.h.s : red; hdr.h.p : blue;
output: packet : top; hdr.h.a : blue;
policy: labels { bottom < red < top; bottom < blue < top; }`)
	if len(typeCase(t, c, typesys.Options{}).Flows) == 0 {
		t.Error("blue sees red's secret in a field, and there is no flow")
	}
}

func TestAFlowThroughARegisterHasTheWayToItsStore(t *testing.T) {
	c := rules.Parse(t, "typed:\n\tif inport == 1 { port = 12 }; if inport == 21 { port = 23 }; if inport == 32 { r[0] = s; port = 0 }; "+
		"if inport == 3 { a = r[0]; port = 3 }\nlinks: link(1, 2); link(2, 3)")
	flows := typeCase(t, c, typesys.Options{}).Flows
	if len(flows) == 0 || len(flows[0].EarlierWays) == 0 || !slices.Equal(flows[0].EarlierWays[0], []int{0, 1, 2}) {
		t.Errorf("the flows are %+v; want one whose secret first goes by all three switches", flows)
	}
}
