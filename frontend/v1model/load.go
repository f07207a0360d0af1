// Package v1model lowers p4c's dump of a program for the v1model architecture to package
// ir, as BMv2's simple_switch runs it. It is not a stable API.
package v1model

import (
	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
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

// Lower returns the whole switch that runs the program in a dump, as p4c's back end is
// known to compile it.
func Lower(dump *p4c.Dump) (*ir.Program, error) {
	prog, _, err := lower(dump, true)
	return prog, err
}

// LowerAsWritten is Lower for a back end that changes nothing.
func LowerAsWritten(dump *p4c.Dump) (*ir.Program, error) {
	prog, _, err := lower(dump, false)
	return prog, err
}

// Readings returns what a proof from the dump alone has to cover: the program of Lower,
// and that of LowerAsWritten if it is another.
func Readings(dump *p4c.Dump) ([]*ir.Program, error) {
	compiled, miscompiled, err := lower(dump, true)
	if err != nil {
		return nil, err
	}
	if !miscompiled {
		return []*ir.Program{compiled}, nil
	}
	written, err := LowerAsWritten(dump)
	if err != nil {
		return nil, err
	}
	return []*ir.Program{compiled, written}, nil
}

func lower(dump *p4c.Dump, asCompiled bool) (prog *ir.Program, miscompiled bool, err error) {
	prog, err = simpleswitch.Lower(func(m *simpleswitch.Machine) {
		a := &architecture{
			registers: map[*p4c.Instance]*ir.Register{},
			meters:    map[*p4c.Instance]*simpleswitch.DirectMeter{},
			profiles:  map[*p4c.Instance]*ir.Profile{},
		}
		a.Lowerer = p4c.NewLowererOn(m, dump, a, asCompiled)
		a.findBlocks(dump.Root())
		a.declare(m)
		a.sw.Pipeline(a.blocks())
		a.listUnusedRegisters(dump.Root())
		miscompiled = a.Miscompiled()
	})
	return prog, miscompiled, err
}
