package search

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/secret"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// If a contract makes an installed argument secret, the two switches may have different values for it. But
// one entry matches many keys, and the argument may be public for some of them. So an entry is changed as a
// whole, and only if the contract allows the change for every key with which either run hits it.

type variantKey struct {
	action      *ir.Action
	param, side int
	changes     bool // else the new value
}

// varyInstalled replaces the secret arguments of a lookup in an installed table.
func (s *Search) varyInstalled(f *encode.Frame, l *encode.Lookup) {
	b, t := s.b, l.Table
	constant := l.IsConst(b)
	for _, action := range t.Actions {
		installed := l.Args[action.Index]
		if l.Runs[action.Index] == b.False {
			continue
		}
		args := encode.Both[[]*term.Term]{s.variants(l, action, 0), s.variants(l, action, 1)}
		if slices.Equal(args[0], installed) {
			continue
		}
		lawful := b.False
		for _, o := range l.Options {
			if o.Action == action {
				lawful = b.Or(lawful, b.And(o.Allowed, s.hides(o, installed, args[0]), s.hides(o, installed, args[1])))
			}
		}
		unchanged := b.And(b.Same(args[0], installed), b.Same(args[1], installed))
		runs := b.And(f.Executed(), l.Runs[action.Index], b.Not(constant))
		s.enc.Require(b.Implies(runs, b.Or(unchanged, lawful)))
		for j := range installed {
			args[f.Side][j] = b.Mux(constant, installed[j], args[f.Side][j])
		}
		l.Args[action.Index] = args[f.Side]
	}
}

// variants returns the arguments that one switch has in the entry of l, if that runs an action.
func (s *Search) variants(l *encode.Lookup, action *ir.Action, side int) []*term.Term {
	b, installed := s.b, l.Args[action.Index]
	// A large table names an entry by the key, so there all entries with equal arguments change alike.
	entry := slices.Concat([]*term.Term{l.Hit}, installed)
	if !s.enc.Large(l.Table) {
		entry = append(entry, b.When(l.Hit, l.Entry))
	}
	args := slices.Clone(installed)
	for j, arg := range installed {
		if !slices.ContainsFunc(l.Options, func(o encode.Option) bool { return o.Action == action && s.enc.Secret(o.Args[j].Label) }) {
			continue
		}
		changes := b.Apply(s.varied.Of(variantKey{action, j, side, true}, 1), entry...)
		value := b.Apply(s.varied.Of(variantKey{action, j, side, false}, arg.Width()), entry...)
		args[j] = b.Mux(b.And(s.MayDiffer(string(secret.Argument(l.Table.Table, action, j))), changes), value, arg)
	}
	return args
}

// hides returns whether args are as installed, but for those that an option makes secret and allows.
func (s *Search) hides(o encode.Option, installed, args []*term.Term) *term.Term {
	b, all := s.b, s.b.True
	for j, arg := range o.Args {
		fine := b.Eq(args[j], installed[j])
		if s.enc.Secret(arg.Label) {
			fine = b.Or(fine, b.In(args[j], arg.Set))
		}
		all = b.And(all, fine)
	}
	return all
}
