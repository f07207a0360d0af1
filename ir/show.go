package ir

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

// Show returns v as people write a field of that name: an address as an address. P4 has
// no type for one, so it goes by the name and the width. A policy can read the result.
func (v Value) Show(name string) string {
	name = strings.ToLower(name)
	last := name[strings.LastIndexByte(name, '.')+1:]
	has := func(words ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(last, word) })
	}
	address := has("addr", "src", "dst", "source", "dest") || strings.HasSuffix(last, "ip") ||
		slices.Contains([]string{"spa", "tpa", "sha", "tha", "sa", "da"}, last[strings.LastIndexByte(last, '_')+1:])
	switch width := v.Width(); {
	case width == 48 && (address || has("mac")):
		return net.HardwareAddr(v.Bytes()).String()
	case width == 32 && address && !has("port", "id"), width == 128 && address:
		addr, _ := netip.AddrFromSlice(v.Bytes())
		return addr.String()
	case width > 64, v.BitLen() > 32, width == 16 && has("type", "checksum", "csum", "proto"):
		return fmt.Sprintf("0x%0*x", (width+3)/4, v.Big())
	}
	return strconv.FormatUint(v.Uint64(), 10)
}
