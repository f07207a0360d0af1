package load_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
)

func plain(t *testing.T, path string) string { return string(fixture.Read(t, "examples", path)) }

// describe says which forms were loaded, and with what warnings, or else what went wrong.
func describe(prog *load.Loaded, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	text := "written"
	if prog.IsCompiled && prog.Written != nil {
		text = "both"
	} else if prog.IsCompiled {
		text = "compiled"
	}
	for _, w := range prog.Warnings {
		text += ", " + filepath.Base(w.Pos.File) + " " + w.Msg
	}
	return text
}

func TestFormsOfAFolder(t *testing.T) {
	dump, compiled, other := plain(t, "congestion/main.ir.json.gz"), plain(t, "congestion/main.bmv2.json.gz"), plain(t, "congestion-bug/main.bmv2.json.gz")
	unloadable := strings.ReplaceAll(compiled, `"op" : "d2b"`, `"op" : "spaceship"`)
	for name, c := range map[string]struct {
		files map[string]string
		want  string
	}{
		"a pair":            {map[string]string{"x.ir.json": dump, "x.json": compiled}, "both"},
		"another name":      {map[string]string{"x.ir.json": dump, "y.json": compiled}, "written"},
		"JSON alone":        {map[string]string{"x.json": compiled, "topology.json": "{}"}, "compiled"},
		"another program":   {map[string]string{"x.ir.json": dump, "x.json": other}, "written, x.json left out, as it is not the program of"},
		"other JSON":        {map[string]string{"x.ir.json": dump, "x.json": "{}"}, "written, x.json left out, as it is not JSON that BMv2 loads"},
		"one of two":        {map[string]string{"x.ir.json": dump, "x.json": other, "x.bmv2.json": compiled}, "both, x.json left out"},
		"an unloadable one": {map[string]string{"x.ir.json": dump, "x.json": unloadable}, "error: "},
	} {
		dir := t.TempDir()
		for file, text := range c.files {
			write(t, filepath.Join(dir, file), text)
		}
		got := describe(load.Program(t.Context(), dir, load.Options{}))
		if !strings.HasPrefix(got, c.want) || !strings.Contains(c.want, " ") && got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestNamedDumpIsReadAlone(t *testing.T) {
	if got := describe(load.Program(t.Context(), fixture.Path("examples/congestion/main.ir.json.gz"), load.Options{})); got != "written" {
		t.Errorf("got %q", got)
	}
}

func TestCompiledFormFromMemory(t *testing.T) {
	opts := load.Options{Compiled: &load.File{Name: "a switch", Data: []byte(plain(t, "congestion/main.bmv2.json.gz"))}}
	for path, want := range map[string]string{
		"":                                      "compiled",
		fixture.Path("examples/congestion"):     "both",
		fixture.Path("examples/congestion-bug"): "error: a switch: this is not the program of",
	} {
		if got := describe(load.Program(t.Context(), path, opts)); !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %q, want %q", path, got, want)
		}
	}
}

func TestCompiledFormHasTheLimitsOfADump(t *testing.T) {
	path := filepath.Join(t.TempDir(), "main.json")
	expect := func(want string) {
		t.Helper()
		named := load.Options{Compiled: &load.File{Name: path}}
		for _, got := range []string{
			describe(load.Program(t.Context(), path, load.Options{})), describe(load.Program(t.Context(), fixture.Path("examples/congestion"), named)),
		} {
			if !strings.Contains(got, want) {
				t.Errorf("got %.200q, want %q", got, want)
			}
		}
	}
	write(t, path, `{"header_types": [], "pipelines": [], "actions": `+strings.Repeat("[", 2*p4c.MaxDepth)+strings.Repeat("]", 2*p4c.MaxDepth)+"}")
	expect("limit of 10000")
	if err := os.Truncate(path, p4c.MaxSize+1); err != nil {
		t.Fatal(err)
	}
	expect("larger than the limit of 1024 MiB")
}

// policyNames lists what a policy can name in a program.
func policyNames(prog *ir.Program) []string {
	var names []string
	for _, h := range prog.Headers {
		for _, f := range h.Fields {
			if strings.HasPrefix(h.Name, "hdr.") {
				names = append(names, fmt.Sprint(h.Name, " has ", f.Slot.Name, " of ", f.Slot.Bits))
			}
		}
	}
	for _, t := range policy.Tables(prog) {
		for _, key := range t.WrittenKeys() {
			if key.Kind == ir.Selector && (t.Profile == nil || !t.Profile.Selector) {
				continue // it does nothing, and p4c drops it
			}
			names = append(names, fmt.Sprint(t.Name, " matches ", key.Name, " or ", key.Expr, " of ", key.Slot.Bits))
		}
		for _, action := range t.Actions {
			names = append(names, t.Name+" runs "+action.Name)
			for _, param := range action.Params {
				names = append(names, fmt.Sprint(t.Name, " gives ", action.Name, " ", param.Name, " of ", param.Slot.Bits))
			}
		}
	}
	for _, r := range prog.Registers {
		names = append(names, "register "+r.Name)
	}
	for _, e := range policy.Externs(prog) {
		for _, arg := range e.Calls[0].Args {
			names = append(names, "extern "+e.Name+" takes "+arg.Name)
		}
	}
	return names
}

func TestCompiledFormHasEveryNameOfTheCorpus(t *testing.T) {
	for _, path := range fixture.Glob(t, fixture.Corpus(t), "*/*.bmv2.json.gz") {
		opts := load.Options{Compiled: &load.File{Name: path}}
		prog, err := load.Program(t.Context(), strings.Replace(path, ".bmv2.json", ".ir.json", 1), opts)
		if err != nil {
			t.Error(err)
			continue
		}
		compiled := policyNames(prog.Program)
		for _, name := range policyNames(prog.Written) {
			if !slices.Contains(compiled, name) {
				t.Errorf("%s: only as written: %s", filepath.Base(path), name)
			}
		}
	}
}
