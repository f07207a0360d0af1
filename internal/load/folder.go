package load

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir/source"
)

// folder loads the one program in dir. A dump needs no compiler, so it comes first,
// unless the options ask for a compilation or the source has moved on.
func folder(ctx context.Context, dir string, opts Options) (*Loaded, error) {
	built, sources, err := programsIn(dir)
	if err != nil {
		return nil, err
	}
	c := opts.Compile
	wantsCompiler := c.Compiler != "" || len(c.Includes)+len(c.Defines)+len(c.Args) > 0
	if len(built) == 0 || wantsCompiler && len(sources) > 0 {
		path, err := theOne(dir, mains(sources))
		if err != nil {
			return nil, err
		}
		return compile(ctx, path, opts)
	}
	path, err := theOne(dir, built)
	if err != nil {
		return nil, err
	}
	compiled := opts.candidates()
	if len(compiled) == 0 {
		compiled = beside(path)
	}
	loaded, dump, err := fromFile(File{Name: path}, compiled)
	if len(sources) == 0 || dump == nil {
		return loaded, err
	}
	// Whatever is wrong with the compiled form of a stale dump does not matter.
	drift := findDrift(path, mainFile(dump), dump.Fragments(), sources)
	if drift == nil {
		return loaded, err
	}
	fresh, failure := compileInstead(ctx, dir, sources, drift, opts)
	if fresh != nil || failure != nil {
		return fresh, failure
	} else if err != nil {
		return nil, err
	}
	loaded.Warnings = append(loaded.Warnings,
		source.Warnf(drift.pos, "%s; the verdict is that of the dump, so make it again if the source has changed", drift.what))
	return loaded, nil
}

// mainFile returns the name of the file that declares a dump's main, or "".
func mainFile(dump *p4c.Dump) (name string) {
	defer p4c.Catch(new(error))
	for _, object := range slices.Backward(dump.Root().List("objects")) {
		if object.Kind() == "Declaration_Instance" && object.Text("name") == "main" {
			return object.Pos().File
		}
	}
	return ""
}

// compileInstead compiles the sources of a dump that has drifted from them. It returns
// neither a program nor an error if that fails, and the dump may still be right.
func compileInstead(ctx context.Context, dir string, sources []string, drift *drift, opts Options) (*Loaded, error) {
	main, err := theOne(dir, mains(sources))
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
	return nil, nil
}

// beside returns the files that have the names of a dump's compiled form.
func beside(dump string) []candidate {
	stem := strings.TrimSuffix(dump, ".gz")
	if len(stem) < len(dumpSuffix) || !strings.EqualFold(stem[len(stem)-len(dumpSuffix):], dumpSuffix) {
		return nil
	}
	stem = stem[:len(stem)-len(dumpSuffix)]
	var found []candidate
	for _, suffix := range []string{".json", ".json.gz", ".bmv2.json", ".bmv2.json.gz"} {
		if info, err := os.Stat(stem + suffix); err == nil && info.Mode().IsRegular() {
			found = append(found, candidate{File: File{Name: stem + suffix}, optional: true})
		}
	}
	return found
}

const dumpSuffix = ".ir.json"

// programsIn lists the dumps and the P4 files in dir. Only if there are neither does it
// look into other JSON files, for dumps and else for what BMv2 loads.
func programsIn(dir string) (built, sources []string, err error) {
	files, err := os.ReadDir(dir)
	if err != nil {
		return nil, nil, err
	}
	var others, compiled []string
	for _, file := range files {
		path := filepath.Join(dir, file.Name())
		switch name := strings.TrimSuffix(strings.ToLower(file.Name()), ".gz"); {
		case file.IsDir(), strings.HasPrefix(name, "."):
		case isSource(path):
			sources = append(sources, path)
		case strings.HasSuffix(name, dumpSuffix):
			built = append(built, path)
		case strings.HasSuffix(name, ".json"):
			others = append(others, path)
		}
	}
	if len(built)+len(sources) > 0 {
		return built, sources, nil
	}
	for _, path := range others {
		switch data, err := p4c.ReadDump(path); {
		case err != nil:
		case bytes.Contains(data[:min(len(data), 256)], []byte(`"P4Program"`)):
			built = append(built, path)
		case bmv2.Is(data):
			compiled = append(compiled, path)
		}
	}
	if len(built) == 0 {
		return compiled, nil, nil
	}
	return built, nil, nil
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
		return "", source.Errorf(source.Pos{File: dir}, "the folder holds no program: no *.p4, no *.ir.json[.gz] and no JSON for BMv2")
	case len(paths) == 1:
		return paths[0], nil
	case len(named) == 1 && !isSource(named[0]):
		return named[0], nil
	}
	return "", source.Errorf(source.Pos{File: dir}, "the folder holds several programs; name one of %s", strings.Join(paths, ", "))
}
