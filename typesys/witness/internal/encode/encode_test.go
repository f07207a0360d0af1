package encode_test

import (
	"fmt"
	"testing"

	"github.com/p4ifc/p4ifc/internal/limits"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// These tests hold one run of the encoding against the interpreter. What it makes of two runs, of
// tables and of state is tested through verdicts: see testdata/rules.

// plain is the environment of programs that leave nothing open. Any other question to it panics.
type plain struct {
	encode.Environment
	enc *encode.Encoding
}

func (p *plain) Length() *term.Term                   { return p.enc.B.Var(8) }
func (p *plain) Admits(*ir.Extract) bool              { return true }
func (p *plain) Starts(*encode.Frame)                 {}
func (p *plain) Ends(*encode.Frame)                   {}
func (p *plain) MoreLaps(f *encode.Frame, _ *ir.Loop) { f.RuleOut() }

func (p *plain) Hash(f *encode.Frame, x *ir.Hash, data encode.BitString) *term.Term {
	return f.Sum(x.Algorithm, data)
}

// packets have the header h, whose fields pick lengths and branches, and then from none to eight more bytes.
var packets = []string{"", "ff", "00000000", "81080102 aa", "ff10ffff aabbcc", "7f000305 aabbccdd", "80080203 0102030405", "c3100101 f1f2f3f4f5f6f7f8"}

func TestOneRunAgreesWithTheInterpreter(t *testing.T) {
	for name, code := range map[string]string{
		"operators":             "x = (s + p) * a ^ ^b; y = s / a - s % b; z = sar(s, a) | s << b & s >> a; i = s < p; j = in(p, 8, span(9, 16))",
		"a write under a guard": "x = 1; if p == 8 { x = 2; y = x; if a == 1 { x = 3 } } else { z = x }; u = cat(x, mux(s[0:0], y, z))",
		"breaks":                "L: { M: { if p == 8 { x = 1; break L }; if p == 16 { x = 2; break M }; y = 3 }; z = x + 4 }; a = z",
		"headers":               "\nparse: take(h); take(g); if p == 16 { take(k) }",
		"a varbit":              "\nparse: take(h); take(v, p); take(g)",
		"skipped bytes":         "x = length(); i = has(a); j = has(0)\nparse: take(h); advance(a); take(g)",
		"a lookahead":           "x = peek(0); y = peek(5); u = peek(3); i = peek(15)",
		"a loop":                "\nparse: take(h); for { if !has(2) { break }; extract(g); x = x + c; if d == 4 { continue }; y = y + 1 }",
		"a rewind":              "if p == 8 { rewind() }; u = peek(0); x = length()",
		"a repack":              "a = 7; k = s[0:0]; e = 9; repack(); u = peek(0); x = length()",
		"a repack of a varbit":  "g = 1; c = 5; repack(); u = peek(24); x = length()\nparse: take(h); take(v, p)",
		"a repack on one path":  "if p == 8 { h = 0; repack() }; u = peek(0); x = length()",
		"a repack of nested headers": "c = 1; h = b[0:0]; repack(); u = peek(16); x = length()\n" +
			"parse: take(h); if h && p != 0 && has(2) { extract(g); if p == 16 && has(2) { extract(k) } }",
		"CRC-16":             "u = cat(crc16(s, p, a), crc16(top(cat(s, a), p), b[3:0]))",
		"CRC-32":             "u = cat(crc32(s), crc32(top(cat(s, a), p)))",
		"checksums":          "u = cat(cat(csum16(s, a, b, s, s), csum16(top(s, 0))), xor16(top(cat(s, b), p), a, s))",
		"the identity":       "u = identity(s, top(cat(a, b), p))",
		"a long identity":    "u = identity(s, s, p, p, a, a, b, top(cat(b, s), p))",
		"a length too large": "u = identity(top(s, p), b)",
	} {
		t.Run(name, func(t *testing.T) {
			e, k := oneRun(t, code)
			for _, digits := range packets {
				compare(t, e, k, irtest.Hex(digits))
			}
		})
	}
}

// oneRun encodes the parse and the ingress of a case of package rules.
func oneRun(t *testing.T, code string) (*encode.Encoding, *encode.Packet) {
	t.Helper()
	c := rules.Parse(t, "secure:\n\t"+code)
	q := &encode.Question{Problem: c.Problem, Output: c.Policy.Outputs[0], Suspects: ir.True, Limits: (*limits.Limits)(nil).OrDefault(), Gates: 1_000_000}
	q.Prepare()
	env := &plain{}
	env.enc = encode.New(q, encode.Bounds{Runs: 1, Repeats: 1, Passes: 2, Laps: 5}, env)
	k, err := env.enc.Arrive(t.Context(), &encode.Split{})
	if err != nil {
		t.Fatal(err)
	}
	if err := k.Run(t.Context(), k.Passes[0].Children[0]); err != nil {
		t.Fatal(err)
	}
	return env.enc, k
}

func TestWhetherEveryCopyHasAByte(t *testing.T) {
	for _, tc := range []struct {
		code   string
		length int
		want   bool
	}{
		{"send()", 0, false},
		{"send()", 1, true},
		{"send()", 4, true},
		{"h = 0; send(); h = 1; send()", 4, false},
		{"if h { send() }", 0, true},
	} {
		e, k := oneRun(t, tc.code)
		if got, err := e.Satisfy(t.Context(), e.B.Is(k.Wire[0].Length, tc.length), k.SendsBytes()); got != tc.want || err != nil {
			t.Errorf("%s, for a packet of %d bytes: got %v (%v)", tc.code, tc.length, got, err)
		}
	}
}

// compare shows that with some bytes on the wire there is a run, and that it ends with the interpreter's slots.
func compare(t *testing.T, e *encode.Encoding, k *encode.Packet, data []byte) {
	t.Helper()
	outcomes, err := interp.Tracing(e.Program).Replay(&interp.Run{Installed: &entries.Installed{}, Packets: []interp.Packet{{Data: data}}})
	if err != nil {
		t.Fatal(err)
	}
	b, wire := e.B, k.Wire[0]
	arrives := b.Is(wire.Length, len(data))
	for i, octet := range data {
		arrives = b.And(arrives, b.Is(wire.At(encode.At(b, i)), int(octet)))
	}
	if found, err := e.Satisfy(t.Context(), arrives); !found {
		t.Fatalf("packet %x has no run (%v)", data, err)
	}
	for _, slot := range e.Program.Slots {
		got, want := k.Passes[1].Frames[0].Latest(slot), outcomes[0].Sent[0].Slots[slot.ID].Resize(slot.Bits)
		if found, err := e.Satisfy(t.Context(), arrives, b.Ne(got, b.Const(want))); found || err != nil {
			t.Errorf("with packet %x, %s can be %v, want %v (%v)", data, slot.Name, e.Solver.Value(got), want, err)
		}
	}
}

func TestCoversTestsEveryBitOfEveryKey(t *testing.T) {
	b := term.NewBuilder()
	value, mask := ir.Uint(20, 0x90a51), ir.Uint(20, 0xd00f3)
	entry := &ir.Entry{Matches: []ir.Match{ir.Between(ir.Uint(4, 3), ir.Uint(4, 9)), ir.Masked(value, mask), ir.Exactly(ir.Uint(1, 1))}}
	for first := range uint64(16) {
		for flipped := range 21 {
			for last := range uint64(2) {
				key := []ir.Value{ir.Uint(4, first), ir.Xor.Apply(value, ir.Uint(20, 1<<flipped)), ir.Uint(1, last)}
				if got := encode.Covers(b, entry, encode.Constants(b, key)); got != b.Const(ir.Bool(entry.Covers(key))) {
					t.Errorf("wrong about the key %v", key)
				}
			}
		}
	}
}

func TestWithinKeepsMembersAndGivesNothingElse(t *testing.T) {
	b := term.NewBuilder()
	set := ir.Set{ir.Between(ir.Uint(4, 9), ir.Uint(4, 2)), ir.Between(ir.Uint(4, 5), ir.Uint(4, 7))} // the first range is empty
	for n := range uint64(16) {
		v := ir.Uint(4, n)
		if got, _ := encode.Within(b, b.Const(v), set).Const(); !set.Contains(got) || set.Contains(v) && got != v {
			t.Errorf("%v becomes %v", v, got)
		}
	}
}

func TestSelectorCanNumberEveryOption(t *testing.T) {
	var got []int
	for options := range 10 {
		got = append(got, encode.SelectorBits(options))
	}
	if want := "[1 1 1 2 2 3 3 3 3 4]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}
