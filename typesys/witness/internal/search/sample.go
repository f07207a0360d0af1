package search

import (
	"cmp"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// Of 100,000 routes, the one that leaks is most often one that breaks the contract, or the only one
// to some port. So a first search lets a lookup either miss, or hit one of a small sample of such
// entries. Which entry wins for a key is an uninterpreted function. When a model picks an entry that
// another one shadows, a lemma about that other entry is added.

const (
	sampledBreaches = 32 // entries that break the contract
	shadowRounds    = 64 // entries that turn out to shadow the sample
	narrowArgument  = 16 // bits: a port or a group, not an address
)

// sampledTable is a sample of a table's entries.
type sampledTable struct {
	sample []int
	winner *term.Func // 0 for a miss, else 1 more than the entry's index
}

func (s *Search) sampledEntries(f *encode.Frame, l *encode.Lookup) {
	b, t := s.b, l.Table
	if s.winners[t.Table] == nil {
		put(&s.winners, t.Table, &sampledTable{s.sample(t), winnerOf(b, t.Contents)})
	}
	sampled := s.winners[t.Table]
	l.Entry = f.Apply(sampled.winner, l.Keys...)
	l.Hit, l.Answer = b.Not(b.Is(l.Entry, 0)), encode.NoAnswer(b, t)
	inSample := b.Not(l.Hit)
	for _, i := range sampled.sample {
		entry, wins := &t.Contents.Entries[i], b.Is(l.Entry, i+1)
		inSample = b.Or(inSample, b.And(wins, encode.Covers(b, entry, l.Keys)))
		f.AddEntry(l, s, wins, entry)
	}
	s.enc.Require(b.Implies(f.Executed(), inSample))
}

func winnerOf(b *term.Builder, c *encode.Contents) *term.Func {
	rounds := 0
	return &term.Func{
		Width: encode.IndexBits,
		Lawful: func(key []ir.Value, _ ir.Value) ir.Value {
			return ir.Uint(encode.IndexBits, uint64(c.Look(key).Index+1))
		},
		Refine: func(app *term.Term, keys []*term.Term, key []ir.Value, guess ir.Value) *term.Term {
			rounds++
			wrong, n := b.Ne(app, b.Const(guess)), guess.Clamp(len(c.Entries)+1)
			switch {
			case rounds > shadowRounds || n > len(c.Entries):
				return wrong
			case n > 0 && !c.Entries[n-1].Covers(key):
				return b.Or(wrong, encode.Covers(b, &c.Entries[n-1], keys))
			}
			return b.Implies(encode.Covers(b, c.Look(key).Entry, keys), wrong)
		},
	}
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
func (s *Search) sample(t *encode.Table) []int {
	type tally struct{ first, last, count int }
	var (
		sample []int
		kinds  []*tally
	)
	byKind, slots := map[entryKind]*tally{}, make([]ir.Value, len(s.enc.Program.Slots))
	hasContract := s.enc.Policy.Tables[t.Table] != nil
	for i := range t.Contents.Entries {
		entry := &t.Contents.Entries[i]
		if hasContract && len(sample) < sampledBreaches && breaches(t, entry, slots) {
			sample = append(sample, i)
		}
		kind := kindOf(entry, !t.NeedsPriority())
		if byKind[kind] == nil {
			byKind[kind] = &tally{first: i}
			kinds = append(kinds, byKind[kind])
		}
		byKind[kind].last = i
		byKind[kind].count++
	}
	slices.SortStableFunc(kinds, func(a, b *tally) int { return cmp.Compare(a.count, b.count) })
	for _, kind := range kinds[:min(len(kinds), s.enc.Limits.SampledKinds)] {
		sample = append(sample, kind.first, kind.last)
	}
	slices.Sort(sample)
	return slices.Compact(sample)
}

// breaches reports whether an entry does what the contract forbids, for its lowest or its highest key.
func breaches(t *encode.Table, entry *ir.Entry, slots []ir.Value) bool {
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
			if !slices.ContainsFunc(t.Rows, func(row policy.Row) bool {
				return row.Allows(call) && !interp.Eval(row.Guard, slots).IsZero()
			}) {
				return true
			}
		}
	}
	return false
}
