// Package v1model lowers a P4 program for the v1model architecture, as BMv2's
// simple_switch runs it, to package ir. It is not a stable API.
package v1model

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Load reads a dump of p4c's JSON IR, plain or gzipped.
func Load(path string) (*ir.Program, error) {
	data, err := p4c.ReadDump(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is Load for the contents of a file.
func Parse(name string, data []byte) (*ir.Program, error) {
	dump, err := p4c.Parse(name, data)
	if err != nil {
		return nil, err
	}
	prog, err := Lower(dump)
	if err != nil {
		return nil, err
	}
	// p4c has checked the types of a true dump, so this catches one that was edited.
	if err := prog.Check(); err != nil {
		return nil, source.Errorf(source.Pos{File: name}, "the dump is not a well-typed program: %v", err)
	}
	return prog, nil
}

// Lower returns the whole switch that runs the program in a dump.
func Lower(dump *p4c.Dump) (prog *ir.Program, err error) {
	defer p4c.Catch(&err)
	s := &simpleSwitch{
		registers: map[*p4c.Instance]*ir.Register{}, meters: map[*p4c.Instance]*meter{}, profiles: map[*p4c.Instance]*ir.Profile{},
	}
	s.Lowerer = p4c.NewLowerer(dump, s)
	s.findBlocks(dump.Root())
	s.declare()
	s.pipeline()
	slices.SortStableFunc(s.Program.Tables, func(a, b *ir.Table) int {
		return cmp.Or(cmp.Compare(a.Pos.File, b.Pos.File), cmp.Compare(a.Pos.Line, b.Pos.Line))
	})
	return s.Program, nil
}

// blocks are the arguments of the V1Switch package.
type blocks struct{ parser, verify, ingress, egress, compute, deparser p4c.Node }

func (s *simpleSwitch) findBlocks(root p4c.Node) {
	main := s.Global("main")
	if main.Kind() != "Declaration_Instance" {
		root.Fail("the program has no main; p4ifc checks programs for v1model, whose main is a V1Switch")
	}
	pkg := main.Get("type")
	if pkg.Has("baseType") {
		pkg = pkg.Get("baseType")
	}
	if name := s.Declaration(pkg).Text("name"); name != "V1Switch" {
		main.Fail("%s; p4ifc checks only programs for v1model, whose main is a V1Switch, dumped with: "+
			"p4c-bm2-ss --toJSON main.ir.json main.p4", architectureOf(name))
	}
	s.Program.Name = main.Pos().File
	slots := []*p4c.Node{&s.parser, &s.verify, &s.ingress, &s.egress, &s.compute, &s.deparser}
	for i, arg := range p4c.Ordered(main, s.Declaration(pkg).Get("constructorParams").List("parameters")) {
		if i >= len(slots) || !arg.Exists() {
			break
		}
		if arg.Kind() == "PathExpression" {
			*slots[i] = s.Declaration(s.Declaration(arg).Get("type"))
		} else {
			*slots[i] = s.Declaration(arg.Get("constructedType"))
		}
	}
	for i, block := range slots {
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
