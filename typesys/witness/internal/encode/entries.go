package encode

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// A table whose entries are known is encoded as a chain of tests, starting with the entry of the highest
// rank. The entries leave two things open, which a Resolver decides: which entry wins a tie, and which
// member of a group serves a key.

// Contents is the entries and the default action of a table.
type Contents struct {
	*entries.Table
	table         *ir.Table
	ranked        []*ir.Entry // the highest rank first
	hasEmptyGroup bool

	mu      sync.Mutex
	answers map[string]interp.Lookup // by key
}

func newContents(t *ir.Table, installed *entries.Installed) *Contents {
	c := &Contents{Table: installed.Table(t), table: t, answers: map[string]interp.Lookup{}}
	c.hasEmptyGroup = len(c.Default) == 0
	for i := range c.Entries {
		c.ranked = append(c.ranked, &c.Entries[i])
		c.hasEmptyGroup = c.hasEmptyGroup || len(c.Entries[i].Members) == 0
	}
	slices.SortStableFunc(c.ranked, func(a, b *ir.Entry) int { return cmp.Compare(b.Rank, a.Rank) })
	return c
}

// Look returns what the interpreter finds for a key.
func (c *Contents) Look(key []ir.Value) interp.Lookup {
	c.mu.Lock()
	defer c.mu.Unlock()
	name := fmt.Sprint(key)
	if _, known := c.answers[name]; !known {
		c.answers[name] = interp.Look(&entries.Installed{Tables: map[*ir.Table]*entries.Table{c.table: c.Table}}, c.table, key)
	}
	return c.answers[name]
}

// Large reports whether t has too many entries to encode whole.
func (q *Question) Large(t *Table) bool { return len(t.Contents.ranked) > q.Limits.EagerEntries }

// Resolver settles what given entries leave open.
type Resolver interface {
	// Yields returns whether an entry lets a later one of its rank win.
	Yields(f *Frame, l *Lookup, entry *ir.Entry) *term.Term
	// Member returns the number of the member that serves the keys, in the group of an
	// entry or, for nil, in the default group.
	Member(f *Frame, l *Lookup, entry *ir.Entry, members int) *term.Term
	// Candidates returns the invocations that may serve a key, given all entries that cover
	// it with the highest rank, and what the interpreter runs.
	Candidates(tied func() []*ir.Entry, usual ir.Invocation) []ir.Invocation
}

// GivenEntries sets whether l hits one of its table's Contents, and its answer if it does.
func (f *Frame) GivenEntries(l *Lookup, r Resolver) {
	if f.Enc.Large(l.Table) {
		f.largeEntries(l, r)
		return
	}
	b, ranked := f.b, l.Table.Contents.ranked
	covers := make([]*term.Term, len(ranked))
	for i, entry := range ranked {
		covers[i] = Covers(b, entry, l.Keys)
	}
	l.Hit, l.Entry, l.Answer = b.False, b.Int(IndexBits, 0), NoAnswer(b, l.Table)
	for i, entry := range ranked {
		tied := b.False
		for j := i + 1; j < len(ranked) && ranked[j].Rank == entry.Rank; j++ {
			if entry.Overlaps(ranked[j]) {
				tied = b.Or(tied, covers[j])
			}
		}
		wins := b.And(covers[i], b.Not(l.Hit))
		if tied != b.False {
			wins = b.And(wins, b.Not(b.And(tied, r.Yields(f, l, entry))))
		}
		l.Hit = b.Or(l.Hit, wins)
		l.Entry = b.Mux(wins, b.Int(IndexBits, i), l.Entry)
		f.AddEntry(l, r, wins, entry)
	}
}

// AddEntry makes a lookup run a member of an entry's group, when that entry wins.
func (f *Frame) AddEntry(l *Lookup, r Resolver, wins *term.Term, entry *ir.Entry) {
	a := f.group(l, r, entry, entry.Members)
	for _, action := range l.Table.Actions {
		l.Add(f.b, f.b.And(wins, a.Runs[action.Index]), action, a.Args[action.Index])
	}
}

// GivenDefault returns the default action of the table's Contents.
func (f *Frame) GivenDefault(l *Lookup, r Resolver) Answer {
	return f.group(l, r, nil, l.Table.Contents.Default)
}

func (f *Frame) group(l *Lookup, r Resolver, entry *ir.Entry, members []ir.Invocation) Answer {
	b := f.b
	a, selector := NoAnswer(b, l.Table), b.False
	if len(members) > 1 {
		selector = r.Member(f, l, entry, len(members))
	}
	for i, chosen := range oneOf(b, slices.Repeat([]*term.Term{b.True}, len(members)), selector) {
		a.Add(b, chosen, members[i].Action, Constants(b, members[i].Args))
	}
	return a
}

// Covers tests the keys a byte at a time, from the top, so that entries share their tests.
func Covers(b *term.Builder, entry *ir.Entry, keys []*term.Term) *term.Term {
	all := b.True
	for i, m := range entry.Matches {
		if m.IsRange {
			all = b.And(all, b.And(b.Le(b.Const(m.A), keys[i]), b.Le(keys[i], b.Const(m.B))))
			continue
		}
		for top := m.A.Width(); top > 0; top -= 8 {
			lo, width := max(top-8, 0), min(top, 8)
			if mask := m.B.Slice(lo, width); !mask.IsZero() {
				all = b.And(all, b.Eq(b.And(b.Slice(keys[i], lo, width), b.Const(mask)), b.Const(m.A.Slice(lo, width))))
			}
		}
	}
	return all
}
