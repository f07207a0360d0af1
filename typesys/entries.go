package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// A table may have 100,000 entries, which is too many to type one by one. So entries that run the same
// action with similar arguments form a bundle, which is typed as one row. The row has the keys on which its
// entries win (winners.go), and the set of their arguments. For example, three routes to ports 1, 1 and 2
// make two bundles, if nothing tests their different next hops.
//
// This is sound because each step that reduces the number of rows only over-approximates: joining bundles,
// forgetting the values of an argument, or projecting a bundle's keys onto each field.

// bundle is the entries that run one action with like arguments.
type bundle struct {
	calls   []ir.Invocation // one for each different list of arguments that matter
	entries []*ir.Entry
}

// planEntries returns a row for each bundle of entries, and the keys that may miss.
func (p *planner) planEntries(table *ir.Table, entries []ir.Entry) (rows []plannedRow, misses valueset.Set) {
	// In a small table all arguments matter: equal constants are low under a secret key.
	small := len(entries) <= p.limits.ExactEntries
	matters := func(call ir.Invocation, i int) bool { return small || p.arguments.has(call.Action.Params[i].Slot.ID) }
	bundles := coarsen(bundleEntries(entries, matters), matters, p.limits.Outcomes)
	keys, misses, exact := p.winners(bundles)
	for i, b := range bundles {
		row := plannedRow{guard: ir.True, keys: valueset.Full, outcomes: []outcome{p.outcomeOf(b, matters)}}
		if exact {
			row.keys = keys[i]
		} else {
			row.guard = projected(table, b)
		}
		if row.keys != valueset.Empty {
			rows = append(rows, row)
		}
	}
	return rows, misses
}

func bundleEntries(entries []ir.Entry, matters func(ir.Invocation, int) bool) []*bundle {
	// The calls that agree so far share a node of a trie over their arguments.
	type edge struct {
		from   *bundle
		action *ir.Action
		arg    ir.Value
	}
	trie := map[edge]*bundle{}
	follow := func(e edge) *bundle {
		b := trie[e]
		if b == nil {
			b = &bundle{}
			trie[e] = b
		}
		return b
	}
	var bundles []*bundle
	for i := range entries {
		members := entries[i].Members
		if len(members) == 0 {
			members = []ir.Invocation{{}}
		}
		for _, call := range members {
			b := follow(edge{action: call.Action})
			for j, arg := range call.Args {
				if matters(call, j) {
					b = follow(edge{from: b, arg: arg})
				}
			}
			if b.calls == nil {
				b.calls = []ir.Invocation{call}
				bundles = append(bundles, b)
			}
			b.entries = append(b.entries, &entries[i])
		}
	}
	return bundles
}

// coarsen joins bundles with neighbouring arguments, if there are too many.
func coarsen(bundles []*bundle, matters func(ir.Invocation, int) bool, maxOutcomes int) []*bundle {
	if len(bundles) <= maxOutcomes {
		return bundles
	}
	// The narrowest argument, most often a port, is the likeliest to decide an output.
	narrowest := func(b *bundle) (v ir.Value) {
		for i, arg := range b.calls[0].Args {
			if matters(b.calls[0], i) && (v.Width() == 0 || arg.Width() < v.Width()) {
				v = arg
			}
		}
		return v
	}
	type key struct {
		action *ir.Action
		arg    ir.Value
	}
	var out []*bundle
	at, count := map[key]*bundle{}, map[*ir.Action]int{}
	for _, b := range bundles {
		k := key{b.calls[0].Action, narrowest(b)}
		if at[k] == nil && count[k.action] >= maxOutcomes {
			k.arg = ir.Value{}
		}
		if into := at[k]; into != nil {
			into.calls, into.entries = append(into.calls, b.calls...), append(into.entries, b.entries...)
		} else {
			at[k] = b
			out = append(out, b)
			count[k.action]++
		}
	}
	return out
}

func (p *planner) outcomeOf(b *bundle, matters func(ir.Invocation, int) bool) outcome {
	first := b.calls[0]
	o := outcome{action: first.Action, hit: p.Value(ir.Bool(true))}
	for i := range first.Args {
		set := valueset.Full
		if matters(first, i) {
			values := make(ir.Set, len(b.calls))
			for j, call := range b.calls {
				values[j] = ir.Exactly(call.Args[i])
			}
			set = p.covering(values)
		}
		o.args = append(o.args, argument{set: set})
	}
	return o
}

// projected returns a guard that holds for every key that some entry of b matches.
func projected(table *ir.Table, b *bundle) ir.Expr {
	tests := make([]ir.Expr, len(table.Keys))
	for i, key := range table.Keys {
		set := make(ir.Set, len(b.entries))
		for j, e := range b.entries {
			set[j] = e.Matches[i]
		}
		tests[i] = ir.True
		if !slices.Contains(set, ir.Any(key.Slot.Bits)) {
			tests[i] = ir.NewIn(key.Slot, set)
		}
	}
	return ir.All(tests...)
}
