package commands

import (
	"math/big"
	"net/netip"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// maxDigits is the length from which Python refuses to read a number.
const maxDigits = 4300

// pythonInt is Python's int(text, base), for the bases 0, 10 and 16.
func pythonInt(text string, base int) (*big.Int, bool) {
	if n, err := strconv.ParseUint(text, 10, 64); err == nil && (base == 10 || base == 0 && text[0] != '0') {
		return new(big.Int).SetUint64(n), true
	}
	digits := strings.ToLower(text)
	negative := strings.HasPrefix(digits, "-")
	if negative || strings.HasPrefix(digits, "+") {
		digits = digits[1:]
	}
	prefixed := map[string]int{"0x": 16, "0o": 8, "0b": 2}[digits[:min(2, len(digits))]]
	switch {
	case prefixed != 0 && (base == 0 || base == prefixed):
		base, digits = prefixed, strings.TrimPrefix(digits[2:], "_")
	case base == 0 && strings.HasPrefix(digits, "0") && strings.Trim(digits, "0_") != "":
		return nil, false // 010 is neither octal nor decimal
	case base == 0:
		base = 10
	}
	// An underscore may stand between two digits.
	if len(digits) > maxDigits || strings.Contains("_"+digits+"_", "__") || strings.ContainsAny(digits, "+-") {
		return nil, false
	}
	n, ok := new(big.Int).SetString(strings.ReplaceAll(digits, "_", ""), base)
	if ok && negative {
		n.Neg(n)
	}
	return n, ok
}

// decimal reads a number, before anything asks whether it fits.
func (s *Shell) decimal(what, text string) *big.Int {
	n, ok := pythonInt(text, 10)
	if !ok {
		s.refuse("the %s %q is not a decimal number", what, text)
		return new(big.Int)
	}
	return n
}

// send returns n as the signed integer in which Thrift sends it.
func (s *Shell) send(what string, n *big.Int, bits int) int {
	magnitude := n
	if n.Sign() < 0 {
		magnitude = new(big.Int).Not(n)
	}
	if magnitude.BitLen() >= bits {
		s.die("the %s %v does not fit in a signed integer of %d bits", what, n, bits)
		return 0
	}
	return int(n.Int64())
}

// numbers reads the rest of a line, which is a decimal number for each name.
func (s *Shell) numbers(names ...string) []int {
	s.exactly(names...)
	read := make([]*big.Int, len(names))
	for i, name := range names {
		read[i] = s.decimal(name, s.word())
	}
	sent := make([]int, len(names))
	for i, name := range names {
		sent[i] = s.send(name, read[i], 32)
	}
	return sent
}

// value reads a key or an argument, as the whole bytes that are sent for it.
func (s *Shell) value(text string, bits int) ir.Value {
	switch {
	case bits == 32 && strings.Contains(text, "."):
		return s.address("IPv4", text, ".", 10, bits)
	case bits == 48 && strings.Contains(text, ":"):
		return s.address("MAC", text, ":", 16, bits)
	case bits == 128 && strings.Contains(text, ":"):
		ip, err := netip.ParseAddr(text)
		if err != nil || !ip.Is6() {
			s.refuse("%q is not an IPv6 address", text)
		}
		return ir.Bytes(bits, ip.AsSlice())
	case strings.ContainsAny(text, ".:"):
		s.refuse("the address %s is not for a field of %d bits", text, bits)
	}
	return s.integer(text, bits, control.WholeBytes(bits))
}

// integer reads a number for a field of some bits, of which the CLI checks only room.
func (s *Shell) integer(text string, bits, room int) ir.Value {
	n, ok := pythonInt(text, 0)
	switch {
	case !ok:
		s.refuse("%q is not an address or a number that simple_switch_CLI reads", text)
	case n.Sign() < 0:
		s.sw.Warnf("simple_switch_CLI sends 0 for the negative number %s", text)
	case n.BitLen() > room:
		s.refuse("%s does not fit in %d bits", text, bits)
	default:
		return ir.Big(room, n)
	}
	return ir.Zero(room)
}

// address reads bytes that a separator parts.
func (s *Shell) address(kind, text, separator string, base, bits int) ir.Value {
	parts := strings.Split(text, separator)
	valid, inRange := len(parts) == bits/8, true
	var whole uint64
	for _, part := range parts {
		n, ok := pythonInt(part, base)
		if !ok {
			valid = false
			break
		}
		inRange = inRange && n.Sign() >= 0 && n.BitLen() <= 8
		whole = whole<<8 | n.Uint64()
	}
	if !valid {
		s.refuse("%q is no %s address", text, kind)
	} else if !inRange {
		s.die("a part of the address %s is not a byte", text)
	}
	return ir.Uint(bits, whole)
}
