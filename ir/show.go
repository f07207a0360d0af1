package ir

import (
	"fmt"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Show returns v as people write a field of that name: an address as an address. P4 has
// no type for one, so it goes by the name and the width. A policy can read the result.
func (v Value) Show(name string) string {
	owner, last := "", name
	if dot := strings.LastIndexByte(name, '.'); dot >= 0 {
		owner, last = name[:dot], name[dot+1:]
	}
	switch width := v.Width(); {
	case width == 48 && namesAddress(last):
		return net.HardwareAddr(v.Bytes()).String()
	case width == 128 && namesAddress(last), width == 32 && namesIPv4Address(owner, last):
		addr, _ := netip.AddrFromSlice(v.Bytes())
		return addr.String()
	case width > 64, v.BitLen() > 32, width == 16 && hexName.MatchString(last):
		return fmt.Sprintf("0x%0*x", (width+3)/4, v.Big())
	}
	return strconv.FormatUint(v.Uint64(), 10)
}

// ShowSigned writes v, read in two's complement, in decimal.
func (v Value) ShowSigned() string {
	if v.Width() == 0 || v.BitLen() < v.Width() {
		return v.Big().String()
	}
	return "-" + Sub.Apply(Zero(v.Width()), v).Big().String()
}

var (
	hexName = regexp.MustCompile(`(?i)type|checksum|csum|proto`)
	// nameWord matches each word of a name in snake case or in camel case, without its digits.
	nameWord = regexp.MustCompile(`IPv|[A-Z]?[a-z]+|[A-Z]+`)
	// addressWord matches the words that mean an address: dstaddr, smac, ipv4, ARP's spa.
	addressWord = regexp.MustCompile(`^(\w*addr(ess)?|(s|d|src|dst|dest|v|my)?(mac|ipv?)|[st][ph]a|[sd]a)$`)
	// endWord matches those that name only an end of a flow, which may have a count as well as an address.
	endWord = regexp.MustCompile(`^(src|dst|source|dest|destination)$`)
	// neutralWord matches those that say which address it is.
	neutralWord = regexp.MustCompile(`^(new|old|orig|inner|outer|in|out|v|eth|ethernet|hw)$`)
	ipOwner     = regexp.MustCompile(`(?i)(^|[._])(ip|arp)`)
)

func wordsOf(name string) []string {
	words := nameWord.FindAllString(name, -1)
	for i, word := range words {
		words[i] = strings.ToLower(word)
	}
	return slices.DeleteFunc(words, neutralWord.MatchString)
}

// namesAddress goes by the last word, which says what a thing is: src_count is a count.
func namesAddress(name string) bool {
	words := wordsOf(name)
	return len(words) > 0 && (addressWord.MatchString(words[len(words)-1]) || endWord.MatchString(words[len(words)-1]))
}

// namesIPv4Address asks for more than "src" of a field, since most numbers of 32 bits are no
// address. A key or a parameter has no owner to tell, so for those just "src" will do.
func namesIPv4Address(owner, name string) bool {
	words := wordsOf(name)
	isOfIP := ipOwner.MatchString(owner) || owner == "" && len(words) == 1
	return namesAddress(name) && (isOfIP || slices.ContainsFunc(words, addressWord.MatchString))
}
