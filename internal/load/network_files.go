package load

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/internal/load/compiler"
	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/ir/source"
)

// The paths in a topology are relative to the folder in which its loader runs, which the file
// does not name. So each is tried from the working directory, and then from the file's folder
// and the folders above it.

// folders returns the folder of a topology, and those above it.
func folders(t *topology.Topology) []string {
	dir := filepath.Dir(t.File)
	all := []string{dir}
	absolute, err := filepath.Abs(dir)
	for ; err == nil && absolute != filepath.Dir(absolute); absolute = filepath.Dir(absolute) {
		dir = filepath.Join(dir, "..")
		all = append(all, dir)
	}
	return all
}

// find returns where a path that a topology gives leads. Of several paths, it takes the first
// that exists in the first folder that has any.
func find(t *topology.Topology, names ...string) (path string, found bool) {
	for _, dir := range append([]string{"."}, folders(t)...) {
		for _, name := range names {
			if !filepath.IsAbs(name) {
				name = filepath.Join(dir, name)
			}
			if isFile(name) {
				return name, true
			}
		}
	}
	return "", false
}

// warnOfShadows warns of the first file that is taken from the working directory, though the
// topology's own folder has another of that name. The user may well mean that one.
func warnOfShadows(t *topology.Topology) []source.Warning {
	for _, s := range t.Switches {
		for _, named := range []topology.Path{s.Runtime, s.Commands, s.Program} {
			if named.Name == "" || filepath.IsAbs(named.Name) {
				continue
			}
			beside := filepath.Join(filepath.Dir(t.File), named.Name)
			taken, takenErr := os.Stat(named.Name)
			other, otherErr := os.Stat(beside)
			if takenErr == nil && otherErr == nil && !os.SameFile(taken, other) {
				return []source.Warning{source.Warnf(named.Pos,
					"p4ifc reads %s from the working directory, as the loader would, and not %s; to check that one, run p4ifc in %s",
					named.Name, beside, filepath.Dir(t.File))}
			}
		}
	}
	return nil
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// programFiles are the files of one program. X.p4, X.json and build/X.json are one program.
type programFiles struct {
	Source, Built string // either may be ""
}

// Name returns the source of a program, or else its JSON.
func (f programFiles) Name() string {
	if f.Source != "" {
		return f.Source
	}
	return f.Built
}

// programOf returns the files of the program that a switch runs.
func programOf(t *topology.Topology, s *topology.Switch, replaced Replacements) (programFiles, error) {
	named, err := namedProgram(t, s, replaced)
	if err != nil {
		return programFiles{}, err
	}
	path, found := find(t, append([]string{named.Name}, siblings(named.Name)...)...)
	if !found {
		return programFiles{}, missing(t, named, "the program of "+s.Name)
	}
	var files programFiles
	for _, file := range append([]string{path}, siblings(path)...) {
		switch {
		case !isFile(file):
		case isSource(file) && files.Source == "":
			files.Source = file
		case !isSource(file) && files.Built == "":
			files.Built = file
		}
	}
	return files, nil
}

// ProgramName returns the file that is named as the program of a switch, whether or not it is
// there, or "" if none is.
func ProgramName(t *topology.Topology, s *topology.Switch, replaced Replacements) string {
	if named, err := namedProgram(t, s, replaced); err == nil {
		return named.Name
	}
	return s.Program.Name
}

// siblings returns the other names that the program of a file may have.
func siblings(path string) []string {
	dir, stem := filepath.Dir(path), strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	switch {
	case isSource(path):
		return []string{filepath.Join(dir, stem+".json"), filepath.Join(dir, "build", stem+".json")}
	case filepath.Ext(path) != ".json":
		return nil
	case filepath.Base(dir) == "build":
		return []string{filepath.Join(filepath.Dir(dir), stem+".p4"), filepath.Join(dir, stem+".p4")}
	}
	return []string{filepath.Join(dir, stem+".p4")}
}

// namedProgram returns the file that names the program of a switch.
func namedProgram(t *topology.Topology, s *topology.Switch, replaced Replacements) (topology.Path, error) {
	for _, name := range []string{replaced.BySwitch[s.Name], replaced.Others} {
		if name != "" {
			return topology.Path{Name: name}, nil
		}
	}
	if pushed, err := pushedProgram(t, s); pushed.Name != "" || err != nil {
		return pushed, err
	}
	if s.Program.Name != "" {
		return s.Program, nil
	}
	if t.Format == topology.Tutorials || t.Format == topology.OldTutorials {
		if path := defaultProgram(t); path != "" {
			return topology.Path{Name: path, Pos: s.Pos}, nil
		}
	}
	return topology.Path{}, source.Errorf(s.Pos, "nothing says which program %s runs; name it with --program %[1]s=FILE, or --program FILE for all", s.Name)
}

// pushedProgram returns the program that the tutorials' controller pushes to a switch. That
// replaces the one with which the switch was started.
func pushedProgram(t *topology.Topology, s *topology.Switch) (topology.Path, error) {
	if s.Runtime.Name == "" {
		return topology.Path{}, nil
	}
	path, found := find(t, s.Runtime.Name)
	if !found {
		return topology.Path{}, missing(t, s.Runtime, "the entries of "+s.Name)
	}
	text, err := source.ReadText(path)
	if err != nil {
		return topology.Path{}, err
	}
	keys := map[string]gjson.Result{} // of two equal keys, Python takes the last
	gjson.Parse(text).ForEach(func(key, value gjson.Result) bool {
		keys[key.Str] = value
		return true
	})
	if keys["target"].Str != "bmv2" || keys["p4info"].Str == "" {
		return topology.Path{}, nil // and the controller pushes nothing
	}
	return topology.Path{Name: keys["bmv2_json"].Str, Pos: source.At(path, text, keys["bmv2_json"].Index)}, nil
}

var defaultProg = regexp.MustCompile(`(?m)^\s*DEFAULT_PROG\s*[:?]?=\s*([^\s$#]+\.p4)`)

// defaultProgram returns the program that the tutorials' Makefile gives a switch: its
// DEFAULT_PROG, or else the only program of its folder. It returns "" if there is none.
func defaultProgram(t *topology.Topology) string {
	for _, dir := range folders(t) {
		makefile, _ := source.ReadText(filepath.Join(dir, "Makefile")) // most folders have none
		if named := defaultProg.FindStringSubmatch(makefile); named != nil {
			return filepath.Join(dir, named[1])
		}
		for _, kind := range [][2]string{{dir, ".p4"}, {filepath.Join(dir, "build"), ".json"}} {
			switch programs := filesIn(kind[0], kind[1]); len(programs) {
			case 0:
			case 1:
				return programs[0]
			default:
				return ""
			}
		}
	}
	return ""
}

func filesIn(dir, extension string) []string {
	var paths []string
	files, _ := os.ReadDir(dir) // a folder that cannot be read has none
	for _, file := range files {
		if !file.IsDir() && filepath.Ext(file.Name()) == extension {
			paths = append(paths, filepath.Join(dir, file.Name()))
		}
	}
	return paths
}

// compiles reports whether the source is read, and not the JSON.
func (f programFiles) compiles(opts Options) bool {
	return f.Source != "" && (f.Built == "" || opts.Compile.Compiler != "" || compiler.IsOnPath())
}

// identity is equal for the files that load as one program.
func (f programFiles) identity(opts Options) programFiles {
	if f.compiles(opts) {
		f.Built = ""
	}
	for _, path := range []*string{&f.Source, &f.Built} {
		if absolute, err := filepath.Abs(*path); *path != "" && err == nil {
			*path = absolute
		}
	}
	return f
}

func (f programFiles) load(ctx context.Context, opts Options) (*Loaded, error) {
	if f.compiles(opts) {
		return compile(ctx, f.Source, opts)
	}
	loaded, err := Program(ctx, f.Built, opts)
	if err != nil || f.Source == "" || !loaded.IsCompiled {
		return loaded, err
	}
	switch drift := findCompiledDrift(f.Built, loaded.build, f.Source); {
	case drift == nil:
	case drift.certain:
		return nil, source.Errorf(drift.pos, "%s: put p4c on PATH, or compile the program again", drift.what)
	default:
		loaded.Warnings = append(loaded.Warnings,
			source.Warnf(drift.pos, "%s; the verdict is that of the JSON, so compile again if the source has changed", drift.what))
	}
	return loaded, nil
}
