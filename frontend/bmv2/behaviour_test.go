package bmv2_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// packet gives h.a the value 7, h.b 3, h.signed -2 and h.saturating 240.
const packet = "0703fef0 02a1b2c3"

// The fates of a packet that does not leave.
const dropped, stops = "dropped", "stops"

var (
	a, b, signed, saturating = field("h.a"), field("h.b"), field("h.signed"), field("h.saturating")
	h, other, tags           = named("header", "h"), named("header", "other"), named("header_stack", "tags")
	yes, no                  = typed("bool", "true"), typed("bool", "false")
	extractTag               = call("extract", named("stack", "tags"))
	lastHigh, lastLow        = typed("stack_field", `["tags", "high"]`), typed("stack_field", `["tags", "low"]`)
	cell                     = typed("register", `["r", `+number(1)+`]`)
)

func withTag(c code) code {
	c.steps = []string{extractTag}
	return c
}

// behaviours has what simple_switch 1.15.5 does with the packet. TestOnRealSwitch confirms each.
var behaviours = []struct {
	name string
	code
	want string
}{
	{"nothing", code{}, packet},
	{"add", does(call("add", a, b, number(0xff))), "0203fef0 02a1b2c3"},
	{"subtract", does(call("subtract", a, b, a)), "fc03fef0 02a1b2c3"},
	{"add_to_field saturates", does(call("add_to_field", saturating, number(0x20))), "0703feff 02a1b2c3"},
	{"subtract_from_field saturates", does(call("subtract_from_field", saturating, number(0xf1))), "0703fe00 02a1b2c3"},
	{"bit_and", does(call("bit_and", a, a, signed)), "0603fef0 02a1b2c3"},
	{"bit_or", does(call("bit_or", a, b, saturating)), "f303fef0 02a1b2c3"},
	{"bit_xor", does(call("bit_xor", a, a, b)), "0403fef0 02a1b2c3"},
	{"shift_left", does(call("shift_left", a, a, b)), "3803fef0 02a1b2c3"},
	{"shift_right keeps a sign", does(call("shift_right", a, signed, b)), "ff03fef0 02a1b2c3"},
	{"shift by a negative number", does(call("shift_left", a, a, signed)), stops},
	{"drop", does(call("drop")), dropped},
	{"truncate", does(call("truncate", b)), "0703fe"},
	{"add_header", does(call("modify_field", field("other.a"), b), call("add_header", other)), "00000000" + packet},
	{"add_header_fast", does(call("modify_field", field("other.a"), b), call("add_header_fast", other)), "03000000" + packet},
	{"copy_header", does(call("copy_header", other, h), call("remove_header", h), call("modify_field", a, b)), packet},
	{"copy of an invalid header", does(call("copy_header", h, other)), "02a1b2c3"},
	{"$valid$ makes no header valid", does(call("assign", field("other.$valid$"), number(1))), packet},
	{"$valid$ makes no header invalid", parses(call("set", field("h.$valid$"), number(0))), packet},
	{"push", withTag(does(call("push", tags, number(1)), call("add_header", named("header", "tags[0]")))), "0703fef0 0002a1b2c3"},
	{"pop", withTag(does(call("pop", tags, number(1)))), "0703fef0 a1b2c3"},
	{"hash", does(call("modify_field_with_hash_based_offset", a, b, named("calculation", "sum"), number(100))), "4803fef0 02a1b2c3"},
	{"register as a field", does(call("modify_field", cell, b), call("add", a, cell, cell)), "0603fef0 02a1b2c3"},
	{"add_to_field needs a field", does(call("add_to_field", cell, b)), stops},
	{"exit ends no action", does(call("exit"), call("modify_field", a, b)), "0303fef0 02a1b2c3"},
	{"jump", does(call("_jump", number(3)), call("drop"), call("modify_field", a, b)), "0303fef0 02a1b2c3"},
	{"loop", does(call("_jump_if_zero", b, number(5)), call("add_to_field", a, a), call("subtract_from_field", b, number(1)), call("_jump", number(1))),
		"3800fef0 02a1b2c3"},
	{"assert", does(call("assert", number(0))), stops},

	{"numbers have no width", decides(binary(binary(saturating, "+", saturating), ">", number(0xff))), "0103fef0 02a1b2c3"},
	{"negation", computes(unary("-", b)), "fd03fef0 02a1b2c3"},
	{"complement is negative", decides(binary(unary("~", b), "<", number(0))), "0103fef0 02a1b2c3"},
	{"quotient", computes(binary(saturating, "/", a)), "2203fef0 02a1b2c3"},
	{"remainder", computes(binary(saturating, "%", a)), "0203fef0 02a1b2c3"},
	{"division of a negative number", computes(binary(signed, "/", b)), stops},
	{"two_comp_mod", decides(binary(binary(a, "two_comp_mod", number(3)), "==", number(-1))), "0103fef0 02a1b2c3"},
	{"sat_cast", computes(binary(saturating, "sat_cast", number(4))), "0703fef0 02a1b2c3"},
	{"usat_cast", computes(binary(signed, "usat_cast", number(4))), "0003fef0 02a1b2c3"},
	{"and evaluates both sides", decides(binary(no, "and", unary("d2b", binary(a, "/", number(0))))), stops},
	{"booleans compare", decides(binary(yes, "!=", unary("valid", other))), "0103fef0 02a1b2c3"},
	{"invalid headers differ", decides(binary(other, "==", other)), "0003fef0 02a1b2c3"},
	{"metadata is valid", decides(unary("valid", named("header", "scratch"))), "0103fef0 02a1b2c3"},
	{"size_stack", withTag(computes(unary("size_stack", tags))), "0103fef0 02a1b2c3"},
	{"last_stack_index of none", computes(unary("last_stack_index", tags)), "ff03fef0 02a1b2c3"},
	{"element", withTag(computes(binary(binary(tags, "dereference_stack", binary(b, "-", b)), "access_field", "1"))), "0203fef0 02a1b2c3"},
	{"element past the end", computes(binary(binary(tags, "dereference_stack", b), "access_field", "1")), stops},

	{"set from a lookahead", parses(call("set", a, typed("lookahead", "[4, 8]"))), "2a03fef0 02a1b2c3"},
	{"shift", parses(call("shift", "2")), "0703fef0 b2c3"},
	{"advance", parses(call("advance", typed("expression", binary(b, "*", number(8))))), "0703fef0 c3"},
	{"a header gives its own length", code{
		steps: []string{call("extract", named("regular", "sized"))}, primitives: []string{call("remove_header", named("header", "sized"))},
	}, "0703fef0 c3"},
	{"a full stack ends the parse", parses(extractTag, extractTag, extractTag, call("set", a, b)), packet},
	{"keys are padded", code{
		steps: []string{extractTag}, keys: []string{lastLow, lastHigh}, cases: []string{transition("hexstr", "0x0200", "null", "last")},
	}, "0703fef0 02b2c3"},
	{"masked case", code{
		keys: []string{typed("lookahead", "[8, 8]")}, cases: []string{transition("hexstr", "0xaf", `"0xf0"`, "last")},
	}, "0703fef0 a1b2c3"},
	{"a state that is not there", code{keys: []string{a}, cases: []string{transition("hexstr", "0x07", "null", "nowhere")}}, packet},
}

func TestBehaviours(t *testing.T) {
	for _, test := range behaviours {
		t.Run(test.name, func(t *testing.T) {
			prog, err := bmv2.Parse("main.json", []byte(test.json(t)))
			if err != nil {
				t.Fatal(err)
			}
			outcome, err := interp.New(prog, nil).Process(interp.Packet{Data: irtest.Hex(packet)})
			if err != nil {
				t.Fatal(err)
			}
			fate := realswitch.Fate{Stopped: outcome.Aborted}
			for _, sent := range outcome.Sent {
				fate.Sent = append(fate.Sent, realswitch.Packet{Port: sent.Port, Data: sent.Data})
			}
			expectFate(t, fate, test.want)
		})
	}
}

func expectFate(t *testing.T, got realswitch.Fate, want string) {
	t.Helper()
	fate := realswitch.Fate{Stopped: want == stops}
	if want != stops && want != dropped {
		fate.Sent = []realswitch.Packet{{Port: 1, Data: irtest.Hex(want)}}
	}
	if !got.Equal(fate) {
		t.Errorf("got %+v, want %s", got, want)
	}
}

func TestOnRealSwitch(t *testing.T) {
	if !fixture.Isolated(t, "simple_switch") {
		return
	}
	for _, test := range behaviours {
		t.Run(test.name, func(t *testing.T) {
			fates, err := onRealSwitch(t, test.json(t))
			if err != nil {
				t.Fatal(err)
			}
			expectFate(t, fates[0], test.want)
		})
	}
	for _, test := range unloadable {
		t.Run(test.name, func(t *testing.T) {
			fates, err := onRealSwitch(t, test.json(t))
			if !errors.Is(err, realswitch.ErrUnloadable) && (err != nil || !fates[0].Stopped) {
				t.Errorf("the switch runs it (error: %v)", err)
			}
		})
	}
}

func onRealSwitch(t *testing.T, json string) ([]realswitch.Fate, error) {
	dir := t.TempDir()
	setup := realswitch.Setup{Dir: dir, Program: filepath.Join(dir, "main.json"), Thrift: 9090, Ports: []int{0, 1}}
	if err := os.WriteFile(setup.Program, []byte(json), 0o600); err != nil {
		t.Fatal(err)
	}
	return realswitch.Run(setup, []realswitch.Packet{{Data: irtest.Hex(packet)}})
}
