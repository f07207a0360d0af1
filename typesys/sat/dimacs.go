package sat

import (
	"bufio"
	"fmt"
	"io"
	"slices"
)

// WriteDIMACS writes the question whether the facts and the assumptions can all hold, for
// another solver. It reads only the circuit, and nothing that the engine has derived.
func (s *Solver) WriteDIMACS(w io.Writer, assumptions ...Lit) error {
	variables := map[uint32]int{0: 1}
	var clauses [][]Lit
	var define func(Lit)
	define = func(a Lit) {
		if variables[a.gate()] != 0 {
			return
		}
		variables[a.gate()] = len(variables) + 1
		g, out := s.circuit.gates[a.gate()], Lit(a.gate())<<1
		if g.isInput() {
			return
		}
		define(g.a)
		define(g.b)
		define(g.c)
		clauses = append(clauses,
			[]Lit{g.a.Not(), g.b.Not(), out}, []Lit{g.a.Not(), g.b, out.Not()},
			[]Lit{g.a, g.c.Not(), out}, []Lit{g.a, g.c, out.Not()})
	}
	for _, a := range slices.Concat([]Lit{True}, s.facts, assumptions) {
		define(a)
		clauses = append(clauses, []Lit{a})
	}
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, "p cnf", len(variables), len(clauses))
	for _, clause := range clauses {
		for _, a := range clause {
			v := variables[a.gate()]
			if a.negated() {
				v = -v
			}
			fmt.Fprint(out, v, " ")
		}
		fmt.Fprintln(out, 0)
	}
	return out.Flush()
}
