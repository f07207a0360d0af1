package bmv2_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// edited returns the template with some code, and with pairs of old and new text replaced.
func edited(t *testing.T, c code, pairs ...string) *ir.Program {
	t.Helper()
	json := c.json(t)
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(json, pair[0]) {
			t.Fatalf("the template has no %s", pair[0])
		}
		json = strings.Replace(json, pair[0], pair[1], 1)
	}
	prog, err := bmv2.Parse("main.json", []byte(json))
	if err != nil {
		t.Fatal(err)
	}
	return prog
}

func TestAConstActionLeavesItsArgumentsToTheControlPlane(t *testing.T) {
	withArgument := []string{`"runtime_data": []`, `"runtime_data": [{"name": "x", "bitwidth": 8}]`, `"action_data": []`, `"action_data": ["0x1"]`}
	for flag, want := range map[string]bool{"action_const": false, "action_entry_const": true} {
		prog := edited(t, code{}, slices.Concat(withArgument, []string{`"` + flag + `": false`, `"` + flag + `": true`})...)
		if got := prog.Tables[0].ConstDefault; got != want {
			t.Errorf("with %s, the default is const: %t", flag, got)
		}
	}
}

func TestAnExternMayWriteAllThatItIsGiven(t *testing.T) {
	for operand, want := range map[string]string{a: "hdr.h.a", h: "hdr.h.b", other: "hdr.other.$valid", tags: "hdr.tags[1].low"} {
		prog := edited(t, does(call("_box_mix", named("extern", "mixer"), operand)),
			`"parse_vsets":`, `"extern_instances": [{"name": "mixer", "id": 0, "type": "box", "attribute_values": []}], "parse_vsets":`)
		var written []string
		prog.Walk(func(s ir.Stmt) {
			if call, ok := s.(*ir.Call); ok {
				for _, slot := range interp.Outs(call) {
					written = append(written, slot.Name)
				}
			}
		})
		if !slices.Contains(written, want) {
			t.Errorf("given %s, it writes only %q", operand, written)
		}
	}
}

func TestNothingIsProvedOnceAValidFieldThatIsReadIsWrong(t *testing.T) {
	prog := edited(t, does(call("assign", field("other.$valid$"), number(1)), call("assign", a, field("other.$valid$"))))
	if _, err := interp.New(prog, nil).Process(interp.Packet{Data: irtest.Hex(packet)}); err == nil || !strings.Contains(err.Error(), "$valid$") {
		t.Errorf("got error %v", err)
	}
}

func TestStandardFieldsThatAreNoMetadataAreNotReset(t *testing.T) {
	spec := field("standard_metadata.clone_spec")
	prog := edited(t, does(call("assign", a, spec), call("assign", spec, b)), `"standard_metadata_t", "metadata": true`, `"standard_metadata_t"`)
	outcomes, err := interp.New(prog, nil).Replay(&interp.Run{Packets: []interp.Packet{{Data: irtest.Hex(packet)}, {Data: irtest.Hex(packet)}}})
	if err != nil {
		t.Fatal(err)
	}
	if first, second := outcomes[0].Sent[0].Data[0], outcomes[1].Sent[0].Data[0]; first != 0 || second != 3 {
		t.Errorf("the packets find %d and %d in the field", first, second)
	}
}

func TestARecirculatedPacketKeepsAListedTimeStamp(t *testing.T) {
	stamp, kind := field("intrinsic_metadata.egress_global_timestamp"), field("standard_metadata.instance_type")
	first := call("_jump_if_zero", kind, number(4))
	prog := edited(t, does(first, call("assign", a, stamp), call("_jump", number(5)), call("recirculate", number(1)), call("no_op")),
		`"header_types": [`, `"header_types": [{"name": "intrinsic_t", "id": 9, "fields": [["egress_global_timestamp", 48]]},`,
		`"headers": [`, `"headers": [{"name": "intrinsic_metadata", "id": 7, "header_type": "intrinsic_t", "metadata": true},`,
		`"parse_vsets":`, `"field_lists": [{"name": "kept", "id": 1, "elements": [`+stamp+`]}], "parse_vsets":`)
	supplied := map[*ir.Input]ir.Value{prog.Inputs[len(prog.Inputs)-1]: ir.Uint(48, 42)}
	outcome, err := interp.New(prog, nil).Process(interp.Packet{Data: irtest.Hex(packet), Supplied: supplied})
	if err != nil || len(outcome.Sent) != 1 || outcome.Sent[0].Data[0] != 42 {
		t.Errorf("sent %v, error %v", outcome.Sent, err)
	}
}

func TestHeadersThatAtNameHasRenamed(t *testing.T) {
	quoted := func(primitive, text string) string {
		return strings.TrimSuffix(primitive, "}") + `, "source_info": {"filename": "a.p4", "line": 1, "column": 0, "source_fragment": "` + text + `"}}`
	}
	write, read := call("assign", a, number(0)), call("assign", field("scratch.a"), a)
	for _, c := range []struct{ primitive, header, doubts string }{
		{quoted(write, "hdr.h.a = 0"), "hdr.h", ""},
		{quoted(write, "param.a = 0"), "hdr.h", ""},
		{quoted(write, "hdr.first.a = 0"), "hdr.first", "hdr.h"},
		{quoted(write, "hdr.other.a = 0"), "hdr.h", "hdr.h hdr.other hdr.tags hdr.sized"},
		{quoted(read, "x = hdr.other.a"), "hdr.h", "hdr.h hdr.other hdr.tags hdr.sized"},
	} {
		prog := edited(t, does(c.primitive))
		var doubts []string
		for _, d := range prog.Doubts {
			doubts = append(doubts, d.Name)
		}
		if got := strings.Join(doubts, " "); prog.Headers[0].Name != c.header || got != c.doubts {
			t.Errorf("%s: the header is %s, and in doubt are %q", c.primitive, prog.Headers[0].Name, got)
		}
	}
}
