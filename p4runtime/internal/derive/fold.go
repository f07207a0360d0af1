package derive

import (
	"cmp"
	"context"
	"slices"
	"strings"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/internal/text/spell"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// This file folds a table's entries into the rows of a contract. The keys are parted into
// cells in which the table does the same things, and each cell is a row. If that is too
// long to read, it tries abstractions that keep fewer and fewer top bits of one key.
//
// The entries keep the result. An abstraction only widens the keys on which an entry may
// win, and only an entry that it leaves unchanged takes keys from those of lower rank. With
// 8 bits kept, 10.1.0.0/16 => a over 10.0.0.0/8 => b gives 10.0.0.0/8 -> a() | b().

// What a contract may come to.
const (
	maxRows       = 12
	maxItems      = 8 // in one set
	maxTerms      = 3 // joined by || in one guard
	maxExactTerms = 8 // the same, if the rows then say exactly what the entries do
	maxCubes      = 5_000
	maxNodes      = 1 << 20 // in the sets of one abstraction
	// wideBits is the width from which an argument, such as an address, is left free.
	wideBits = 32
	// An argument of just that width is bounded all the same if no installed value is above
	// maxNumber. It is then no address but a number, such as the index of a register's cell.
	maxNumber = 1<<16 - 1
)

// abstraction keeps the top bits of one key, or with whole all bits of all keys.
type abstraction struct {
	whole     bool
	key, bits int
}

type folder struct {
	*valueset.Space
	table     *ir.Table
	tellsHits bool              // the program can tell a hit from a miss that runs the same action
	free      map[*ir.Slot]bool // the parameters whose arguments are left free
	outcomes  []outcome         // those that differ in action, narrow arguments or how they come to run
	tables    [][]outcomeOf     // for each switch, by falling rank, and then the default
}

type outcome struct {
	ir.Invocation
	on policy.Lookup
}

type outcomeOf struct {
	entry   *ir.Entry // nil for the default
	outcome int
}

func fold(ctx context.Context, t *ir.Table, tellsHits bool, switches []*entries.Installed) []string {
	f := &folder{table: t, tellsHits: tellsHits, free: freeParameters(t, switches)}
	numbers := map[string]int{}
	for _, in := range switches {
		f.tables = append(f.tables, f.list(in.Table(t), numbers))
	}
	abstractions := []abstraction{{whole: true}}
	if key := f.mainKey(); key >= 0 {
		for bits := t.Keys[key].Slot.Bits; bits > 0; bits = (bits - 1) / 4 * 4 {
			abstractions = append(abstractions, abstraction{key: key, bits: bits})
		}
	}
	for _, l := range abstractions {
		var rows []string
		f.Space = valueset.NewSpace()
		if ctx.Err() == nil && f.Within(maxNodes, func() { rows = f.rows(l) }) && rows != nil {
			return rows
		}
	}
	all := make([]int, len(f.outcomes))
	for i := range all {
		all[i] = i
	}
	return []string{"otherwise -> " + f.alternatives(all)}
}

// freeParameters returns the parameters of a table's actions that seem to take addresses.
func freeParameters(t *ir.Table, switches []*entries.Installed) map[*ir.Slot]bool {
	free := map[*ir.Slot]bool{}
	note := func(members []ir.Invocation) {
		for _, call := range control.Calls(t, members) {
			for i, arg := range call.Args {
				if arg.Width() > wideBits || arg.Width() == wideBits && arg.Uint64() > maxNumber {
					free[call.Action.Params[i].Slot] = true
				}
			}
		}
	}
	for _, in := range switches {
		contents := in.Table(t)
		for i := range contents.Entries {
			note(contents.Entries[i].Members)
		}
		note(contents.Default)
	}
	return free
}

func (f *folder) list(contents *entries.Table, numbers map[string]int) []outcomeOf {
	var list []outcomeOf
	add := func(e *ir.Entry, members []ir.Invocation) {
		on := policy.HitOrMiss
		if f.tellsHits && e != nil {
			on = policy.Hit
		} else if f.tellsHits {
			on = policy.Miss
		}
		for _, call := range control.Calls(f.table, members) {
			key := append([]byte(call.Action.Name), 0, byte(on))
			for i, arg := range call.Args {
				if !f.free[call.Action.Params[i].Slot] {
					key = append(key, arg.Bytes()...)
				}
			}
			n, ok := numbers[string(key)]
			if !ok {
				n = len(f.outcomes)
				numbers[string(key)] = n
				f.outcomes = append(f.outcomes, outcome{call, on})
			}
			list = append(list, outcomeOf{e, n})
		}
	}
	for i := range contents.Entries {
		add(&contents.Entries[i], contents.Entries[i].Members)
	}
	slices.SortFunc(list, func(a, b outcomeOf) int { return cmp.Compare(b.entry.Rank, a.entry.Rank) })
	add(nil, contents.Default)
	return list
}

// mainKey returns the key that most entries look at, the widest of those, or -1.
func (f *folder) mainKey() int {
	best, bestScore := -1, 0
	for i, key := range f.table.Keys {
		if key.Kind == ir.LPM {
			return i
		}
		score, anything := 0, ir.Any(key.Slot.Bits)
		for _, o := range slices.Concat(f.tables...) {
			if o.entry != nil && o.entry.Matches[i] != anything {
				score += 1<<10 + key.Slot.Bits
			}
		}
		if score > bestScore {
			best, bestScore = i, score
		}
	}
	return best
}

// seen is an entry under an abstraction. Only one that the abstraction shows exactly can shadow others.
type seen struct {
	match   ir.Match
	entry   *ir.Entry // under the whole abstraction
	exact   bool
	rank    int
	outcome int
}

func (l abstraction) see(o outcomeOf) seen {
	s := seen{exact: true, rank: o.entry.Rank, outcome: o.outcome}
	if l.whole {
		s.entry = o.entry
		return s
	}
	for i, m := range o.entry.Matches {
		if i != l.key {
			s.exact = s.exact && m == ir.Any(m.A.Width())
			continue
		}
		kept := ir.Prefix(m.A, l.bits).B
		s.match = ir.Masked(m.A, ir.And.Apply(m.B, kept))
		if m.IsRange {
			s.match = ir.Between(ir.And.Apply(m.A, kept), ir.Or.Apply(m.B, kept.Not()))
		}
		s.exact = s.exact && s.match == m
	}
	return s
}

// contenders returns the entries of one switch as an abstraction shows them, unless they are too many.
func (f *folder) contenders(l abstraction, list []outcomeOf) (all []keyspace.Contender, few bool) {
	known := map[seen]bool{}
	for _, o := range list {
		if o.entry == nil {
			continue
		}
		s := l.see(o)
		if known[s] {
			continue
		}
		known[s] = true
		matches := o.entry.Matches
		if !l.whole {
			matches = nil
			for _, key := range f.table.Keys {
				matches = append(matches, ir.Any(key.Slot.Bits))
			}
			matches[l.key] = s.match
		}
		all = append(all, keyspace.Contender{Matches: matches, Rank: s.rank, Group: s.outcome, Widened: !s.exact})
		if len(all) > maxCubes {
			return nil, false
		}
	}
	return all, true
}

// regions returns for each outcome the keys that may have it, or nil if they are too many.
func (f *folder) regions(l abstraction) []valueset.Set {
	regions := make([]valueset.Set, len(f.outcomes))
	for _, list := range f.tables {
		all, few := f.contenders(l, list)
		if !few {
			return nil
		}
		won, exact := keyspace.Winners(f.Space, all, len(f.outcomes), maxNodes)
		if !exact {
			return nil
		}
		for outcome, keys := range won.Wins {
			regions[outcome] = f.Union(regions[outcome], keys)
		}
		misses := won.Misses
		if f.table.ConstDefault && !f.table.ConstEntries && !f.tellsHits {
			misses = valueset.Full // the program's own default is allowed wherever an entry may go
		}
		for _, o := range list {
			if o.entry == nil {
				regions[o.outcome] = f.Union(regions[o.outcome], misses)
			}
		}
	}
	return regions
}

type cell struct {
	keys     valueset.Set
	outcomes []int
	guard    string
}

// rows returns the rows of a contract under an abstraction, or nil if they are too long.
func (f *folder) rows(l abstraction) []string {
	regions := f.regions(l)
	if regions == nil {
		return nil
	}
	cells := []cell{{keys: valueset.Full}}
	for outcome, region := range regions {
		for i, c := range cells {
			inside := f.Intersect(c.keys, region)
			if inside == valueset.Empty {
				continue
			}
			if inside != c.keys {
				cells = append(cells, cell{keys: f.Minus(c.keys, region), outcomes: slices.Clone(c.outcomes)})
			}
			cells[i] = cell{keys: inside, outcomes: append(c.outcomes, outcome)}
		}
		if len(cells) > maxRows {
			return nil
		}
	}
	// The cell that is hardest to describe needs no guard.
	hardest := 0
	for i := range cells {
		cells[i].guard = f.guard(cells[i].keys, l)
		if cells[i].guard == "" || cells[hardest].guard != "" && hardness(cells[i].guard) > hardness(cells[hardest].guard) {
			hardest = i
		}
	}
	last, width := cells[hardest], f.keyWidth()
	cells = slices.Delete(cells, hardest, hardest+1)
	slices.SortFunc(cells, func(a, b cell) int { return f.Min(a.keys, width).Cmp(f.Min(b.keys, width)) })
	last.guard = "otherwise"
	var rows []string
	for _, c := range append(cells, last) {
		if c.guard == "" {
			return nil
		}
		rows = append(rows, c.guard+" -> "+f.alternatives(c.outcomes))
	}
	return rows
}

func hardness(guard string) int { return len(guard) + 100*strings.Count(guard, "!") }

func (f *folder) keyWidth() (bits int) {
	for _, key := range f.table.Keys {
		bits += key.Slot.Bits
	}
	return bits
}

// guard returns a condition for a set of keys, or "" if none is short.
func (f *folder) guard(keys valueset.Set, l abstraction) string {
	var fields []spell.Field
	at := 0
	for _, key := range f.table.Keys {
		fields = append(fields, spell.Field{Name: key.Name, Spelt: policyfile.Spell(key.Name), At: at, Bits: key.Slot.Bits})
		at += key.Slot.Bits
	}
	limits := spell.Limits{Terms: maxTerms, Items: maxItems}
	if l.whole {
		limits.Terms = maxExactTerms
	}
	terms, ok := spell.Terms(f.Space, keys, fields, limits)
	if !ok {
		return ""
	}
	return strings.Join(terms, "\n        || ")
}

// alternatives returns the right side of a row that allows some outcomes.
func (f *folder) alternatives(outcomes []int) string {
	var calls []string
	for _, action := range f.table.Actions {
		var spelt [policy.Miss + 1]string
		for on := range spelt {
			spelt[on] = f.alternative(action, policy.Lookup(on), outcomes)
		}
		if f.tellsHits && spelt[policy.Hit] == spelt[policy.Miss] {
			spelt = [...]string{policy.HitOrMiss: spelt[policy.Hit], policy.Miss: ""}
		}
		for on, call := range spelt {
			if call != "" {
				calls = append(calls, f.word(action, policy.Lookup(on))+call)
			}
		}
	}
	return strings.Join(calls, " | ")
}

// word returns "hit " or "miss ", unless the program's own table rules that out. Only a
// switch whose table has been wiped gets there, and a policy may not say so.
func (f *folder) word(action *ir.Action, on policy.Lookup) string {
	if on.Possible(f.table, action) {
		return on.Prefix()
	}
	return ""
}

// alternative returns an action with the arguments that some outcomes give it, or "" if none runs it.
func (f *folder) alternative(action *ir.Action, on policy.Lookup, outcomes []int) string {
	sets, used := make([]valueset.Set, len(action.Params)), false
	for _, n := range outcomes {
		o := f.outcomes[n]
		if o.Action != action || o.on != on {
			continue
		}
		used = true
		for i, arg := range o.Args {
			if !f.free[action.Params[i].Slot] {
				sets[i] = f.Union(sets[i], f.Value(arg))
			}
		}
	}
	if !used {
		return ""
	}
	var args []string
	for i, param := range action.Params {
		if bits := param.Slot.Bits; sets[i] > valueset.Full {
			set, short := spell.Items(f.Space, sets[i], bits, 4*maxItems)
			if !short {
				set = ir.Set{ir.Between(f.Min(sets[i], bits), f.Max(sets[i], bits))}
			}
			args = append(args, policyfile.Spell(param.Name)+" in "+spell.Set(param.Name, set))
		}
	}
	return policyfile.Spell(action.Name) + "(" + strings.Join(args, ", ") + ")"
}
