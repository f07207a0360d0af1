package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// entries times audit, derive and check on large tables, reading the file included.
// A "drifted" table has one entry that breaks the contract and leaks.
func (b *bench) entries() error {
	const (
		strayRoute = "table_add ipv4_lpm ipv4_forward 192.168.7.7/32 => 0 12\n"
		strayRule  = "table_add acl forward 0&&&0 0&&&0 0&&&0 0&&&0 0&&&0 => 12 1000000\n"
	)
	header("entries", "command", "exit", "time", "memory")
	for _, c := range []struct{ name, program, commands string }{
		{"10,000 routes", "examples/congestion", routes(10_000)},
		{"100,000 routes", "examples/congestion", routes(100_000)},
		{"100,000 routes, drifted", "examples/congestion", routes(100_000) + strayRoute},
		{"10,000 ACL entries", "testdata/acl", rules(10_000)},
		{"10,000 ACL entries, drifted", "testdata/acl", rules(10_000) + strayRule},
	} {
		file := filepath.Join(b.work, "entries.txt")
		if err := os.WriteFile(file, []byte(c.commands), 0o600); err != nil {
			return err
		}
		for _, command := range []string{"audit", "derive", "check"} {
			args := []string{command, b.path(c.program, "main"+dumpSuffix), "--entries", file}
			if command != "derive" {
				args = append(args, "--policy", b.path(c.program, "policy.ifc"))
			}
			m, err := b.p4ifc(3, args...)
			if err != nil {
				return err
			}
			row(c.name, command, strconv.Itoa(m.exit), m.time(), m.memory())
		}
	}
	return nil
}

func prefixMask(length int) uint32 { return ^uint32(0) << (32 - length) }

// routes returns n random prefixes, each with a next hop of its own, that keep the
// contract of the congestion example.
func routes(n int) string {
	var text strings.Builder
	random, seen := rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	for len(seen) < n {
		top, port, length := uint32(192), 1+random.IntN(9), 16+random.IntN(15)
		if random.IntN(2) == 0 {
			top, port = 10, 10+random.IntN(11)
		}
		if prefix := fmt.Sprint((top<<24|random.Uint32()>>8)&prefixMask(length), "/", length); !seen[prefix] {
			seen[prefix] = true
			fmt.Fprintf(&text, "table_add ipv4_lpm ipv4_forward %s => %d %d\n", prefix, random.Uint32(), port)
		}
	}
	return text.String()
}

// rules returns n five-field ternary entries. A fifth of them send any destination
// outside, and keep the contract only because the one before shadows them for the inside.
func rules(n int) string {
	var text strings.Builder
	random := rand.New(rand.NewPCG(3, 4))
	field := func(bits int, lengths ...int) string {
		mask := prefixMask(lengths[random.IntN(len(lengths))]) >> (32 - bits)
		return fmt.Sprint(random.Uint32()&mask, "&&&", mask)
	}
	for i := 0; i < n; i++ {
		src, rest := field(32, 8, 16, 24, 32), field(8, 0, 8)+" "+field(16, 0, 0, 6, 16)+" "+field(16, 0, 16, 16)
		add := func(dst string, port int) {
			fmt.Fprintf(&text, "table_add acl forward %s %s %s => %d %d\n", src, dst, rest, port, i+1)
		}
		if i%5 != 0 {
			add(field(32, 0, 16, 24, 32), 1+random.IntN(9))
			continue
		}
		add("192.168.0.0&&&255.255.0.0", 1)
		i++
		add("0&&&0", 10+random.IntN(11))
	}
	return text.String()
}
