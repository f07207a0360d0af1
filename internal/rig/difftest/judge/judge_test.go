package judge

import (
	"encoding/hex"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

// layout has a header of one byte, and one of two bytes that follows if the kind is 1.
var (
	base   = Header{"hdr.base", []Field{{"hdr.base.kind", 4}, {"hdr.base.secret", 4}}}
	option = Header{"hdr.options[0]", []Field{{"hdr.options[0].id", 16}}}
	layout = Layout{
		Parser:  []State{{Extract: base, Select: "hdr.base.kind", Cases: map[uint64]int{1: 1}, Default: 2}, {Extract: option, Default: 2}},
		Emitted: []Header{option, base},
	}
)

const high Label = 1

func packet(t *testing.T, port int, digits string) realswitch.Packet {
	data, err := hex.DecodeString(digits)
	if err != nil {
		t.Fatal(err)
	}
	return realswitch.Packet{Port: port, Data: data}
}

func named(name string) Term { return Term{Source: Named, Name: name} }

func TestConditions(t *testing.T) {
	id := named("hdr.options[0].id")
	arrival := layout.Arriving(packet(t, 0, "12abcd"))
	for _, test := range []struct {
		frame *Frame
		cond  Cond
		text  string
		want  bool
	}{
		{arrival, Compare(Equal, id, Constant(0xabcd)), "hdr.options[0].id == 43981", true},
		{arrival, Compare(Equal, Term{Source: Named, Name: id.Name, Sliced: true, Offset: 4, Bits: 4}, Constant(0xc)), "hdr.options[0].id[7:4] == 12", true},
		{arrival, Compare(Less, Term{Source: Wire, Offset: 4, Bits: 4, Value: 15}, Constant(2)), "(packet.bits(4, 4) + 15) < 2", true},
		{layout.Arriving(packet(t, 0, "22abcd")), Compare(Unequal, id, Constant(1)), "hdr.options[0].id != 1", false},
		{layout.Arriving(packet(t, 0, "12ab")), Cond{Op: Ended, Name: PacketTooShort}, "standard_metadata.parser_error == error.PacketTooShort", true},
		{layout.Leaving(packet(t, 1, "c0abcd12"), arrival), Compare(Equal, id, Term{Source: Old, Name: id.Name}), "hdr.options[0].id == old(hdr.options[0].id)", true},
		{layout.Leaving(packet(t, 1, "4012abcd"), arrival), Cond{Op: Valid, Name: option.Name}, "hdr.options[0].isValid()", false},
		{layout.Leaving(packet(t, 1, "c0abcd"), arrival), Cond{Op: Valid, Name: base.Name}.Negated(), "!(hdr.base.isValid())", true},
	} {
		if text, got := test.cond.String(), test.cond.Holds(test.frame); text != test.text || got != test.want {
			t.Errorf("%s is %t of %x, want %s to be %t", text, got, test.frame.Data, test.text, test.want)
		}
	}
}

func TestIndistinguishable(t *testing.T) {
	secret := named("hdr.base.secret")
	j := Judge{layout, &Policy{
		Inputs:   []Input{{All(), []Line{{secret, high}, {named("hdr.options"), high}}}},
		Assumes:  []Cond{Compare(Unequal, secret, Constant(15))},
		Releases: []Cond{Compare(Equal, secret, Constant(9))},
	}}
	for _, test := range []struct {
		a, b string
		want bool
	}{
		{"12abcd", "130000", true},
		{"22abcd", "230000", false}, // the payload is public
		{"12ab", "12cd", false},     // and so is a header that is cut short
		{"22", "32", false},
		{"22", "29", false},
		{"22", "2f", false},
		{"22", "2200", false},
	} {
		if err := j.Indistinguishable(packet(t, 0, test.a), packet(t, 0, test.b), 0); (err == nil) != test.want {
			t.Errorf("%s and %s: got %v", test.a, test.b, err)
		}
	}
}

func TestViews(t *testing.T) {
	result := realswitch.Result{Fates: []realswitch.Fate{{Sent: []realswitch.Packet{packet(t, 2, "4012ff"), packet(t, 1, "c0abcd12")}}}}
	for _, test := range []struct {
		output Property
		want   string
	}{
		{Property{To: All(), Lines: []Line{{named("hdr.base.secret"), high}}}, "port 1, 4 bytes: c0 ab cd 10&f0; port 2, 3 bytes: 40 10&f0 ff"},
		{Property{To: Compare(Equal, Term{Source: OutPort}, Constant(2)), Lines: []Line{{named("hdr"), high}}}, "port 2, 3 bytes: .. .. ff"},
		{Property{To: All(), Lines: []Line{{named(Packet), high}, {named("hdr.options"), 0}}}, ".. ab cd"},
	} {
		if got := (Judge{layout, &Policy{}}).Views(test.output, 0, 1, result)[0]; got != test.want {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}
