package p4c_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/frontend/v1model"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// forms are three readings of one program of testdata.
type forms struct {
	written, compiled *ir.Program // from the dump
	json              *ir.Program // from what p4c's back end really made of it
}

func load(t *testing.T, name string) (f forms) {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	dump, err := p4c.Parse(name, fixture.Read(t, "frontend/p4c/testdata", name+".ir.json.gz"))
	must(err)
	f.written, err = v1model.LowerAsWritten(dump)
	must(err)
	f.compiled, err = v1model.Lower(dump)
	must(err)
	f.json, err = bmv2.Parse(name, fixture.Read(t, "frontend/p4c/testdata", name+".bmv2.json.gz"))
	must(err)
	return f
}

const stops = "stops"

func expect(t *testing.T, form string, prog *ir.Program, in, want string) {
	t.Helper()
	outcome, err := interp.New(prog, nil).Process(interp.Packet{Data: irtest.Hex(in)})
	switch {
	case err != nil:
		t.Errorf("%s: %v", form, err)
	case outcome.Aborted != (want == stops):
		t.Errorf("%s: the switch stops: %t", form, outcome.Aborted)
	case want != stops && (len(outcome.Sent) != 1 || !bytes.Equal(outcome.Sent[0].Data, irtest.Hex(want))):
		for _, sent := range outcome.Sent {
			t.Logf("sent %x", sent.Data)
		}
		t.Errorf("%s: want %s", form, want)
	}
}

// TestRules sends one packet through each piece of testdata/rules.p4. What leaves was worked out
// from the P4 source, and p4c's own JSON has to agree.
func TestRules(t *testing.T) {
	f := load(t, "rules")
	for _, c := range []struct{ name, in, out string }{
		{"lookahead does not consume", "01 00 00 aabb", "01 bb 00 aabb"},
		{"lookahead past the end rejects", "01 00 00 aa", "01 00 00 aa"},
		{"advance skips bytes", "02 00 00 aabb", "02 00 00 bb"},
		{"verify that holds goes on", "03 02 00", "03 02 01"},
		{"verify that fails sets the error", "03 01 00", "03 01 e0"},
		{"last follows next", "04 ff 00 0500 cc", "04 00 00 0500 cc"},
		{"a full stack rejects", "04 00 00 050607", "04 06 e1 050607"},
		{"a state called noMatch keeps its code", "05 00 00", "05 07 09"},
		{"the first case of a select wins", "06 12 00", "06 12 01"},
		{"a range includes its end", "06 22 00", "06 22 02"},
		{"a select without a match ends the parse", "06 23 00", "06 23 00"},
		{"a slice keeps the other bits", "0a ff 05", "0a d7 05"},
		{"addition saturates", "0b f0 20", "0b f0 ff"},
		{"signed values compare with their sign", "0c ff 01", "0c ff 01"},
		{"a signed shift keeps the sign", "0d 80 00", "0d 80 e0"},
		{"a parameter is copied out last", "0e 04 00", "0e 05 04"},
		{"return ends only the action", "0f 00 00", "0f 05 00"},
		{"exit ends the control", "10 00 00", "10 00 00"},
		{"a loop in an action runs in full", "11 02 01", "11 02 07"},
		{"the first const entry wins", "12 11 00", "12 11 01"},
		{"a miss runs the default with its argument", "12 21 00", "12 21 03"},
		{"hit tells an entry from the default", "14 01 00", "14 01 01"},
		{"a miss is no hit", "14 02 00", "14 02 02"},
		{"a key in an invalid header is 0", "15 00 00", "15 00 01"},
		{"switch follows the action", "16 01 00", "16 06 05"},
		{"switch takes default on another action", "16 02 00", "16 07 00"},
		{"a list makes a header valid", "17 08 00", "17 08 00 08"},
		{"a union has one valid member", "18 00 00", "18 00 00 02"},
		{"push_front moves the elements up", "19 00 00", "19 00 00 0201"},
		{"an index is picked at run time", "1a 01 00", "1a 01 02 0102"},
		{"an index out of range stops the switch", "1a 02 00", stops},
		{"a register is read at its index", "1b 01 00", "1b 01 0f"},
	} {
		t.Run(c.name, func(t *testing.T) {
			expect(t, "as written", f.written, c.in, c.out)
			expect(t, "as compiled", f.compiled, c.in, c.out)
			expect(t, "the JSON", f.json, c.in, c.out)
		})
	}
	t.Run("a field is compiled to the one that its @name names", func(t *testing.T) {
		expect(t, "as written", f.written, "07 00 00 aabb", "07 00 00 00bb")
		expect(t, "as compiled", f.compiled, "07 00 00 aabb", "07 00 00 aa00")
		expect(t, "the JSON", f.json, "07 00 00 aabb", "07 00 00 aa00")
	})
}

func TestOnlyWhatIsDeclaredConstIsFixed(t *testing.T) {
	got := map[string]string{}
	for _, table := range load(t, "rules").compiled.Tables {
		got[table.Name] = fmt.Sprintf("entries %t, default %t", table.ConstEntries, table.ConstDefault)
	}
	for name, want := range map[string]string{
		"I.fixed": "entries true, default true", "I.open": "entries false, default false", "I.stale": "entries true, default false",
	} {
		if got[name] != want {
			t.Errorf("%s: got %q, want %q", name, got[name], want)
		}
	}
}

func TestAnExternReadsAndWritesByDirection(t *testing.T) {
	var got []string
	load(t, "rules").written.Walk(func(s ir.Stmt) {
		if call, ok := s.(*ir.Call); ok && call.Extern.Name == "scramble" {
			for _, arg := range call.Args {
				got = append(got, fmt.Sprint(arg.Name, " ", len(arg.In), " ", len(arg.Out)))
			}
		}
	})
	// The header has three fields and its validity.
	if want := []string{"whole 4 4", "seed 1 0", "result 0 1"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNamesAreBoundOrRefused(t *testing.T) {
	f := load(t, "names")
	const inDoubt = "cannot tell which bits"
	for _, c := range []struct{ policy, dump, json string }{
		{"input { hdr.tun : high; }", "hdr.tun.body.v", inDoubt},
		{"input { hdr.tun_id : high; }", "hdr.tun_id.v", "hdr.tun_id.v"},
		{"output o { hdr.opt : high; }", inDoubt, inDoubt},
		{"input { hdr.mixed.pair : high; }", "hdr.mixed.pair.lo hdr.mixed.pair.hi", "hdr.mixed.pair.lo hdr.mixed.pair.hi"},
		{"input when hdr.inner.v == 1 { hdr.inner : high; }", "hdr.inner.v", "hdr.inner.v"},
		{"input { hdr.maybe : high; }", "hdr.maybe.v", "hdr.maybe.v"},
		{"assume !hdr.maybe.isValid();", inDoubt, inDoubt},
		{"assume hdr.maybe.isValid(); input { hdr.maybe : high; }", "hdr.maybe.v", "hdr.maybe.v"},
		{"input { m.mixed : high; }", inDoubt, "unknown field"},
	} {
		for prog, want := range map[*ir.Program]string{f.compiled: c.dump, f.json: c.json} {
			if got := boundTo(prog, c.policy); got != want && (strings.HasPrefix(want, "hdr.") || !strings.Contains(got, want)) {
				t.Errorf("%s (JSON: %t): got %q, want %q", c.policy, prog == f.json, got, want)
			}
		}
	}
}

// boundTo returns the fields that the inputs of a policy label, or its error.
func boundTo(prog *ir.Program, text string) string {
	pol, err := policy.Parse(prog, "p.ifc", text)
	if err != nil {
		return err.Error()
	}
	var names []string
	for _, in := range pol.Inputs {
		for _, r := range in.Regions {
			names = append(names, r.Name)
		}
	}
	return strings.Join(names, " ")
}
