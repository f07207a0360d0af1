package route

// The statements are numbered parents first, as ir.Walk visits them. Control then only goes
// to higher numbers, so one sweep from the end computes what lies ahead of each statement.
// The one exception, the way back to the start of an ir.Loop, is left out: the first laps
// are unrolled, and a route is no proof.

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// graph is the control flow of a program, within each stage.
type graph struct {
	*ir.Program
	nodes  []node
	number map[ir.Stmt]int
	// signedRegisters has those that are read into a signed variable. The IR gives them no type.
	signedRegisters map[*ir.Register]bool

	// Fields of standard_metadata; nil if the program lacks one.
	egressSpec, group, packetLength, parserError *ir.Slot
}

// node is a statement in the graph.
type node struct {
	stmt ir.Stmt
	end  int // the number after the last statement in it
	// next has where control goes on, with len(nodes) for the end of a stage. For an If and an
	// Apply it has the start of each arm.
	next []int
	join int // the first statement after it that all ways come to: its immediate postdominator
	// branch is the If or Apply whose arm it is in, or -1, and arm the index of that arm.
	branch, arm        int
	inParser, inAction bool
}

// dropPort is the egress_spec that mark_to_drop stores.
const dropPort = 511

func newGraph(prog *ir.Program) *graph {
	g := &graph{Program: prog, number: map[ir.Stmt]int{}, signedRegisters: signedRegisters(prog)}
	prog.Walk(func(s ir.Stmt) {
		g.number[s] = len(g.nodes)
		g.nodes = append(g.nodes, node{stmt: s})
	})
	linker := linker{graph: g, after: map[*ir.Block]int{}}
	for _, stage := range prog.Stages {
		linker.link(stage.Body, len(g.nodes), node{branch: -1})
	}
	for i := range slices.Backward(g.nodes) {
		n := &g.nodes[i]
		n.join = n.next[0]
		for _, next := range n.next[1:] {
			n.join = g.meet(n.join, next)
		}
	}
	g.egressSpec, g.group = g.standard("egress_spec"), g.standard("mcast_grp")
	g.packetLength, g.parserError = g.standard("packet_length"), g.standard("parser_error")
	return g
}

func signedRegisters(prog *ir.Program) map[*ir.Register]bool {
	signed, loaded := map[*ir.Register]bool{}, map[ir.Expr]*ir.Register{}
	prog.Walk(func(s ir.Stmt) {
		//ir:partial A value that is read goes to its variable at once, or through one temporary.
		switch s := s.(type) {
		case *ir.Load:
			loaded[s.Dst] = s.Register
			signed[s.Register] = signed[s.Register] || s.Dst.Signed
		case *ir.Assign:
			if r := loaded[s.Src]; r != nil && s.Dst.Signed && isTemporary(s.Src.(*ir.Slot)) {
				signed[r] = true
			}
		}
	})
	return signed
}

func (g *graph) standard(field string) *ir.Slot {
	for _, slot := range g.Metadata {
		if slot.Name == "standard_metadata."+field {
			return slot
		}
	}
	return nil
}

// meet returns the first statement that all ways from a and from b come to.
func (g *graph) meet(a, b int) int {
	for a != b {
		if a < b {
			a = g.nodes[a].join
		} else {
			b = g.nodes[b].join
		}
	}
	return a
}

// linker fills in the edges of a graph.
type linker struct {
	*graph
	after map[*ir.Block]int // where a Break goes
	seen  int               // the number after the last statement that was linked
}

// link links body, after which control goes to next, and returns where it starts. Its nodes
// inherit their surroundings from around.
func (l *linker) link(body []ir.Stmt, next int, around node) (start int) {
	for i, s := range body {
		at, following := l.number[s], next
		if i+1 < len(body) {
			following = l.number[body[i+1]]
		}
		l.seen = at + 1
		n := around
		n.stmt, n.next = s, l.successors(s, following, around)
		n.end = l.seen
		l.nodes[at] = n
	}
	if len(body) == 0 {
		return next
	}
	return l.number[body[0]]
}

func (l *linker) successors(s ir.Stmt, next int, around node) []int {
	linkArms := func(arms ...[]ir.Stmt) (starts []int) {
		around.branch = l.number[s]
		for i, arm := range arms {
			around.arm = i
			starts = append(starts, l.link(arm, next, around))
		}
		return starts
	}
	//ir:partial The others have no statements in them, and go on to the next.
	switch s := s.(type) {
	case *ir.If:
		return linkArms(s.Then, s.Else)
	case *ir.Apply:
		around.inAction = true
		return linkArms(s.Arms...)
	case *ir.Block:
		l.after[s] = next
		around.inParser = around.inParser || isParser(s)
		return []int{l.link(s.Body, next, around)}
	case *ir.Loop:
		return []int{l.link([]ir.Stmt{s.Lap}, next, around)}
	case *ir.Break:
		return []int{l.after[s.Block]}
	case *ir.Call:
		return []int{l.link(s.Model, next, around)}
	case *ir.Fork:
		l.link(s.Setup, len(l.nodes), around)
	}
	return []int{next}
}

func isParser(block *ir.Block) bool { return block.Name == "parser" }

// isDrop reports whether s marks the packet to be dropped.
func (g *graph) isDrop(s ir.Stmt) bool {
	assign, ok := s.(*ir.Assign)
	if !ok || assign.Dst != g.egressSpec {
		return false
	}
	port, isConstant := ir.ConstValue(assign.Src)
	return isConstant && port.Uint64() == dropPort
}

// targets is some statements, and which of them lie ahead of each statement.
type targets struct {
	numbers []int
	words   int      // in one set
	ahead   []uint64 // a set of indexes into numbers for each node, and for the end
}

// targetsWhere returns the program's own statements that pass a test.
func (g *graph) targetsWhere(test func(ir.Stmt) bool) *targets {
	t := &targets{}
	for i, n := range g.nodes {
		if n.stmt.Source().Pos.IsValid() && test(n.stmt) {
			t.numbers = append(t.numbers, i)
		}
	}
	if len(t.numbers) == 0 {
		return t
	}
	t.words = (len(t.numbers) + 63) / 64
	t.ahead = make([]uint64, t.words*(len(g.nodes)+1))
	for bit, at := range t.numbers {
		t.aheadOf(at)[bit/64] |= 1 << (bit % 64)
	}
	for at := t.numbers[len(t.numbers)-1]; at >= 0; at-- {
		set := t.aheadOf(at)
		for _, next := range g.nodes[at].next {
			for word, bits := range t.aheadOf(next) {
				set[word] |= bits
			}
		}
	}
	return t
}

func (t *targets) aheadOf(at int) []uint64 { return t.ahead[at*t.words : (at+1)*t.words] }

// passedBy returns the targets that a branch put out of reach by the way it went.
func (t *targets) passedBy(branch *event) []int {
	before, after := t.aheadOf(branch.number), t.aheadOf(branch.taken)
	if slices.Equal(before, after) {
		return nil
	}
	var passed []int
	for bit, at := range t.numbers {
		if (before[bit/64]&^after[bit/64])>>(bit%64)&1 == 1 {
			passed = append(passed, at)
		}
	}
	return passed
}
