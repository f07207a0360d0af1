package policy_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// A fault is a policy with "§" at the position of its message, and the end of that message.
type fault struct{ text, want string }

func (f fault) split() (text string, pos source.Pos) {
	text = strings.Replace(f.text, "§", "", 1)
	return text, source.At("p.ifc", text, strings.Index(f.text, "§"))
}

var faults = []fault{
	// Tokens and syntax.
	{"/* é */ §/* open", "this comment is never closed"},
	{"input {\n\thdr.ip.ttl §@ high; }", "unexpected character '@'"},
	{"§# comment", "several files are given with --policy"},
	{`table §"acl {}`, "never closed, or has a bad escape"},
	{"§inptu {}", `expected a declaration, found "inptu"; did you mean "input"?`},
	{"input §{ payload : high;", `this "{" is never closed`},
	{"input { payload : high §}", `expected ";", found "}"`},
	{"input { §: high; }", `expected a field, found ":"`},
	{"assume§", "expected a field or a value, found the end of the file"},
	{"§output when true {}", "an output needs a name, as in: output outside { ... }"},
	{"assume hdr.ip.ttl §= 1;", `expected "==", found "="`},
	{"assume hdr.ip.ttl == 1§..2;", `".." makes a set, which is tested with "in"`},
	{"assume hdr.ip.ttl in 1 §| 2;", "several values are written {a, b}"},
	{"assume §hdr.ip.isvalid();", "the only calls are old(FIELD), HEADER.isValid() and packet.bits(OFFSET, WIDTH)"},
	{"table acl { otherwise -> set(port §= 1); }", "write port in VALUE"},
	{"table acl { otherwise -> skip§; }", `expected "(", found ";"`},

	// Registers, nevers and declassifications.
	{"register keys§;", `expected "in" or ":", found ";"`},
	{"register keys in §16;", "16 is too wide for a cell of Ingress.keys, which has 4 bits"},
	{"register keys in 0; register §keys in 1;", "already has start values, at p.ifc:1:1"},
	{"§never from true to true;", "a never needs a name, as in: never gets_in from ... to ...;"},
	{"never n from true§;", `expected "to", found ";"`},
	{"output n {} never §n from true to true;", "is already the name of an output, a never or a reach, at p.ifc:1:1"},
	{"§reach from true to true;", "a reach needs a name, as in: reach gets_in from ... to ...;"},
	{`output outside {} accept §outsid "known";`, `no output, never or reach named outsid; did you mean "outside"?`},
	{`output o {} accept o "known"; accept §o "again";`, "o is already accepted, at p.ifc:1:13"},
	{"output o {} accept o §;", `expected a reason in quotes, found ";", as in: accept o "not fixed yet";`},
	{`output o {} accept o §" ";`, `as in: accept o "not fixed yet";`},
	{"observe §keys : low;", `expected "register", found "keys"`},
	{"observe register keys, §keys : low;", "is already observed at low, at p.ifc:1:18"},
	{"table keyless { otherwise -> hit §skip(); }", "has no keys, so it never hits"},
	{"declassify §payload after set : low;", "payload is not a field of a header or of the metadata"},
	{"declassify §hdr.options after set : low;", "is a varbit, which cannot be declassified"},
	{"declassify §hdr.ip[1:0] after set : low;", "name one, such as hdr.ip.dst"},
	{"declassify hdr.ip.ttl after §stats : low;", "it could be Ingress.stats or Egress.stats"},
	{"declassify hdr.ip.ttl after §rounds : low;", "so name the caller"},
	{"declassify hdr.ip.ttl, §hdr.ip.ttl[0:0] after set : low;", "is already declassified after Ingress.set, at p.ifc:1:12"},

	// Values and sets.
	{"const A = §0x;", `"0x" is not a number`},
	{"const A = §0w0;", "a width is from 1 to 16384 bits"},
	{"const A = §8w256;", "8w256 does not fit in its own 8 bits"},
	{"const A = §10.0.0.256;", "is not an IPv4, IPv6 or MAC address"},
	{"const A = §10.0.0/8;", "is not an IPv4, IPv6 or MAC address"},
	{"const A = §00:11:22:33:44;", "is not an IPv4, IPv6 or MAC address"},
	{"const A = §{};", "this set is empty"},
	{"assume hdr.ip.ttl == §256;", "256 is too wide for hdr.ip.ttl, which has 8 bits"},
	{"assume hdr.ip.ttl == §16w1;", "16w1 is too wide for hdr.ip.ttl, which has 8 bits"},
	{"assume hdr.ip.ttl in 0..§256;", "256 is too wide for hdr.ip.ttl, which has 8 bits"},
	{"assume hdr.ip.ttl in 1 &&& §0x100;", "0x100 is too wide for hdr.ip.ttl, which has 8 bits"},
	{"assume hdr.ip.ttl == §-1;", "-1 is negative, but hdr.ip.ttl is unsigned"},
	{"assume hdr.ip.delta == §-129;", "-129 is too wide for hdr.ip.delta, which has 8 bits"},
	{"assume hdr.ip.delta < §128;", "which is an int<8>"},
	{"assume hdr.ip.delta in -1..§128;", "which is an int<8>"},
	{"const NEAR = §-3..3; assume hdr.ip.delta in NEAR && hdr.ip.ttl in NEAR;", "is unsigned"},
	{"assume hdr.ip.ttl in §9..1;", "the range 9..1 is empty: write the lower end first"},
	{"assume hdr.ip.dst in §10.1.0.0/8;", "has bits set after its first 8; did you mean 10.0.0.0/8?"},
	{"assume hdr.ip.dst in 10.0.0.0/§33;", "the length of this prefix is from 0 to 32"},
	{"assume hdr.ip.dst in §8w0/4;", "is a prefix of 8 bits, but hdr.ip.dst has 32 bits"},
	{"assume hdr.ip.six in §10.0.0.0/8;", "is an IPv4 address, of 32 bits, but hdr.ip.six has 128 bits"},
	{"assume hdr.ip.dst == §10.0.0.0/8;", `10.0.0.0/8 is a set, not one value; test it with "in"`},
	{"const A = 1..2; assume hdr.ip.ttl == §A;", `A is a set, not one value; test it with "in"`},
	{"const INSIDE = 1; const B = §INSDIE;", `unknown constant "INSDIE"; did you mean "INSIDE"?`},
	{"const A = B; const B = {1, §A};", "constant A is defined in terms of itself"},
	{"const A = 1; const §A = 1;", "constant A is already declared, at p.ifc:1:7"},

	// Expressions.
	{"assume §hdr.ip.ttl;", "hdr.ip.ttl is a number, not a condition; compare it with something"},
	{"assume §1 < hdr.ip.ttl < 9;", "1 < hdr.ip.ttl is a condition, not a number"},
	{"assume hdr.ip.ttl §== hdr.ip.delta;", "is signed; cast one of them"},
	{"assume hdr.ip.ttl §+ hdr.ip.dst == 0;", "hdr.ip.ttl has 8 bits, and hdr.ip.dst has 32 bits; cast one of them"},
	{"assume hdr.ip.ttl §/ 0 == 0;", "division by zero"},
	{"assume hdr.ip.delta §/ 2 == 0;", "cannot divide signed values"},
	{"assume hdr.ip.ttl §|+| 1 == 0;", "cast to a wider type instead"},
	{"assume hdr.ip.ttl & ~§1 == 0;", "1 needs a width here, as in 8w1"},
	{"assume hdr.ip.ttl[§8:0] == 0;", "a bit of hdr.ip.ttl is from 0 to 7"},
	{"assume hdr.ip.ttl[§0:3] == 0;", "a slice names its high bit first: [3:0]"},
	{"assume packet.bits(0, §0) == 0;", "the width is from 1 to 524288"},
	{"assume §payload == 0;", "payload is not a value; packet.bits(OFFSET, WIDTH) is"},
	{"assume §hdr.ip == 0;", "hdr.ip is not one field; name one, such as hdr.ip.dst"},
	{"assume §hdr.stack.isValid();", "hdr.stack is not a header; did you mean \"hdr.stack[0]\"?"},
	{"assume §hdr.options.x == 0;", "packet.bits(OFFSET, WIDTH) names a part"},

	// Labels.
	{"input { payload : §hihg; }", `unknown label "hihg"; did you mean "high"?`},
	{"labels { a < b; } input { payload : §high; }", `unknown label "high"; the labels are a, b`},
	{"§labels { a < b; a < c; }", "the labels form no lattice: b and c have no least upper bound"},
	{"§labels { a < b < a; }", "a < b is part of a cycle"},
	{"§labels { }", "no label is declared"},

	// Fields.
	{"input { §h.ip.tll : high; }", `unknown field "h.ip.tll"; did you mean "hdr.ip.ttl"?`},
	{"input { §ip.ttl : high; }", `did you mean "hdr.ip.ttl"?`},
	{"input { §hdr.stack[3] : high; }", `unknown field "hdr.stack[3]"; did you mean "hdr.stack[0]"?`},
	{"input { §sm.enq_depth : high; }", `did you mean "standard_metadata.enq_qdepth"?`},
	{"input { §meta.colour : high; }", "the program's own metadata, which is not on the wire"},
	{"input { §hdr.ip.isValid() : high; }", "is not a field, and cannot have a label"},
	{"input { §hdr.ip[3:0] : high; }", "such as hdr.ip.dst"},
	{"input { §payload[3:0] : high; }", "packet.bits(OFFSET, WIDTH) names a part"},
	{"input { §hdr.added.x : high; }", "never extracts hdr.added.x; name the bits with packet.bits(OFFSET, WIDTH)"},
	{"release §hdr.added.isValid();", "never extracts hdr.added; name the bits with packet.bits(OFFSET, WIDTH)"},
	{"input { §hdr.peeked : high; }", "to hdr.peeked.x (at test.p4:7), " + missed},
	{"input { §hdr : high; }", missed},
	{"input { §hdr.mixed.x : high; }", missed},
	{"input when §hdr.peeked.x == 1 {}", missed},
	{"input { §sm.mcast_grp : high; }", "with an arriving packet; it supplies ingress_port, enq_qdepth"},
	{"assume §sm.egress_spec == 1;", "it supplies ingress_port, enq_qdepth"},
	{"input { §sm.packet_length : high; }", "the length of a packet is always public, and cannot have a label"},
	{"output o { §hdr.stripped : high; }", "never emits hdr.stripped, so it is in no packet that leaves"},
	{"output o when §hdr.stripped.x == 1 {}", "so it is in no packet that leaves"},
	{"output o { §sm.mcast_grp : high; }", `so an output cannot label it; "when" can test it`},
	{"output o { §sm.egress_port : high; }", `the port has the label of "packet", which is low here`},
	{"output o {}\noutput §o {}", "output o is already declared, at p.ifc:1:1"},

	// Contracts.
	{"table §acll {}", `the program has no table "acll"; did you mean "Ingress.acl"?`},
	{"table §stats {}", `table "stats" is ambiguous: it could be Ingress.stats or Egress.stats`},
	{"table §tbl_act {}", "it has Ingress.stats, Egress.stats, Ingress.keyless, Ingress.acl"},
	{"table §ports {}", "is a parser value set, which has no actions for a contract to bound"},
	{"table acl {} table §Ingress.acl {}", "table Ingress.acl already has a contract, at p.ifc:1:1"},
	{"table acl { otherwise -> §skp(); }", `table Ingress.acl has no action "skp"; did you mean "Ingress.skip"?`},
	{"table acl { otherwise -> set(§prt); }", `action Ingress.set has no parameter "prt"; did you mean "port"?`},
	{"table acl { otherwise -> skip(§port); }", `unknown parameter "port": action Ingress.skip has none`},
	{"table acl { otherwise -> set(port, §port); }", "parameter port is named twice"},
	{"table acl { otherwise -> set(port in §512); }", "512 is too wide for port, which has 9 bits"},
	{"table acl { §otherwize -> skip(); }", `is not a key of table Ingress.acl; did you mean "otherwise"?`},
	{"table acl { §x == 1 -> skip(); }", "it could be hdr.u.a.x or hdr.u.b.x or h.stack[0].x or stack[1].x"},
	{"table Ingress.stats { §packet.bits(0, 1) -> skip(); }", "is not a key of table Ingress.stats; its keys are hdr.first.tag"},
	{"table acl { §hdr.ip.mac[24:0] == 1 -> skip(); }", `did you mean "hdr.ip.dst"?`},
	{"table keyless { §a == 1 -> skip(); }", `has no keys for a guard to test; write "otherwise"`},
	{"const to = 1; table acl { §to == 1 -> skip(); }", "rename the constant"},
	{"extern §encryp {}", `did you mean "Ingress.cipher.encrypt"?`},
	{"extern encrypt {} extern §cipher.encrypt {}", "already has a contract, at p.ifc:1:1"},
	{"extern encrypt { §plane == 1 -> (); }", `is not a parameter of Ingress.cipher.encrypt; did you mean "plain"?`},
	{"extern encrypt { §return == 1 -> (); }", "does not read return, so a guard cannot test it"},
	{"extern encrypt { §state == 1 -> (); }", "state is not one value in the call of Ingress.cipher.encrypt (at test.p4:20)"},
	{"extern encrypt { otherwise -> (§plain : low); }", "does not write plain; a guard can test it"},
	{"extern encrypt { otherwise -> (§state in 1); }", "(at test.p4:20)"},
	{"extern encrypt { otherwise -> (return, §return); }", "is given two types in the call of Ingress.cipher.encrypt (at test.p4:20)"},
	{"extern encrypt { otherwise -> (return in §16); }", "16 is too wide for return, which has 4 bits"},
	{"register §kys : high;", `did you mean "Ingress.keys"?`},
	{"register keys : high; register §keys : low;", "already has a label, at p.ifc:1:1"},
	{"multicast §65536 -> 1;", "65536 is too wide for a multicast group, which has 16 bits"},
	{"clone 1 -> {1, §512};", "512 is too wide for a port, which has 9 bits"},
}

const missed = "and the name would miss those bits; name them with packet.bits(OFFSET, WIDTH)"

func TestErrors(t *testing.T) {
	p := newProgram()
	for _, f := range faults {
		text, pos := f.split()
		pol, err := policy.Parse(p.Program, "p.ifc", text)
		got, ok := errors.AsType[*source.Error](err)
		if !ok || pol != nil || got.Pos != pos || !strings.HasSuffix(got.Msg, f.want) {
			t.Errorf("%s\n got %v\nwant %s: ...%s", text, err, pos, f.want)
		}
	}
}

func TestWarnings(t *testing.T) {
	p := newProgram()
	for _, f := range []fault{
		{"§input {}", "this input labels nothing"},
		{"§register keys in 1;", "so every cell must be written before the first packet"},
		{"input { §hdr.copied.x : high; }", "copies there from another field (at test.p4:7)"},
		{"output o { §hdr.ip : high;\npacket : low; }", `this label has no effect: "packet" on line 2 overrides it`},
		{"assume hdr.ip.ttl in §3 &&& 1;", "3 &&& 1 has bits outside its mask, which do not count"},
		{"§extern encrypt {}", "the contract of encrypt has no rows, so it allows anything"},
		{"multicast 1 -> 1; §clone 1 -> 1;", "the program never uses a clone session"},
	} {
		text, pos := f.split()
		if got := p.parse(t, text).Warnings; len(got) != 1 || got[0].Pos != pos || !strings.HasSuffix(got[0].Msg, f.want) {
			t.Errorf("%s\n got %v\nwant %s: ...%s", text, got, pos, f.want)
		}
	}
}

// numbered repeats format, whose arguments are the count so far and the one after.
func numbered(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i, i+1)
	}
	return b.String()
}

func TestLimits(t *testing.T) {
	p := newProgram()
	for name, text := range map[string]string{
		"parentheses": "assume " + strings.Repeat("(", 1e5),
		"negations":   "assume " + strings.Repeat("!", 1e5),
		"sums":        "assume 1" + strings.Repeat("+1", 1e5),
		"slices":      "assume hdr.ip.ttl" + strings.Repeat("[0:0]", 1e5),
		"constants":   numbered(1000, "const C%d = C%d;") + "const C1000 = 1;",
		"backwards":   "const C0 = 1;" + numbered(1000, "const C%[2]d = C%[1]d;"),
		"labels":      "labels {" + numbered(1000, "l%d < l%d;") + "}",
		"number":      "const A = " + strings.Repeat("9", 1e5),
		"path":        "assume a" + strings.Repeat(".a", 1e5),
		"product":     "assume (1 << 16000) * (1 << 16000) == 0;",
	} {
		if _, err := policy.Parse(p.Program, "p.ifc", text); err == nil || !strings.Contains(err.Error(), "than the limit of") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	doubling := "const C0 = 1;" + numbered(100, "const C%[2]d = {C%[1]d, C%[1]d};") + "multicast C100 -> 1;"
	if ids := p.parse(t, doubling).Replication[0].IDs; len(ids) != 1 {
		t.Errorf("a constant that is named again and again gives %d items", len(ids))
	}
	p.parse(t, "assume true"+strings.Repeat(" || hdr.ip.ttl == 1", 2000)+";")
}

func FuzzParse(f *testing.F) {
	for _, fault := range faults {
		text, _ := fault.split()
		f.Add(text)
	}
	for _, c := range conditions {
		f.Add("assume " + c.cond + ";")
	}
	f.Add(contracts)
	p := newProgram()
	f.Fuzz(func(t *testing.T, text string) {
		pol, err := policy.Parse(p.Program, "p.ifc", text)
		if err == nil {
			checkWellFormed(t, pol)
		} else if got, ok := errors.AsType[*source.Error](err); !ok || got.Pos.File != "p.ifc" {
			t.Fatalf("an error without a position: %v", err)
		}
	})
}
