package sat_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/typesys/sat"
)

// Equal wires are what lets the two runs of a proof share their gates.
func TestGatesAreFolded(t *testing.T) {
	c := sat.NewCircuit()
	x, y, z := c.Input(), c.Input(), c.Input()
	for name, pair := range map[string][2]sat.Lit{
		"and with false":            {c.And(x, sat.False), sat.False},
		"and with true":             {c.And(x, sat.True), x},
		"and with itself":           {c.And(x, x), x},
		"and with its negation":     {c.And(x.Not(), x), sat.False},
		"and is ordered":            {c.And(x, y), c.And(y, x)},
		"xor with itself":           {c.Xor(x, x), sat.False},
		"xor with true":             {c.Xor(x, sat.True), x.Not()},
		"xor takes negations out":   {c.Xor(x.Not(), y), c.Xor(y, x).Not()},
		"a constant condition":      {c.Mux(sat.True, y, z), y},
		"a negated condition":       {c.Mux(x.Not(), y, z), c.Mux(x, z, y)},
		"equal arms":                {c.Mux(x, y, y), y},
		"opposite arms":             {c.Mux(x, y.Not(), y), c.Xor(x, y)},
		"negated arms":              {c.Mux(x, y.Not(), z.Not()), c.Mux(x, y, z).Not()},
		"then is true":              {c.Mux(x, sat.True, z), c.Or(x, z)},
		"then is the condition":     {c.Mux(x, x, z), c.Or(x, z)},
		"then is false":             {c.Mux(x, sat.False, z), c.And(x.Not(), z)},
		"then is its negation":      {c.Mux(x, x.Not(), z), c.And(x.Not(), z)},
		"else is false":             {c.Mux(x, y, sat.False), c.And(x, y)},
		"else is the condition":     {c.Mux(x, y, x), c.And(x, y)},
		"else is true":              {c.Mux(x, y, sat.True), c.Or(x.Not(), y)},
		"else is its negation":      {c.Mux(x, y, x.Not()), c.Or(x.Not(), y)},
		"else is false, in reverse": {c.Mux(y, x, sat.False), c.And(x, y)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s: got wire %d, want %d", name, pair[0], pair[1])
		}
	}
}

func TestGatesAreFoundAgainAfterTheIndexHasGrown(t *testing.T) {
	c := sat.NewCircuit()
	inputs := c.Inputs(2000)
	first := c.Any(inputs...)
	if size := c.Size(); c.Any(inputs...) != first || c.Size() != size {
		t.Errorf("the same disjunction took %d more gates", c.Size()-size)
	}
}
