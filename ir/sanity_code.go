package ir

import "slices"

// scope is what encloses a statement.
type scope struct {
	blocks []*Block // those that a Break may name
	setup  bool     // in a Fork's Setup
}

func (c *checker) stage(stage *Stage) {
	c.where, c.first, c.exprs = "stage "+stage.Name, stage == c.prog.Stages[0], map[Expr]bool{}
	c.body(stage.Body, scope{})
	if c.first {
		var forks []*Fork
		Walk(stage.Body, func(s Stmt) {
			if f, ok := s.(*Fork); ok {
				forks = append(forks, f)
			}
		})
		c.need(len(forks) == 1 && forks[0].InPlace && stage.Body[len(stage.Body)-1] == forks[0],
			"the first stage does not have one Fork, in place, as its last statement")
	}
	c.need(mostInPlace(stage.Body, 0, map[*Block]int{}) <= 1, "a pass can make two copies in place")
}

// unreached is the count of mostInPlace where no path leads.
const unreached = -1

// mostInPlace returns the most copies in place on a path to the end of body, given the
// most on a path to its start. It keeps those on the paths that leave each block in left.
func mostInPlace(body []Stmt, n int, left map[*Block]int) int {
	for _, s := range body {
		if n == unreached {
			break
		}
		switch s := s.(type) {
		case *Fork:
			if s.InPlace {
				n++
			}
		case *If:
			n = max(mostInPlace(s.Then, n, left), mostInPlace(s.Else, n, left))
		case *Block:
			left[s] = unreached
			n = mostInPlace(s.Body, n, left)
			n = max(n, left[s])
		case *Break:
			left[s.Block], n = max(n, left[s.Block]), unreached
		case *Apply:
			before := n
			for _, arm := range s.Arms {
				n = max(n, mostInPlace(arm, before, left))
			}
		case *Call:
			n = mostInPlace(s.Model, n, left)
		}
	}
	return n
}

func (c *checker) body(body []Stmt, in scope) {
	outer := c.current
	for _, s := range body {
		c.need(s != nil, "a statement is nil")
		c.current = s
		c.need(!c.seen[s], "it occurs in two places")
		c.seen[s] = true
		c.placement(s, in)
		c.stmt(s, in)
	}
	c.current = outer
}

func (c *checker) placement(s Stmt, in scope) {
	switch s.(type) {
	case *Assign, *If, *Leftover:
	case *Rewind, *Repack:
		c.need(!c.first || in.setup, "the first stage may not have one")
	case *Send:
		c.need(!c.first && !in.setup, "neither the first stage nor a Setup may have one")
	default:
		c.need(!in.setup, "a Setup may not have one")
	}
}

func (c *checker) stmt(s Stmt, in scope) {
	switch s := s.(type) {
	case *Assign:
		c.slot(s.Dst, anyWidth)
		if peek, ok := s.Src.(*Peek); ok {
			c.need(peek.Offset >= 0, "it peeks before the cursor")
			c.width("the Peek", peek.Bits, s.Dst.Bits)
		} else {
			c.expr(s.Src, s.Dst.Bits)
		}
	case *If:
		c.expr(s.Cond, 1)
		c.body(s.Then, in)
		c.body(s.Else, in)
	case *Block:
		c.body(s.Body, scope{blocks: append(in.blocks, s)})
	case *Loop:
		c.body([]Stmt{s.Lap}, in)
		Walk(s.Lap.Body, func(inner Stmt) {
			switch inner.(type) {
			case *Fork, *Send:
				c.need(false, "a lap makes or sends a copy")
			}
		})
	case *Break:
		c.need(slices.Contains(in.blocks, s.Block), "its block does not enclose it, or is outside its model")
	case *Apply:
		c.apply(s, in)
	case *Fork:
		c.fork(s)
	case *Call:
		c.call(s)
	case *Extract:
		c.extract(s)
	case *Advance:
		c.expr(s.Bytes, SizeBits)
	case *Repack:
		c.emits(s.Emits)
		c.optional(s.Limit, SizeBits)
	case *Send:
		c.emits(s.Emits)
		c.optional(s.Limit, SizeBits)
	case *Rewind, *Abort:
	default:
		c.stateful(s)
	}
}

// stateful checks the statements that reach outside the packet.
func (c *checker) stateful(s Stmt) {
	switch s := s.(type) {
	case *Leftover:
		for _, slot := range s.Slots {
			c.slot(slot, anyWidth)
		}
	case *Supply:
		c.need(c.inputs[s.Input], "its input is not listed")
		c.slot(s.Dst, s.Input.Slot.Bits)
	case *Choose:
		c.need(c.choices[s.Choice], "its choice is not listed")
		c.slot(s.Dst, s.Choice.Bits)
	case *Load:
		c.need(c.registers[s.Register], "its register is not listed")
		c.slot(s.Dst, s.Register.Bits)
		c.expr(s.Index, anyWidth)
	case *Store:
		c.need(c.registers[s.Register], "its register is not listed")
		c.expr(s.Index, anyWidth)
		c.expr(s.Value, s.Register.Bits)
	case *Measure:
		c.need(c.meters[s.Meter], "its meter is not listed")
		c.need((s.Index == nil) == (s.Meter.Table != nil), "it must have an index unless its meter is direct")
		c.slot(s.Dst, 2)
		c.optional(s.Index, anyWidth)
		c.expr(s.Cost, SizeBits)
	default:
		c.failf("it is no statement of the IR")
	}
}

func (c *checker) apply(s *Apply, in scope) {
	c.need(c.tables[s.Table], "its table is not listed")
	c.need(len(s.Arms) == len(s.Table.Actions), "it does not have one arm for each action")
	c.need(!s.Table.ValueSet || len(s.Arms[0]) == 0, "a value set's action does something")
	if s.Hit != nil {
		c.slot(s.Hit, 1)
	}
	for _, arm := range s.Arms {
		c.body(arm, in)
	}
}

func (c *checker) fork(s *Fork) {
	c.need(c.stages[s.Stage], "its stage is not listed")
	c.need(s.Stage != c.prog.Stages[0], "it names the first stage")
	c.need(!s.Link || c.prog.Network != nil && !s.InPlace && s.Replicas == nil, "a link is one copy, in another switch of a network")
	if r := s.Replicas; r != nil {
		c.need(!s.InPlace, "replicas cannot all be in place")
		c.need(r.Kind <= Clone, "its kind of replication is unknown")
		c.expr(r.ID, c.prog.GroupBits())
		c.slot(r.Port, c.prog.ReplicaPort().Bits)
		c.slot(r.Instance, ReplicaIDBits)
	}
	c.body(s.Setup, scope{setup: true})
}

func (c *checker) call(s *Call) {
	c.need(c.externs[s.Extern], "its extern is not listed")
	c.need(s.Extern.Builtin || len(s.Model) == 0, "it has a model, though its extern is not built in")
	for _, arg := range s.Args {
		for _, in := range arg.In {
			c.expr(in, anyWidth)
		}
		for _, out := range arg.Out {
			c.slot(out, anyWidth)
		}
	}
	c.body(s.Model, scope{})
}

func (c *checker) extract(s *Extract) {
	c.onWire(s.Header)
	c.onWire(s.As)
	c.need(slices.EqualFunc(s.Header.Fields, s.As.Fields, func(a, b Field) bool {
		return a.Slot.Bits == b.Slot.Bits && (a.Len == nil) == (b.Len == nil)
	}), "As has another shape than its header")
	varbit := slices.ContainsFunc(s.Header.Fields, func(f Field) bool { return f.Len != nil })
	c.need(varbit == (s.VarBits != nil), "it must have VarBits just if its header has a varbit")
	c.optional(s.VarBits, SizeBits)
}

func (c *checker) emits(emits []Emit) {
	for _, e := range emits {
		c.onWire(e.Header)
	}
}

func (c *checker) onWire(h *Header) {
	c.need(c.headers[h], "a header is not listed")
	if h.FixedBits()%8 != 0 {
		c.failf("header %s does not take whole bytes", h.Name)
	}
}

func (c *checker) optional(e Expr, want int) {
	if e != nil {
		c.expr(e, want)
	}
}

func (c *checker) expr(e Expr, want int) {
	switch e := e.(type) {
	case nil:
		c.failf("an expression is missing")
	case *Slot:
		c.slot(e, want)
		return
	case *Const, *Length:
	default:
		// An expression may be shared so often that it is exponential as a tree.
		if !c.exprs[e] {
			c.operands(e)
			c.exprs[e] = true
		}
	}
	c.width("an expression", e.Width(), want)
}

func (c *checker) operands(e Expr) {
	switch e := e.(type) {
	case *Not:
		c.expr(e.X, anyWidth)
	case *Binary:
		c.binary(e)
	case *Slice:
		c.expr(e.X, anyWidth)
		c.need(e.Lo >= 0 && e.Lo+e.Bits <= e.X.Width(), "a slice reaches outside its operand")
	case *Mux:
		c.expr(e.Cond, 1)
		c.expr(e.Then, anyWidth)
		c.expr(e.Else, e.Then.Width())
	case *In:
		c.expr(e.X, anyWidth)
		for _, m := range e.Set {
			c.match(m, e.X.Width())
		}
	case *Hash:
		c.need(e.Algorithm <= Identity, "a hash function is unknown")
		c.need(!e.Payload || !c.first, "the first stage hashes the payload")
		for _, part := range e.Parts {
			c.expr(part.Value, anyWidth)
			c.optional(part.Len, SizeBits)
		}
	case *Has:
		c.expr(e.Bytes, SizeBits)
	case *Peek:
		c.failf("a Peek is not the whole right side of an Assign")
	}
}

func (c *checker) binary(e *Binary) {
	c.need(e.Op <= Concat, "an operator is unknown")
	c.expr(e.X, anyWidth)
	if e.Op == Shl || e.Op == Shr || e.Op == Sar || e.Op == Concat {
		c.expr(e.Y, anyWidth)
	} else {
		c.expr(e.Y, e.X.Width())
	}
	c.need(e.bits == e.Op.Width(e.X.Width(), e.Y.Width()), "a Binary was not made by NewBinary")
}
