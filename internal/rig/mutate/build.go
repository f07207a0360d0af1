package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// listed is what "go list" says of a package.
type listed struct {
	ImportPath, Dir, Export            string
	GoFiles, TestGoFiles, XTestGoFiles []string
	DepOnly                            bool
	Module                             struct{ Path string }
}

// folder returns the package's path within its module.
func (p listed) folder() string { return strings.TrimPrefix(p.ImportPath, p.Module.Path+"/") }

func goCommand(root string, args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stderr = root, os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w", args[0], err)
	}
	return out, nil
}

func list(root string, args ...string) ([]listed, error) {
	out, err := goCommand(root, append([]string{"list", "-json"}, args...)...)
	var all []listed
	for decoder := json.NewDecoder(bytes.NewReader(out)); err == nil && decoder.More(); {
		all = append(all, listed{})
		err = decoder.Decode(&all[len(all)-1])
	}
	return all, err
}

// findSites returns every mutant of some packages.
func findSites(root string, patterns []string) ([]*site, error) {
	packages, err := list(root, append([]string{"-export", "-deps"}, patterns...)...)
	if err != nil {
		return nil, err
	}
	exports, fset := map[string]string{}, token.NewFileSet()
	config := &types.Config{Importer: importer.ForCompiler(fset, "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exports[path])
	})}
	var all []*site
	for _, p := range packages { // each after those that it imports
		exports[p.ImportPath] = p.Export
		if p.DepOnly {
			continue
		}
		sites, err := sitesOf(p, fset, config)
		if err != nil {
			return nil, err
		}
		all = append(all, sites...)
	}
	return all, nil
}

func sitesOf(p listed, fset *token.FileSet, config *types.Config) ([]*site, error) {
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	var finders []*finder
	var files []*ast.File
	for _, name := range p.GoFiles {
		source, err := os.ReadFile(filepath.Join(p.Dir, name))
		if err != nil {
			return nil, err
		}
		file, err := parser.ParseFile(fset, name, source, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
		finders = append(finders, &finder{fset: fset, info: info, syntax: file, file: path.Join(p.folder(), name), source: string(source)})
	}
	pkg, err := config.Check(p.ImportPath, fset, files, info)
	if err != nil {
		return nil, err
	}
	var all []*site
	for _, f := range finders {
		f.pkg = pkg
		all = append(all, f.find()...)
	}
	return all, nil
}

// wrapping returns the text that goes before and after the original of s, to put both behind a switch.
func (s *site) wrapping(number int) (before, after string) {
	on := fmt.Sprintf("mutant_.On(%d)", number)
	switch s.typ {
	case "":
		return "if !" + on + " { ", " }"
	case voidType:
		return fmt.Sprintf("func() { if %s { %s; return }; ", on, s.mutated), " }()"
	}
	return fmt.Sprintf("func() %s { if %s { return %s }; return ", s.typ, on, s.mutated), " }()"
}

var packageClause = regexp.MustCompile(`(?m)^package \w+`)

// instrument returns the source of a file with those of the sites that are in it. The sites are
// numbered from 1.
func instrument(file, source string, sites []*site) string {
	// Of several insertions at one offset, the ends come first, and inner sites are within outer ones.
	type insertion struct {
		offset, order int
		text          string
	}
	all := []insertion{{packageClause.FindStringIndex(source)[1], 0, `; import mutant_ "github.com/p4ifc/p4ifc/internal/rig/mutate/mutant"`}}
	var outerFirst []int
	for i, s := range sites {
		if s.file == file {
			outerFirst = append(outerFirst, i)
		}
	}
	slices.SortStableFunc(outerFirst, func(i, j int) int {
		return cmp.Compare(sites[j].end-sites[j].start, sites[i].end-sites[i].start)
	})
	for depth, i := range outerFirst {
		before, after := sites[i].wrapping(i + 1)
		all = append(all, insertion{sites[i].start, depth + 1, before}, insertion{sites[i].end, -depth - 1, after})
	}
	slices.SortFunc(all, func(a, b insertion) int { return cmp.Or(a.offset-b.offset, a.order-b.order) })
	var out strings.Builder
	copied := 0
	for _, in := range all {
		out.WriteString(source[copied:in.offset] + in.text)
		copied = in.offset
	}
	return out.String() + source[copied:]
}

// writeOverlay writes the instrumented files to work, and returns a file for go's flag -overlay.
func writeOverlay(root, work string, sites []*site) (string, error) {
	root, err := filepath.Abs(root)
	if err != nil {
		return "", err
	}
	replaced := map[string]string{}
	for _, s := range sites {
		original := filepath.Join(root, s.file)
		if replaced[original] != "" {
			continue
		}
		source, err := os.ReadFile(original)
		if err != nil {
			return "", err
		}
		replaced[original] = filepath.Join(work, strings.ReplaceAll(s.file, "/", "-"))
		if err := os.WriteFile(replaced[original], []byte(instrument(s.file, string(source), sites)), 0o644); err != nil {
			return "", err
		}
	}
	overlay, err := json.Marshal(struct{ Replace map[string]string }{replaced})
	if err != nil {
		return "", err
	}
	name := filepath.Join(work, "overlay.json")
	return name, os.WriteFile(name, overlay, 0o644)
}

// suite is the compiled tests of one package.
type suite struct {
	listed
	binary string
}

// buildTests compiles the tests of some packages, with all the sites in them.
func buildTests(root, work string, sites []*site, patterns []string) ([]*suite, error) {
	overlay, err := writeOverlay(root, work, sites)
	if err != nil {
		return nil, err
	}
	packages, err := list(root, patterns...)
	if err != nil {
		return nil, err
	}
	args := []string{"test", "-c", "-vet=off", "-ldflags=-s -w", "-overlay", overlay, "-o", work + "/"}
	var suites []*suite
	for _, p := range packages {
		if len(p.TestGoFiles)+len(p.XTestGoFiles) > 0 {
			args = append(args, p.ImportPath)
			suites = append(suites, &suite{p, filepath.Join(work, path.Base(p.ImportPath)+".test")})
		}
	}
	_, err = goCommand(root, args...)
	return suites, err
}
