package infer

// In a network, each switch has its own tables, groups and sessions, and so its own subjects.
// Their contracts stand in "at" blocks, under the names that the switch's program gives them.

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/advise/placement"
	"github.com/p4ifc/p4ifc/ir"
)

// switches returns the number of switches that the program stands for.
func (s *search) switches() int {
	if net := s.program.Network; net != nil {
		return len(net.Switches)
	}
	return 1
}

// splitGroup returns the switch that has a group or a session, and its number there.
func (s *search) splitGroup(group int) (at, id int) {
	if net := s.program.Network; net != nil {
		return net.SplitGroup(group)
	}
	return 0, group
}

// ownID returns the number of a group as its own switch computes it.
func (s *search) ownID(group ir.Expr) ir.Expr {
	if qualified, ok := group.(*ir.Binary); ok && s.program.Network != nil {
		return qualified.Y // after the index of the switch
	}
	return group
}

// idsAt returns those groups of a line of the policy that a switch has, by their numbers there.
// In a network, each line is about one switch.
func (s *search) idsAt(at int, groups ir.Set) ir.Set {
	var own ir.Set
	for _, match := range groups {
		if owner, _ := s.splitGroup(int(match.A.Uint64())); owner == at {
			match.A, match.B = match.A.Resize(ir.ReplicaIDBits), match.B.Resize(ir.ReplicaIDBits)
			own = append(own, match)
		}
	}
	return own
}

// locate returns the switch that has a table, and that switch's own program and table.
func (s *search) locate(t *ir.Table) (at int, prog *ir.Program, own *ir.Table) {
	net := s.program.Network
	if owner, i := net.Owner(t); owner != nil {
		return slices.Index(net.Switches, owner), owner.Program, owner.Program.Tables[i]
	}
	return 0, s.program, t
}

// programAt returns the program that a switch runs in a form.
func programAt(form Form, at int) *ir.Program {
	if net := form.Program.Network; net != nil {
		return net.Switches[at].Program
	}
	return form.Program
}

// placed returns the text of a policy that has some contracts for each switch.
func (s *search) placed(contracts map[int][]string) string {
	if s.program.Network == nil {
		return strings.Join(contracts[0], "\n")
	}
	var switches []placement.Switch
	for at, sw := range s.program.Network.Switches {
		switches = append(switches, placement.Switch{Name: sw.Name, Contracts: strings.Join(contracts[at], "\n")})
	}
	return strings.Join(placement.Blocks(switches), "\n")
}
