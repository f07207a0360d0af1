package tutorial

import (
	"fmt"
	"math/big"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/ir"
)

// encode returns the bytes of an integer or an address, for a field of some bits.
func encode(v gjson.Result, bits int) ([]byte, error) {
	if list := v.Array(); v.IsArray() && len(list) == 1 {
		v = list[0]
	}
	if v.Type == gjson.String {
		b := address(v.Str)
		if b == nil {
			return nil, fmt.Errorf("%q is not an address that the tutorials' loader reads", v.Str)
		}
		if len(b) != (bits+7)/8 {
			return nil, fmt.Errorf("the address %s is not for a field of %d bits", v.Str, bits)
		}
		return b, nil
	}
	n, ok := new(big.Int).SetString(v.Raw, 10)
	if !ok {
		return nil, fmt.Errorf("%.40s is neither an integer nor an address", v.Raw)
	}
	// A negative number is in two's complement.
	if n.BitLen() > bits || n.Sign() < 0 && new(big.Int).Not(n).BitLen() >= bits {
		return nil, fmt.Errorf("%v does not fit in %d bits", n, bits)
	}
	return ir.Big(bits, n).Bytes(), nil
}

// address returns the bytes of a MAC, IPv4 or IPv6 address, or nil.
func address(text string) []byte {
	if mac, err := net.ParseMAC(text); err == nil && strings.Count(text, ":") == 5 {
		return mac
	}
	if ip, err := netip.ParseAddr(text); err == nil && ip.Zone() == "" {
		return ip.AsSlice()
	}
	return nil
}

func integer[T int32 | uint32](v gjson.Result, what string) (T, error) {
	n, err := strconv.ParseInt(v.Raw, 10, 64)
	if err != nil || int64(T(n)) != n {
		return 0, fmt.Errorf("the %s is missing, or not an integer of 32 bits", what)
	}
	return T(n), nil
}

// truthy reports whether Python takes a value for true, as it does the string "false".
func truthy(v gjson.Result) bool {
	switch v.Type {
	case gjson.Null, gjson.False:
		return false
	case gjson.Number:
		return v.Num != 0
	case gjson.String:
		return v.Str != ""
	case gjson.JSON:
		return strings.TrimSpace(v.Raw[1:len(v.Raw)-1]) != ""
	}
	return true
}
