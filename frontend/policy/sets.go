package policy

import (
	"math/big"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// constant is a named set. It has no width of its own, and takes that of each use.
type constant struct {
	constDecl
	height int // of the constants under it; 0 until it is checked, -1 meanwhile
	sets   map[shape]ir.Set
}

func (r *resolver) declareConsts(decls []constDecl) {
	for _, d := range decls {
		if first, dup := r.consts[d.name.text]; dup {
			fail(d.name.pos, "constant %s is already declared, at %s", d.name, first.name.pos)
		}
		r.consts[d.name.text] = &constant{constDecl: d}
		r.constNames = append(r.constNames, d.name.text)
	}
	for _, d := range decls {
		r.checkConst(d.name, 0)
	}
}

// checkConst refuses unknown names, cycles and deep nesting in the constant that use
// names, whether or not anything uses it. It returns the constant's height.
func (r *resolver) checkConst(use name, depth int) int {
	c := r.constant(use)
	switch {
	case c.height < 0:
		fail(use.pos, "constant %s is defined in terms of itself", use)
	case depth+c.height > maxDepth:
		fail(use.pos, "constants are nested deeper than the limit of %d", maxDepth)
	case c.height > 0:
		return c.height
	}
	c.height = -1
	below := 0
	for _, it := range c.set {
		for _, x := range [...]expr{it.a, it.b} {
			if n, ok := x.(name); ok {
				below = max(below, r.checkConst(n, depth+1))
			}
		}
	}
	c.height = below + 1
	return c.height
}

func (r *resolver) constant(n name) *constant {
	if isErrorName(n.text) {
		return r.errorConstant(n)
	}
	if _, isLet := r.lets.byName[n.text]; isLet {
		fail(n.pos, `%s is a condition; a value or a set is named with "const"`, n)
	}
	c := r.consts[n.text]
	if c == nil {
		fail(n.pos, "unknown constant %q%s", n, hint(n.text, r.constNames, "the constants are"))
	}
	return c
}

// single returns the literal that x is, or that the constant x stands for.
func (r *resolver) single(x expr) *literal {
	n, ok := x.(name)
	if !ok {
		return x.(*literal)
	}
	set := r.constant(n).set
	if len(set) > 1 || set[0].op != "" {
		fail(n.pos, `%s is a set, not one value; test it with "in"`, n)
	}
	lit := *r.single(set[0].a)
	lit.node = n.node
	return &lit
}

// set returns the values of the given shape that items stand for.
func (r *resolver) set(items []item, to shape) ir.Set {
	n, named := items[0].a.(name)
	if !named || len(items) > 1 || items[0].op != "" {
		return slices.Clip(r.expand(nil, items, to, map[*constant]bool{}))
	}
	// Every row that names just this constant shares one copy of it.
	c, key := r.constant(n), shape{width: to.width, signed: to.signed}
	if c.sets[key] == nil {
		if c.sets == nil {
			c.sets = map[shape]ir.Set{}
		}
		c.sets[key] = r.set(c.set, to)
	}
	return c.sets[key]
}

// expand appends items to set, and each constant among them only once.
func (r *resolver) expand(set ir.Set, items []item, to shape, seen map[*constant]bool) ir.Set {
	r.spend(items[0].pos, len(items)*(1+to.width/512))
	set = slices.Grow(set, len(items))
	for _, it := range items {
		if n, named := it.a.(name); !named || it.op != "" {
			set = r.appendItem(set, it, to)
		} else if c := r.constant(n); !seen[c] {
			seen[c] = true
			set = r.expand(set, c.set, to, seen)
		}
	}
	return set
}

func (r *resolver) appendItem(set ir.Set, it item, to shape) ir.Set {
	a := r.single(it.a)
	switch it.op {
	case "..":
		return appendRange(set, it, a, r.single(it.b), to)
	case "/":
		return append(set, prefix(it, a, r.single(it.b), to))
	case "&&&":
		value := a.fit(to)
		m := ir.Masked(value, r.single(it.b).fit(to))
		if m.A != value {
			r.warn(it.pos, "%s has bits outside its mask, which do not count", it)
		}
		return append(set, m)
	}
	return append(set, ir.Exactly(a.fit(to)))
}

func appendRange(set ir.Set, it item, from, until *literal, to shape) ir.Set {
	lo, hi := from.fit(to), until.fit(to)
	switch {
	case from.n.Cmp(until.n) > 0:
		fail(it.pos, "the range %s is empty: write the lower end first", it)
	case from.n.Sign() < 0 && until.n.Sign() >= 0:
		// In two's complement the negative numbers are the largest.
		requireSigned(until, to)
		return append(set, ir.Between(lo, ir.Ones(to.width)), ir.Between(ir.Zero(to.width), hi))
	}
	return append(set, ir.Between(lo, hi))
}

// requireSigned refuses the unsigned spelling of a negative number, where order matters.
func requireSigned(l *literal, to shape) {
	if !l.fitsSigned(to.width) {
		fail(l.pos, "%s is too wide for %s, which is an int<%d>", l, clip(to.name), to.width)
	}
}

// prefix refuses host bits, since 10.1.0.0/8 is more likely a slip for /16 than for 10.0.0.0.
func prefix(it item, address, length *literal, to shape) ir.Match {
	value := address.fit(to)
	if address.width != 0 && address.width != to.width {
		fail(it.pos, "%s is a prefix of %s, but %s has %s", it, bits(address.width), clip(to.name), bits(to.width))
	}
	n := within(length, 0, to.width, "the length of this prefix")
	m := ir.Prefix(value, n)
	if m.A != value {
		fail(it.pos, "%s has bits set after its first %d; did you mean %s/%d?", it, n, address.spell(m.A), n)
	}
	return m
}

// within returns l, which must be a number from lo to hi.
func within(l *literal, lo, hi int, what string) int {
	if l.sort != "" || l.n.Cmp(big.NewInt(int64(lo))) < 0 || l.n.Cmp(big.NewInt(int64(hi))) > 0 {
		fail(l.pos, "%s is out of range: %s is from %d to %d", l, what, lo, hi)
	}
	return int(l.n.Int64())
}
