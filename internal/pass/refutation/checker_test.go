package refutation

import (
	"errors"
	"testing"
)

// The circuit of these tests has three inputs, and the gate out = cond ? then : otherwise.
const (
	cond Lit = 2 * (iota + 1)
	then
	otherwise
	out
)

const outWire = uint32(out / 2)

type oneGate struct{}

func (oneGate) Wires() int { return int(outWire) + 1 }

func (oneGate) Gate(wire uint32) (Gate, bool) {
	if wire == outWire {
		return Gate{cond, then, otherwise}, true
	}
	return Gate{}, false
}

func byGate(a Lit) []Step { return []Step{{Forces: a, Wire: outWire}} }

// satisfiable reports, by enumeration, whether some inputs make all of lits true.
func satisfiable(lits []Lit) bool {
	for inputs := range 8 {
		value := map[Lit]bool{cond: inputs&1 != 0, then: inputs&2 != 0, otherwise: inputs&4 != 0}
		value[out] = value[cond] && value[then] || !value[cond] && value[otherwise]
		all := true
		for _, a := range lits {
			all = all && value[a&^1] == (a&1 == 0)
		}
		if all {
			return true
		}
	}
	return false
}

// partialAssignments returns every way to give some of the four wires a value.
func partialAssignments() [][]Lit {
	all := [][]Lit{nil}
	for _, wire := range []Lit{cond, then, otherwise, out} {
		for _, lits := range all {
			all = append(all, append([]Lit{wire}, lits...), append([]Lit{wire.not()}, lits...))
		}
	}
	return all
}

func TestAGateRefutesExactlyWhatHasNoModel(t *testing.T) {
	for _, lits := range partialAssignments() {
		for _, last := range lits {
			err := NewChecker(oneGate{}).Confirm(lits, byGate(last.not()))
			if (err != nil) != satisfiable(lits) {
				t.Errorf("Confirm(%v) = %v, but satisfiable = %v", lits, err, satisfiable(lits))
			}
		}
	}
}

func TestNoTwoStepsRefuteWhatHasAModel(t *testing.T) {
	var steps []Step
	for a := range out + 2 {
		steps = append(steps, Step{Forces: a, Wire: outWire}, Step{Forces: a, Wire: uint32(a / 2)}, Step{Forces: a, Lemma: 1})
	}
	for _, lits := range partialAssignments() {
		if !satisfiable(lits) {
			continue
		}
		for _, first := range steps {
			for _, second := range steps {
				c := NewChecker(oneGate{})
				c.Derive(1, []Lit{then.not(), otherwise.not(), out}, byGate(out))
				if c.Confirm(lits, []Step{first, second}) == nil {
					t.Fatalf("%v and %v refute %v", first, second, lits)
				}
			}
		}
	}
}

func TestChecker(t *testing.T) {
	lemma, byLemma := []Lit{cond.not(), then.not(), out}, []Step{{Forces: out, Lemma: 1}}
	impossible := []Lit{cond, then, out.not()}
	for _, tc := range []struct {
		name        string
		before      func(c *Checker)
		assumptions []Lit
		steps       []Step
		confirmed   bool
	}{
		{"opposite assumptions", func(*Checker) {}, []Lit{cond, cond.not()}, nil, true},
		{"the constant false", func(*Checker) {}, []Lit{0}, nil, true},
		{"the constant true", func(*Checker) {}, []Lit{1}, nil, false},
		{"no steps", func(*Checker) {}, impossible, nil, false},
		{"steps without a conflict", func(*Checker) {}, []Lit{cond, then}, byGate(out), false},
		{"a fact", func(c *Checker) { c.Assert(cond) }, []Lit{cond.not()}, nil, true},
		{"a fact is no contradiction", func(c *Checker) { c.Assert(cond) }, nil, nil, false},
		{"opposite facts", func(c *Checker) { c.Assert(cond); c.Assert(cond.not()) }, nil, nil, true},
		{"a lemma", func(c *Checker) { c.Derive(1, lemma, byGate(out)) }, impossible, byLemma, true},
		{"a lemma that is not unit", func(c *Checker) { c.Derive(1, lemma, byGate(out)) }, impossible[1:], byLemma, false},
		{"an unknown lemma", func(*Checker) {}, impossible, byLemma, false},
		{"a forgotten lemma", func(c *Checker) { c.Derive(1, lemma, byGate(out)); c.Forget(1) }, impossible, byLemma, false},
		{"a wrong lemma ends all trust", func(c *Checker) { c.Derive(1, lemma[1:], byGate(out)) }, impossible, byGate(out), false},
		{"a wrong empty clause", func(c *Checker) { c.Derive(0, nil, byGate(out)) }, nil, nil, false},
		{"a derived unit", func(c *Checker) {
			c.Assert(then)
			c.Assert(otherwise)
			c.Derive(0, []Lit{out}, byGate(out))
		}, []Lit{out.not()}, nil, true},
		{"a derived empty clause", func(c *Checker) {
			for _, fact := range impossible {
				c.Assert(fact)
			}
			c.Derive(0, nil, byGate(out))
		}, nil, nil, true},
		{"assumptions end with their check", func(c *Checker) { _ = c.Confirm(impossible, byGate(out)) }, []Lit{cond.not()}, nil, false},
		{"a fact outlives being assumed", func(c *Checker) {
			c.Assert(cond)
			_ = c.Confirm(impossible, byGate(out))
		}, []Lit{cond.not()}, nil, true},
		{"a lemma is copied", func(c *Checker) {
			buffer := []Lit{cond.not(), then.not(), out}
			c.Derive(1, buffer, byGate(out))
			buffer[0] = out
		}, impossible[1:], byLemma, false},
	} {
		t.Run(tc.name, func(t *testing.T) {
			c := NewChecker(oneGate{})
			tc.before(c)
			err := c.Confirm(tc.assumptions, tc.steps)
			if tc.confirmed && err != nil || !tc.confirmed && !errors.Is(err, ErrRejected) {
				t.Errorf("Confirm = %v, want confirmed = %v", err, tc.confirmed)
			}
		})
	}
}
