// Package refutation checks the SAT engine's answer "no model", so that no proof rests on the engine.
//
// The checker shares no code and no state with the engine. It knows the gates of the circuit
// and the facts, and is told of each clause that the engine learns, with the steps that
// derive it. As in the LRAT format, the check is by reverse unit propagation: assume that
// every literal of the clause is false, follow the steps, and arrive at a conflict.
//
// The checker keeps one invariant: each literal in Checker.holds and each clause in
// Checker.lemmas is true for all inputs that satisfy the facts (and, during one check, the
// assumptions of that check). A step names a gate or a lemma, and a literal. It is accepted
// only if that gate or lemma would be violated were the literal false, so it keeps the
// invariant whatever the engine claims. A conflict then shows that there are no such inputs.
package refutation

import (
	"errors"
	"slices"
)

// ErrRejected says that the engine has claimed something that the checker could not confirm.
var ErrRejected = errors.New("internal error, so there is no verdict: " +
	"the SAT engine gave a refutation that does not check. This is a bug in p4ifc; please report it, with the input")

// Lit is twice the number of a wire, plus 1 for its negation. Wire 0 is the constant false.
type Lit uint32

func (a Lit) not() Lit { return a ^ 1 }

// Gate is the function of a wire: If ? Then : Else.
type Gate struct{ If, Then, Else Lit }

// Circuit is what the checker reads of the question. It may gain wires, but none may change.
type Circuit interface {
	// Wires returns the number of wires, the constant included.
	Wires() int
	// Gate returns the function of a wire. An input has none, nor has the constant.
	Gate(wire uint32) (g Gate, isGate bool)
}

// LemmaID names a learnt clause. It is not 0.
type LemmaID uint32

// Step claims that a lemma forces a literal, or, if Lemma is 0, that the gate of a wire does.
type Step struct {
	Forces Lit
	Lemma  LemmaID
	Wire   uint32
}

// Checker follows the derivations of one engine. Once it has rejected one, it confirms nothing more.
type Checker struct {
	circuit       Circuit
	holds         []bool // by literal
	provisional   []Lit  // the literals that hold only during the check at hand
	lemmas        map[LemmaID][]Lit
	contradictory bool // no inputs satisfy the facts
	rejected      bool
}

// NewChecker returns a checker that knows no facts.
func NewChecker(c Circuit) *Checker {
	return &Checker{circuit: c, holds: []bool{false, true}, lemmas: map[LemmaID][]Lit{}}
}

// Assert adds a fact. Facts are part of the question, so they must not come from the engine.
func (c *Checker) Assert(fact Lit) {
	c.grow()
	c.holds[fact] = true
	if c.isFalse(fact) {
		c.contradictory = true
	}
}

// Derive checks that the steps derive the clause. Later steps can name it by id, if it has
// several literals. A clause of one literal holds from now on without being named.
func (c *Checker) Derive(id LemmaID, clause []Lit, steps []Step) {
	c.grow()
	conflict := slices.ContainsFunc(clause, func(a Lit) bool { return c.assume(a.not()) })
	switch {
	case !c.finish(conflict, steps):
		c.rejected = true
	case len(clause) == 0:
		c.contradictory = true
	case len(clause) == 1:
		c.Assert(clause[0])
	default:
		c.lemmas[id] = slices.Clone(clause)
	}
}

// Forget frees a lemma that no later step names.
func (c *Checker) Forget(id LemmaID) { delete(c.lemmas, id) }

// Confirm checks that the steps refute the assumptions: no inputs satisfy both them and the
// facts. Otherwise it returns ErrRejected.
func (c *Checker) Confirm(assumptions []Lit, steps []Step) error {
	c.grow()
	conflict := slices.ContainsFunc(assumptions, c.assume)
	if !c.finish(conflict, steps) {
		c.rejected = true
	}
	return c.Err()
}

// Err returns ErrRejected if any derivation so far has been rejected.
func (c *Checker) Err() error {
	if c.rejected {
		return ErrRejected
	}
	return nil
}

func (c *Checker) grow() {
	c.holds = append(c.holds, make([]bool, 2*c.circuit.Wires()-len(c.holds))...)
}

func (c *Checker) isFalse(a Lit) bool { return c.holds[a.not()] }

// assume makes a hold for the check at hand, and reports whether that is a conflict.
func (c *Checker) assume(a Lit) (conflict bool) {
	if !c.holds[a] {
		c.holds[a] = true
		c.provisional = append(c.provisional, a)
	}
	return c.isFalse(a)
}

// finish ends the check at hand, and reports whether it has come to a conflict: already
// among its assumptions, or by the steps.
func (c *Checker) finish(conflict bool, steps []Step) bool {
	conflict = conflict || c.contradictory || c.follow(steps)
	for _, a := range c.provisional {
		c.holds[a] = false
	}
	c.provisional = c.provisional[:0]
	return conflict
}

// follow reports whether the steps are valid up to one that leads to a conflict.
func (c *Checker) follow(steps []Step) (conflict bool) {
	for _, step := range steps {
		if !c.isValid(step) {
			return false
		}
		if c.assume(step.Forces) {
			return true
		}
	}
	return false
}

// isValid reports whether the step's lemma or gate would be violated if its literal were false.
func (c *Checker) isValid(step Step) bool {
	opposite := step.Forces.not()
	before := c.holds[opposite]
	c.holds[opposite] = true
	var violated bool
	if step.Lemma != 0 {
		violated = c.violatesLemma(step.Lemma)
	} else {
		violated = c.violatesGate(step.Wire)
	}
	c.holds[opposite] = before
	return violated
}

func (c *Checker) violatesLemma(id LemmaID) bool {
	lemma, known := c.lemmas[id]
	return known && !slices.ContainsFunc(lemma, func(a Lit) bool { return !c.isFalse(a) })
}

// violatesGate reports whether the wire can get its value from neither branch of its gate.
func (c *Checker) violatesGate(wire uint32) bool {
	g, isGate := c.circuit.Gate(wire)
	if !isGate {
		return false
	}
	out := Lit(2 * wire)
	notByThen := c.isFalse(g.If) || c.differ(out, g.Then)
	notByElse := c.holds[g.If] || c.differ(out, g.Else)
	return notByThen && notByElse
}

// differ reports whether one of a and b is known to be true, and the other to be false.
func (c *Checker) differ(a, b Lit) bool {
	return c.holds[a] && c.isFalse(b) || c.isFalse(a) && c.holds[b]
}
