// Package load turns a command's PROGRAM into a program: a dump of p4c's IR, a P4 file
// to compile, or a folder that holds one of those.
package load

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/frontend/v1model"
	"github.com/p4ifc/p4ifc/internal/compiler"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// PolicyName is the name of the policy in a program's folder.
const PolicyName = "policy.ifc"

// Loaded is a program, and the file that it came from.
type Loaded struct {
	// Program is what the switch runs: the compiled form if IsCompiled, and else what p4c is
	// known to make of the dump.
	*ir.Program
	IsCompiled bool
	Written    *ir.Program // the dump as it is written; nil if there is none, or Program is that
	Path       string      // the P4 file, else the dump, else the JSON
}

// Options say where a program's forms come from.
type Options struct{ Compile compiler.Options }

// Program loads a dump, a P4 file or a folder.
func Program(ctx context.Context, path string, opts Options) (*Loaded, error) {
	switch {
	case IsFolder(path):
		return folder(ctx, path, opts)
	case isSource(path):
		return compile(ctx, path, opts)
	}
	return dump(path)
}

// IsFolder reports whether path names a folder.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func isSource(path string) bool { return strings.EqualFold(filepath.Ext(path), ".p4") }

func dump(path string) (*Loaded, error) {
	prog, err := v1model.Load(path)
	if err != nil {
		return nil, err
	}
	return &Loaded{Program: prog, Path: path}, nil
}

func compile(ctx context.Context, path string, opts Options) (*Loaded, error) {
	out, err := compiler.Run(ctx, path, opts.Compile)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	} else if err != nil {
		return nil, err
	}
	prog, err := v1model.Parse(path, out.Dump)
	if err != nil {
		return nil, err
	}
	return &Loaded{Program: prog, Path: path}, nil
}

// folder loads the one program in dir. A dump needs no compiler, so it comes first,
// unless the options ask for a compilation or the source has moved on.
func folder(ctx context.Context, dir string, opts Options) (*Loaded, error) {
	dumps, sources, err := programsIn(dir)
	if err != nil {
		return nil, err
	}
	wantsCompiler := opts.Compile.Compiler != "" || len(opts.Compile.Includes)+len(opts.Compile.Defines)+len(opts.Compile.Args) > 0
	if len(dumps) > 0 && (!wantsCompiler || len(sources) == 0) {
		path, err := theOne(dir, dumps)
		if err != nil {
			return nil, err
		}
		if len(sources) == 0 {
			return dump(path)
		}
		return current(ctx, path, sources, opts)
	}
	path, err := theOne(dir, mains(sources))
	if err != nil {
		return nil, err
	}
	return compile(ctx, path, opts)
}

// current loads a dump if it is that of the sources beside it, and else compiles those.
func current(ctx context.Context, path string, sources []string, opts Options) (*Loaded, error) {
	data, err := p4c.ReadDump(path)
	if err != nil {
		return nil, err
	}
	parsed, err := p4c.Parse(path, data)
	if err != nil {
		return nil, err
	}
	prog, err := v1model.Lower(parsed)
	if err != nil {
		return nil, err
	}
	if err := prog.Check(); err != nil {
		return nil, source.Errorf(source.Pos{File: path}, "the dump is not a well-typed program: %v", err)
	}
	drift := findDrift(path, prog.Name, parsed.Fragments(), sources)
	if drift == nil {
		return &Loaded{Program: prog, Path: path}, nil
	}
	main, err := theOne(filepath.Dir(path), mains(sources))
	var fresh *Loaded
	if err == nil {
		fresh, err = compile(ctx, main, opts)
	}
	switch {
	case err == nil:
		if drift.certain {
			fresh.Warnings = append(fresh.Warnings, source.Warnf(drift.pos, "%s, so %s was compiled instead", drift.what, main))
		}
		return fresh, nil
	case ctx.Err() != nil:
		return nil, err
	case drift.certain:
		stale := source.Errorf(drift.pos, "%s: make the dump again, or name it to check it as it is", drift.what)
		return nil, errors.Join(stale, fmt.Errorf("compiling the source failed too: %w", err))
	}
	prog.Warnings = append(prog.Warnings,
		source.Warnf(drift.pos, "%s; the verdict is that of the dump, so make it again if the source has changed", drift.what))
	return &Loaded{Program: prog, Path: path}, nil
}

// programsIn lists the dumps and the P4 files in dir.
func programsIn(dir string) (dumps, sources []string, err error) {
	files, err := os.ReadDir(dir)
	if err != nil {
		return nil, nil, err
	}
	var others []string
	for _, file := range files {
		path := filepath.Join(dir, file.Name())
		switch name := strings.TrimSuffix(strings.ToLower(file.Name()), ".gz"); {
		case file.IsDir(), strings.HasPrefix(name, "."):
		case isSource(path):
			sources = append(sources, path)
		case strings.HasSuffix(name, ".ir.json"):
			dumps = append(dumps, path)
		case strings.HasSuffix(name, ".json"):
			others = append(others, path)
		}
	}
	if len(dumps)+len(sources) == 0 {
		dumps = slices.DeleteFunc(others, func(path string) bool {
			data, err := p4c.ReadDump(path)
			return err != nil || !strings.Contains(string(data[:min(len(data), 256)]), `"P4Program"`)
		})
	}
	return dumps, sources, nil
}

// mains drops the files that others only include.
func mains(sources []string) []string {
	whole := slices.DeleteFunc(slices.Clone(sources), func(path string) bool {
		lines, ok := readLines(path)
		return ok && !slices.ContainsFunc(tokenize(lines), func(line []string) bool { return slices.Contains(line, "main") })
	})
	if len(whole) == 0 {
		return sources
	}
	return whole
}

// theOne returns the only path, or the only one called main.
func theOne(dir string, paths []string) (string, error) {
	named := slices.DeleteFunc(slices.Clone(paths), func(path string) bool {
		return !strings.HasPrefix(filepath.Base(path), "main.")
	})
	switch {
	case len(paths) == 0:
		return "", source.Errorf(source.Pos{File: dir}, "the folder holds no program: no *.p4, *.ir.json or *.ir.json.gz")
	case len(paths) == 1:
		return paths[0], nil
	case len(named) == 1 && !isSource(named[0]):
		return named[0], nil
	}
	return "", source.Errorf(source.Pos{File: dir}, "the folder holds several programs; name one of %s", strings.Join(paths, ", "))
}
