package load

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/frontend/v1model"
	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/load/pairing"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// candidate is a file that may be the compiled form of a dump.
type candidate struct {
	File
	trusted  bool // it needs no comparing, as when p4c has just made both
	optional bool // if it is of another program, it is left out with a warning
	alone    bool // there is no dump, so the names of headers are the JSON's own
}

// reading is what became of a candidate.
type reading struct {
	isCompiled bool // it is JSON for BMv2, though perhaps not loadable
	data       []byte
	index      *pairing.Compiled // nil if it needs no comparing
	prog       *ir.Program
	err        error
}

func (c candidate) load() reading {
	data, err := c.read()
	switch {
	case err != nil:
		return reading{err: err}
	case !bmv2.Is(data):
		return reading{err: source.Errorf(source.Pos{File: c.Name}, "this is not the JSON that BMv2 loads; p4c writes that with -o")}
	}
	r := reading{isCompiled: true, data: data}
	if c.alone {
		r.prog, r.err = bmv2.ParseBeside(c.Name, data, func(named []string) []bmv2.Source { return sourcesOf(c.Name, named) })
	} else {
		r.prog, r.err = bmv2.Parse(c.Name, data)
	}
	if !c.trusted {
		r.index = pairing.Index(data)
	}
	return r
}

func compiledAlone(file File) (*Loaded, error) {
	r := candidate{File: file, trusted: true, alone: true}.load()
	if r.err != nil {
		return nil, r.err
	}
	return &Loaded{Program: r.prog, IsCompiled: true, Path: file.Name, build: r.data}, nil
}

// start runs work on the other core, and returns the function that waits for it.
func start[T any](work func() (T, error)) func() (T, error) {
	return await.Start(context.Background(), work)
}

// fromFile loads a JSON for BMv2, or a dump with the first candidate that is of its program.
// It returns a dump that it could read even if the rest fails.
func fromFile(file File, candidates []candidate) (*Loaded, *p4c.Dump, error) {
	var readings []func() (reading, error)
	for _, c := range candidates {
		readings = append(readings, start(func() (reading, error) { return c.load(), nil }))
	}
	data, err := file.read()
	if err != nil {
		return nil, nil, err
	}
	if bmv2.Is(data) {
		if len(candidates) > 0 && !candidates[0].optional {
			return nil, nil, source.Errorf(source.Pos{File: file.Name},
				"this is the compiled form already, and so is %s; name one alone, or the .p4 file or its dump beside it", candidates[0].Name)
		}
		loaded, err := compiledAlone(File{Name: file.Name, Data: data})
		return loaded, nil, err
	}
	dump, err := p4c.Parse(file.Name, data)
	if err != nil {
		return nil, nil, err
	}
	loaded, err := withCompiled(file.Name, dump, candidates, readings)
	return loaded, dump, err
}

func withCompiled(path string, dump *p4c.Dump, candidates []candidate, readings []func() (reading, error)) (*Loaded, error) {
	if len(candidates) == 0 {
		return writtenAlone(path, dump, nil)
	}
	chosen := start(func() (choice, error) { return choose(path, dump, candidates, readings) })
	written, writtenErr := v1model.LowerAsWritten(dump)
	if writtenErr == nil {
		writtenErr = wellTyped(path, written)
	}
	c, err := chosen()
	switch {
	case writtenErr != nil:
		return nil, writtenErr
	case err != nil:
		return nil, err
	case c.prog == nil:
		return writtenAlone(path, dump, c.warnings)
	}
	adoptNames(c.prog, written)
	adoptOrigins(c.prog, written)
	for _, w := range slices.Concat(written.Warnings, c.warnings) {
		if !slices.Contains(c.prog.Warnings, w) {
			c.prog.Warnings = append(c.prog.Warnings, w)
		}
	}
	return &Loaded{Program: c.prog, IsCompiled: true, Written: written, Path: path, build: c.data}, nil
}

// choice is the compiled form of a dump, if it has one, and why other files are not.
type choice struct {
	prog     *ir.Program
	data     []byte
	warnings []source.Warning
}

func choose(path string, dump *p4c.Dump, candidates []candidate, readings []func() (reading, error)) (choice, error) {
	var warnings []source.Warning
	for i, c := range candidates {
		r, err := readings[i]()
		if err != nil {
			return choice{}, err
		}
		difference := ""
		if r.index != nil {
			if difference, err = pairing.Difference(dump, r.index); err != nil {
				return choice{}, err
			}
		}
		at := source.Pos{File: c.Name}
		switch {
		case c.optional && !r.isCompiled:
			warnings = append(warnings, source.Warnf(at, "left out, as it is not JSON that BMv2 loads"))
		case c.optional && difference != "":
			warnings = append(warnings, source.Warnf(at, "left out, as it is not the program of %s: %s", path, difference))
		case r.err != nil:
			return choice{}, r.err
		case difference != "":
			return choice{}, &otherProgram{
				source.Errorf(at, "this is not the program of %s: %s; make both in one run of p4c", path, difference), difference,
			}
		default:
			return choice{r.prog, r.data, warnings}, nil
		}
	}
	return choice{warnings: warnings}, nil
}

// writtenAlone loads a dump, and also what p4c's back end is known to make of it.
func writtenAlone(path string, dump *p4c.Dump, warnings []source.Warning) (*Loaded, error) {
	programs, err := v1model.Readings(dump)
	if err != nil {
		return nil, err
	}
	for _, prog := range programs {
		if err := wellTyped(path, prog); err != nil {
			return nil, err
		}
	}
	loaded := &Loaded{Program: programs[0], Path: path}
	if len(programs) > 1 {
		loaded.Written = programs[1]
	}
	loaded.Warnings = append(loaded.Warnings, warnings...)
	return loaded, nil
}

// wellTyped catches a dump that was edited, since p4c has checked the types of a true one.
func wellTyped(path string, prog *ir.Program) error {
	if err := prog.Check(); err != nil {
		return source.Errorf(source.Pos{File: path}, "the dump is not a well-typed program: %v", err)
	}
	return nil
}
