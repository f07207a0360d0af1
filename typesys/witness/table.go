package witness

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// answer is an action with its arguments. No action runs if none of runs holds.
type answer struct {
	runs []*term.Term   // by action
	args [][]*term.Term // by action and parameter; nil for an action that never runs
}

// lookup is one execution of an Apply.
type lookup struct {
	table  *ir.Table
	side   int
	when   *term.Term
	keys   []*term.Term
	member *term.Term // of the two that a group of a search has; nil without a selector
	hit    *term.Term
	entry  *term.Term // tells the entries apart, for a direct meter
	answer
}

// option is an alternative of a contract, with the guard of its row.
type option struct {
	policy.Alternative
	allowed *term.Term
}

func (f *frame) apply(s *ir.Apply) {
	l := f.lookUp(s)
	if f.proof == nil {
		f.lookups = append(f.lookups, l)
	}
	if s.Hit != nil {
		f.set(s.Hit, l.hit)
	}
	if f.metered[s.Table] {
		f.noteBucket(l)
	}
	conds := slices.Clone(l.runs)
	if contents := f.contents(s.Table); contents != nil && contents.gaps {
		conds = append(conds, f.Not(f.Or(l.runs...)))
	}
	f.branch(conds, func(i int) {
		if i < len(s.Arms) {
			for j, param := range s.Table.Actions[i].Params {
				f.set(param.Slot, l.args[i][j])
			}
			f.exec(s.Arms[i])
		}
	})
}

func (f *frame) noteBucket(l lookup) {
	if f.buckets == nil {
		f.buckets = map[*ir.Table]*term.Term{}
	}
	bucket := f.When(l.hit, f.Concat(f.True, l.entry))
	before := f.buckets[l.table]
	if before == nil {
		before = f.Int(bucket.Width(), 0)
	}
	f.buckets[l.table] = f.Mux(f.guard, bucket, before)
}

func (f *frame) lookUp(s *ir.Apply) lookup {
	t := s.Table
	l := lookup{table: t, side: f.side, when: f.executed()}
	for _, key := range t.Keys {
		l.keys = append(l.keys, f.get(key.Slot))
	}
	var options []option
	for _, row := range f.rows[t] {
		allowed := f.eval(row.Guard)
		for _, alt := range row.Alternatives {
			options = append(options, option{alt, allowed})
		}
	}
	switch contents := f.contents(t); {
	case contents == nil:
		f.freeEntries(&l, f.hitRead[t] || f.metered[t], options)
	case f.known(t):
		f.fixedEntries(&l, contents)
		l.answer = f.choice(l.hit, l.answer, f.group(&l, contents.Default, -1))
		f.varySecrets(&l, options)
	default:
		f.fixedEntries(&l, contents)
		l.answer = f.choice(l.hit, l.answer, f.onMiss(&l, options, true))
	}
	return l
}

// freeEntries answers as a table in which the control plane installs what it likes.
func (f *frame) freeEntries(l *lookup, hitMatters bool, options []option) {
	t := l.table
	matched, picked := f.operands(nil, l.keys...), f.operands(nil, l.keys...)
	if f.proof == nil {
		matched, picked = f.searchKeys(l)
	}
	l.entry = f.Concat(matched.args...)
	l.hit = f.call(f.fn(funcKey{role: "hit", owner: t}, 1), matched)
	if f.proof != nil && !hitMatters {
		l.answer, _ = f.pick(t, "entry", options, picked)
		if t.ConstDefault {
			l.answer = f.choice(l.hit, l.answer, f.invoke(t, t.Default))
		}
		return
	}
	onHit, possible := f.pick(t, "entry", narrowed(f.encoding, options, func(a *ir.Action) bool { return a.DefaultOnly }), picked)
	l.hit = f.And(l.hit, possible)
	special := hitMatters || slices.ContainsFunc(t.Actions, func(a *ir.Action) bool { return a.DefaultOnly && a != t.Default.Action })
	l.answer = f.choice(l.hit, onHit, f.onMiss(l, options, special || f.loose))
}

func narrowed(e *encoding, options []option, excluded func(*ir.Action) bool) []option {
	options = slices.Clone(options)
	for i := range options {
		if excluded(options[i].Action) {
			options[i].allowed = e.False
		}
	}
	return options
}

// searchKeys returns what an entry of a witness matches on, and that with the member of
// its group. It has two members, which is enough to let the selector's hash show.
func (f *frame) searchKeys(l *lookup) (matched, picked operands) {
	var keys []*term.Term
	for i, key := range l.table.Keys {
		bits := f.matchedBits(key)
		if f.reached.loose = f.reached.loose || key.Kind == ir.LPM && bits < key.Slot.Bits; bits > 0 {
			keys = append(keys, f.Slice(l.keys[i], key.Slot.Bits-bits, bits))
		}
	}
	matched = f.operands("matched", keys...)
	if l.table.Profile == nil || !l.table.Profile.Selector {
		return matched, matched
	}
	l.member = f.Slice(f.selectorHash(l), 0, 1)
	return matched, f.operands("picked", append(keys[:len(keys):len(keys)], l.member)...)
}

// matchedBits returns how many of the top bits of a key an entry of a witness fixes.
func (e *encoding) matchedBits(key ir.Key) int {
	switch {
	case key.Kind == ir.Selector:
		return 0
	case key.Kind == ir.LPM && !e.loose:
		// BMv2 counts a prefix from the top of the padding, yet allows none longer than the key.
		return max(0, key.Slot.Bits-padding(key))
	}
	return key.Slot.Bits
}

func padding(key ir.Key) int { return -key.Slot.Bits & 7 }

func (f *frame) selectorHash(l *lookup) *term.Term {
	if l.table.Profile == nil || !l.table.Profile.Selector {
		return f.Int(32, 0)
	}
	var parts []bitString
	for i, key := range l.table.Keys {
		if key.Kind == ir.Selector {
			parts = append(parts, f.top(l.keys[i], nil))
		}
	}
	return f.Resize(f.sum("selector", l.table.Profile.Hash, f.pack(parts)), 32)
}

// onMiss returns the default action. A search changes it only where an entry cannot do the same.
func (f *frame) onMiss(l *lookup, options []option, changeable bool) answer {
	t := l.table
	if t.ConstDefault {
		return f.invoke(t, t.Default)
	}
	if f.proof != nil {
		var keys operands
		if len(f.rows[t]) > 1 || t.Profile != nil { // each key may see its own row, or member, in it
			keys = f.operands("missed", l.keys...)
		}
		a, _ := f.pick(t, "default", options, keys)
		return a
	}
	usual := f.baseline(t)
	a, lawful := f.invoke(t, usual), f.False
	for _, o := range options {
		if o.Allows(usual) {
			lawful = f.Or(lawful, o.allowed)
		}
	}
	if changeable {
		changed := f.unknown(funcKey{role: "changed", owner: t}, 1)
		number := f.unknown(funcKey{role: "default", owner: t}, selectorBits(len(options)))
		everywhere, valid := slices.Clone(options), f.False
		for i, o := range narrowed(f.encoding, options, func(a *ir.Action) bool { return a.TableOnly && t.Profile == nil }) {
			everywhere[i].allowed, valid = f.True, f.Or(valid, f.And(o.allowed, f.Is(number, i)))
		}
		other, _ := f.pick(t, "default", everywhere, operands{})
		a, lawful = f.choice(changed, other, a), f.Mux(changed, valid, lawful)
		if f.Policy.Tables[t] == nil && !slices.ContainsFunc(t.Actions, func(a *ir.Action) bool { return a.TableOnly }) {
			lawful = f.True
		}
	}
	f.require(f.Implies(f.And(l.when, f.Not(l.hit)), lawful))
	return a
}

// baseline returns the default action of a witness that needs no other: the program's,
// unless the contract forbids that for some keys and allows another for all.
func (j *job) baseline(t *ir.Table) ir.Invocation {
	rows := j.rows[t]
	everywhere := func(call ir.Invocation) bool {
		return !slices.ContainsFunc(rows, func(row policy.Row) bool {
			return row.Guard != ir.False && !row.Allows(call)
		})
	}
	if t.ConstDefault || t.Profile != nil || everywhere(t.Default) {
		return t.Default
	}
	for _, row := range rows {
		for _, alt := range row.Alternatives {
			call := ir.Invocation{Action: alt.Action}
			for _, arg := range alt.Args {
				call.Args = append(call.Args, member(arg.Set))
			}
			if !alt.Action.TableOnly && everywhere(call) {
				return call
			}
		}
	}
	return t.Default
}

// pick returns one of the options that are allowed, as an unknown function of the keys,
// and whether there is any.
func (f *frame) pick(t *ir.Table, role string, options []option, keys operands) (a answer, possible *term.Term) {
	allowed := make([]*term.Term, len(options))
	for i, o := range options {
		allowed[i] = o.allowed
	}
	a = f.noAnswer(t)
	selector := f.call(f.fn(funcKey{role: role, owner: t}, selectorBits(len(options))), keys)
	for i, chosen := range f.oneOf(allowed, selector) {
		if chosen == f.False {
			continue
		}
		action := options[i].Action
		args := make([]*term.Term, len(action.Params))
		for j, param := range action.Params {
			key := funcKey{role: role, owner: action, index: j}
			args[j] = f.typed(options[i].Args[j], key, param.Slot.Bits, keys, argumentName(t, action, j))
		}
		f.add(&a, chosen, action, args)
	}
	return a, f.Or(allowed...)
}

func argumentName(t *ir.Table, a *ir.Action, param int) string {
	return t.Name + "." + a.Name + "(" + a.Params[param].Name + ")"
}

func (e *encoding) noAnswer(t *ir.Table) answer {
	return answer{slices.Repeat([]*term.Term{e.False}, len(t.Actions)), make([][]*term.Term, len(t.Actions))}
}

// add makes a run an action when cond holds, which excludes all that it runs so far.
func (e *encoding) add(a *answer, cond *term.Term, action *ir.Action, args []*term.Term) {
	if cond == e.False {
		return
	}
	i := action.Index
	if a.runs[i] != e.False {
		args = slices.Clone(args)
		for j := range args {
			args[j] = e.Mux(cond, args[j], a.args[i][j])
		}
	}
	a.runs[i], a.args[i] = e.Or(a.runs[i], cond), args
}

func (e *encoding) invoke(t *ir.Table, call ir.Invocation) answer {
	a := e.noAnswer(t)
	e.add(&a, e.True, call.Action, e.constants(call.Args))
	return a
}

func (e *encoding) constants(values []ir.Value) []*term.Term {
	terms := make([]*term.Term, len(values))
	for i, v := range values {
		terms[i] = e.Const(v)
	}
	return terms
}

// choice returns a if cond holds, else b.
func (e *encoding) choice(cond *term.Term, a, b answer) answer {
	c := answer{make([]*term.Term, len(a.runs)), slices.Clone(a.args)}
	for i := range c.runs {
		switch c.runs[i] = e.Mux(cond, a.runs[i], b.runs[i]); {
		case a.runs[i] == e.False:
			c.args[i] = b.args[i]
		case b.runs[i] != e.False:
			c.args[i] = make([]*term.Term, len(a.args[i]))
			for j := range c.args[i] {
				c.args[i][j] = e.Mux(cond, a.args[i][j], b.args[i][j])
			}
		}
	}
	return c
}
