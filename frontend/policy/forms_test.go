package policy_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

func TestStarts(t *testing.T) {
	p := newProgram()
	keys := p.Registers[0]
	for text, labelled := range map[string]bool{
		"register keys in 1..3;":                       false,
		"register keys in 1..3 : high;":                true,
		"register keys : high; register keys in 1..3;": true,
	} {
		pol := p.parse(t, text)
		start := pol.Starts[keys].Set
		if start.Contains(ir.Uint(keys.Bits, 0)) || !start.Contains(ir.Uint(keys.Bits, 3)) {
			t.Errorf("%s: starts in %v", text, start)
		}
		if got := pol.Registers[keys].Label == policy.High; got != labelled {
			t.Errorf("%s: secret is %t", text, got)
		}
	}
	if start := p.parse(t, "register keys : high;").Starts[keys].Set; start != nil {
		t.Errorf("a register with only a label starts in %v", start)
	}
}

func TestNeversAndObservedRegistersAreOutputs(t *testing.T) {
	p := newProgram()
	pol := p.parse(t, "observe register keys : high; never to from sm.enq_qdepth in 1..2 to sm.egress_spec == 3; output o {}")
	output, never, observed := pol.Outputs[0], pol.Outputs[1], pol.Outputs[2]
	if output.IsNever() || output.Register != nil {
		t.Errorf("the output is %+v", output)
	}
	if to := ir.ExprString(never.When); never.Name != "to" || !never.IsNever() || !strings.Contains(to, p.OutPort.Name) || pol.Named[p.Depth] {
		t.Errorf("the never is %+v, to %s", never, to)
	}
	if observed.Name != "register Ingress.keys" || observed.Register != p.Registers[0] || observed.PacketLabel(pol.Lattice) != policy.High {
		t.Errorf("the observed register is %+v", observed)
	}
}

func TestHitAndMissStayNames(t *testing.T) {
	p := newProgram()
	table := p.Table("Ingress.words", ir.Exact, p.Tag)
	table.Actions[0].Name, table.Actions[1].Name = "hit", "miss.set"
	var got []string
	pol := p.parse(t, `table words { otherwise -> hit() | miss.set() | miss hit() | hit miss.set() | hit "hit"(); }`)
	for _, alt := range pol.Tables[table].Rows[0].Alternatives {
		got = append(got, alt.On.Prefix()+alt.Action.Name)
	}
	if want := "[hit miss.set miss hit hit miss.set hit hit]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestDeclassifications(t *testing.T) {
	p := newProgram()
	p.Do(&ir.Block{Action: "Ingress.encrypt"})
	for text, want := range map[string]string{
		"declassify h.ip.dst[15:8], meta.colour after encrypt : high;": "Ingress.encrypt: hdr.ip.dst[15:8] 8+8 meta.colour 0+2",
		"declassify hdr.ip.flags after acl : high;":                    "Ingress.acl: hdr.ip.flags.more 0+1 hdr.ip.flags.rest 0+7",
		"declassify sm.egress_spec after set : high;":                  "Ingress.set: standard_metadata.egress_spec 0+9",
	} {
		d := p.parse(t, text).Declassifications[0]
		got := d.After() + ":"
		for _, f := range d.Fields {
			got += fmt.Sprintf(" %s %d+%d", f.Name, f.Lo, f.Bits)
		}
		if got != want || d.Label != policy.High {
			t.Errorf("%s: got %q at label %d, want %q", text, got, d.Label, want)
		}
	}
}
