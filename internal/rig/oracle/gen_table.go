package oracle

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// maxTables keeps the configurations of a switch few enough to search.
const maxTables = 3

func (g *generator) apply(pc bool) code {
	var t *ir.Table
	if n := len(g.prog.Tables); n > 0 && (n >= maxTables || g.chance(20)) {
		t = oneOf(g, g.prog.Tables...)
	} else {
		t = g.table()
	}
	high := g.chance(25)
	var body code
	for _, k := range t.Keys {
		body = append(body, g.assign(k.Slot, g.nested(high, k.Slot.Bits, 1)))
	}
	pc = pc || high
	s := &ir.Apply{Origin: g.origin(), Table: t, Arms: make([]code, len(t.Actions))}
	var direct *ir.Meter
	if g.meters && len(t.Keys) > 0 && !t.ValueSet && g.flip() {
		direct = g.meter(t)
	}
	if direct != nil || t.ValueSet || g.chance(30) || g.lookups && g.chance(65) {
		s.Hit = g.temp("hit", 1)
	}
	for i, action := range t.Actions {
		if direct != nil {
			s.Arms[i] = code{g.guard(s.Hit, g.charge(direct, nil, pc), nil)}
		}
		if g.lookups && s.Hit != nil && !t.ValueSet && g.flip() {
			s.Arms[i] = append(s.Arms[i], g.when(g.perhapsNot(s.Hit), code{g.signal(ir.True)}, nil))
		}
		if !t.ValueSet {
			s.Arms[i] = append(s.Arms[i], g.arm(t, action, pc)...)
		}
	}
	body = append(body, s)
	if s.Hit != nil {
		body = append(body, g.when(g.perhapsNot(s.Hit), code{g.update(pc)}, nil))
	}
	return body
}

func (g *generator) arm(t *ir.Table, action *ir.Action, pc bool) code {
	var arm code
	for i, param := range action.Params {
		secret := false
		for _, alt := range alternativesOf(g.pol.Rows(t)) {
			secret = secret || alt.Action == action && alt.Args[i].Label != g.pol.Lattice.Bottom()
		}
		use := g.write(g.target(pc || secret && !g.chance(25)), param.Slot)
		switch g.below(8) {
		case 5: // safe, perhaps, only because of the set that the contract gives the argument
			use = g.when(g.test(param.Slot), code{g.write(g.target(pc), g.atom(true, 2))}, nil)
		case 6: // or only because of the keys for which it is secret
			if len(t.Keys) > 0 {
				use = g.when(g.test(t.Keys[0].Slot), code{use}, nil)
			}
		}
		arm = append(arm, use)
	}
	return append(arm, g.body(pc, g.below(2))...)
}

func alternativesOf(rows []policy.Row) []policy.Alternative {
	var all []policy.Alternative
	for _, row := range rows {
		all = append(all, row.Alternatives...)
	}
	return all
}

func (g *generator) table() *ir.Table {
	t := &ir.Table{Name: fmt.Sprint("table", len(g.prog.Tables)), Pos: g.pos()}
	g.prog.Tables = append(g.prog.Tables, t)
	key := func(kind ir.MatchKind, width int) {
		name := fmt.Sprint("k", len(t.Keys))
		t.Keys = append(t.Keys, ir.Key{Name: name, Expr: name, Kind: kind, Slot: g.prog.NewSlot(t.Name+"."+name, width)})
	}
	switch n := g.below(16); {
	case n < 10:
		key(oneOf(g, ir.Exact, ir.Exact, ir.LPM, ir.Ternary, ir.Range), oneOf(g, 1, 2))
	case n < 12:
		key(ir.Exact, 1)
		key(oneOf(g, ir.Exact, ir.LPM, ir.Ternary, ir.Optional), 1)
	case n == 12:
		key(ir.Exact, 1)
		key(ir.Selector, 1)
		t.Profile = &ir.Profile{Name: t.Name + "_selector", Selector: true, Hash: oneOf(g, ir.CRC16, ir.CRC32)}
	case n == 13:
		key(ir.Exact, oneOf(g, 1, 2))
		t.Actions = []*ir.Action{{Name: "match"}}
		t.ValueSet, t.ConstDefault, t.Default = true, true, ir.Invocation{Action: t.Actions[0]}
		return t
	}
	for i := range oneOf(g, 2, 2, 1, 3) {
		t.Actions = append(t.Actions, g.action(t, i))
	}
	t.Default, t.ConstDefault = g.invocation(t.Actions[0]), t.Profile == nil && g.chance(25)
	if len(t.Keys) > 0 && t.Profile == nil && g.chance(25) {
		t.Entries, t.ConstEntries = g.entries(t), !g.chance(25)
	}
	if !t.ConstEntries { // BMv2 makes any list of entries constant
		t.Entries = nil
	}
	if g.chance(65) {
		g.tableContract(t)
	}
	return t
}

func (g *generator) action(t *ir.Table, index int) *ir.Action {
	a := &ir.Action{Name: fmt.Sprint("a", index), Index: index}
	if index > 0 && len(t.Keys) > 0 && t.Profile == nil && g.chance(12) {
		a.TableOnly = g.flip()
		a.DefaultOnly = !a.TableOnly
	}
	for i := range oneOf(g, 0, 1, 1, oneOf(g, 1, 2)) {
		name := fmt.Sprint("p", i)
		a.Params = append(a.Params, ir.Param{Name: name, Slot: g.prog.NewSlot(t.Name+"."+a.Name+"."+name, oneOf(g, 1, 2))})
	}
	return a
}

func (g *generator) invocation(action *ir.Action) ir.Invocation {
	call := ir.Invocation{Action: action}
	for _, param := range action.Params {
		call.Args = append(call.Args, g.value(param.Slot.Bits))
	}
	return call
}

// entries returns entries that a switch would accept, with no ties among them.
func (g *generator) entries(t *ir.Table) []ir.Entry {
	var list []ir.Entry
	usable := slices.DeleteFunc(slices.Clone(t.Actions), func(a *ir.Action) bool { return a.DefaultOnly })
	for i := range g.below(4) {
		e := ir.Entry{Pos: g.pos(), Members: []ir.Invocation{g.invocation(oneOf(g, usable...))}}
		for _, k := range t.Keys {
			m, length := g.keyMatch(k)
			e.Matches, e.Rank = append(e.Matches, m), e.Rank+length
		}
		if t.NeedsPriority() {
			e.Rank = 4*g.below(2) + i + 1
			e.Priority = e.Rank
		}
		if t.Profile != nil && g.flip() {
			e.Members = append(e.Members, g.invocation(oneOf(g, usable...)))
		}
		if !slices.ContainsFunc(list, func(other ir.Entry) bool { return slices.Equal(other.Matches, e.Matches) }) {
			list = append(list, e)
		}
	}
	return list
}

// keyMatch returns a match of the key's kind, and its length if it is a prefix.
func (g *generator) keyMatch(k ir.Key) (ir.Match, int) {
	width := k.Slot.Bits
	v, other := g.value(width), g.value(width)
	switch {
	case k.Kind == ir.LPM:
		length := g.below(width + 1)
		return ir.Prefix(v, length), length
	case k.Kind == ir.Ternary:
		return ir.Masked(v, other), 0
	case k.Kind == ir.Range:
		return ir.Between(ir.And.Apply(v, other), v), 0
	case k.Kind == ir.Selector, k.Kind == ir.Optional && g.flip():
		return ir.Any(width), 0
	}
	return ir.Exactly(v), 0
}

func (g *generator) tableContract(t *ir.Table) {
	contract := &policy.TableContract{Pos: g.pos()}
	var guards []ir.Expr
	row := func(guard ir.Expr) {
		r := policy.Row{Pos: g.pos(), Guard: guard}
		for range oneOf(g, 1, 1, 2) {
			alt := policy.Alternative{Action: oneOf(g, t.Actions...)}
			for _, param := range alt.Action.Params {
				alt.Args = append(alt.Args, g.typeOf(param.Slot, g.chance(35)))
			}
			r.Alternatives = append(r.Alternatives, alt)
		}
		contract.Rows, guards = append(contract.Rows, r), append(guards, guard)
	}
	for i := g.below(3); i > 0 && len(t.Keys) > 0; i-- {
		if k := oneOf(g, t.Keys...); k.Kind != ir.Selector {
			row(g.test(k.Slot))
		}
	}
	if rest := ir.NewNot(ir.Some(guards...)); len(guards) > 0 && g.chance(25) {
		contract.Rows = append(contract.Rows, policy.Anything(t, rest, g.pol.Lattice))
	} else {
		row(rest)
	}
	g.pol.Tables[t] = contract
	g.admitConstants(t, contract)
	if !g.canKeep(t) {
		g.admit(t, contract, func([]ir.Value) []ir.Invocation { return []ir.Invocation{t.Default} })
	}
}

// canKeep reports whether some switch keeps the contract of t: whether one default action
// serves all the keys that no entry can.
func (g *generator) canKeep(t *ir.Table) bool {
	var mustMiss [][]policy.Alternative
	for _, key := range keysOf(t) {
		allowed := alternativesOf(holding(g.prog, g.pol.Rows(t), t, key))
		mayHit := slices.ContainsFunc(allowed, func(alt policy.Alternative) bool {
			return alt.On.Covers(true) && policy.Hit.Possible(t, alt.Action)
		})
		if t.ConstEntries {
			mayHit = interp.Look(nil, t, key).Entry != nil
		}
		if !mayHit {
			mustMiss = append(mustMiss, allowed)
		}
	}
	serves := func(call ir.Invocation) bool {
		return !slices.ContainsFunc(mustMiss, func(allowed []policy.Alternative) bool {
			return !policy.Row{Alternatives: allowed}.AllowsOn(false, call)
		})
	}
	if serves(t.Default) {
		return true
	}
	return !t.ConstDefault && slices.ContainsFunc(mustMiss[0], func(alt policy.Alternative) bool {
		call := ir.Invocation{Action: alt.Action}
		for _, arg := range alt.Args {
			call.Args = append(call.Args, arg.Set[0].A)
		}
		return policy.Miss.Possible(t, alt.Action) && serves(call)
	})
}

// admitConstants widens a contract until the table's const entries and default meet it.
func (g *generator) admitConstants(t *ir.Table, contract *policy.TableContract) {
	g.admit(t, contract, func(key []ir.Value) []ir.Invocation {
		if found := interp.Look(nil, t, key); t.ConstEntries && found.Entry != nil {
			return []ir.Invocation{found.Call}
		}
		// A table that takes entries can do without its default, as long as some key allows it.
		spared := !t.ConstEntries && slices.ContainsFunc(key, func(v ir.Value) bool { return v.Bit(0) })
		if t.ConstDefault && (!spared || len(contract.Rows)%2 == 1) {
			return []ir.Invocation{t.Default}
		}
		return nil
	})
}

// admit widens a contract until it allows some calls for each key.
func (g *generator) admit(t *ir.Table, contract *policy.TableContract, calls func(key []ir.Value) []ir.Invocation) {
	for _, key := range keysOf(t) {
		for _, call := range calls(key) {
			rows := holding(g.prog, contract.Rows, t, key)
			if slices.ContainsFunc(alternativesOf(rows), func(alt policy.Alternative) bool { return alt.Allows(call) }) {
				continue
			}
			alt := policy.Alternative{Action: call.Action}
			for _, v := range call.Args {
				alt.Args = append(alt.Args, policy.Type{Set: ir.Set{ir.Exactly(v)}, Label: g.label(false)})
			}
			row := &contract.Rows[slices.IndexFunc(contract.Rows, func(r policy.Row) bool { return r.Pos == rows[0].Pos })]
			row.Alternatives = append(row.Alternatives, alt)
		}
	}
}

// controlPlane bounds replication, or installs entries, which need not meet any contract.
func (g *generator) controlPlane() {
	for g.replicas && g.flip() {
		g.pol.Replication = append(g.pol.Replication, policy.Replication{
			Pos: g.pos(), Kind: oneOf(g, ir.Multicast, ir.Clone), Ports: g.set(g.prog.OutPort.Bits),
			IDs: ir.Set{ir.Between(ir.Uint(ir.ReplicaIDBits, uint64(1+g.below(groupIDs))), ir.Uint(ir.ReplicaIDBits, groupIDs))},
		})
	}
	if !g.installed {
		return
	}
	g.Installed = &entries.Installed{}
	for _, t := range g.prog.Tables {
		contents := g.Installed.Edit(t)
		if !t.ConstEntries && len(t.Keys) > 0 {
			contents.Entries, contents.Unknown = g.entries(t), g.chance(12)
		}
		if action := oneOf(g, t.Actions...); !t.ConstDefault && !action.TableOnly {
			contents.Default = []ir.Invocation{g.invocation(action)}
		}
		if g.crowded && !contents.Unknown {
			g.crowd(t, contents)
		}
	}
	for i := 0; g.replicas && i < 2*groupIDs; i++ {
		group := &entries.Group{Pos: g.pos()}
		replicas := g.below(3)
		if g.crowded {
			replicas += g.below(2)
		}
		for instance := range replicas {
			group.Replicas = append(group.Replicas, entries.Replica{Port: g.below(4), Instance: instance})
		}
		g.Installed.SetGroup(entries.GroupID{Kind: ir.ReplicaKind(i % 2), ID: 1 + i/2}, group)
	}
}

// crowd adds what a real switch may hold, and entries does not make.
func (g *generator) crowd(t *ir.Table, contents *entries.Table) {
	for i := 0; i < 2 && len(t.Keys) > 0 && !t.ConstEntries; i++ {
		for _, e := range g.entries(t) { // whose ranks may tie with those that are there
			if !slices.ContainsFunc(contents.Entries, func(other ir.Entry) bool { return slices.Equal(other.Matches, e.Matches) }) {
				contents.Entries = append(contents.Entries, e)
			}
		}
	}
	if t.ConstEntries && g.chance(12) {
		contents.Entries = nil // as table_clear leaves it
	}
	if t.Profile != nil && g.flip() {
		contents.Default = append(contents.Default, g.invocation(oneOf(g, t.Actions...)))
	}
	for i := 0; i < len(contents.Entries) && !t.ConstEntries; i++ {
		switch e := &contents.Entries[i]; {
		case t.Profile != nil && g.chance(12):
			e.Members = nil
		case g.chance(6):
			e.Members = []ir.Invocation{g.invocation(oneOf(g, t.Actions...))}
		}
	}
	if g.pol.Tables[t] != nil && g.flip() { // so that an audit passes, and the contract stands in for the entries
		g.admit(t, g.pol.Tables[t], func(key []ir.Value) []ir.Invocation {
			calls := contents.Default
			if interp.Look(g.Installed, t, key).Entry != nil {
				calls = nil
			}
			for _, e := range contents.Entries {
				if e.Covers(key) {
					calls = slices.Concat(calls, e.Members)
				}
			}
			return calls
		})
	}
}
