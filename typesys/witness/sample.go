package witness

import (
	"cmp"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// The bounds of a hasty search of a large table.
const (
	sampledBreaches = 32 // entries that break the contract
	sampledKinds    = 48 // kinds of other entries
	shadowRounds    = 64 // entries that turn out to shadow the sample
	narrowArgument  = 16 // bits: a port or a group, not an address
)

// sampledEntries lets a lookup miss, or hit one of a few entries that are likely to leak.
// Which entry wins is an unknown function, which learns what shadows them.
func (f *frame) sampledEntries(l *lookup, c *fixed) {
	e, t := f.encoding, l.table
	f.reached.haste, f.reached.large = true, true
	winner := f.fn(funcKey{role: "winner", owner: t}, indexBits) // 0 for a miss, else the index and 1
	if winner.Lawful == nil {
		rounds := 0
		winner.Lawful = func(key []ir.Value, _ ir.Value) ir.Value { return ir.Uint(indexBits, uint64(c.look(key).Index+1)) }
		winner.Refine = func(app *term.Term, keys []*term.Term, key []ir.Value, guess ir.Value) *term.Term {
			wrong, found, n := e.Ne(app, e.Const(guess)), c.look(key), guess.Clamp(len(c.Entries)+1)
			switch rounds++; {
			case rounds > shadowRounds || n > len(c.Entries):
				return wrong
			case n > 0 && !c.Entries[n-1].Covers(key):
				return e.Or(wrong, e.covers(&c.Entries[n-1], keys))
			}
			return e.Implies(e.covers(found.Entry, keys), wrong)
		}
	}
	l.entry = f.call(winner, f.operands(nil, l.keys...))
	l.hit, l.answer = f.Not(f.Is(l.entry, 0)), f.noAnswer(t)
	sampled := f.Not(l.hit)
	for _, i := range f.sample(c) {
		wins := f.Is(l.entry, i+1)
		sampled = f.Or(sampled, f.And(wins, f.covers(&c.Entries[i], l.keys)))
		f.addGroup(l, wins, c.Entries[i].Members, i)
	}
	f.require(f.Implies(l.when, sampled))
}

// entryKind is what entries that act much alike have in common.
type entryKind struct {
	action *ir.Action
	rank   int
	narrow uint64 // a hash of the narrow arguments
}

func kindOf(entry *ir.Entry, byRank bool) entryKind {
	var kind entryKind
	if byRank {
		kind.rank = entry.Rank
	}
	for _, call := range entry.Members {
		kind.action = call.Action
		for _, arg := range call.Args {
			if arg.Width() <= narrowArgument {
				kind.narrow = kind.narrow*1_000_003 + arg.Uint64()
			}
		}
	}
	return kind
}

// sample returns the indices of entries that break the contract, and of the first and the
// last entry of the rarest kinds.
func (j *job) sample(c *fixed) []int {
	if c.sample != nil {
		return c.sample
	}
	type tally struct{ first, last, count int }
	var kinds []*tally
	byKind, slots := map[entryKind]*tally{}, make([]ir.Value, len(j.Program.Slots))
	for i := range c.Entries {
		if len(c.sample) < sampledBreaches && j.breaches(c.table, &c.Entries[i], slots) {
			c.sample = append(c.sample, i)
		}
		kind := kindOf(&c.Entries[i], !c.table.NeedsPriority())
		if byKind[kind] == nil {
			byKind[kind] = &tally{first: i}
			kinds = append(kinds, byKind[kind])
		}
		byKind[kind].last = i
		byKind[kind].count++
	}
	slices.SortStableFunc(kinds, func(a, b *tally) int { return cmp.Compare(a.count, b.count) })
	for _, kind := range kinds[:min(len(kinds), sampledKinds)] {
		c.sample = append(c.sample, kind.first, kind.last)
	}
	slices.Sort(c.sample)
	c.sample = slices.Compact(c.sample)
	return c.sample
}

// breaches reports whether an entry does what the contract forbids, for its lowest or its highest key.
func (j *job) breaches(t *ir.Table, entry *ir.Entry, slots []ir.Value) bool {
	if j.Policy.Tables[t] == nil {
		return false
	}
	for _, highest := range []bool{false, true} {
		for i, m := range entry.Matches {
			switch slot := &slots[t.Keys[i].Slot.ID]; {
			case !highest:
				*slot = m.A
			case m.IsRange:
				*slot = m.B
			default:
				*slot = ir.Or.Apply(m.A, m.B.Not())
			}
		}
		for _, call := range entry.Members {
			if !slices.ContainsFunc(j.rows[t], func(row policy.Row) bool {
				return row.Allows(call) && !interp.Eval(row.Guard, slots).IsZero()
			}) {
				return true
			}
		}
	}
	return false
}
