package policy

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// atSwitches gives each switch the policy of the blocks that name the whole of it. Switches with
// the same program and the same blocks share one.
func (n *networkResolver) atSwitches(blocks []topology.Places) {
	type likeness struct {
		prog   *ir.Program
		blocks string
	}
	blocksOf := make([][]int, len(n.Switches))
	for i, places := range blocks {
		for _, s := range places.Switches {
			blocksOf[s.Index] = append(blocksOf[s.Index], i)
		}
	}
	resolved := map[likeness]*policy.Policy{}
	for _, s := range n.Switches {
		key := likeness{n.Program(s), fmt.Sprint(blocksOf[s.Index])}
		if resolved[key] == nil {
			n.naming(topology.Places{Switches: []*topology.Switch{s}}, func() { resolved[key] = n.atSwitch(s, blocksOf[s.Index]) })
		}
		n.pol.Switches = append(n.pol.Switches, resolved[key])
	}
	n.warnOfSharedKeys()
}

func (n *networkResolver) atSwitch(s *topology.Switch, blocks []int) *policy.Policy {
	var tree syntax
	for _, i := range blocks {
		tree.addForSwitch(&n.tree.ats[i].syntax)
	}
	r := n.resolverOf(n.Program(s))
	r.declarations(&tree)
	for _, assume := range r.pol.Assumes {
		if holds, isConstant := ir.ConstValue(assume.Expr); isConstant && holds.IsZero() {
			fail(assume.Pos, "at a switch, this would rule out every run of the network; to silence some senders, name their hosts")
		}
	}
	for _, cond := range slices.Concat(r.pol.Assumes, r.pol.Releases) {
		r.requireSupplied(cond.Pos, cond.Expr)
	}
	for _, in := range r.pol.Inputs {
		r.requireSupplied(in.Pos, in.When)
		in.Regions = r.suppliedRegions(in.Regions)
	}
	return r.pol
}

const suppliedOnly = `at a switch, this speaks of what the switch supplies: queue depths and time stamps; ` +
	`for packets, name the hosts or ports at which they enter, as in: at hosts { ... }`

// requireSupplied refuses a condition at a switch that speaks of the packet.
func (r *resolver) requireSupplied(pos source.Pos, cond ir.Expr) {
	ir.WalkExpr(cond, func(e ir.Expr) {
		switch e := e.(type) {
		case *ir.Slot:
			if !r.isSupplied(e) {
				fail(pos, suppliedOnly)
			}
		case *ir.Peek, *ir.Has, *ir.Length:
			fail(pos, suppliedOnly)
		}
	})
}

// suppliedRegions returns the regions of an input at a switch. A label on all of
// standard_metadata leaves out the arrival port, which the links decide.
func (r *resolver) suppliedRegions(regions []policy.Region) []policy.Region {
	var supplied []policy.Region
	for _, region := range regions {
		if r.isSupplied(region.Slot) {
			supplied = append(supplied, region)
			continue
		}
		sameName := func(other policy.Region) bool { return other.Pos == region.Pos && r.isSupplied(other.Slot) }
		if !slices.ContainsFunc(regions, sameName) {
			fail(region.Pos, suppliedOnly)
		}
	}
	return supplied
}

// warnOfSharedKeys finds a cipher whose key is secret at one switch, and public at another that
// has the same table. The two most likely hold the same key, which the claim does not know.
func (n *networkResolver) warnOfSharedKeys() {
	for _, s := range n.Switches {
		pol := n.pol.Switches[s.Index]
		if slices.Index(n.pol.Switches, pol) < s.Index {
			continue
		}
		for _, cipher := range pol.Declassifications {
			for _, key := range secretArguments(n.Program(s), pol) {
				if key.action != cipher.Action && (cipher.Table == nil || key.table != cipher.Table.Name) {
					continue
				}
				if other := n.withPublic(key.table); other != nil {
					n.pol.Warnings = append(n.pol.Warnings, source.Warnf(cipher.Pos,
						"the key of %s is secret at %s, but public at %s, which has the table %s too; if they share the key, give %[3]s the same contract",
						cipher.After(), s.Name, other.Name, key.table))
					break
				}
			}
		}
	}
}

// secretArgument is an action of a table that has a secret argument.
type secretArgument struct{ table, action string }

func secretArguments(prog *ir.Program, pol *policy.Policy) []secretArgument {
	var all []secretArgument
	isSecret := func(arg policy.Type) bool { return arg.Label != pol.Lattice.Bottom() }
	for _, t := range prog.Tables {
		if pol.Tables[t] == nil {
			continue
		}
		for _, row := range pol.Tables[t].Rows {
			for _, alt := range row.Alternatives {
				if slices.ContainsFunc(alt.Args, isSecret) {
					all = append(all, secretArgument{t.Name, alt.Action.Name})
				}
			}
		}
	}
	return all
}

// withPublic returns a switch that has a table of that name with no secret argument, or nil.
func (n *networkResolver) withPublic(table string) *topology.Switch {
	for _, s := range n.Switches {
		prog := n.Program(s)
		hasTable := slices.ContainsFunc(prog.Tables, func(t *ir.Table) bool { return t.Name == table })
		isSecret := func(key secretArgument) bool { return key.table == table }
		if hasTable && !slices.ContainsFunc(secretArguments(prog, n.pol.Switches[s.Index]), isSecret) {
			return s
		}
	}
	return nil
}
