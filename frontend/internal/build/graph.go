package build

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// This file turns a graph without cycles into nested statements, by the method of Norman
// Ramsey's "Beyond Relooper". A node with one way in takes the place of the jump to it. A
// node with several follows a block, inside its immediate dominator, and the jumps to it
// leave that block. So
//
//	a: if c goto b else goto d     b: x = 1; goto d     d: y = 2
//
// becomes "block { if c { x = 1; break } else { break } }; y = 2", and then, without the
// breaks that lead where the code goes anyway, "if c { x = 1 }; y = 2".
//
// Each node's statements stand exactly once, and each jump still gets to its target, so
// the code does what the graph did.

// Node is a piece of code in a graph. Every path through Body ends in a jump, but for the
// last node's.
type Node struct {
	Body []ir.Stmt

	block     ir.Block // ends where the node starts
	order     int
	jumps     int   // to the node
	dominator *Node // the immediate one
	merges    []*Node
}

// NewNode returns a node without code. Its name is for the printer.
func NewNode(name string) *Node { return &Node{block: ir.Block{Name: name}} }

// Jump emits a jump to n.
func (b *Builder) Jump(n *Node) { b.Break(&n.block) }

// Graph emits nodes, which jump only to later ones. It starts at the first, and ends with the last.
func (b *Builder) Graph(nodes []*Node) {
	g := graph{Builder: b, nodes: map[*ir.Block]*Node{}}
	for i, n := range nodes {
		n.order, g.nodes[&n.block] = i, n
	}
	last := nodes[len(nodes)-1]
	for i, n := range nodes {
		if i > 0 && n.jumps == 0 {
			continue
		}
		if n == last && i > 0 {
			// It comes last even if it has one way in, as the code after the graph follows it.
			n.jumps, n.dominator = n.jumps+1, nodes[0]
		}
		if n.jumps > 1 {
			n.dominator.merges = append(n.dominator.merges, n)
		}
		g.follow(n)
	}
	b.Append(g.tree(nodes[0])...)
}

type graph struct {
	*Builder
	nodes map[*ir.Block]*Node
}

// follow tells the targets of n's jumps about them.
func (g graph) follow(n *Node) {
	ir.Walk(n.Body, func(s ir.Stmt) {
		jump, ok := s.(*ir.Break)
		if !ok || g.nodes[jump.Block] == nil {
			return
		}
		target := g.nodes[jump.Block]
		target.jumps++
		target.dominator = commonDominator(target.dominator, n)
	})
}

func commonDominator(a, b *Node) *Node {
	for a != nil && a != b {
		if a.order > b.order {
			a = a.dominator
		} else {
			b = b.dominator
		}
	}
	return b
}

// tree returns the code of n and of all that it dominates.
func (g graph) tree(n *Node) []ir.Stmt {
	g.Enter()
	defer g.Leave()
	body := g.inline(n.Body)
	for _, merge := range n.merges {
		body = withoutLastJumps(body, merge)
		if merge.jumps > 0 && leaves(body, &merge.block) {
			merge.block.Body = body
			body = []ir.Stmt{&merge.block}
		}
		body = append(body, g.tree(merge)...)
	}
	return body
}

// inline puts each node with one way in where the jump to it is.
func (g graph) inline(body []ir.Stmt) []ir.Stmt {
	for i, s := range body {
		//ir:partial a front end puts a jump to a node only in these
		switch s := s.(type) {
		case *ir.If:
			s.Then, s.Else = g.inline(s.Then), g.inline(s.Else)
		case *ir.Block:
			s.Body = g.inline(s.Body)
		case *ir.Apply:
			for a, arm := range s.Arms {
				s.Arms[a] = g.inline(arm)
			}
		case *ir.Break:
			if target := g.nodes[s.Block]; target != nil && target.jumps == 1 {
				return append(slices.Clip(body[:i]), g.tree(target)...)
			}
		}
	}
	return body
}

// withoutLastJumps drops the jumps to n that are the last thing that body does.
func withoutLastJumps(body []ir.Stmt, n *Node) []ir.Stmt {
	if len(body) == 0 {
		return body
	}
	rest := slices.Clip(body[:len(body)-1])
	//ir:partial a jump that is left in is still right
	switch s := body[len(body)-1].(type) {
	case *ir.Break:
		if s.Block == &n.block {
			n.jumps--
			return rest
		}
	case *ir.If:
		s.Then, s.Else = withoutLastJumps(s.Then, n), withoutLastJumps(s.Else, n)
		if len(s.Then)+len(s.Else) == 0 {
			return rest
		}
	case *ir.Block:
		s.Body = withoutLastJumps(s.Body, n)
	}
	return body
}

func leaves(body []ir.Stmt, block *ir.Block) (found bool) {
	ir.Walk(body, func(s ir.Stmt) {
		jump, ok := s.(*ir.Break)
		found = found || ok && jump.Block == block
	})
	return found
}
