package stf

import (
	"math/bits"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// changeable reads the name of a table that can take entries.
func (p *parser) changeable() *ir.Table {
	p.skipSpace()
	at, t := p.at, p.table()
	switch {
	case t == nil:
	case t.ConstEntries:
		p.failf(at, "table %s has const entries", t.Name)
	case len(t.Keys) == 0:
		p.failf(at, "table %s has no key, so it takes only a setdefault", t.Name)
	default:
		return t
	}
	return nil
}

func (p *parser) add() {
	t := p.changeable()
	if t == nil {
		return
	}
	entry := ir.Entry{Pos: p.start}
	if p.seesDigit() {
		entry.Priority = p.integer("a priority", countBits)
	}
	entry.Matches = p.matches(t)
	entry.Rank = rank(t, entry)
	if entry.Members = []ir.Invocation{t.Default}; !t.ValueSet {
		entry.Members = p.members(t)
	}
	if p.accept("=") {
		p.name("a name for the entry")
	}
	p.configure(func(c *p4runtime.Console) error { return c.Add(t, entry) })
}

func rank(t *ir.Table, entry ir.Entry) int {
	if t.NeedsPriority() {
		return entry.Priority
	}
	length := 0
	for i, k := range t.Keys {
		if k.Kind == ir.LPM {
			length += ones(entry.Matches[i].B)
		}
	}
	return length
}

func ones(v ir.Value) int {
	n := 0
	for _, b := range v.Bytes() {
		n += bits.OnesCount8(b)
	}
	return n
}

func (p *parser) setDefault() {
	p.skipSpace()
	at, t := p.at, p.table()
	if t == nil {
		return
	}
	members, pos := p.members(t), p.start
	if t.ConstDefault && !t.IsDefault(members) {
		p.failf(at, "table %s has a const default action", t.Name)
	}
	p.configure(func(c *p4runtime.Console) error { return c.SetDefault(pos, t, members) })
}

// matches reads the keys of an entry. One that is left out matches 0 if it is exact, and
// else anything.
func (p *parser) matches(t *ir.Table) []ir.Match {
	matches, set := make([]ir.Match, len(t.Keys)), make([]bool, len(t.Keys))
	for i, k := range t.Keys {
		if matches[i] = ir.Any(k.Slot.Bits); k.Kind == ir.Exact {
			matches[i] = ir.Exactly(ir.Zero(k.Slot.Bits))
		}
	}
	for p.more() && !p.sees("{") {
		name := p.name("a key or an action")
		if p.sees("(") {
			p.at = name.at
			break
		}
		p.want(":")
		if i := p.keyIndex(t, name, set); i >= 0 {
			matches[i], set[i] = p.match(t.Keys[i]), true
		}
	}
	return matches
}

func (p *parser) match(k ir.Key) ir.Match {
	what, width := "key "+k.Name, k.Slot.Bits
	l := p.literal("a value for " + what)
	switch {
	case p.err != nil:
		return ir.Any(width)
	case k.Kind == ir.Range && p.accept("->"):
		return ir.Between(p.exact(l, what, width), p.value(what, width))
	case k.Kind != ir.Exact && p.accept("&&&"):
		return ir.Masked(p.exact(l, what, width), p.value(what, width))
	case k.Kind == ir.LPM:
		return p.prefix(k, l, what)
	case (k.Kind == ir.Ternary || k.Kind == ir.Optional) && l.mask != nil:
		return ir.Masked(p.fit(l, what, width), ir.Big(width, l.mask))
	case p.sees("/") || p.sees("->") || p.sees("&&&"):
		p.failf(p.at, "%s is matched as %s", what, k.Kind)
	}
	return ir.Exactly(p.exact(l, what, width))
}

// prefix reads the rest of an LPM match. Without a length it has that of the digits that
// are given.
func (p *parser) prefix(k ir.Key, l literal, what string) ir.Match {
	width := k.Slot.Bits
	padded := width + k.Padding()
	length := padded
	if l.mask != nil {
		length = min(l.given, padded)
	}
	if p.accept("/") {
		at := p.at
		if length = p.integer("a prefix length", countBits); length > padded {
			p.failf(at, "the prefix is longer than the %d bits of %s", width, what)
			return ir.Any(width)
		}
	}
	return k.Prefix(p.fit(l, what, width), length)
}

// members reads an action, or a group of them.
func (p *parser) members(t *ir.Table) []ir.Invocation {
	if !p.accept("{") {
		return []ir.Invocation{p.invocation(t)}
	}
	var group []ir.Invocation
	for p.more() && !p.sees("}") {
		group = append(group, p.invocation(t))
	}
	p.want("}")
	return group
}

func (p *parser) invocation(t *ir.Table) ir.Invocation {
	name := p.name("an action")
	action := resolve(&p.scanner, "action", name, t.Actions, func(a *ir.Action) string { return a.Name })
	if action == nil {
		return ir.Invocation{}
	}
	call := ir.Invocation{Action: action, Args: make([]ir.Value, len(action.Params))}
	p.want("(")
	for p.more() && !p.sees(")") {
		if p.argument(call); !p.accept(",") {
			break
		}
	}
	p.want(")")
	if i := slices.Index(call.Args, ir.Value{}); i >= 0 {
		p.failf(name.at, "action %s needs a value for %s", action.Name, action.Params[i].Name)
	}
	return call
}

func (p *parser) argument(call ir.Invocation) {
	name := p.name("a parameter")
	p.want(":")
	var known []string
	for i, param := range call.Action.Params {
		if param.Name == name.text {
			if call.Args[i].Width() > 0 {
				p.failf(name.at, "parameter %s is given twice", param.Name)
			}
			call.Args[i] = p.value("parameter "+param.Name, param.Slot.Bits)
			return
		}
		known = append(known, param.Name)
	}
	p.failf(name.at, "action %s has no parameter %q%s", call.Action.Name, name.text, source.Suggest(name.text, known))
}
