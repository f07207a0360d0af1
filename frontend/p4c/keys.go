package p4c

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

// lowerKeys stores the keys of a table in their slots. The first time, it declares them.
func (l *tableLowerer) lowerKeys(n Node, t *ir.Table) {
	first, hasProfile := t.Keys == nil, property(n, "implementation").Exists()
	var quirk ir.Expr
	next := 0
	store := func(value ir.Expr, declare func() ir.Key) ir.Key {
		if first {
			t.Keys = append(t.Keys, declare())
		}
		l.m.Store(t.Keys[next].Slot, value)
		next++
		return t.Keys[next-1]
	}
	for _, element := range keyElements(n) {
		expr := element.Get("expression")
		restore := l.at(expr, element)
		o := l.exprs.value(expr)
		value := Resized(l.values.scalar(o), max(1, o.Type.Bits))
		header, zeroed := l.keyHeader(expr)
		if header != nil {
			if quirk == nil {
				quirk = l.m.Choose("stale-key:"+t.Name, 1, true)
			}
			stale, zero := value, ir.NewConst(value.Width(), 0)
			if !zeroed {
				stale, zero = zero, stale
			}
			value = ir.NewMux(header.Valid, value, ir.NewMux(quirk, stale, zero))
		}
		key := store(value, func() ir.Key { return l.key(element, o) })
		if key.Kind == ir.Selector && hasProfile && zeroed {
			store(header.Valid, func() ir.Key { return l.m.PresenceKey(header) })
		}
		restore()
	}
	if !first {
		return
	}
	t.ConstEntries = simpleswitch.MatchesNothing(t)
	// p4c discards the entries of a table with a profile.
	if entries := property(n, "entries"); entries.Exists() && !hasProfile {
		l.lowerEntries(n, t, entries)
	}
}

// masked splits a key of the form "field & constant". Another has no mask.
func masked(key Node) (field, mask Node) {
	switch {
	case key.Kind() != "BAnd":
	case key.Get("right").Kind() == "Constant":
		return key.Get("left"), key.Get("right")
	case key.Get("left").Kind() == "Constant":
		return key.Get("right"), key.Get("left")
	}
	return key, Node{}
}

// keyHeader returns the header that a key is read from, if there is one, and whether BMv2
// looks up 0 in place of what an invalid one holds.
func (l *tableLowerer) keyHeader(key Node) (header *ir.Header, zeroed bool) {
	key, _ = masked(key)
	sliced := key.Kind() == "Slice"
	if sliced {
		key = key.Get("e0")
	}
	if key.Kind() != "Member" || l.exprs.freeIndex(key).Exists() || key.Get("expr").Kind() == "MethodCallExpression" {
		return nil, false
	}
	if owner := l.exprs.place(key).Owner; owner != nil && owner.Header != nil {
		return owner.Header, !sliced
	}
	return nil, false
}

// key declares a key. One of no bits becomes one bit that is always 0.
func (l *tableLowerer) key(element Node, o *Object) ir.Key {
	kinds := []ir.MatchKind{ir.Exact, ir.LPM, ir.Ternary, ir.Range, ir.Optional, ir.Selector}
	kind := element.Get("matchType").pathName()
	i := slices.IndexFunc(kinds, func(k ir.MatchKind) bool { return k.String() == kind })
	if i < 0 {
		element.Fail("v1model has no match kind %s", printable(kind))
	}
	expr, bits := element.Get("expression"), max(1, o.Type.Bits)
	key := ir.Key{Kind: kinds[i], Expr: l.keyText(expr, l.values.scalar(o))}
	key.Name = key.Expr
	if element.Annotated("name") {
		key.Name = element.ControlName()
	}
	if _, mask := masked(expr); mask.Exists() {
		key.Mask = l.exprs.literal(mask, bits)
	}
	return l.m.NewKey(key, bits, o.Type.Signed)
}

// keyText returns a key as a policy would write it.
func (l *tableLowerer) keyText(n Node, e ir.Expr) string {
	if text := simpleswitch.Spelling(e); text != "" {
		return text
	}
	// On a line with a quote in it, p4c gives the whole key element.
	_, text := n.source()
	text, _, _ = strings.Cut(text, " : ")
	if root, rest, ok := strings.Cut(text, "."); ok && l.m.Program.Aliases[root] != "" {
		return l.m.Program.Aliases[root] + "." + rest
	}
	return text
}
