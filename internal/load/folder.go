package load

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/internal/load/compiler"
	"github.com/p4ifc/p4ifc/internal/load/pairing"
	"github.com/p4ifc/p4ifc/ir/source"
)

// folder loads the one program in dir. A dump may be older than its source, and no comparison
// of the two can be sure to notice. So it stands for its source only where there is no compiler.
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
	if !wantsCompiler && !compiler.IsOnPath() {
		return withoutCompiler(path, sources, opts)
	}
	dump := sync.OnceValues(start(func() (*p4c.Dump, error) { return readDump(path), nil }))
	main, err := sourceOf(path, dump, sources)
	if err != nil {
		return nil, err
	} else if main == "" {
		return withoutCompiler(path, nil, opts)
	}
	return compileInstead(ctx, main, path, dump, opts)
}

// readDump returns nil for a file that is no dump.
func readDump(path string) *p4c.Dump {
	data, err := p4c.ReadDump(path)
	if err != nil {
		return nil
	}
	dump, err := p4c.Parse(path, data)
	if err != nil {
		return nil
	}
	return dump
}

// sourceOf returns the P4 file of the dump at path, or "" if its folder has none.
func sourceOf(path string, dump func() (*p4c.Dump, error), sources []string) (string, error) {
	dir, candidates := filepath.Dir(path), mains(sources)
	if len(candidates) == 1 {
		return candidates[0], nil
	}
	d, err := dump()
	if err != nil {
		return "", err
	}
	if d != nil {
		// The dump has the name that p4c was given, as in src/main.p4 or ../main.p4.
		name := filepath.FromSlash(mainFile(d))
		for _, main := range []string{filepath.Join(dir, name), filepath.Join(dir, filepath.Base(name))} {
			if info, err := os.Stat(main); err == nil && info.Mode().IsRegular() && isSource(main) {
				return main, nil
			}
		}
	}
	if len(candidates) == 0 {
		return "", nil
	}
	return theOne(dir, candidates)
}

// compileInstead loads the source of the dump at path. It warns if that is another program,
// since the switch may run what was built with the dump.
func compileInstead(ctx context.Context, main, path string, dump func() (*p4c.Dump, error), opts Options) (*Loaded, error) {
	out, err := compiler.Run(ctx, main, opts.Compile)
	if err != nil && ctx.Err() == nil {
		return nil, fmt.Errorf("%w\npass the -I and -D that it needs, or name %s to check that as it is", err, path)
	} else if err != nil {
		return nil, err
	}
	loaded, err := fromOutput(main, out, opts)
	if err != nil {
		return nil, err
	}
	old, err := dump()
	if err != nil || old == nil || len(out.Compiled) == 0 {
		return loaded, err
	}
	// A dump that cannot be compared is not read any further, so its faults do not matter.
	if difference, _ := pairing.Difference(old, pairing.Index(out.Compiled)); difference != "" {
		loaded.Warnings = append(loaded.Warnings, source.Warnf(source.Pos{File: path},
			"left out, as it is stale or was made with other flags; the verdict is that of %s, compiled now: %s", main, difference))
	}
	return loaded, nil
}

// withoutCompiler loads a dump, after holding it against the sources beside it.
func withoutCompiler(path string, sources []string, opts Options) (*Loaded, error) {
	compiled := opts.candidates()
	if len(compiled) == 0 {
		compiled = beside(path)
	}
	loaded, dump, err := fromFile(File{Name: path}, compiled)
	if len(sources) == 0 || dump == nil {
		return loaded, err
	}
	switch drift := findDrift(path, mainFile(dump), dump.Fragments(), sources); {
	case drift == nil:
	case drift.certain:
		// Whatever is wrong with the compiled form of a stale dump does not matter.
		return nil, source.Errorf(drift.pos, "%s: put p4c on PATH, make the dump again, or name it to check it as it is", drift.what)
	case err == nil:
		loaded.Warnings = append(loaded.Warnings,
			source.Warnf(drift.pos, "%s; the verdict is that of the dump, so make it again if the source has changed", drift.what))
	}
	return loaded, err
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
