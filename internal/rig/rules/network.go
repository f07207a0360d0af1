package rules

import (
	"fmt"
	"go/ast"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/typesys"
)

// A case with the part "links" is a network, in which every switch runs the case's program. The part
// has a statement link(1, 2) for each link. Switch s1 has its host h1 on port 1, and its link to s2 on
// port 12, and so on. No two ports have one number, so inport tells a switch which one it is.
//
// The parts "input" and "output" hold at all hosts. In the part "installed", the statement at(2) says
// that what follows is installed in s2. A switch that no at names goes by its contracts.

// towards returns the port of one switch that leads to another.
func towards(from, to int) int { return 10*from + to }

// forward returns the code for forward(1, 2, 3), which sets the port of a packet on its way from h1
// through s1, s2 and s3 to h3.
func (b *builder) forward(way []ast.Expr) []ir.Stmt {
	var body []ir.Stmt
	for i := range way {
		here := b.number(way[i])
		in, out := here, here
		if i > 0 {
			in = towards(here, b.number(way[i-1]))
		}
		if i+1 < len(way) {
			out = towards(here, b.number(way[i+1]))
		}
		cameIn := ir.NewBinary(ir.Eq, b.InPort.Slot, ir.NewConst(b.InPort.Slot.Bits, uint64(in)))
		setPort := &ir.Assign{Dst: b.OutPort, Src: ir.NewConst(b.OutPort.Bits, uint64(out))}
		body = append(body, &ir.If{Cond: cameIn, Then: []ir.Stmt{setPort}})
	}
	return body
}

// network returns the switches that some links name, each with its host.
func (b *builder) network(links string) compose.Network {
	net := compose.Network{Topology: &topology.Topology{File: "topology.json"}}
	numbered := func(number int) *topology.Switch {
		for n := len(net.Switches) + 1; n <= number; n++ {
			s := &topology.Switch{Name: fmt.Sprint("s", n), Index: n - 1, CPUPort: topology.NoPort}
			host := &topology.Host{Name: fmt.Sprint("h", n), Ports: []topology.Port{{Switch: s, Number: n}}}
			s.Peers = map[int]topology.Peer{n: {Host: host}}
			net.Switches, net.Hosts = append(net.Switches, s), append(net.Hosts, host)
			net.Programs = append(net.Programs, b.Program)
		}
		return net.Switches[number-1]
	}
	connect := func(near, far int) {
		farEnd := topology.Port{Switch: numbered(far), Number: towards(far, near)}
		numbered(near).Peers[towards(near, far)] = topology.Peer{Port: farEnd}
	}
	for _, s := range b.parse(links) {
		_, ends := callOf(s.(*ast.ExprStmt).X)
		first, second := b.number(ends[0]), b.number(ends[1])
		connect(first, second)
		connect(second, first)
	}
	return net
}

// installEach returns what code installs in each of some switches, or nil for one that it does not name.
func (b *builder) installEach(code string, switches int) []*entries.Installed {
	each := make([]*entries.Installed, switches)
	var in *entries.Installed
	for _, s := range b.parse(code) {
		switch name, args := callOf(s.(*ast.ExprStmt).X); {
		case name == "at":
			in = &entries.Installed{}
			each[b.number(args[0])-1] = in
		case in == nil:
			b.t.Fatal("in a network, the installed entries start with an at")
		default:
			b.setUp(s, in)
		}
	}
	return each
}

// lower returns the network of a case as one program.
func (b *builder) lower(w writtenCase) typesys.Problem {
	net := b.network(w.parts["links"])
	installed := b.installEach(w.parts["installed"], len(net.Switches))
	byContracts := make([]bool, len(installed))
	for i, in := range installed {
		byContracts[i] = in == nil
	}
	files, err := new(policyfile.Files).With("test.ifc", w.policy("at hosts { %s }"))
	if err != nil {
		b.t.Fatal(err)
	}
	placed, err := files.ResolveNetwork(net)
	if err != nil {
		b.t.Fatal(err)
	}
	lowered, err := compose.Lower(net, placed, byContracts)
	if err != nil {
		b.t.Fatal(err)
	}
	return typesys.Problem{Program: lowered.Program, Policy: lowered.Policy, Installed: compose.Join(lowered.Program, installed)}
}
