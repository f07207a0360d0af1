package infer

// In a network, each switch has its own tables, groups and sessions, and so its own subjects.
// Their contracts stand in "at" blocks, under the names that the switch's program gives them.

import (
	"slices"
	"strings"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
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

// locate returns the switch that has a table, and the name of the table in a policy for that.
func (s *search) locate(t *ir.Table) (at int, spelt string) {
	prog, net := s.program, s.program.Network
	if owner, i := net.Owner(t); owner != nil {
		prog, t, at = owner.Program, owner.Program.Tables[i], slices.Index(net.Switches, owner)
	}
	return at, policyfile.Short(t.Name, namesOf(policyfile.Tables(prog), func(t *ir.Table) string { return t.Name }))
}

// placed returns the text of a policy that has some contracts for each switch. Switches with the
// same ones share a block.
func (s *search) placed(contracts map[int][]string) string {
	if s.program.Network == nil {
		return strings.Join(contracts[0], "\n")
	}
	var texts []string
	switchesOf := map[string][]string{}
	for at, sw := range s.program.Network.Switches {
		if text := strings.Join(contracts[at], "\n"); text != "" {
			if switchesOf[text] == nil {
				texts = append(texts, text)
			}
			switchesOf[text] = append(switchesOf[text], sw.Name)
		}
	}
	return strings.Join(namesOf(texts, func(text string) string { return policyfile.At(switchesOf[text], text) }), "\n")
}

// parseAt returns a policy of a form that has one contract of a switch.
func (s *search) parseAt(form Form, at int, contract string) (*policy.Policy, error) {
	if form.Extend == nil {
		return policyfile.Parse(form.Program, "", contract)
	}
	return form.Extend(s.placed(map[int][]string{at: {contract}}))
}
