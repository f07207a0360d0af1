package sat

// Unit propagation assigns what the values so far force. A gate out = a ? b : c stands for the clauses
//
//	 a  ->  out == b        b && c  ->  out
//	!a  ->  out == c      !b && !c  -> !out
//
// and is looked at whenever it or one of its operands gets a value. Learnt clauses are
// watched by two of their literals. Each assignment records the clause that forced it.

// reason is a clause that has forced a literal, since all its others are false: a learnt
// one, or the literal with x and y. A decision, and a fact, has none.
type reason struct {
	x, y   Lit
	clause clauseRef
}

// reader is an element of the list of the gates that have some gate as an operand.
type reader struct{ gate, next uint32 }

// connect adds a gate and its cone of influence. No decision may be open.
func (e *engine) connect(id uint32) {
	n := &e.nodes[id]
	if n.linked {
		return
	}
	n.linked = true
	e.size++
	e.work += connectWork
	g := e.circuit.gates[id]
	if g.isInput() {
		return
	}
	operands := []Lit{g.a, g.b, g.c}
	if g.c == False || g.c == g.b.Not() {
		operands = operands[:2]
	}
	for _, a := range operands {
		e.connect(a.gate())
		operand := &e.nodes[a.gate()]
		e.readers = append(e.readers, reader{id, operand.readers})
		operand.readers = uint32(len(e.readers) - 1)
	}
	// The first guess is what the gate computes from the guesses for its operands.
	if n.phase = e.guess(g.c); e.guess(g.a) {
		n.phase = e.guess(g.b)
	}
	e.settle(id) // which cannot fail, as the gate has no value yet
}

// guess returns the value that a had last.
func (e *engine) guess(a Lit) bool { return e.nodes[a.gate()].phase != a.negated() }

// imply makes a true. If it is false, that is a conflict, which imply notes for the analysis.
func (e *engine) imply(a Lit, why reason) (consistent bool) {
	switch e.values[a] {
	case no:
		e.analysis.conflict, e.analysis.conflictReason = a, why
		return false
	case unknown:
		e.values[a], e.values[a.Not()] = yes, no
		n := &e.nodes[a.gate()]
		n.reason, n.level = why, int32(len(e.levels))
		e.trail = append(e.trail, a)
	}
	return true
}

// propagate draws the consequences of the trail, up to the first conflict.
func (e *engine) propagate() (consistent bool) {
	for e.propagated < len(e.trail) {
		a := e.trail[e.propagated]
		e.propagated++
		e.work++
		if id := a.gate(); !e.circuit.gates[id].isInput() && !e.settle(id) {
			return false
		}
		for at := e.nodes[a.gate()].readers; at != 0; {
			r := e.readers[at]
			at = r.next
			e.work++
			if !e.settle(r.gate) {
				return false
			}
		}
		if !e.visitWatches(a.Not()) {
			return false
		}
	}
	return true
}

// settle assigns what one gate forces.
func (e *engine) settle(id uint32) (consistent bool) {
	g, out := e.circuit.gates[id], Lit(id)<<1
	if e.values[out] != unknown {
		e.touch(id)
	}
	switch e.values[g.a] {
	case yes:
		return e.equate(out, g.b, g.a.Not())
	case no:
		return e.equate(out, g.c, g.a)
	}
	// Turn the gate so that what is known of it reads: out is true, or else b is.
	b, c := g.b, g.c
	if e.values[out] == no || e.values[out] == unknown && e.values[b] == no {
		out, b, c = out.Not(), b.Not(), c.Not()
	}
	switch {
	case e.values[out] == unknown:
		if e.values[b] == yes && e.values[c] == yes {
			return e.imply(out, reason{x: b.Not(), y: c.Not()})
		}
	case e.values[b] == no:
		return e.imply(g.a.Not(), reason{x: out.Not(), y: b})
	case e.values[c] == no:
		return e.imply(g.a, reason{x: out.Not(), y: c})
	}
	return true
}

// equate propagates the clause "unless || out == in", where unless is false.
func (e *engine) equate(out, in, unless Lit) (consistent bool) {
	switch {
	case e.values[in] == yes:
		return e.imply(out, reason{x: unless, y: in.Not()})
	case e.values[in] == no:
		return e.imply(out.Not(), reason{x: unless, y: in})
	case e.values[out] == yes:
		return e.imply(in, reason{x: unless, y: out.Not()})
	case e.values[out] == no:
		return e.imply(in.Not(), reason{x: unless, y: out})
	}
	return true
}

// visitWatches looks at the learnt clauses that watch a, which has become false.
func (e *engine) visitWatches(a Lit) (consistent bool) {
	list := e.learnt.watchList[a]
	if list == 0 {
		return true
	}
	watches := e.learnt.watches[list-1]
	e.work += len(watches)
	kept := watches[:0]
	consistent = true
	for _, w := range watches {
		if !consistent || e.values[w.blocker] == yes {
			kept = append(kept, w)
			continue
		}
		lits := e.learnt.literals(w.clause)
		if lits[0] == a {
			lits[0], lits[1] = lits[1], a
		}
		w.blocker = lits[0]
		if e.values[lits[0]] != yes && e.rewatch(lits) {
			e.learnt.watch(lits[1], w)
			continue
		}
		kept = append(kept, w)
		consistent = e.imply(lits[0], reason{clause: w.clause})
	}
	e.learnt.watches[list-1] = kept
	return consistent
}

// rewatch moves a literal that is not false to the second place, if the rest have one.
func (e *engine) rewatch(lits []Lit) bool {
	e.work += 1 + len(lits)/16
	for i := 2; i < len(lits); i++ {
		if e.values[lits[i]] != no {
			lits[1], lits[i] = lits[i], lits[1]
			return true
		}
	}
	return false
}
