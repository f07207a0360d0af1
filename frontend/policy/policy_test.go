package policy_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

func TestRegions(t *testing.T) {
	p := newProgram()
	for text, want := range map[string]string{
		"input { packet, payload : high; }":             "packet 0+0, payload 0+0",
		"input { h.first : high; }":                     "hdr.first.kind 0+4, hdr.first.tag 0+4",
		"input { hdr.ip.flags : high; }":                "hdr.ip.flags.more 0+1, hdr.ip.flags.rest 0+7",
		"input { hdr.ip.dst[31:16][11:8] : high; }":     "hdr.ip.dst[27:24] 24+4",
		"input { hdr.stack : high; }":                   "hdr.stack[0].x 0+8, hdr.stack[1].x 0+8",
		"input { hdr.stack[1].x[1:0], hdr.u : high; }":  "hdr.stack[1].x[1:0] 0+2, hdr.u.a.x 0+8, hdr.u.b.x 0+8",
		"input { hdr.options, hdr.moved : high; }":      "hdr.options.x 0+8, hdr.moved.x 0+8",
		"input { sm.enq_qdepth[3:1] : high; }":          "standard_metadata.enq_qdepth[3:1] 1+3",
		"input { sm : high; }":                          "standard_metadata.ingress_port 0+9, standard_metadata.enq_qdepth 0+19",
		"input { packet.bits(14 * 8, 8)[1:0] : high; }": "packet.bits(118, 2) 118+2",
		"output o { hdr.stack : high; }":                "hdr.stack[0].x 0+8, hdr.stack[1].x 0+8, hdr.stack[2].x 0+8",
		"output o { hdr.added, hdr.peeked : high; }":    "hdr.added.x 0+8, hdr.peeked.x 0+8",
		"output o { packet, sm.egress_spec : high; }":   "packet 0+0",
	} {
		pol := p.parse(t, text)
		var regions []policy.Region
		if len(pol.Inputs) > 0 {
			regions = pol.Inputs[0].Regions
		} else {
			regions = pol.Outputs[0].Regions
		}
		var got []string
		for _, r := range regions {
			got = append(got, fmt.Sprintf("%s %d+%d", r.Name, r.Lo, r.Bits))
			if r.Label != policy.High {
				t.Errorf("%s: %s is not high", text, r.Name)
			}
		}
		if strings.Join(got, ", ") != want || len(pol.Warnings) > 0 {
			t.Errorf("%s: got %q and %v, want %q", text, got, pol.Warnings, want)
		}
	}
}

func TestMetadata(t *testing.T) {
	p := newProgram()
	for text, named := range map[string]bool{
		"input { sm.enq_qdepth : low; }":                               true,
		"input when sm.enq_qdepth > 1 { sm.enq_qdepth : high; }":       false,
		"assume sm.enq_qdepth > 1;":                                    false,
		"assume sm.enq_qdepth > 1; input { sm : high; }":               false,
		"release sm.enq_qdepth > 1;":                                   false,
		"never n from sm.enq_qdepth > 1 to true; input { sm : high; }": true,
		"output o when sm.enq_qdepth > 1 {} ":                          false,
	} {
		if got := p.parse(t, text).Named[p.Depth]; got != named {
			t.Errorf("%s: named is %t", text, got)
		}
	}
	for field, want := range map[string]*ir.Slot{
		"egress_port": p.OutPort, "egress_spec": p.OutPort, "mcast_grp": p.slots["standard_metadata.mcast_grp"],
	} {
		if got := p.parse(t, "output o when sm."+field+" in 1 {}").Outputs[0].When.(*ir.In).X; got != want {
			t.Errorf("%s is %s", field, ir.ExprString(got))
		}
	}
}

func TestKeys(t *testing.T) {
	p := newProgram()
	for written, want := range map[string]ir.Expr{
		"to":                    p.slots["lpm to"],
		"dst":                   p.slots["lpm to"],
		"h.ip.dst":              p.slots["lpm to"],
		"hdr.ip.dst":            p.slots["lpm to"],
		"to[7:0]":               ir.NewSlice(p.slots["lpm to"], 0, 8),
		"hdr.ip.isValid()":      p.slots["exact h.ip.$valid$"],
		"ip.isValid()":          p.slots["exact h.ip.$valid$"],
		"h.ip.$valid$":          p.slots["exact h.ip.$valid$"],
		"hdr.ip.mac[47:24]":     p.slots["ternary hdr.ip.mac[47:24]"],
		"mac[47:24]":            p.slots["ternary hdr.ip.mac[47:24]"],
		"h.ip.mac[47:40]":       ir.NewSlice(p.slots["ternary hdr.ip.mac[47:24]"], 16, 8),
		"h.ip.ttl & 240":        p.slots["exact hdr.ip.ttl & 0xf0"],
		`"hdr.ip.ttl & 0xf0"`:   p.slots["exact hdr.ip.ttl & 0xf0"],
		`"the-port"`:            p.slots["range the-port"],
		"sm.ingress_port":       p.slots["range the-port"],
		"hdr.stack[0].x":        p.slots["exact h.stack[0].x"],
		"h.stack[1].x":          p.slots["exact stack[1].x"],
		"rest":                  p.slots["selector ip.flags.rest"],
		"b.x":                   p.slots["exact hdr.u.b.x"],
		`"hdr.ip.mac[47:24]"`:   p.slots["ternary hdr.ip.mac[47:24]"],
		"(hdr.u.a.x /* c */)  ": p.slots["exact hdr.u.a.x"],
	} {
		for _, contract := range p.parse(t, "table acl { "+written+" in 1 -> skip(); }").Tables {
			if got := ir.ExprString(contract.Rows[0].Guard.(*ir.In).X); got != ir.ExprString(want) {
				t.Errorf("%s is %s, want %s", written, got, ir.ExprString(want))
			}
		}
	}
}

const contracts = `
labels { none < a < all; none < b < all; };
table Ingress.stats {
    otherwise  -> skip();
    tag in LOW -> set(tag : a, // why
                      port in {1..4, 9}) | skip();
    tag == 3   -> .Ingress.set(port in 0:b);
}
table Egress.stats { tag < 8 -> skip(); }
const LOW = 0..TOP;
const TOP = 3;
extern encrypt { plain == 1 && state.kind == 0 -> (return in 0..3 : a); otherwise -> (state); }
register keys : all;
multicast {1, 2} -> LOW;
`

func TestTableContracts(t *testing.T) {
	p := newProgram()
	pol := p.parse(t, contracts)
	rowsFor := func(table *ir.Table, key uint64) (rows []int) {
		f := p.frame()
		f.Slots[table.Keys[0].Slot.ID] = ir.Uint(4, key)
		for i, row := range pol.Rows(table) {
			if f.Holds(row.Guard) {
				rows = append(rows, i)
			}
		}
		return rows
	}
	full, partial := p.Tables[0], p.Tables[1]
	got := fmt.Sprint(rowsFor(full, 0), rowsFor(full, 3), rowsFor(full, 4), rowsFor(partial, 7), rowsFor(partial, 8))
	if want := "[1] [1 2] [0] [0] [1]"; got != want || len(pol.Rows(full)) != 3 || !pol.Rows(partial)[1].Implicit {
		t.Errorf("the rows that apply are %s, want %s", got, want)
	}
	row := pol.Rows(full)[1]
	if want := "tag in LOW -> set(tag : a, port in {1..4, 9}) | skip()"; row.Text != want || row.Pos.String() != "p.ifc:5:5" {
		t.Errorf("the row is %q at %s", row.Text, row.Pos)
	}
	port, tag := row.Alternatives[0].Args[0], row.Alternatives[0].Args[1]
	if port.Label != pol.Lattice.Bottom() || !port.Set.Contains(ir.Uint(9, 9)) || port.Set.Contains(ir.Uint(9, 5)) ||
		pol.Lattice.Name(tag.Label) != "a" || !slices.Equal(tag.Set, ir.Set{ir.Any(4)}) {
		t.Errorf("the arguments are %v and %v", port, tag)
	}
}

func TestOtherContracts(t *testing.T) {
	p := newProgram()
	pol := p.parse(t, contracts)
	for i, result := range []*ir.Slot{p.Extra, p.Tag} {
		rows := pol.Externs[policyfile.Externs(p.Program)[0].Calls[i]].Rows
		f := p.frame()
		f.Slots[result.ID] = ir.Uint(result.Bits, 1)
		got := rows[0].Results[result]
		if !f.Holds(rows[0].Guard) || f.Holds(rows[1].Guard) || pol.Lattice.Name(got.Label) != "a" ||
			got.Set[0] != ir.Between(ir.Zero(result.Bits), ir.Uint(result.Bits, 3)) || len(rows[1].Results) != 2 {
			t.Errorf("call %d has the rows %v", i, rows)
		}
	}
	if got := pol.Registers[p.Registers[0]].Label; got != pol.Lattice.Top() {
		t.Errorf("the register is %s", pol.Lattice.Name(got))
	}
	ports, named := pol.Ports(ir.Multicast, ir.Uint(ir.ReplicaIDBits, 2))
	if !named || ports[0] != ir.Between(ir.Zero(9), ir.Uint(9, 3)) || pol.Replication[0].Text != "multicast {1, 2} -> LOW" {
		t.Errorf("the group is %v", pol.Replication)
	}
}

func TestSeveralFiles(t *testing.T) {
	p, dir := newProgram(), t.TempDir()
	first, second := filepath.Join(dir, "a b.ifc"), filepath.Join(dir, "c.ifc")
	for path, text := range map[string]string{
		first:  "\ufeffoutput o when sm.egress_port in OUT { payload : secret; }\r\n",
		second: "// caf\xe9\nlabels { public < secret; }\nconst\u00a0OUT = 10..20;",
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	pol, err := policyfile.Load(p.Program, first, second)
	if err != nil || pol.Lattice.Name(pol.Outputs[0].Regions[0].Label) != "secret" {
		t.Errorf("got %v, %v", pol, err)
	}
	if _, err := policyfile.Load(p.Program, first, second+"x"); err == nil {
		t.Error("a missing file is no error")
	}
}

func TestShort(t *testing.T) {
	names := []string{"A.x", "B.x", "A.y", "y", "A.b.z", "A.a-b", "A.true"}
	for i, want := range []string{"A.x", "B.x", "A.y", "y", "z", `"A.a-b"`, "A.true"} {
		if got := policyfile.Short(names[i], names); got != want {
			t.Errorf("%s is shortened to %s, want %s", names[i], got, want)
		}
	}
}

func BenchmarkPrefixes(b *testing.B) {
	p := newProgram()
	for _, n := range []int{10_000, 100_000} {
		prefixes := make([]string, n)
		for i := range prefixes {
			prefixes[i] = fmt.Sprintf("%d.%d.%d.0/24", i>>16, i>>8&255, i&255)
		}
		for _, form := range [][2]string{{"set", ", "}, {"rows", "} -> set(port in 1..9);\nto in {"}} {
			text := "table acl { to in {" + strings.Join(prefixes, form[1]) + "} -> skip(); }"
			b.Run(fmt.Sprint(form[0], "/", n), func(b *testing.B) {
				for b.Loop() {
					if _, err := policyfile.Parse(p.Program, "p.ifc", text); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
