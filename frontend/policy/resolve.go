package policy

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// resolver turns the syntax of a policy into a policy for one program.
type resolver struct {
	prog   *ir.Program
	pol    *policy.Policy
	layout *Layout

	labelNames []string // indexed by label
	labels     map[string]policy.Label
	consts     map[string]*constant
	constNames []string
	lets       lets
	tested     map[*ir.Input]bool // the inputs that a condition on arrival reads
	items      int                // so far, of maxItems
	warned     map[source.Warning]bool
	// tentativeTests is set while a condition is resolved that may hold of more packets than it is meant for.
	tentativeTests *[]tentativeTest
}

func resolve(prog *ir.Program, tree *syntax) *policy.Policy {
	refusePlaces(tree)
	r := newResolver(prog, tree)
	r.declarations(tree)
	r.warnOfUnusedLets()
	return r.pol
}

// newResolver returns a resolver that knows the labels, constants and conditions of a policy.
func newResolver(prog *ir.Program, tree *syntax) *resolver {
	r := &resolver{
		prog:   prog,
		layout: NewLayout(prog),
		pol:    &policy.Policy{},
		labels: map[string]policy.Label{},
		consts: map[string]*constant{},
		warned: map[source.Warning]bool{},
	}
	r.restart()
	r.declareLabels(tree.labels)
	r.declareConsts(tree.consts)
	r.declareLets(tree.lets)
	return r
}

// restart begins a new policy, which keeps only the labels and the warnings of the last.
func (r *resolver) restart() {
	r.tested = map[*ir.Input]bool{}
	r.pol = &policy.Policy{
		Lattice: r.pol.Lattice, Warnings: r.pol.Warnings,
		Tables:    map[*ir.Table]*policy.TableContract{},
		Externs:   map[*ir.Call]*policy.ExternContract{},
		Registers: map[*ir.Register]policy.Labelled{},
		Starts:    map[*ir.Register]policy.Start{},
		Named:     map[*ir.Input]bool{},
	}
}

// declarations adds to the policy all that speaks of one switch.
func (r *resolver) declarations(tree *syntax) {
	r.pol.Assumes = r.assumptions(tree)
	r.pol.Releases = r.arrivalConds(tree.releases)
	for _, d := range tree.inputs {
		r.input(d)
	}
	r.keepRealZeros()
	r.outputs(tree.outputs)
	for _, d := range tree.nevers {
		r.never(d)
	}
	r.accepts(tree.accepts)
	for _, d := range tree.observes {
		r.observe(d)
	}
	for _, d := range tree.declassify {
		r.declassify(d)
	}
	for _, d := range tree.tables {
		r.table(d)
	}
	for _, d := range tree.externs {
		r.extern(d)
	}
	for _, d := range tree.registers {
		r.register(d)
	}
	r.replication(tree.replication)
}

// warn adds a warning, once: a constant or an extern's row is resolved many times.
func (r *resolver) warn(pos source.Pos, format string, args ...any) {
	if w := source.Warnf(pos, format, args...); !r.warned[w] {
		r.warned[w] = true
		r.pol.Warnings = append(r.pol.Warnings, w)
	}
}

// spend counts n items, since a short name can stand for a great many.
func (r *resolver) spend(pos source.Pos, n int) {
	r.items += n
	if r.items > maxItems {
		fail(pos, "the policy has more set items and labelled fields than the limit of %d", maxItems)
	}
}

func (r *resolver) declareLabels(decls []labelsDecl) {
	if len(decls) == 0 {
		r.pol.Lattice = policy.TwoPoint()
		for _, l := range r.pol.Lattice.Labels() {
			r.declareLabel(name{node: node{text: r.pol.Lattice.Name(l)}})
		}
		return
	}
	var order []policy.Below
	for _, d := range decls {
		for _, chain := range d.chains {
			lower := r.declareLabel(chain[0])
			for _, n := range chain[1:] {
				upper := r.declareLabel(n)
				order, lower = append(order, policy.Below{Lower: lower, Upper: upper}), upper
			}
		}
	}
	var err error
	if r.pol.Lattice, err = policy.NewLattice(r.labelNames, order); err != nil {
		fail(decls[0].pos, "the labels form no lattice: %v", err)
	}
}

func (r *resolver) declareLabel(n name) policy.Label {
	if _, known := r.labels[n.text]; !known {
		if len(r.labelNames) == maxLabels {
			fail(n.pos, "more labels than the limit of %d", maxLabels)
		}
		r.labels[n.text] = policy.Label(len(r.labelNames))
		r.labelNames = append(r.labelNames, n.text)
	}
	return r.labels[n.text]
}

// label returns the lowest label for a name that was left out.
func (r *resolver) label(n name) policy.Label {
	if n.text == "" {
		return r.pol.Lattice.Bottom()
	}
	l, known := r.labels[n.text]
	if !known {
		fail(n.pos, "unknown label %q%s", n, hint(n.text, r.labelNames, "the labels are"))
	}
	return l
}

func (r *resolver) replication(decls []replicationDecl) {
	if len(decls) == 0 {
		return
	}
	used := map[ir.ReplicaKind]bool{}
	r.prog.Walk(func(s ir.Stmt) {
		if fork, ok := s.(*ir.Fork); ok && fork.Replicas != nil {
			used[fork.Replicas.Kind] = true
		}
	})
	for _, d := range decls {
		id := shape{name: "a multicast group", width: r.prog.GroupBits()}
		if d.kind == ir.Clone {
			id.name = "a clone session"
		}
		r.pol.Replication = append(r.pol.Replication, policy.Replication{
			Pos: d.pos, Text: d.text, Kind: d.kind,
			IDs:   r.set(d.ids, id),
			Ports: r.set(d.ports, slotShape("a port", r.prog.ReplicaPort())),
		})
		if !used[d.kind] {
			r.warn(d.pos, "this line bounds nothing: the program never uses %s", id.name)
		}
	}
}
