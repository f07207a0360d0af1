package p4runtime

import (
	"fmt"
	"math/big"
	"net/netip"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// address reads an IPv4, IPv6 or MAC address, which must fill the bytes of its field.
func address(bits int, text string) (ir.Value, error) {
	var b []byte
	if groups := strings.Split(text, ":"); len(groups) == 6 && !strings.Contains(text, "::") {
		for _, group := range groups {
			n, err := strconv.ParseUint(group, 16, 8)
			if err != nil {
				return ir.Value{}, fmt.Errorf("%q is not a MAC address", text)
			}
			b = append(b, byte(n))
		}
	} else if ip, err := netip.ParseAddr(text); err == nil {
		b = ip.AsSlice()
	} else {
		return ir.Value{}, fmt.Errorf("%q is not an address", text)
	}
	if len(b) != (bits+7)/8 {
		return ir.Value{}, fmt.Errorf("the address %s is not for a field of %d bits", text, bits)
	}
	return fromBytes(bits, b)
}

// integer returns n in a field, where a negative one is in two's complement.
func integer(bits int, n *big.Int) (ir.Value, error) {
	if n.BitLen() > bits || n.Sign() < 0 && new(big.Int).Not(n).BitLen() >= bits {
		return ir.Value{}, fmt.Errorf("%v does not fit in %d bits", n, bits)
	}
	return ir.Big(bits, n), nil
}

func showMatch(name string, m ir.Match) string {
	switch free := m.B.Not(); {
	case m.IsRange && m.A != m.B:
		return m.A.Show(name) + ".." + m.B.Show(name)
	case m.IsRange || free.IsZero():
		return m.A.Show(name)
	case free == ir.Ones(free.BitLen()).Resize(free.Width()):
		return m.A.Show(name) + "/" + strconv.Itoa(free.Width()-free.BitLen())
	}
	return m.A.Show(name) + " &&& " + m.B.Show(name)
}

// named returns the item whose name is, or uniquely ends in, a dotted name.
func named[T any](what, name string, items []T, nameOf func(T) string) (found T, err error) {
	var names, matches []string
	for _, item := range items {
		full := nameOf(item)
		if full == name {
			return item, nil
		}
		if names = append(names, full); strings.HasSuffix(full, "."+name) {
			found, matches = item, append(matches, full)
		}
	}
	switch len(matches) {
	case 0:
		err = fmt.Errorf("there is no %s %s%s", what, name, source.Suggest(name, names))
	case 1:
	default:
		err = fmt.Errorf("the %s %s could be %s", what, name, strings.Join(matches, " or "))
	}
	return found, err
}

func (c *Config) tableNamed(name string, valueSet bool) (*ir.Table, error) {
	var tables []*ir.Table
	for _, t := range c.prog.Tables {
		if !t.Hidden && t.ValueSet == valueSet {
			tables = append(tables, t)
		}
	}
	what := map[bool]string{true: "value set", false: "table"}[valueSet]
	return named(what, name, tables, func(t *ir.Table) string { return t.Name })
}

func actionIn(t *ir.Table, name string) (*ir.Action, error) {
	action, err := named("action", name, t.Actions, func(a *ir.Action) string { return a.Name })
	if err != nil {
		return nil, fmt.Errorf("table %s: %w", t.Name, err)
	}
	return action, nil
}
