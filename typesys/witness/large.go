package witness

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// column is one part of what a large table answers, as a function of the keys: what
// happens, or one argument. It starts unknown, and each model that gets it wrong yields
// a lemma: at first about that key, and then about all keys that give the wrong value.
type column struct {
	*encoding
	contents *fixed
	action   *ir.Action // with param; nil for what happens
	param    int
	width    int
	rounds   int
	lawful   map[string][]ir.Value // by key
	all      []ir.Value            // the values that it has for some entry, or for none
	occurs   map[ir.Value]bool     // the same
}

// What happens is a miss, a hit on an empty group, or a hit on action i.
const (
	missed = iota
	hitNothing
	hitAction
)

func (f *frame) largeEntries(l *lookup, c *fixed) {
	t, keys := l.table, f.operands(nil, l.keys...)
	f.reached.large = true
	read := func(action *ir.Action, param, width int) *term.Term {
		fn := f.fn(funcKey{role: "column", owner: [2]any{t, action}, index: param}, width)
		if fn.Lawful == nil {
			col := &column{encoding: f.encoding, contents: c, action: action, param: param, width: width, lawful: map[string][]ir.Value{}}
			fn.Lawful, fn.Refine = col.nearest, col.refine
		}
		return f.call(fn, keys)
	}
	happens := read(nil, 0, selectorBits(hitAction+len(t.Actions)))
	l.hit, l.entry, l.answer = f.Not(f.Is(happens, missed)), f.Concat(l.keys...), f.noAnswer(t)
	for i, action := range t.Actions {
		args := make([]*term.Term, len(action.Params))
		for j, param := range action.Params {
			args[j] = read(action, j, param.Slot.Bits)
		}
		f.add(&l.answer, f.Is(happens, hitAction+i), action, args)
	}
}

// of returns the column's value for a member of an entry's group.
func (c *column) of(call ir.Invocation) ir.Value {
	switch {
	case c.action == nil && call.Action == nil:
		return ir.Uint(c.width, hitNothing)
	case c.action == nil:
		return ir.Uint(c.width, uint64(hitAction+call.Action.Index))
	case c.action == call.Action:
		return call.Args[c.param]
	}
	return ir.Zero(c.width)
}

func (c *column) each(entry *ir.Entry, visit func(ir.Value)) {
	if len(entry.Members) == 0 {
		visit(c.of(ir.Invocation{}))
	}
	for _, call := range entry.Members {
		visit(c.of(call))
	}
}

// values returns what the column may be for a key: in a proof, by any tie and any member.
func (c *column) values(key []ir.Value) []ir.Value {
	name := fmt.Sprint(key)
	if c.lawful[name] != nil {
		return c.lawful[name]
	}
	var values []ir.Value
	found := c.contents.look(key)
	switch {
	case found.Entry == nil:
		values = append(values, ir.Zero(c.width))
	case c.proof == nil:
		values = append(values, c.of(found.Call))
	default:
		for _, entry := range c.contents.ranked {
			if entry.Rank == found.Entry.Rank && entry.Covers(key) {
				c.each(entry, func(v ir.Value) { values = append(values, v) })
			}
		}
	}
	c.lawful[name] = values
	return values
}

func (c *column) nearest(key []ir.Value, guess ir.Value) ir.Value {
	values := c.values(key)
	return values[max(0, slices.Index(values, guess))]
}

// The effort that a column spends before it turns to costlier lemmas.
const (
	pointRounds = 2
	fewValues   = 1024
	valueRounds = 16
)

func (c *column) refine(app *term.Term, keys []*term.Term, key []ir.Value, wrong ir.Value) *term.Term {
	lemma := c.Implies(c.Same(keys, c.constants(key)), c.among(app, c.values(key)))
	if c.rounds++; c.rounds <= pointRounds {
		return lemma
	}
	if c.all == nil {
		c.collect()
	}
	switch {
	case c.occurs[wrong]:
		return c.And(lemma, c.Implies(c.Eq(app, c.Const(wrong)), c.gives(keys, wrong)))
	case len(c.all) <= fewValues || c.rounds > valueRounds:
		return c.And(lemma, c.among(app, c.all))
	}
	return lemma
}

func (c *column) collect() {
	c.occurs, c.all = map[ir.Value]bool{ir.Zero(c.width): true}, []ir.Value{ir.Zero(c.width)}
	for _, entry := range c.contents.ranked {
		c.each(entry, func(v ir.Value) {
			if !c.occurs[v] {
				c.occurs[v], c.all = true, append(c.all, v)
			}
		})
	}
}

func (c *column) among(x *term.Term, values []ir.Value) *term.Term {
	set := make(ir.Set, len(values))
	for i, v := range values {
		set[i] = ir.Exactly(v)
	}
	return c.In(x, set)
}

// gives returns whether the column can be v for the keys. Entries that rank below all
// those with v do not come into it.
func (c *column) gives(keys []*term.Term, v ir.Value) *term.Term {
	gives := c.Const(ir.Bool(v.IsZero()))
	ranked := c.contents.ranked
	for end := len(ranked); end > 0; {
		var with, without []*term.Term
		for rank := ranked[end-1].Rank; end > 0 && ranked[end-1].Rank == rank; end-- {
			has := false
			c.each(ranked[end-1], func(u ir.Value) { has = has || u == v })
			switch {
			case has:
				with = append(with, c.covers(ranked[end-1], keys))
			case gives != c.False:
				without = append(without, c.covers(ranked[end-1], keys))
			}
		}
		gives = c.Or(c.Or(with...), c.And(gives, c.Not(c.Or(without...))))
	}
	return gives
}
