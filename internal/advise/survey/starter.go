package survey

import (
	"fmt"
	"io"
	"slices"
	"strings"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir"
)

// Starter writes a policy for a network that checks as it is, with other questions in comments.
func Starter(w io.Writer, n *load.Network) error {
	ends := edgePlaces(n.Topology)
	first, last := ends[0], ends[len(ends)-1]
	middle := policyfile.Spell(n.Switches[len(n.Switches)/2].Name)
	var text strings.Builder
	fmt.Fprintf(&text, `// A policy for the network of %s. Keep the questions that you have, and check it with:
//     p4ifc check %[1]s --policy THIS-FILE
// 'p4ifc flows' says which hosts can get to which, and 'p4ifc inspect PROGRAM' what each program lets you name.

// What must work.
reach delivers from %[2]s to %[3]s;

// Who must not get where, or only through some switch.
// never isolated from %[2]s to %[3]s;
// never bypass from %[2]s to %[3]s without %[4]s;

// What one host sends is secret, and another is to learn nothing of it, not even through a switch's state.
// at %[2]s { input { packet : high; } }
// at %[3]s { output outsider { packet : low; } }
`, strings.Join(strings.Fields(n.File), " "), first, last, middle)
	if everyProgramHas(n, "enq_qdepth") && !n.HostPorts().IsEmpty() {
		text.WriteString(`
// No host is to learn how full the queues are.
// at switches { input { standard_metadata.enq_qdepth, standard_metadata.deq_qdepth : high; } }
// at hosts { output edge { packet : low; } }
`)
	}
	text.WriteString(`
// A switch goes by the files that the topology names. For one proof that holds for many routings,
// 'p4ifc derive' or 'p4ifc infer' prints contracts, and 'p4ifc check --contracts' goes by those.
`)
	_, err := io.WriteString(w, report.CleanLines(text.String()))
	return err
}

// edgePlaces names the hosts that have a link, or else a port that has none.
func edgePlaces(t *topology.Topology) []string {
	var names []string
	for _, h := range t.Hosts {
		if len(h.Ports) > 0 {
			names = append(names, policyfile.Spell(h.Name))
		}
	}
	for port := 1; len(names) == 0; port++ {
		if _, linked := t.Switches[0].Peers[port]; !linked {
			names = append(names, fmt.Sprintf("%s[%d]", policyfile.Spell(t.Switches[0].Name), port))
		}
	}
	return names
}

func everyProgramHas(n *load.Network, input string) bool {
	lacks := func(prog *load.Loaded) bool {
		return !slices.ContainsFunc(prog.Inputs, func(in *ir.Input) bool { return in.Name == input })
	}
	return !slices.ContainsFunc(n.Distinct(), lacks)
}
