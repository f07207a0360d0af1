// Package derive writes contracts from what is installed.
package derive

import (
	"context"
	"fmt"
	"slices"
	"strings"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/internal/text/spell"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// Derive returns a policy file of contracts that all the switches meet. With none, they
// are the loosest that the program allows. Its error is the context's.
func Derive(ctx context.Context, prog *ir.Program, switches ...*entries.Installed) (string, error) {
	var out strings.Builder
	if len(switches) == 0 {
		out.WriteString("// The loosest contracts that the program allows. Narrow them to what the control plane installs.\n")
	} else {
		out.WriteString("// Contracts for what is installed. Widen them to what the control plane may install,\n" +
			"// and label the arguments that are secret.\n")
	}
	tellsHits := policy.TellingHits(prog)
	for _, t := range prog.Tables {
		if t.Hidden || t.ValueSet || t.ConstDefault && keyspace.Fixed(t) {
			continue
		}
		rows := []string{"otherwise -> " + anyAction(t)}
		if len(switches) > 0 && !slices.ContainsFunc(switches, func(in *entries.Installed) bool { return in.Table(t).Unknown }) {
			rows = fold(ctx, t, tellsHits[t], switches)
		}
		if ctx.Err() != nil {
			return "", context.Cause(ctx)
		}
		fmt.Fprintf(&out, "\ntable %s {\n    %s;\n}\n", policyfile.Spell(t.Name), strings.Join(rows, ";\n    "))
	}
	if lines := replication(prog, switches); len(lines) > 0 {
		out.WriteString("\n" + strings.Join(lines, "\n") + "\n")
	}
	return out.String(), nil
}

func anyAction(t *ir.Table) string {
	var calls []string
	for _, a := range t.Actions {
		calls = append(calls, policyfile.Spell(a.Name)+"()")
	}
	return strings.Join(calls, " | ")
}

// replication returns a line for each set of ports that groups or sessions reach.
func replication(prog *ir.Program, switches []*entries.Installed) []string {
	s, all := valueset.NewSpace(), &entries.Installed{}
	ports := map[entries.GroupID]valueset.Set{}
	for _, in := range switches {
		for id, group := range in.Groups {
			if control.BacksSession(in, id) {
				continue
			}
			for _, r := range group.Replicas {
				all.SetGroup(id, group)
				ports[id] = s.Union(ports[id], s.Value(ir.Uint(prog.OutPort.Bits, uint64(r.Port))))
			}
		}
	}
	type line struct {
		kind  ir.ReplicaKind
		ports valueset.Set
	}
	var order []line
	ids := map[line]valueset.Set{}
	for _, id := range control.GroupIDs(all) {
		l := line{id.Kind, ports[id]}
		if ids[l] == valueset.Empty {
			order = append(order, l)
		}
		ids[l] = s.Union(ids[l], s.Value(ir.Uint(ir.ReplicaIDBits, uint64(id.ID))))
	}
	lines := make([]string, len(order))
	for i, l := range order {
		numbers, _ := spell.Items(s, ids[l], ir.ReplicaIDBits, 1<<ir.ReplicaIDBits)
		reached, _ := spell.Items(s, l.ports, prog.OutPort.Bits, 1<<prog.OutPort.Bits)
		lines[i] = fmt.Sprintf("%s %s -> %s;", l.kind, spell.Set("id", numbers), spell.Set("port", reached))
	}
	return lines
}
