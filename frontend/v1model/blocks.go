package v1model

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir"
)

// architecture hands the blocks and the externs of a dump to the switch.
type architecture struct {
	*p4c.Lowerer
	sw *simpleswitch.Switch

	// The arguments of the V1Switch package, and what the switch passes to them.
	parser, verify, ingress, egress, compute, deparser p4c.Node
	hdr, meta, std                                     *p4c.Object

	registers map[*p4c.Instance]*ir.Register
	meters    map[*p4c.Instance]*simpleswitch.DirectMeter
	profiles  map[*p4c.Instance]*ir.Profile
}

func (a *architecture) findBlocks(root p4c.Node) {
	main := a.Global("main")
	if main.Kind() != "Declaration_Instance" {
		root.Fail("the program has no main; p4ifc checks programs for v1model, whose main is a V1Switch")
	}
	pkg := main.Get("type")
	if pkg.Has("baseType") {
		pkg = pkg.Get("baseType")
	}
	if name := a.Declaration(pkg).Text("name"); name != "V1Switch" {
		main.Fail("%s; p4ifc checks only programs for v1model, whose main is a V1Switch, dumped with: "+
			"p4c-bm2-ss --toJSON main.ir.json main.p4", architectureOf(name))
	}
	a.Program.Name = main.Pos().File
	blocks := []*p4c.Node{&a.parser, &a.verify, &a.ingress, &a.egress, &a.compute, &a.deparser}
	for i, arg := range p4c.Ordered(main, a.Declaration(pkg).Get("constructorParams").List("parameters")) {
		if i >= len(blocks) || !arg.Exists() {
			break
		}
		if arg.Kind() == "PathExpression" {
			*blocks[i] = a.Declaration(a.Declaration(arg).Get("type"))
		} else {
			*blocks[i] = a.Declaration(arg.Get("constructedType"))
		}
	}
	for i, block := range blocks {
		if kind := block.Kind(); i == 0 && kind != "P4Parser" || i > 0 && kind != "P4Control" {
			main.Fail("a V1Switch takes a parser and five controls")
		}
	}
}

func architectureOf(pkg string) string {
	known := map[string]string{"PSA_Switch": "PSA", "PNA_NIC": "PNA", "Switch": "TNA", "ebpfFilter": "eBPF"}
	if arch := known[pkg]; arch != "" {
		return fmt.Sprintf("this is a program for %s (its main is a %s)", arch, pkg)
	}
	return "the main of this program is a " + pkg
}

func (a *architecture) declare(m *simpleswitch.Machine) {
	roots := []string{"hdr", "meta", simpleswitch.StandardMetadata}
	params := p4c.Parameters(a.ingress)
	if len(params) != len(roots) {
		a.ingress.Fail("v1model's ingress has three parameters")
	}
	objects := make([]*p4c.Object, len(roots))
	for i, root := range roots {
		objects[i] = a.Declare(root, a.TypeOf(params[i].Get("type")), params[i])
	}
	a.hdr, a.meta, a.std = objects[0], objects[1], objects[2]
	a.declareAliases(roots)
	a.Program.Metadata = a.std.Slots()
	a.sw = simpleswitch.NewSwitch(m, a.standardFields())
}

// declareAliases lets a policy use the program's own names for the roots. If two blocks use one
// name differently, a policy may not use it for a field. For the key of a table, ingress has the last word.
func (a *architecture) declareAliases(roots []string) {
	for _, block := range []p4c.Node{a.deparser, a.parser, a.compute, a.verify, a.egress, a.ingress} {
		params := p4c.Parameters(block)
		if (block == a.parser || block == a.deparser) && len(params) > 0 {
			params = params[1:]
		}
		for i, p := range params[:min(len(params), len(roots))] {
			alias := p.Text("name")
			if slices.Contains(roots, alias) {
				continue
			}
			if earlier := a.Program.Aliases[alias]; earlier != "" && earlier != roots[i] {
				reason := fmt.Sprintf("the program's blocks use that name for different things; write %s or %s", earlier, roots[i])
				a.Program.Doubts = append(a.Program.Doubts, ir.Doubt{Name: alias, Members: true, Reason: reason})
			}
			a.Program.Aliases[alias] = roots[i]
		}
	}
}

func (a *architecture) standardFields() map[string]*ir.Slot {
	fields := map[string]*ir.Slot{}
	for _, f := range simpleswitch.StandardFields() {
		if o := a.std.Field(f.Name); o != nil {
			fields[f.Name], _ = o.Expr.(*ir.Slot)
		}
		if fields[f.Name] == nil && f.Name != "qid" {
			a.ingress.Fail("standard_metadata_t has no field %s, so this dump is from a p4c that is too old, or has another v1model.p4; "+
				"make it again with p4c 1.2.4.2 or later, or check the JSON that it compiles for BMv2", f.Name)
		}
	}
	return fields
}

func packet() *p4c.Object { return &p4c.Object{Type: &p4c.Type{Kind: p4c.Extern}} }

func (a *architecture) blocks() simpleswitch.Blocks {
	return simpleswitch.Blocks{
		Parse:   func(failure *ir.Slot) { a.Parser(a.parser, failure, packet(), a.hdr, a.meta, a.std) },
		Verify:  func() { a.Control("verify checksum", a.verify, a.hdr, a.meta) },
		Ingress: func() { a.Control("ingress", a.ingress, a.hdr, a.meta, a.std) },
		Egress:  func() { a.Control("egress", a.egress, a.hdr, a.meta, a.std) },
		Compute: func() { a.Control("compute checksum", a.compute, a.hdr, a.meta) },
		Deparse: a.deparse,
	}
}

func (a *architecture) deparse() []ir.Emit {
	var emits []ir.Emit
	a.Emits = &emits
	a.Control("deparser", a.deparser, packet(), a.hdr)
	a.Emits = nil
	return emits
}

// Grow implements p4c.Architecture.
func (a *architecture) Grow(op ir.Op, bytes ir.Expr) { a.sw.Resize(op, bytes) }
