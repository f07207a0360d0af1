package claim_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// pairOfRuns is a case of package rules, and two runs of it.
type pairOfRuns struct {
	rules.Case
	runs [2]*interp.Run
}

// newPair takes the packets of each run in hexadecimal, parted by commas.
func newPair(t *testing.T, code string, packets ...string) *pairOfRuns {
	t.Helper()
	p := &pairOfRuns{Case: rules.Parse(t, "leak:\n\t"+code)}
	for i := range p.runs {
		p.runs[i] = &interp.Run{Installed: &entries.Installed{}}
		for digits := range strings.SplitSeq(packets[i], ",") {
			p.runs[i].Packets = append(p.runs[i].Packets, interp.Packet{Data: irtest.Hex(digits)})
		}
	}
	return p
}

func (p *pairOfRuns) expect(t *testing.T, want string) {
	t.Helper()
	c := claim.Claim{Program: p.Program, Policy: p.Policy, Installed: p.Installed}
	r, err := c.Refute(p.Policy.Outputs[0], p.runs)
	got := fmt.Sprint(err)
	if err == nil {
		got = fmt.Sprintf("%d: %v -> %v", r.Packet, r.Sources, r.Sinks)
	}
	if !strings.HasPrefix(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// The packets of the runs, where only the field s differs.
const (
	first  = "01020304 05060708"
	second = "02020304 05060708"
)

func TestWhatTheObserverSees(t *testing.T) {
	const (
		sameView = "the observer sees the same"
		leaksTo  = "0: [hdr.h.s] -> "
	)
	for _, tc := range []struct{ name, code, want string }{
		{"a field and the payload", "a = s; advance(s - 1); send(6)", leaksTo + "[hdr.h.a payload]"},
		{"a field that only the second copy has", "g = s[1:1]", leaksTo + "[length hdr.g.c hdr.g.d]"},
		{"a copy that is cut inside its headers", "send(s + 1)", leaksTo + "[length hdr.h.a]"},
		{"a length alone, with the port hidden", "port = s; send(s + 4)\noutput: packet : high; hdr.h.a : low;", sameView},
		{"the port alone", "port = s\noutput: hdr, payload : high;", leaksTo + "[port]"},
		{"no port where it is hidden", "port = s; a = s\noutput: packet : high; hdr.h.a : low;", leaksTo + "[hdr.h.a]"},
		{"no length where it is hidden", "a = s; send(s + 4)\noutput: packet : high; hdr.h.a : low;", leaksTo + "[hdr.h.a]"},
		{"equal fields at other offsets", "g = s[0:0]; k = 1; e = 1; f = 1\noutput: packet : high; hdr.k.e : low;", leaksTo + "[hdr.k.e]"},
		{"the copy that has no twin", "port = 1; send(); port = 2; a = s; send()", leaksTo + "[hdr.h.a]"},
		{"each copy has one twin at most", "send(); a = mux(s == 1, a, 9); send()", leaksTo + "[hdr.h.a]"},
		{"a stop that both runs make", "a = s; send(); abort()", leaksTo + "[hdr.h.a]"},
		{"a stop, for the observer of a register", "r[0] = 1; if s == 1 { abort() }\npolicy: observe register r : low;", leaksTo + "[abort]"},
		{"one value in two cells", "big[s] = 1\npolicy: observe register big : low;", leaksTo + "[register big]"},
		{"a register that is hidden", "r[0] = s; if s == 1 { abort() }\npolicy: observe register r : high;", sameView},
		{"a cipher whose result is still secret", "encrypt: { a = s }\npolicy: declassify hdr.h.a after encrypt : high;", "0: [hdr.h.s] -> [hdr.h.a]"},
		{"a cipher beside a leak", "encrypt: { a = s }; b = s\npolicy: declassify hdr.h.a after encrypt : low;", leaksTo + "[hdr.h.b]"},
		{"a cipher that only the second run calls", "if s == 2 { encrypt: { a = 9 } }\npolicy: declassify hdr.h.a after encrypt : low;", leaksTo + "[hdr.h.a]"},
	} {
		t.Run(tc.name, func(t *testing.T) { newPair(t, tc.code, first, second).expect(t, tc.want) })
	}
}

func TestWhatTwoRunsMustShare(t *testing.T) {
	const leaks = "0: [hdr.h.s] -> [hdr.h.a]"
	set := func(p *pairOfRuns) []ir.Invocation {
		return []ir.Invocation{{Action: p.Program.Tables[0].Actions[1], Args: []ir.Value{ir.Uint(8, 1)}}}
	}
	inBoth := func(change func(*pairOfRuns, *entries.Table)) func(*pairOfRuns) {
		return func(p *pairOfRuns) {
			for _, run := range p.runs {
				change(p, run.Installed.Edit(p.Program.Tables[0]))
			}
		}
	}
	entry := func(p *pairOfRuns, contents *entries.Table) {
		contents.Entries = []ir.Entry{{Matches: slices.Repeat([]ir.Match{ir.Any(8)}, len(p.Program.Tables[0].Keys)), Members: set(p)}}
	}
	asDefault := func(p *pairOfRuns, contents *entries.Table) { contents.Default = set(p) }
	inSecond := func(change func(*ir.Entry)) func(*pairOfRuns) {
		return func(p *pairOfRuns) {
			inBoth(entry)(p)
			change(&p.runs[1].Installed.Edit(p.Program.Tables[0]).Entries[0])
		}
	}
	cell := func(run, index int, value uint64) func(*pairOfRuns) {
		return func(p *pairOfRuns) {
			p.runs[run].Installed.Registers = map[*ir.Register]map[int]ir.Value{p.Program.Registers[0]: {index: ir.Uint(8, value)}}
		}
	}
	const differ = "table acl: the two switches differ"
	for _, tc := range []struct {
		name, code string
		setUp      func(*pairOfRuns)
		want       string
	}{
		{"nothing installed at all", "", func(p *pairOfRuns) { p.runs[0].Installed, p.runs[1].Installed = nil, nil }, leaks},
		{"the number of packets", "", func(p *pairOfRuns) { p.runs[1].Packets = append(p.runs[1].Packets, interp.Packet{}) }, "the runs have different numbers"},
		{"a run that cannot be replayed", "if s == 2 { x = fn(p) }", func(*pairOfRuns) {}, "run 2: "},
		{"the schedule", "", func(p *pairOfRuns) { p.runs[1].Packets[0].Schedule.Delays = []interp.Delay{{Round: 1}} }, "packet 1: the schedules"},
		{"an input that is supplied early", "", func(p *pairOfRuns) { p.runs[1].Early = map[*ir.Input]bool{p.Program.InPort: true} }, "run 2 must supply"},
		{"the size of a bucket", "x = meter(0, 1)", func(p *pairOfRuns) { p.runs[1].Installed.Buckets = map[*ir.Meter]int{p.Program.Meters[0]: 1} }, "the meters"},
		{"the excess of a bucket", "x = meter(0, 1)", func(p *pairOfRuns) { p.runs[1].Installed.Excess = map[*ir.Meter]int{p.Program.Meters[0]: 1} }, "the meters"},
		{"a cell of the first run", "x = r[0]", cell(0, 1, 7), "register r is not secret"},
		{"a cell that is listed as 0", "x = r[0]", cell(1, 1, 0), leaks},
		{"a secret cell outside its start set", "x = r[0]\npolicy: register r in 0..3 : high;", cell(1, 1, 7), "run 2: cell 1 of register r may not start with"},
		{"a cell that is written before it is read", "r[0] = 1; x = r[0]\npolicy: register r in 1;", func(*pairOfRuns) {}, leaks},
		{"a cell that only the second run reads", "if s == 2 { x = r[1] }\npolicy: register r in 1;", func(*pairOfRuns) {}, "run 2: cell 1"},
		{"the first of two cells", "x = r[1]; x = r[0]\npolicy: register r in 1;", func(*pairOfRuns) {}, "run 1: cell 0"},
		{"a cell of another register", "q[0] = 1; x = q[1]; r[0] = 1\npolicy: register r in 1;", func(*pairOfRuns) {}, leaks},
		{"an observed cell that only the other run writes", "if s == 2 { r[1] = 1 }\npolicy: register r in 1; observe register r : low;", func(*pairOfRuns) {}, "run 1: cell 1"},
		{"the rank of an entry", "apply(acl, p)", inSecond(func(e *ir.Entry) { e.Rank++ }), differ},
		{"the key of an entry", "apply(acl, p)", inSecond(func(e *ir.Entry) { e.Matches[0] = ir.Exactly(ir.Uint(8, 2)) }), differ},
		{"the members of an entry", "apply(acl, p)", inSecond(func(e *ir.Entry) { e.Members = nil }), differ},
		{"the default action", "apply(acl, p)", func(p *pairOfRuns) { asDefault(p, p.runs[1].Installed.Edit(p.Program.Tables[0])) }, differ},
		{"a const default action", "apply(acl, p)\ntables: constDefault(acl)", inBoth(asDefault), "table acl: its default action cannot be changed"},
		{"an entry with an action for defaults", "apply(acl, p)\ntables: defaultOnly(acl)", inBoth(entry), "run 1, packet 1: table acl, key [2]: set cannot be in an entry"},
		{"a default with such an action", "apply(acl, p)\ntables: defaultOnly(acl)", inBoth(asDefault), leaks},
		{"a default with an action for entries", "apply(acl, p)\ntables: tableOnly(acl)", inBoth(asDefault), "run 1, packet 1: table acl, key [2]: set cannot be the default"},
		{"an entry with such an action", "apply(acl, p)\ntables: tableOnly(acl)", inBoth(entry), leaks},
		{"a member with such an action as the default", "apply(spread, p, b)\ntables: tableOnly(spread)", inBoth(asDefault), leaks},
		{"a contract on a key of the second run", "apply(acl, s)\npolicy: table acl { key == 2 -> put(); }", inBoth(entry), "run 2, packet 1: table acl, key [2]: no alternative"},
		{"a const default that the contract forbids", "apply(acl, p)\ntables: constDefault(acl)\npolicy: table acl { key == 2 -> put(); }", func(*pairOfRuns) {},
			"run 1, packet 1: table acl, key [2]: the contract does not allow"},
		{"a miss where the installed table hits", "apply(acl, p)\ninstalled: entry(acl, any, 1, set(1))", inBoth(asDefault), "run 1, packet 1: table acl, key [2]: it runs"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			p := newPair(t, "a = s; "+tc.code, first, second)
			tc.setUp(p)
			p.expect(t, tc.want)
		})
	}
}

func TestOutcomesThatAreNotTheTraceOfARun(t *testing.T) {
	p := newPair(t, "a = s", first, second)
	c := claim.Claim{Program: p.Program, Policy: p.Policy}
	traced, err := interp.Tracing(p.Program).Replay(p.runs[0])
	if err != nil {
		t.Fatal(err)
	}
	for _, other := range [][]interp.Outcome{nil, {{}}} {
		if _, err := c.Indistinguishable(p.runs, [2][]interp.Outcome{traced, other}); fmt.Sprint(err) != "the outcomes of run 2 are not its trace" {
			t.Errorf("with %d outcomes, the error is %v", len(other), err)
		}
	}
}

func TestMaskEndsWithItsLastByte(t *testing.T) {
	var got []int
	for offset := range 24 {
		if (claim.Mask{0x81, 0x01}).Has(offset) {
			got = append(got, offset)
		}
	}
	if !slices.Equal(got, []int{0, 7, 15}) {
		t.Errorf("the mask has the bits %v", got)
	}
}
