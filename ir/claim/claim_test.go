package claim_test

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/p4ifc/p4ifc/internal/rig/irtest" //nolint:staticcheck // it is the vocabulary of these tests
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// trial is a program, a policy with one input block and one output, and two runs.
type trial struct {
	*Switch
	claim claim.Claim
	pol   *policy.Policy
	in    *policy.Input
	out   *policy.Output
	runs  [2]*interp.Run
}

func region(kind policy.RegionKind, name string, label policy.Label) policy.Region {
	return policy.Region{Labelled: policy.Labelled{Label: label}, Name: name, Kind: kind}
}

func field(slot *ir.Slot, label policy.Label) policy.Region {
	r := region(policy.Field, slot.Name, label)
	r.Slot, r.Bits = slot, slot.Bits
	return r
}

func wire(offset, bits int, label policy.Label) policy.Region {
	r := region(policy.Wire, "wire", label)
	r.Lo, r.Bits = offset, bits
	return r
}

var hidden = region(policy.Packet, "packet", policy.High)

// secret makes a field secret on the way in, and hides it on the way out.
func (c *trial) secret(slot *ir.Slot) {
	c.in.Regions, c.out.Regions = append(c.in.Regions, field(slot, policy.High)), append(c.out.Regions, field(slot, policy.High))
}

func (c *trial) shows(regions ...policy.Region) { c.out.Regions = regions }

func (c *trial) depths(a, b uint64) {
	for i, depth := range []uint64{a, b} {
		c.runs[i].Packets[0].Supplied = map[*ir.Input]ir.Value{c.Depth: ir.Uint(19, depth)}
		c.runs[i].Early = map[*ir.Input]bool{c.Depth: true}
	}
	r := field(c.Depth.Slot, policy.High)
	r.Kind, r.Bits = policy.Metadata, 2
	c.in.Regions, c.pol.Named = []policy.Region{r}, c.runs[0].Early
	c.Do(Set(c.Tag, c.Depth.Slot))
}

// routes gives a table the contract "tag 0 -> set(port in 1..2, tag : high); otherwise
// anything", and an entry for every key whose arguments are given for each run.
func (c *trial) routes(args [2][2]uint64) *ir.Table {
	t := c.Table("t", ir.Ternary, c.Tag)
	zero := Is(t.Keys[0].Slot, 0)
	c.pol.Tables = map[*ir.Table]*policy.TableContract{t: {Rows: []policy.Row{
		{Guard: zero, Alternatives: []policy.Alternative{{Action: t.Actions[1], Args: []policy.Type{
			{Set: ir.Set{ir.Between(ir.Uint(9, 1), ir.Uint(9, 2))}}, {Set: ir.Set{ir.Prefix(ir.Zero(4), 1)}, Label: policy.High},
		}}}},
		policy.Anything(t, ir.NewNot(zero), c.pol.Lattice),
	}}}
	for i, run := range c.runs {
		install(run.Installed, t, args[i])
	}
	return t
}

func install(in *entries.Installed, t *ir.Table, args [2]uint64) *entries.Installed {
	in.Edit(t).Entries = []ir.Entry{{Matches: []ir.Match{ir.Any(4)}, Members: Sets(t, args[0], args[1])}}
	return in
}

// results adds a call on the kind, whose results in the two runs are 1 and 2.
func (c *trial) results(rows ...policy.ExternRow) *ir.Call {
	call := c.Call("f", c.Kind)
	for i, run := range c.runs {
		for j := range run.Packets {
			run.Packets[j].Results = map[*ir.Call]map[*ir.Slot]ir.Value{call: {c.Tag: ir.Uint(4, uint64(i*j+1))}}
		}
	}
	if rows != nil {
		c.pol.Externs = map[*ir.Call]*policy.ExternContract{call: {Rows: rows}}
	}
	return call
}

func (c *trial) row(set ir.Match, label policy.Label) policy.ExternRow {
	return policy.ExternRow{Guard: ir.True, Results: map[*ir.Slot]policy.Type{c.Tag: {Set: ir.Set{set}, Label: label}}}
}

func (c *trial) replicas(a, b int) {
	for i, port := range []int{a, b} {
		c.runs[i].Installed.SetGroup(entries.GroupID{ID: 1}, &entries.Group{Replicas: []entries.Replica{{Port: port}}})
	}
	c.Replicate(ir.Multicast)
}

func (c *trial) register(label policy.Label) {
	r := c.Register("r")
	c.pol.Registers = map[*ir.Register]policy.Labelled{r: {Label: label}}
	c.runs[1].Installed.Registers = map[*ir.Register]map[int]ir.Value{r: {1: ir.Ones(4)}}
	c.Do(&ir.Load{Dst: c.Tag, Register: r, Index: Size(1)})
}

// starts gives a register a start set, and stores the tag in its second cell after a load.
func (c *trial) starts(set ir.Match) *ir.Register {
	r := c.Register("r")
	c.secret(c.Tag)
	c.pol.Starts = map[*ir.Register]policy.Start{r: {Set: ir.Set{set}}}
	c.Do(&ir.Load{Dst: c.Kind, Register: r, Index: Size(1)}, &ir.Store{Register: r, Index: Size(1), Value: c.Tag})
	return r
}

// only leaves the first row of routes to one kind of lookup.
func (c *trial) only(on policy.Lookup) {
	t := c.routes([2][2]uint64{{1, 0}, {1, 1}})
	c.pol.Tables[t].Rows[0].Alternatives[0].On = on
}

// defaults leaves all keys of routes to a default action, which sets a port.
func (c *trial) defaults(port uint64) {
	t := c.routes([2][2]uint64{})
	t.ConstEntries = true
	for _, run := range c.runs {
		run.Installed.Tables[t] = &entries.Table{Default: Sets(t, port, 0)}
	}
}

// enciphers declassifies the tag after an action that runs some code.
func (c *trial) enciphers(body ...ir.Stmt) {
	c.in.Regions = []policy.Region{field(c.Tag, policy.High)}
	c.pol.Declassifications = []*policy.Declassification{{Action: "encrypt", Fields: []policy.Region{field(c.Tag, policy.Low)}}}
	c.Do(&ir.Block{Action: "encrypt", Body: append(body, Set(c.Tag, ir.NewNot(c.Tag)))})
}

const same = "sees the same"

// Each trial's ingress ends in a send. Packets are parted by commas.
var trials = []struct {
	name, a, b string
	want       string // "packet: sources -> sinks", or part of the error
	setUp      func(*trial)
}{
	{"a hidden secret", "21", "22", same, func(c *trial) { c.secret(c.Tag) }},
	{"a copied secret", "20,21", "20,22", "1: [hdr.first.tag] -> [port hdr.first.kind]", func(c *trial) {
		c.secret(c.Tag)
		c.Do(Set(c.Kind, c.Tag), Set(c.OutPort, c.Tag))
	}},
	{"a register starts in its set", "21", "22", same, func(c *trial) { c.starts(ir.Exactly(ir.Zero(4))) }},
	{"a cell that is read starts outside it", "21", "22", "may not start with", func(c *trial) { c.starts(ir.Exactly(ir.Ones(4))) }},
	{"an observed register", "20,21", "20,22", "1: [hdr.first.tag] -> [register r]", func(c *trial) {
		*c.out = policy.Output{Name: "register r", When: ir.False, Register: c.starts(ir.Any(4))}
	}},
	{"a never is broken", "11,21,22", "", "2: [] -> [presence]", func(c *trial) { c.out.From, c.out.When = Is(c.Kind, 2), Is(c.Tag, 2) }},
	{"other packets get through", "12,21", "", "no packet", func(c *trial) { c.out.From, c.out.When = Is(c.Kind, 2), Is(c.Tag, 2) }},
	{"a breach outside the assumptions", "22", "", "assumption", func(c *trial) {
		c.out.From, c.pol.Assumes = ir.True, []policy.Cond{{Expr: Is(c.Kind, 1)}}
	}},
	{"an entry where a hit is allowed", "20", "20", "-> [hdr.first.tag]", func(c *trial) { c.only(policy.Hit) }},
	{"an entry where only a miss is", "20", "20", "has to miss", func(c *trial) { c.only(policy.Miss) }},
	{"such an entry on a key that no run has", "21", "21", "has to miss", func(c *trial) {
		t := c.routes([2][2]uint64{{1, 0}, {1, 0}})
		c.pol.Tables[t].Rows[0].Alternatives[0].On = policy.Miss
	}},
	{"a default action for the keys that no run has", "21", "21", same, func(c *trial) { c.defaults(2) }},
	{"one that only the keys of the runs allow", "21", "21", "has to miss", func(c *trial) { c.defaults(3) }},
	{"only the ciphertexts differ", "21", "22", same, func(c *trial) { c.enciphers() }},
	{"a copy of the plaintext", "21", "22", "[hdr.first.tag] -> [hdr.first.kind]", func(c *trial) { c.enciphers(Set(c.Kind, c.Tag)) }},
	{"a difference that the real cipher cancels", "21", "22", "really get", func(c *trial) {
		c.enciphers(Set(c.Kind, c.Tag))
		c.Do(Set(c.Kind, ir.NewBinary(ir.Xor, c.Kind, c.Tag)))
	}},
	{"a public bit differs", "21", "31", "not secret in both", func(c *trial) { c.secret(c.Tag) }},
	{"lengths are public", "21", "2100", "lengths", func(c *trial) { c.in.Regions = []policy.Region{hidden} }},
	{"a bit is secret in one run alone", "10aa", "20bb", "byte 1 differs", func(c *trial) { c.secret(c.Kind); c.secret(c.Extra) }},
	{"a slice is secret", "20", "21", "byte 0 differs", func(c *trial) {
		c.secret(c.Tag)
		c.in.Regions[0].Lo, c.in.Regions[0].Bits = 1, 3
	}},
	{"the payload starts where the parser stops", "10aabb", "10aacc", "0: [payload] -> [payload]", func(c *trial) {
		c.in.Regions = []policy.Region{region(policy.Payload, "payload", policy.High)}
	}},
	{"a low line does not lower an input", "21", "22", "0: [hdr.first.tag] -> [hdr.first.tag]", func(c *trial) {
		c.in.Regions = []policy.Region{field(c.Tag, policy.High), field(c.Tag, policy.Low)}
	}},
	{"a block that does not apply", "21", "22", "not secret", func(c *trial) { c.secret(c.Tag); c.in.When = c.Next.Valid }},
	{"conditions are public", "21", "22", "input condition", func(c *trial) { c.secret(c.Tag); c.in.When = Is(c.Tag, 1) }},
	{"a release", "21", "22", "released", func(c *trial) { c.secret(c.Tag); c.pol.Releases = []policy.Cond{{Expr: Is(c.Tag, 1)}} }},
	{"an assumption", "21", "22", "assumption", func(c *trial) { c.secret(c.Tag); c.pol.Assumes = []policy.Cond{{Expr: Is(c.Tag, 1)}} }},
	{"a higher observer", "21", "22", "not secret", func(c *trial) { c.secret(c.Tag); c.claim.Observer = policy.High }},
	{"secret metadata", "20", "20", "0: [standard_metadata.enq_qdepth] -> [hdr.first.tag]", func(c *trial) { c.depths(4, 7) }},
	{"public bits of metadata", "20", "20", "enq_qdepth differs", func(c *trial) { c.depths(0, 4) }},
	{"an early input that is not named", "20", "20", "early", func(c *trial) { c.depths(0, 1); c.pol.Named = nil }},
	{"choices are shared", "20", "20", "choice dice", func(c *trial) {
		c.Choices = []*ir.Choice{{Name: "dice", Bits: 1}}
		c.runs[0].Packets[0].Choices = map[*ir.Choice]ir.Value{c.Choices[0]: ir.Bool(true)}
	}},

	{"later lines override", "21", "22", "0: [hdr.first.tag] -> [hdr.first.tag]", func(c *trial) {
		c.secret(c.Tag)
		c.shows(field(c.Tag, policy.High), wire(7, 1, policy.Low))
	}},
	{"a hidden packet hides port and length", "21aa", "22aa", same, func(c *trial) {
		c.secret(c.Tag)
		c.shows(hidden, field(c.Kind, policy.Low))
		c.Do(Set(c.OutPort, c.Tag), Set(c.Next.Valid, c.Tag))
	}},
	{"a length", "21", "22", "0: [hdr.first.tag] -> [length]", func(c *trial) {
		c.secret(c.Tag)
		c.out.Regions = append(c.out.Regions, field(c.Extra, policy.High))
		c.Do(Set(c.Next.Valid, c.Tag))
	}},
	{"a visible bit moves", "21aa", "22aa", "0: [hdr.first.tag] -> [payload]", func(c *trial) {
		c.secret(c.Tag)
		c.shows(hidden, region(policy.Payload, "payload", policy.Low))
		c.Do(Set(c.Next.Valid, c.Tag))
	}},
	{"a copy with no visible bit is not seen", "21", "22", same, func(c *trial) {
		c.secret(c.Tag)
		c.shows(hidden, field(c.Extra, policy.Low))
		c.Do(If(Is(c.Tag, 1), c.Send()))
	}},
	{"copies are counted", "21", "22", "0: [hdr.first.tag] -> [presence]", func(c *trial) {
		c.secret(c.Tag)
		c.Do(If(Is(c.Tag, 1), c.Send()))
	}},
	{"their order is not", "21", "22", same, func(c *trial) {
		c.secret(c.Tag)
		c.Do(Set(c.OutPort, c.Tag), c.Send(), Set(c.OutPort, ir.NewSlice(ir.NewNot(c.Tag), 0, 2)))
	}},
	{"an output's condition", "21", "22", same, func(c *trial) { c.secret(c.Tag); c.shows(); c.out.When = Is(c.OutPort, 1) }},
	{"an abort", "21", "22", "0: [hdr.first.tag] -> [abort]", func(c *trial) {
		c.secret(c.Tag)
		c.out.When = ir.False
		c.Do(If(Is(c.Tag, 1), &ir.Abort{}))
	}},
	{"an abort where nothing is visible", "21", "22", same, func(c *trial) {
		c.secret(c.Tag)
		c.shows(hidden)
		c.Do(If(Is(c.Tag, 1), &ir.Abort{}))
	}},

	{"a secret argument", "20", "20", "0: [t.Ingress.set(tag)] -> [hdr.first.tag]", func(c *trial) { c.routes([2][2]uint64{{1, 1}, {1, 2}}) }},
	{"it is public for other keys", "21", "21", "no alternative", func(c *trial) { c.routes([2][2]uint64{{1, 1}, {1, 2}}) }},
	{"a public argument", "20", "20", "more than secret", func(c *trial) { c.routes([2][2]uint64{{1, 1}, {2, 1}}) }},
	{"a broken contract", "20", "20", "no alternative", func(c *trial) { c.routes([2][2]uint64{{3, 1}, {3, 2}}) }},
	{"const entries", "20", "20", "cannot be changed", func(c *trial) { c.routes([2][2]uint64{{1, 1}, {1, 1}}).ConstEntries = true }},
	{"installed entries may break it", "20", "20", "0: [t.Ingress.set(tag)] -> [hdr.first.tag]", func(c *trial) {
		c.claim.Installed = install(&entries.Installed{}, c.routes([2][2]uint64{{3, 9}, {3, 2}}), [2]uint64{3, 9})
	}},
	{"but not be replaced", "20", "20", "installed table", func(c *trial) {
		c.claim.Installed = install(&entries.Installed{}, c.routes([2][2]uint64{{1, 1}, {1, 2}}), [2]uint64{3, 1})
	}},
	{"nor leave a secret's set", "20", "20", "installed table", func(c *trial) {
		c.claim.Installed = install(&entries.Installed{}, c.routes([2][2]uint64{{1, 1}, {1, 9}}), [2]uint64{1, 1})
	}},
	{"groups are public", "20", "20", "groups", func(c *trial) { c.replicas(1, 2) }},
	{"a replica within bounds", "20", "20", "may not reach port 2", func(c *trial) {
		c.replicas(2, 2)
		c.pol.Replication = []policy.Replication{{IDs: ir.Set{ir.Any(16)}, Ports: ir.Set{ir.Exactly(ir.Uint(9, 1))}}}
	}},
	{"a group as installed", "20", "20", "not as installed", func(c *trial) { c.replicas(2, 2); c.claim.Installed = &entries.Installed{} }},
	{"a secret register", "20", "20", "0: [register r] -> [hdr.first.tag]", func(c *trial) { c.register(policy.High) }},
	{"a public register", "20", "20", "register r is not secret", func(c *trial) { c.register(policy.Low) }},

	{"an extern is a function", "20,20", "30,20", "public result", func(c *trial) { c.secret(c.Kind); c.results() }},
	{"of its arguments", "20,20", "20,30", "1: [hdr.first.kind] -> [hdr.first.tag]", func(c *trial) { c.secret(c.Kind); c.results() }},
	{"an object remembers", "20,20", "30,20", "1: [hdr.first.kind] -> [hdr.first.tag]", func(c *trial) {
		c.secret(c.Kind)
		c.results().Extern.Instance = "object"
	}},
	{"a public result", "20,20", "20,30", "public result", func(c *trial) { c.secret(c.Kind); c.results(c.row(ir.Any(4), policy.Low)) }},
	{"a secret result", "20,20", "20,20", "1: [f(y)] -> [hdr.first.tag]", func(c *trial) { c.results(c.row(ir.Any(4), policy.High)) }},
	{"a result outside its set", "20", "20", "break its contract", func(c *trial) { c.results(c.row(ir.Exactly(ir.Zero(4)), policy.High)) }},
	{"results in place of a model", "20", "20", "model should run", func(c *trial) { c.results().Extern.Builtin = true }},
}

func TestRefute(t *testing.T) {
	for _, test := range trials {
		t.Run(test.name, func(t *testing.T) {
			c := &trial{Switch: New(), in: &policy.Input{When: ir.True}, out: &policy.Output{When: ir.True}}
			c.pol = &policy.Policy{Lattice: policy.TwoPoint(), Inputs: []*policy.Input{c.in}, Outputs: []*policy.Output{c.out}}
			c.claim = claim.Claim{Program: c.Program, Policy: c.pol}
			for i, packets := range []string{test.a, test.b} {
				c.runs[i] = &interp.Run{Installed: &entries.Installed{}}
				for digits := range strings.SplitSeq(packets, ",") {
					c.runs[i].Packets = append(c.runs[i].Packets, interp.Packet{Data: Hex(digits)})
				}
			}
			test.setUp(c)
			c.Do(c.Send())
			r, err := c.claim.Refute(c.out, c.runs)
			got := fmt.Sprint(err)
			if err == nil {
				got = fmt.Sprintf("%d: %v -> %v", r.Packet, r.Sources, r.Sinks)
			}
			if !strings.Contains(got, test.want) {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}
