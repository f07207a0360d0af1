package bmv2

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// The decoding of pipelines: tables, conditions, and the edges between them.

func (d *decoder) decodePipelines() {
	pipelines := newRegistry[node]("pipeline")
	for _, v := range objects(d.root.get("pipelines"), "init_table", "tables", "conditionals", "action_profiles", "action_calls") {
		pipelines.add(v.get("name"), d.pipeline(v))
	}
	d.ingress, d.egress = required(d.root, pipelines, "ingress"), required(d.root, pipelines, "egress")
}

// pipeline declares the nodes before it follows their edges. It returns the first.
func (d *decoder) pipeline(v value) node {
	for _, at := range objects(v.get("action_profiles"), "max_size", "selector") {
		d.profiles.add(at.get("name"), d.profile(at, at.get("name")))
	}
	var links []func()
	for _, at := range objects(v.get("tables"), "key", "match_type", "type", "max_size", "with_counters", "support_timeout",
		"direct_meters", "action_ids", "actions", "next_tables", "base_default_next", "default_entry", "default_action",
		"entries", "action_profile", "act_prof_name", "selector") {
		t := d.table(at)
		d.nodes.add(at.get("name"), t)
		links = append(links, func() { d.linkTable(t) })
	}
	for _, at := range objects(v.get("conditionals"), "expression", "true_next", "false_next") {
		c := &conditional{at: at, cond: cmp.Or(d.optional(at.get("expression")), operand(boolean(false)))}
		if !at.has("true_next") && !at.has("false_next") {
			at.unloadable("this condition has neither true_next nor false_next")
		}
		d.origin(at)
		d.nodes.add(at.get("name"), c)
		links = append(links, func() { c.then, c.otherwise = d.next(at.get("true_next")), d.next(at.get("false_next")) })
	}
	for _, at := range v.get("action_calls").list() {
		c := &actionCall{action: d.action(at.only("action_id", "next_node").get("action_id"))}
		if len(c.action.params) > 0 {
			at.unloadable("a control cannot call %s, which has parameters", c.action.name)
		}
		d.nodes.add(at.get("name"), c)
		links = append(links, func() { c.next = d.next(at.get("next_node")) })
	}
	for _, link := range links {
		link()
	}
	return d.next(v.get("init_table"))
}

func (d *decoder) next(name value) node {
	if name.isNull() {
		return nil
	}
	return d.nodes.find(name)
}

func (d *decoder) action(id value) *action {
	a := d.actionsByID[id.integer()]
	if a == nil {
		id.unloadable("no action has the id %d", id.integer())
	}
	return a
}

// profile decodes a profile whose selector, if it has one, is a member of v.
func (d *decoder) profile(v, name value) *profile {
	p := &profile{at: v, name: name.text()}
	if !v.has("selector") {
		return p
	}
	selector := v.get("selector").only("algo", "input")
	p.algorithm = algorithm(selector.get("algo"))
	for _, input := range selector.get("input").list() {
		if input.get("type").text() != "field" {
			input.unloadable("a selector can hash only fields")
		}
		p.inputs = append(p.inputs, d.field(input.get("value")))
	}
	return p
}

func (d *decoder) table(v value) *table {
	t := &table{at: v, name: v.get("name").text(), size: v.get("max_size").within(1<<31 - 1), immutable: v.has("entries")}
	if t.immutable {
		t.size = len(v.get("entries").list())
	} else if !v.has("max_size") {
		v.unloadable("the table %s has no size", t.name)
	}
	for _, k := range v.get("key").list() {
		t.keys = append(t.keys, d.key(k))
	}
	t.checkMatchType()
	switch typ := v.get("type").text(); {
	case typ == "simple":
	case typ != "indirect" && typ != "indirect_ws":
		v.unloadable("it has no table of type %q", typ)
	case v.has("action_profile"):
		t.profile = d.profiles.find(v.get("action_profile"))
	case v.has("act_prof_name") && typ == "indirect_ws" && !v.has("selector"):
		v.unloadable("the table %s has no selector", t.name)
	case v.has("act_prof_name"):
		t.profile = d.profiles.add(v.get("act_prof_name"), d.profile(v, v.get("act_prof_name")))
	default:
		v.unloadable("the table %s has no action profile", t.name)
	}
	if name := v.get("direct_meters"); !name.isNull() {
		t.meter = d.meters.find(name)
		if t.meter.colour == nil {
			name.unloadable("%s is not a direct meter", t.meter.name)
		}
	}
	return t
}

func (d *decoder) key(v value) key {
	v.only("match_type", "target", "mask")
	k, typ := key{name: v.get("name").text()}, v.get("match_type").text()
	k.unnamed = k.name == ""
	d.quoted = append(d.quoted, k.name)
	if typ == "valid" {
		h := d.headersNamed.find(v.get("target"))
		k.name, k.field = cmp.Or(k.name, h.name), field{d.onWire(v, h), len(h.typ.fields)}
		return k
	}
	kinds := []ir.MatchKind{ir.Exact, ir.LPM, ir.Ternary, ir.Range}
	i := slices.IndexFunc(kinds, func(kind ir.MatchKind) bool { return kind.String() == typ })
	if i < 0 {
		v.unloadable("it has no match type %q", typ)
	}
	k.kind, k.field = kinds[i], d.field(v.get("target"))
	k.name = cmp.Or(k.name, k.field.header.name+"."+v.get("target").tuple(2)[1].text())
	bits := keyBits(v, k.field)
	if mask := v.get("mask"); !mask.isNull() {
		k.mask = mask.bytes((bits + 7) / 8)
	}
	return k
}

// checkMatchType refuses a table whose way of matching is not the one that its keys call for.
func (t *table) checkMatchType() {
	const maxTrieBytes = 64
	needed, prefixes, bytes := ir.Exact, 0, 0
	for _, k := range t.keys {
		bytes += (keyBits(t.at, k.field) + 7) / 8
		needed = max(needed, k.kind)
		if k.kind == ir.LPM {
			prefixes++
		}
	}
	if prefixes > 1 {
		t.at.unloadable("the table %s has two lpm keys", t.name)
	}
	if needed == ir.LPM && bytes > maxTrieBytes {
		t.at.unloadable("the keys of the lpm table %s have %d bytes, and the switch allows %d", t.name, bytes, maxTrieBytes)
	}
	if given := t.at.get("match_type"); given.text() != needed.String() {
		given.fail("the keys of %s make it a table of type %s, and p4ifc cannot follow it as one of type %q", t.name, needed, given.text())
	}
}

func (d *decoder) linkTable(t *table) {
	t.actions = d.tableActions(t.at)
	if t.profile != nil {
		t.profile.add(t.actions)
	}
	next := t.at.get("next_tables")
	count := 0
	next.members(func(value) { count++ })
	t.byHit = next.has("__HIT__") || next.has("__MISS__")
	switch {
	case t.byHit && (!next.has("__HIT__") || !next.has("__MISS__") || count != 2):
		next.unloadable("next_tables must have both __HIT__ and __MISS__, and nothing else")
	case t.byHit:
		t.onHit, t.onMiss = d.next(next.get("__HIT__")), d.next(next.get("__MISS__"))
	default:
		for _, a := range t.actions {
			if !next.has(a.name) || count != len(t.actions) {
				next.unloadable("next_tables must have just the actions of %s", t.name)
			}
			t.next = append(t.next, d.next(next.get(a.name)))
		}
		t.onMiss = d.next(t.at.get("base_default_next"))
	}
	d.defaultEntry(t)
	d.entries(t)
}

func (p *profile) add(actions []*action) {
	for _, a := range actions {
		p.actions = append(slices.DeleteFunc(p.actions, a.isNamesake), a)
	}
}

func (a *action) isNamesake(b *action) bool { return a.name == b.name }

func (d *decoder) tableActions(v value) []*action {
	var actions []*action
	if v.has("action_ids") {
		for _, id := range v.get("action_ids").list() {
			actions = append(actions, d.action(id))
		}
	} else {
		for _, name := range v.get("actions").list() {
			actions = append(actions, d.actionNamed(name))
		}
	}
	names := newRegistry[*action]("action")
	for _, a := range actions {
		if names.named[a.name] != nil {
			v.unloadable("this table has two actions called %s", a.name)
		}
		names.named[a.name] = a
	}
	return actions
}

func (d *decoder) actionNamed(name value) *action {
	named := slices.DeleteFunc(slices.Clone(d.actions), func(a *action) bool { return a.name != name.text() })
	switch {
	case len(named) == 0:
		name.unloadable("there is no action %q", name.text())
	case len(named) > 1:
		name.fail("several actions are called %s, and BMv2 would take any of them", name.text())
	}
	return named[0]
}

func (d *decoder) defaultEntry(t *table) {
	if !t.at.has("default_entry") {
		return
	}
	v := t.at.get("default_entry").only("action_id", "action_const", "action_data", "action_entry_const")
	if !v.has("action_data") {
		v.unloadable("this default entry has no action_data")
	}
	fallback := d.invocation(t, v)
	t.fallback, t.constAction = &fallback, v.get("action_const").flag()
	if t.profile != nil && t.constAction {
		v.unloadable("a table with a profile cannot have a const default action")
	}
	t.constFallback = t.profile == nil && v.get("action_entry_const").flag() || t.constAction && len(fallback.args) == 0
}

func (d *decoder) invocation(t *table, v value) invocation {
	call := invocation{at: v, action: d.action(v.get("action_id"))}
	if !slices.Contains(t.actions, call.action) {
		v.fail("%s is not an action of %s", call.action.name, t.name)
	}
	for _, arg := range v.get("action_data").tuple(len(call.action.params)) {
		value := arg.constant().value
		if value.Sign() < 0 {
			arg.unloadable("this argument of %s is negative, and the switch fails to write it to its log", call.action.name)
		}
		call.args = append(call.args, value)
	}
	return call
}

func (d *decoder) entries(t *table) {
	list := t.at.get("entries").list()
	if t.immutable && t.profile != nil || len(list) > 0 && len(t.keys) == 0 {
		t.at.unloadable("%s cannot have entries of its own", t.name)
	}
	for _, v := range list {
		v.only("match_key", "action_entry", "priority")
		e := entry{origin: v.origin(), priority: v.get("priority").integer()}
		e.invocation = d.invocation(t, v.get("action_entry").only("action_id", "action_data"))
		for i, m := range v.get("match_key").tuple(len(t.keys)) {
			if m.get("match_type").text() != t.at.get("key").list()[i].get("match_type").text() {
				m.unloadable("this does not have the match type of its key")
			}
			e.addMatch(t.keys[i], m.only("match_type", "key", "mask", "prefix_length", "start", "end"))
		}
		t.entries = append(t.entries, e)
	}
}

// addMatch decodes the next part of an entry. BMv2 clears the bits that pad a value.
func (e *entry) addMatch(k key, v value) {
	bits := k.field.typ().Bits
	bytes := func(member string) *big.Int { return v.get(member).bytes((bits + 7) / 8) }
	number := func(member string) ir.Value { return ir.Big(max(1, bits), bytes(member)) }
	var m ir.Match
	switch {
	case v.get("match_type").text() == "valid":
		m = ir.Exactly(ir.Bool(v.get("key").flag()))
	case k.kind == ir.Ternary:
		m = ir.Masked(number("key"), number("mask"))
	case k.kind == ir.Range:
		if bytes("start").Cmp(bytes("end")) > 0 {
			v.unloadable("this range is empty")
		}
		m = ir.Between(number("start"), number("end"))
		if bytes("end").BitLen() > bits {
			m.B = ir.Ones(bits)
		}
	default:
		m = ir.Exactly(number("key"))
	}
	if k.kind == ir.LPM {
		e.prefix = v.get("prefix_length").integer()
		if e.prefix < 0 || e.prefix > bits {
			v.unloadable("this prefix is longer than its key")
		}
	}
	e.matches = append(e.matches, m)
}

// identity returns what BMv2 compares to find that an entry is already there.
func identity(e ir.Entry) string { return fmt.Sprint(e.Rank, e.Matches) }
