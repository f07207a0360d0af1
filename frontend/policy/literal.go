package policy

import (
	"math/big"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// literal is a constant that has not met a field yet.
type literal struct {
	node
	n      *big.Int
	width  int // 0 for a plain number, which takes the width of its field
	signed bool
	sort   string // "an IPv4 address" and the like, which fit only their own width; "" for a number
}

func parseLiteral(t token) *literal {
	at := node{t.pos, t.text}
	if !strings.ContainsAny(t.text, ".:") {
		return parseNumber(at)
	}
	address, ok := parseAddress(t.text)
	if !ok {
		fail(t.pos, "%s is not an IPv4, IPv6 or MAC address", t)
	}
	lit := &literal{node: at, n: new(big.Int).SetBytes(address), width: 8 * len(address), sort: "a MAC address"}
	switch len(address) {
	case net.IPv4len:
		lit.sort = "an IPv4 address"
	case net.IPv6len:
		lit.sort = "an IPv6 address"
	}
	return lit
}

func parseAddress(text string) ([]byte, bool) {
	if ip, err := netip.ParseAddr(text); err == nil {
		return ip.AsSlice(), true
	}
	mac, err := net.ParseMAC(text)
	return mac, err == nil && len(mac) == 6
}

// parseNumber reads P4's integer literals: 42, 0x2a, 0b10_1010, 0o52, 0d42, 8w42, 8s42.
func parseNumber(at node) *literal {
	lit, digits := &literal{node: at}, at.text
	if i := strings.IndexAny(digits, "ws"); i >= 0 {
		width, err := strconv.Atoi(digits[:i])
		if err != nil || width < 1 || width > maxWidth {
			fail(at.pos, "%q is not a number: a width is from 1 to %d bits", clip(at.text), maxWidth)
		}
		lit.width, lit.signed, digits = width, digits[i] == 's', digits[i+1:]
	}
	base := 10
	if len(digits) > 2 && digits[0] == '0' {
		if i := strings.IndexByte("xXbBoOdD", digits[1]); i >= 0 {
			base, digits = [...]int{16, 2, 8, 10}[i/2], digits[2:]
		}
	}
	var ok bool
	if lit.n, ok = new(big.Int).SetString(strings.ReplaceAll(digits, "_", ""), base); !ok {
		fail(at.pos, "%q is not a number", clip(at.text))
	}
	if lit.width > 0 && lit.n.BitLen() > lit.width {
		fail(at.pos, "%s does not fit in its own %s", lit, bits(lit.width))
	}
	return lit
}

func boolLiteral(t token) *literal {
	lit := &literal{node: node{t.pos, t.text}, n: new(big.Int), width: 1, sort: "a boolean"}
	if t.text == "true" {
		lit.n.SetInt64(1)
	}
	return lit
}

// shape is the type of a value, and its name for messages.
type shape struct {
	name   string
	width  int
	signed bool
}

func slotShape(name string, slot *ir.Slot) shape {
	return shape{name, slot.Bits, slot.Signed || slot.MaybeSigned}
}

// fit returns l as a value of the given shape. A signed field also takes the unsigned
// spelling of its bits, which is how a switch reports them.
func (l *literal) fit(to shape) ir.Value {
	switch {
	case l.sort != "" && l.width != to.width:
		fail(l.pos, "%s is %s, of %s, but %s has %s", l, l.sort, bits(l.width), clip(to.name), bits(to.width))
	case l.n.Sign() < 0 && !to.signed:
		fail(l.pos, "%s is negative, but %s is unsigned", l, clip(to.name))
	case l.width > to.width, l.n.BitLen() > to.width, l.n.Sign() < 0 && !l.fitsSigned(to.width):
		fail(l.pos, "%s is too wide for %s, which has %s", l, clip(to.name), bits(to.width))
	}
	return ir.Big(to.width, l.n)
}

// fitsSigned reports whether l is in the range of int<width>.
func (l *literal) fitsSigned(width int) bool {
	if l.n.Sign() < 0 {
		return new(big.Int).Not(l.n).BitLen() < width
	}
	return l.n.BitLen() < width
}

// spell writes v in the notation of l.
func (l *literal) spell(v ir.Value) string {
	if l.sort == "" {
		return v.String()
	}
	if ip, ok := netip.AddrFromSlice(v.Bytes()); ok {
		return ip.String()
	}
	return net.HardwareAddr(v.Bytes()).String()
}

func bits(n int) string {
	if n == 1 {
		return "1 bit"
	}
	return strconv.Itoa(n) + " bits"
}
