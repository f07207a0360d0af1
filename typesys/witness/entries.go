package witness

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// fixed is the contents of a table whose entries are given.
type fixed struct {
	*entries.Table
	table   *ir.Table
	sample  []int                    // of a large table, once a hasty search has picked it
	answers map[string]interp.Lookup // by key
	ranked  []*ir.Entry              // the highest rank first
	gaps    bool                     // some group is empty
}

// eagerEntries bounds the tables that are encoded whole. Larger ones are refined from models.
const eagerEntries = 64

// known reports whether t acts as installed.
func (j *job) known(t *ir.Table) bool { return j.Installed != nil && !j.Installed.Table(t).Unknown }

// contents returns the entries of t, or nil if the control plane may install any.
func (e *encoding) contents(t *ir.Table) *fixed {
	var given *entries.Installed
	switch {
	case e.known(t):
		given = e.Installed
	case t.ConstEntries, len(t.Keys) == 0:
	case len(t.Entries) > 0 && e.proof == nil && !e.loose: // BMv2 makes any list of entries constant
		e.reached.loose = true
	default:
		return nil
	}
	if e.fixed[t] == nil {
		c := &fixed{Table: given.Table(t), table: t, answers: map[string]interp.Lookup{}}
		c.gaps = len(c.Default) == 0
		for i := range c.Entries {
			c.ranked, c.gaps = append(c.ranked, &c.Entries[i]), c.gaps || len(c.Entries[i].Members) == 0
		}
		slices.SortStableFunc(c.ranked, func(a, b *ir.Entry) int { return cmp.Compare(b.Rank, a.Rank) })
		e.fixed[t] = c
	}
	return e.fixed[t]
}

// fixedEntries sets whether the lookup hits, and its answer if it does.
func (f *frame) fixedEntries(l *lookup, c *fixed) {
	switch large := len(c.ranked) > eagerEntries; {
	case large && f.hasty:
		f.sampledEntries(l, c)
		return
	case large:
		f.largeEntries(l, c)
		return
	}
	covers := make([]*term.Term, len(c.ranked))
	for i, entry := range c.ranked {
		covers[i] = f.covers(entry, l.keys)
	}
	l.hit, l.entry, l.answer = f.False, f.Int(indexBits, 0), f.noAnswer(l.table)
	for i, entry := range c.ranked {
		wins := f.And(covers[i], f.Not(l.hit))
		if f.proof != nil { // any entry of a tie may win
			tied := f.False
			for j := i + 1; j < len(c.ranked) && c.ranked[j].Rank == entry.Rank; j++ {
				if overlap(entry, c.ranked[j]) {
					tied = f.Or(tied, covers[j])
				}
			}
			yields := f.call(f.fn(funcKey{role: "tie", owner: entry}, 1), f.operands(nil, l.keys...))
			wins = f.And(wins, f.Not(f.And(tied, yields)))
		}
		l.hit, l.entry = f.Or(l.hit, wins), f.Mux(wins, f.Int(indexBits, i), l.entry)
		f.addGroup(l, wins, entry.Members, i)
	}
}

// addGroup makes a lookup run a member of the group of entry number, when that wins.
func (f *frame) addGroup(l *lookup, wins *term.Term, members []ir.Invocation, number int) {
	a := f.group(l, members, number)
	for _, action := range l.table.Actions {
		f.add(&l.answer, f.And(wins, a.runs[action.Index]), action, a.args[action.Index])
	}
}

// look returns what the interpreter finds for a key.
func (c *fixed) look(key []ir.Value) interp.Lookup {
	name := fmt.Sprint(key)
	if _, known := c.answers[name]; !known {
		c.answers[name] = interp.Look(&entries.Installed{Tables: map[*ir.Table]*entries.Table{c.table: c.Table}}, c.table, key)
	}
	return c.answers[name]
}

// overlap reports whether two entries may cover one key.
func overlap(a, b *ir.Entry) bool {
	for i, m := range a.Matches {
		if n := b.Matches[i]; !m.IsRange && !n.IsRange && ir.And.Apply(m.A, n.B) != ir.And.Apply(n.A, m.B) {
			return false
		}
	}
	return true
}

// covers tests the keys a byte at a time, from the top, so that entries share their tests.
func (e *encoding) covers(entry *ir.Entry, keys []*term.Term) *term.Term {
	all := e.True
	for i, m := range entry.Matches {
		if m.IsRange {
			all = e.And(all, e.And(e.Le(e.Const(m.A), keys[i]), e.Le(keys[i], e.Const(m.B))))
			continue
		}
		for top := m.A.Width(); top > 0; top -= 8 {
			lo, width := max(top-8, 0), min(top, 8)
			if mask := m.B.Slice(lo, width); !mask.IsZero() {
				all = e.And(all, e.Eq(e.And(e.Slice(keys[i], lo, width), e.Const(mask)), e.Const(m.A.Slice(lo, width))))
			}
		}
	}
	return all
}

// group returns the member that serves the keys. A proof lets it be any, as a source of
// entries need not list them in the switch's order.
func (f *frame) group(l *lookup, members []ir.Invocation, number int) answer {
	a := f.noAnswer(l.table)
	var selector *term.Term
	switch {
	case len(members) <= 1:
		selector = f.False
	case f.proof != nil:
		fn := f.fn(funcKey{role: "member", owner: l.table, index: number}, selectorBits(len(members)))
		selector = f.call(fn, f.operands(nil, l.keys...))
	default:
		selector = f.Binary(ir.Rem, f.selectorHash(l), f.Int(32, len(members)))
	}
	for i, chosen := range f.oneOf(slices.Repeat([]*term.Term{f.True}, len(members)), selector) {
		f.add(&a, chosen, members[i].Action, f.constants(members[i].Args))
	}
	return a
}

// varySecrets lets each run replace the installed arguments that the contract makes secret.
func (f *frame) varySecrets(l *lookup, options []option) {
	t := l.table
	constant := f.Mux(l.hit, f.Const(ir.Bool(t.ConstEntries)), f.Const(ir.Bool(t.ConstDefault)))
	var keys operands // a witness changes an argument alike in all the entries that it uses
	if f.proof != nil {
		keys.args = l.keys
	}
	for i, o := range options {
		for j, arg := range o.Args {
			if !f.secret(arg.Label) || l.runs[o.Action.Index] == f.False {
				continue
			}
			unknown := func(role string, width int) *term.Term {
				return f.Apply(f.fn(funcKey{role: role, owner: &o.Action.Params[j], index: 2*i + f.side}, width), keys.args...)
			}
			args := slices.Clone(l.args[o.Action.Index])
			varies := f.And(o.allowed, f.Not(constant), f.varying(argumentName(t, o.Action, j)), unknown("varies", 1))
			args[j] = f.Mux(varies, f.within(unknown("variant", args[j].Width()), arg.Set), args[j])
			l.args[o.Action.Index] = args
		}
	}
}
