package search

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// This file encodes the tables that a witness may fill. Each key that hits gets an entry that matches as
// few other keys as BMv2 allows, and one default action serves all other keys. A selector's group has two
// members, which is enough for its hash to affect the result. Given entries behave as in the interpreter.

type tables struct {
	lookups   []lookup
	changed   map[*ir.Table]*term.Term // whether a witness replaces the baseline by another default action
	baselines map[*ir.Table]ir.Invocation
	winners   map[*ir.Table]*sampledTable
	varied    encode.Funcs[variantKey]
}

// lookup is one execution of an Apply.
type lookup struct {
	*encode.Lookup
	side    int
	when    *term.Term
	hash    *term.Term   // picks a member of a group; nil without a selector
	matched []*term.Term // the bits of the keys that an entry of the search's own fixes
	member  *term.Term   // of the two that a group of the search's own has
}

func (s *Search) Answer(f *encode.Frame, found *encode.Lookup) {
	l, t := lookup{Lookup: found, side: f.Side, when: f.Executed()}, found.Table
	if t.Profile != nil && t.Profile.Selector {
		l.hash = s.selectorHash(f, found)
		l.member = s.b.Slice(l.hash, 0, 1)
	}
	switch {
	case !t.Fixed():
		l.matched = s.freeEntries(f, l)
	case s.bounds.SampleEntries && s.enc.Large(t):
		s.sampledEntries(f, found)
	default:
		f.GivenEntries(found, s)
	}
	if t.Known {
		l.Answer = encode.Either(s.b, l.Hit, l.Answer, f.GivenDefault(found, s))
		s.varyInstalled(f, found)
	} else {
		l.Answer = encode.Either(s.b, l.Hit, l.Answer, s.onMiss(f, l))
	}
	s.lookups = append(s.lookups, l)
}

// freeEntries answers as a table in which the control plane installs what it likes, and
// returns the bits that pick the entry.
func (s *Search) freeEntries(f *encode.Frame, l lookup) (matched []*term.Term) {
	b, t := s.b, l.Table
	for i, key := range t.Keys {
		if bits := matchedBits(key); bits > 0 {
			matched = append(matched, b.Slice(l.Keys[i], key.Slot.Bits-bits, bits))
		}
	}
	var possible *term.Term
	options := l.ForEntries(b)
	s.allowForNeighbours(f, l, options)
	l.Answer, possible = f.Pick(t, encode.OnHit, options, l.withMember(matched))
	l.Hit = b.And(f.Apply(s.enc.TableFunc(encode.TableKey{Table: t.Table, Kind: encode.Hits}, 1), matched...), possible)
	l.Entry = b.Concat(matched...)
	return matched
}

// allowForNeighbours keeps the options that the contract allows for every key that the entry
// matches. Those are several if BMv2 cannot fix all the bits of a prefix.
func (s *Search) allowForNeighbours(f *encode.Frame, l lookup, options []encode.Option) {
	b, t := s.b, l.Table
	at := slices.IndexFunc(t.Keys, func(key ir.Key) bool { return key.Kind == ir.LPM })
	if at < 0 || s.enc.Policy.Tables[t.Table] == nil {
		return
	}
	bits := t.Keys[at].Slot.Bits
	open := bits - matchedBits(t.Keys[at])
	if open == 0 {
		return
	}
	keys, prefix := slices.Clone(l.Keys), b.And(l.Keys[at], b.Const(ir.Ones(open).Resize(bits).Not()))
	for low := range 1 << open {
		keys[at] = b.Or(prefix, b.Int(bits, low))
		for i, neighbour := range f.OptionsAt(t, keys) {
			options[i].Allowed = b.And(options[i].Allowed, neighbour.Allowed)
		}
	}
}

func (l lookup) withMember(keys []*term.Term) []*term.Term {
	if l.member == nil {
		return keys
	}
	return slices.Concat(keys, []*term.Term{l.member})
}

// matchedBits returns how many of the top bits of a key an entry of a witness fixes.
func matchedBits(key ir.Key) int {
	if key.Kind == ir.Selector {
		return 0
	}
	if key.Kind == ir.LPM {
		// BMv2 counts a prefix from the top of the padding, yet allows none longer than the key.
		return max(0, key.Slot.Bits-key.Padding())
	}
	return key.Slot.Bits
}

// RefusesEntries reports whether some table may be unable to take an entry for each key that a
// witness looks up, so that Bounds.AnyDefault makes a difference.
func RefusesEntries(q *encode.Question) bool {
	const fewEntries = 8
	return slices.ContainsFunc(q.Program.Tables, func(t *ir.Table) bool {
		padded := slices.ContainsFunc(t.Keys, func(key ir.Key) bool { return key.Kind == ir.LPM && key.Padding() > 0 })
		return !q.Table(t).Fixed() && (padded || t.Size > 0 && t.Size < fewEntries)
	})
}

func (s *Search) selectorHash(f *encode.Frame, l *encode.Lookup) *term.Term {
	b, t := s.b, l.Table
	if t.Profile == nil || !t.Profile.Selector {
		return b.Int(32, 0)
	}
	var parts []encode.BitString
	for i, key := range t.Keys {
		if key.Kind != ir.Selector || key.Presence {
			continue
		}
		var length *term.Term
		if i+1 < len(t.Keys) && t.Keys[i+1].Presence {
			length = b.When(l.Keys[i+1], b.Int(ir.SizeBits, key.Slot.Bits))
		}
		parts = append(parts, encode.Top(b, l.Keys[i], length))
	}
	return b.Resize(f.Sum(t.Profile.Hash, encode.Pack(b, parts...)), 32)
}

// Yields lets the first entry of a tie win.
func (s *Search) Yields(*encode.Frame, *encode.Lookup, *ir.Entry) *term.Term { return s.b.False }

func (s *Search) Member(f *encode.Frame, l *encode.Lookup, _ *ir.Entry, members int) *term.Term {
	return s.b.Binary(ir.Rem, s.selectorHash(f, l), s.b.Int(32, members))
}

func (s *Search) Candidates(_ func() []*ir.Entry, usual ir.Invocation) []ir.Invocation {
	return []ir.Invocation{usual}
}

// onMiss returns the default action, and requires that the contract allows it for a key
// that misses. It is changed only where an entry cannot do the same.
func (s *Search) onMiss(f *encode.Frame, l lookup) encode.Answer {
	b, t := s.b, l.Table
	usual := s.baseline(t)
	a, lawful := encode.Invoke(b, t, usual), l.AllowsDefault(b, usual)
	onlyAsDefault := slices.ContainsFunc(t.Actions, func(a *ir.Action) bool { return a.DefaultOnly && a != t.Default.Action })
	onlyAsDefault = onlyAsDefault || slices.ContainsFunc(l.Options, func(o encode.Option) bool { return o.On == policy.Miss })
	if !t.ConstDefault && (t.Fixed() || t.HitMatters() || onlyAsDefault || s.bounds.AnyDefault) {
		if _, known := s.changed[t.Table]; !known {
			put(&s.changed, t.Table, b.Var(1))
		}
		other, allowed := s.anyDefault(f, l)
		changed := s.changed[t.Table]
		a, lawful = encode.Either(b, changed, other, a), b.Mux(changed, allowed, lawful)
		if s.enc.Policy.Tables[t.Table] != nil {
			lawful = b.And(lawful, s.servesAllMisses(t, a))
		}
	}
	if s.enc.Policy.Tables[t.Table] != nil || slices.ContainsFunc(t.Actions, func(a *ir.Action) bool { return a.TableOnly }) {
		s.enc.Require(b.Implies(b.And(l.when, b.Not(l.Hit)), lawful))
	}
	return a
}

// servesAllMisses returns whether the contract allows a default action for every key that
// can have no entry, as there is no other way to keep it for those.
func (s *Search) servesAllMisses(t *encode.Table, a encode.Answer) *term.Term {
	b, all := s.b, s.b.True
	for _, alternatives := range missAlternatives(t) {
		some := b.False
		for _, alt := range alternatives {
			if !alt.On.Covers(false) {
				continue
			}
			allows := a.Runs[alt.Action.Index]
			for i := 0; i < len(alt.Args) && allows != b.False; i++ {
				allows = b.And(allows, b.In(a.Args[alt.Action.Index][i], alt.Args[i].Set))
			}
			some = b.Or(some, allows)
		}
		all = b.And(all, some)
	}
	return all
}

// anyDefault returns one alternative of the contract for all keys, or for each member of
// a default group, and whether the contract allows it for these keys.
func (s *Search) anyDefault(f *encode.Frame, l lookup) (a encode.Answer, allowed *term.Term) {
	b, t, member := s.b, l.Table, l.withMember(nil)
	number := f.Apply(s.enc.TableFunc(encode.TableKey{Table: t.Table, Part: encode.OnMiss, Kind: encode.Alternative},
		encode.SelectorBits(len(l.Options))), member...)
	options := l.Without(b, func(o encode.Option) bool { return o.Action.TableOnly && t.Profile == nil || !o.On.Covers(false) })
	allowed = b.False
	for i := range options {
		allowed = b.Or(allowed, b.And(options[i].Allowed, b.Is(number, i)))
		options[i].Allowed = b.True
	}
	a, _ = f.Pick(t, encode.OnMiss, options, member)
	return a, allowed
}

// baseline returns the default action of a witness that needs no other: the program's,
// unless the contract forbids that for some keys and allows another for more of them.
func (s *Search) baseline(t *encode.Table) ir.Invocation {
	if _, known := s.baselines[t.Table]; !known {
		put(&s.baselines, t.Table, bestDefault(t, s.enc.Policy.Tables[t.Table] != nil))
	}
	return s.baselines[t.Table]
}
