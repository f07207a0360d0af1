package proof

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// This file over-approximates table lookups for a proof (see environment.go). Whatever the control plane
// may choose is an uninterpreted function of the keys, which both runs share. That covers every set of
// entries, since entries are fixed during a run, and so equal keys get equal answers. Only secret
// arguments may differ between the runs.

// Answer lets a table do for each key whatever its entries or its contract allow.
func (p *prover) Answer(f *encode.Frame, l *encode.Lookup) {
	switch t := l.Table; {
	case t.Known:
		f.GivenEntries(l, p)
		l.Answer = encode.Either(p.b, l.Hit, l.Answer, f.GivenDefault(l, p))
		p.varyInstalled(f, l)
	case t.Fixed():
		f.GivenEntries(l, p)
		onMiss, _ := p.onMiss(f, l)
		l.Answer = encode.Either(p.b, l.Hit, l.Answer, onMiss)
	default:
		p.anyEntries(f, l)
	}
}

type variantKey struct {
	table               *ir.Table
	option, param, side int
	changes             bool // else the new value
}

// varyInstalled lets each run replace the installed arguments that the contract makes secret, by
// an unknown function of the keys.
func (p *prover) varyInstalled(f *encode.Frame, l *encode.Lookup) {
	b, t := p.b, l.Table
	constant := l.IsConst(b)
	for i, o := range l.Options {
		for j, arg := range o.Args {
			if !p.enc.Secret(arg.Label) || l.Runs[o.Action.Index] == b.False {
				continue
			}
			args := slices.Clone(l.Args[o.Action.Index])
			changes := b.Apply(p.variants.Of(variantKey{t.Table, i, j, f.Side, true}, 1), l.Keys...)
			value := b.Apply(p.variants.Of(variantKey{t.Table, i, j, f.Side, false}, args[j].Width()), l.Keys...)
			args[j] = b.Mux(b.And(o.Allowed, b.Not(constant), changes), encode.Within(b, value, arg.Set), args[j])
			l.Args[o.Action.Index] = args
		}
	}
}

func (p *prover) anyEntries(f *encode.Frame, l *encode.Lookup) {
	b, t := p.b, l.Table
	l.Entry = b.Concat(l.Keys...)
	l.Hit = f.Apply(p.enc.TableFunc(encode.TableKey{Table: t.Table, Kind: encode.Hits}, 1), l.Keys...)
	if !t.HitMatters() && !t.ConstDefault { // a hit can then stand for a miss, as nothing tells them apart
		l.Answer, _ = f.Pick(t, encode.OnHit, l.Options, l.Keys)
		return
	}
	onHit, mayHit := f.Pick(t, encode.OnHit, l.ForEntries(b), l.Keys)
	onMiss, mayMiss := p.onMiss(f, l)
	// A switch that keeps the contract has entries where a miss would break it.
	l.Hit = b.And(b.Or(l.Hit, b.Not(mayMiss)), mayHit)
	l.Answer = encode.Either(b, l.Hit, onHit, onMiss)
}

// onMiss returns a default action, and whether the contract allows any for the keys of l.
func (p *prover) onMiss(f *encode.Frame, l *encode.Lookup) (a encode.Answer, allowed *term.Term) {
	t := l.Table
	if t.ConstDefault {
		return encode.Invoke(p.b, t, t.Default), l.AllowsDefault(p.b, t.Default)
	}
	var keys []*term.Term
	if len(t.Rows) > 1 || t.Profile != nil { // each key may see its own row, or member, in the default
		keys = l.Keys
	}
	return f.Pick(t, encode.OnMiss, l.Without(p.b, func(o encode.Option) bool { return !o.On.Covers(false) }), keys)
}

// Yields lets any entry of a tie win.
func (p *prover) Yields(f *encode.Frame, l *encode.Lookup, entry *ir.Entry) *term.Term {
	return f.Apply(p.ties.Of(entry, 1), l.Keys...)
}

type groupKey struct {
	table *ir.Table
	entry *ir.Entry
}

// Member lets any member serve, as a source of entries need not list them in the switch's order.
func (p *prover) Member(f *encode.Frame, l *encode.Lookup, entry *ir.Entry, members int) *term.Term {
	return f.Apply(p.members.Of(groupKey{l.Table.Table, entry}, encode.SelectorBits(members)), l.Keys...)
}

// Candidates returns all that a large table may run for a key: each member of each entry that ties.
// It takes the place of Yields and Member there.
func (p *prover) Candidates(tied func() []*ir.Entry, _ ir.Invocation) []ir.Invocation {
	var all []ir.Invocation
	for _, entry := range tied() {
		all = slices.Concat(all, encode.Members(entry))
	}
	return all
}
