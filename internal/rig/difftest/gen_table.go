package difftest

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// table is a table in the making.
type table struct {
	profile string // if it has one without a selector
	name    string
	keys    []key
	actions []action
}

type key struct {
	text, kind string
	scalar
}

type action struct {
	name   string
	params []variable
}

func (t *table) needsPriority() bool {
	return slices.ContainsFunc(t.keys, func(k key) bool { return k.kind != "exact" && k.kind != "lpm" })
}

// lookup declares a table, and returns code that applies it.
func (c *control) lookup(depth int) *piece {
	t := c.table(depth)
	if t.profile == "" || c.chance(40) {
		return c.use(t, depth)
	}
	twin := c.sharer(t)
	if c.chance(50) {
		return group(c.branch(twin.name+".apply().hit", depth), c.use(t, depth))
	}
	return group(c.use(t, depth), c.use(twin, depth))
}

// sharer declares a table with the profile and the actions of t.
func (c *control) sharer(t *table) *table {
	twin := &table{name: c.generator.name("tab"), actions: t.actions}
	var listed []*piece
	for _, a := range t.actions {
		listed = append(listed, line("%s;", a.name))
	}
	c.locals = append(c.locals, braces("table "+twin.name, braces("key =", line("hdr.first.kind : exact;")),
		braces("actions =", listed...), line("implementation = %s;", t.profile)))
	c.command("table_indirect_add %s.%s %d => 1", c.name, twin.name, c.IntN(4))
	return twin
}

func (c *control) use(t *table, depth int) *piece {
	apply := t.name + ".apply()"
	return choose(c.generator, []option[*piece]{
		{"", 4, true, func() *piece { return line("%s;", apply) }},
		{"", 3, true, func() *piece {
			return c.branch(pick(c.generator, apply+".hit", apply+".miss", "!"+apply+".hit"), depth)
		}},
		{"", 1, true, func() *piece { return c.branch(c.condition(0)+" && "+apply+".hit", depth) }},
		{"", 3, true, func() *piece {
			labels := []string{t.actions[0].name}
			if c.chance(30) {
				labels = append(labels, "NoAction")
			}
			return braces("switch ("+apply+".action_run)", c.cases(labels, depth)...)
		}},
		{"", 1, true, func() *piece {
			a, b := c.table(0).name+".apply();", c.table(0).name+".apply();"
			arm := func(hit, miss string) *piece { return line("if (%s.hit) { %s } else { %s }", apply, hit, miss) }
			return group(braces("if ("+c.condition(0)+")", arm(a, b)), braces("else", pick(c.generator, arm(a, b), arm(a, b), arm(b, a))))
		}},
	}...)
}

func (c *control) table(depth int) *table {
	t := &table{name: c.generator.name("tab")}
	var properties, listed []*piece
	for range 1 + c.IntN(2) {
		var params []variable
		for range c.IntN(3) {
			params = append(params, variable{c.generator.name("p"), c.numberType()})
		}
		t.actions = append(t.actions, action{c.action(max(0, depth-1), params, make([]string, len(params))), params})
		listed = append(listed, line("%s;", t.actions[len(t.actions)-1].name))
	}
	t.actions = append(t.actions, action{name: "NoAction"})
	listed = append(listed, line("%sNoAction;", pick(c.generator, "", "", "", "@defaultonly ")))
	keys := c.keys(t)
	switch {
	case c.chance(25):
		keys, properties = c.indirect(t, keys)
	case len(t.keys) > 0 && c.chance(50):
		properties = append(c.defaultAction(t), c.ownEntries(t))
	default:
		properties = c.defaultAction(t)
		c.install(t)
	}
	if len(t.keys) > 0 && c.chance(15) {
		properties = append(properties, c.directMeter())
	}
	if len(keys) > 0 {
		properties = slices.Insert(properties, 0, braces("key =", keys...))
	}
	properties = slices.Insert(properties, min(1, len(keys)), braces("actions =", listed...))
	c.locals = append(c.locals, braces("table "+t.name, properties...))
	return t
}

func (c *control) keys(t *table) []*piece {
	var lines []*piece
	for range pick(c.generator, 0, 1, 1, 1, 1, 2, 2, 3) {
		v := c.target()
		k := key{v.name, pick(c.generator, "exact", "exact", "lpm", "ternary", "range", "optional"), v.scalar}
		switch {
		case v.boolean:
		case c.chance(10):
			k.text, k.scalar = pick(c.generator, c.plainHeaders()...).name+".isValid()", boolType
		case c.chance(20) && !v.signed:
			k.text += " & " + spell(v.scalar, new(big.Int).SetBit(c.bitsOf(v.bits), 0, 1))
		case c.chance(15):
			k.text, k.bits = c.sliceOf(v.name, v.bits)
			k.signed = false
		case c.chance(10): //nolint:gocritic // each call draws again
			k.text = c.value(v.scalar, 1)
		}
		if k.boolean || k.kind == "lpm" && slices.ContainsFunc(t.keys, func(k key) bool { return k.kind == "lpm" }) {
			k.kind = pick(c.generator, "exact", "ternary")
		}
		t.keys = append(t.keys, k)
		lines = append(lines, line(`%s : %s @name("%s");`, k.text, k.kind, c.generator.name("key")))
	}
	return lines
}

// call returns an action with arguments that bits picks.
func (c *control) call(a action, bits func(scalar) *big.Int) string {
	var args []string
	for _, p := range a.params {
		args = append(args, spell(p.scalar, bits(p.scalar)))
	}
	return a.name + "(" + strings.Join(args, ", ") + ")"
}

func (c *control) defaultAction(t *table) []*piece {
	constant := c.chance(40)
	if !constant && c.chance(50) {
		c.command("table_set_default %s.%s %s", c.name, t.name, c.words(pick(c.generator, t.actions...), ""))
	}
	switch {
	case constant:
		return []*piece{line("const default_action = %s;", c.call(pick(c.generator, t.actions...), c.keyBits))}
	case c.chance(70):
		return []*piece{line("default_action = %s;", c.call(pick(c.generator, t.actions...), c.keyBits))}
	}
	return nil
}

// ownEntries returns an entries list. An entry that p4c's output makes a repeat of another
// keeps the switch from loading, so the list is short.
func (c *control) ownEntries(t *table) *piece {
	var entries []*piece
	seen := map[string]bool{}
	for range 1 + c.IntN(3) {
		var parts []string
		for _, k := range t.keys {
			parts = append(parts, c.keyset(k))
		}
		keyset, priority := strings.Join(parts, ", "), ""
		if t.needsPriority() && c.chance(10) {
			priority = fmt.Sprintf(" @priority(%d)", 10+len(entries)*pick(c.generator, -1, 1))
		}
		if !seen[keyset] {
			entries = append(entries, stmt("(%s) : %s%s;", keyset, c.call(t.actions[c.IntN(len(t.actions)-1)], c.keyBits), priority))
		}
		seen[keyset] = true
	}
	return braces("const entries =", entries...)
}

// keyBits returns bits for an entry that are seldom a negative number, which BMv2 cannot load.
func (g *generator) keyBits(t scalar) *big.Int {
	if t.signed && g.chance(97) {
		return g.bitsOf(t.bits - 1)
	}
	return g.bitsOf(t.bits)
}

func prefixMask(bits, length int) *big.Int { return new(big.Int).Lsh(ones(length), uint(bits-length)) }

func ordered(a, b *big.Int) (lo, hi *big.Int) {
	if a.Cmp(b) > 0 {
		return b, a
	}
	return a, b
}

func (c *control) keyset(k key) string {
	value := c.keyBits(k.scalar)
	switch {
	case k.kind != "exact" && c.chance(20):
		return "_"
	case k.kind == "lpm" && !k.signed:
		// p4c refuses a mask with ones in both its low 64 bits and those above.
		length := c.IntN(k.bits + 1)
		if k.bits > 64 {
			length = c.IntN(k.bits - 63)
		}
		mask := prefixMask(k.bits, length)
		return spell(k.scalar, value.And(value, mask)) + " &&& " + spell(k.scalar, mask)
	case k.kind == "ternary" && !k.boolean:
		return spell(k.scalar, value) + " &&& " + spell(k.scalar, c.keyBits(k.scalar))
	case k.kind == "range":
		lo, hi := ordered(value, c.keyBits(k.scalar))
		return spell(k.scalar, lo) + " .. " + spell(k.scalar, hi)
	}
	return spell(k.scalar, value)
}

// words returns an action and its arguments for the CLI, around some keys.
func (c *control) words(a action, keys string) string {
	words := []string{c.name + "." + a.name, keys}
	if a.name == "NoAction" {
		words[0] = a.name
	}
	for _, p := range a.params {
		words = append(words, fmt.Sprintf("%#x", c.bitsOf(p.bits)))
	}
	return strings.Join(strings.Fields(strings.Join(words, " ")), " ")
}

func (c *control) matches(t *table) (keys, priority string) {
	var words []string
	for _, k := range t.keys {
		value := c.bitsOf(k.bits)
		switch k.kind {
		case "exact":
			words = append(words, fmt.Sprintf("%#x", value))
		case "lpm":
			words = append(words, fmt.Sprintf("%#x/%d", value, c.IntN(k.bits+1)))
		case "range":
			lo, hi := ordered(value, c.bitsOf(k.bits))
			words = append(words, fmt.Sprintf("%#x->%#x", lo, hi))
		case "ternary":
			words = append(words, fmt.Sprintf("%#x&&&%#x", value, c.bitsOf(k.bits)))
		default:
			words = append(words, fmt.Sprintf("%#x&&&%#x", value, pick(c.generator, new(big.Int), ones(k.bits))))
		}
	}
	if t.needsPriority() {
		priority = fmt.Sprint(" ", 1+c.IntN(4))
	}
	return strings.Join(words, " ") + " =>", priority
}

func (c *control) install(t *table) {
	for i := 0; len(t.keys) > 0 && i < 4; i++ {
		keys, priority := c.matches(t)
		c.command("table_add %s.%s %s%s", c.name, t.name, c.words(pick(c.generator, t.actions...), keys), priority)
	}
}

// indirect gives a table a profile or a selector, with members and entries.
func (c *control) indirect(t *table, keys []*piece) (allKeys, properties []*piece) {
	const members = 3
	profile, selector := c.generator.name("prof"), c.chance(60)
	if selector {
		c.declare("action_selector(HashAlgorithm.%s, 8, 16) %s;", c.algorithm(), profile)
		for range 1 + c.IntN(2) {
			keys = append(keys, line("%s : selector;", c.numberTarget().name))
		}
	} else {
		c.declare("action_profile(8) %s;", profile)
		t.profile = profile
	}
	prefix := c.name + "."
	for range members {
		c.command("act_prof_create_member %s %s", prefix+profile, c.words(t.actions[c.IntN(len(t.actions)-1)], ""))
	}
	if selector {
		c.command("act_prof_create_group %s", prefix+profile)
		for member := range 2 + c.IntN(2) {
			c.command("act_prof_add_member_to_group %s %d 0", prefix+profile, member)
		}
	}
	target := func() (suffix string, handle int) {
		if selector && c.chance(70) {
			return "_with_group", 0
		}
		return "", c.IntN(members)
	}
	for i := 0; len(t.keys) > 0 && i < 3; i++ {
		matches, priority := c.matches(t)
		suffix, handle := target()
		c.command("table_indirect_add%s %s %s %d%s", suffix, prefix+t.name, matches, handle, priority)
	}
	if suffix, handle := target(); c.chance(50) {
		c.command("table_indirect_set_default%s %s %d", suffix, prefix+t.name, handle)
	}
	return keys, []*piece{line("implementation = %s;", profile)}
}

// directMeter declares a meter, and reads it in the last action so far.
func (c *control) directMeter() *piece {
	name, v := c.generator.name("mtr"), c.numberTarget()
	c.declare("direct_meter<%s>(MeterType.bytes) %s;", v.scalar, name)
	last := slices.DeleteFunc(slices.Clone(c.locals), func(p *piece) bool { return !strings.HasPrefix(p.text, "action ") })
	reader := last[len(last)-1]
	reader.children = slices.Insert(reader.children, c.IntN(len(reader.children)+1), line("%s.read(%s);", name, v.name))
	return line("meters = %s;", name)
}
