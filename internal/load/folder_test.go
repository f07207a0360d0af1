package load_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir/source"
)

// compilerMakes puts a p4c on PATH that writes the two forms in a folder, whatever it is given.
func compilerMakes(t *testing.T, folder string) {
	t.Helper()
	bin := t.TempDir()
	write(t, filepath.Join(bin, "p4c-bm2-ss"), `#!/bin/sh
while [ "$1" != --toJSON ]; do shift; done
gzip -dc "$MADE/main.ir.json.gz" > "$2" && gzip -dc "$MADE/main.bmv2.json.gz" > "$4"
`)
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	t.Setenv("MADE", fixture.Path(folder))
}

func warns(prog *load.Loaded, text string) bool {
	return slices.ContainsFunc(prog.Warnings, func(w source.Warning) bool { return strings.Contains(w.String(), text) })
}

// The source here looks just like the dump's, as it does after an edit to an included macro.
func TestSourceIsCompiledThoughItsDumpSeemsFresh(t *testing.T) {
	for made, isStale := range map[string]bool{"examples/cache": true, "examples/congestion": false} {
		t.Run(filepath.Base(made), func(t *testing.T) {
			compilerMakes(t, made)
			prog, err := load.Program(t.Context(), edited(t), load.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if filepath.Base(prog.Path) != "main.p4" || len(prog.Written.Tables) != len(fixture.Program(t, made).Tables) {
				t.Errorf("loaded %s, with %d tables; want what the compiler wrote", prog.Path, len(prog.Written.Tables))
			}
			if warns(prog, "main.ir.json.gz: left out, as it is stale") != isStale {
				t.Errorf("warnings: %v", prog.Warnings)
			}
		})
	}
}

func TestDumpDoesNotStandInForSourceThatFailsToCompile(t *testing.T) {
	compilerMakes(t, "nowhere")
	if prog, err := load.Program(t.Context(), edited(t), load.Options{}); err == nil || !strings.Contains(err.Error(), "to check that as it is") {
		t.Errorf("got %+v, %v", prog, err)
	}
}

func TestDumpNamesItsSourceAmongSeveral(t *testing.T) {
	compilerMakes(t, "examples/congestion")
	dir := edited(t)
	write(t, filepath.Join(dir, "another.p4"), "V1Switch() main;")
	if prog, err := load.Program(t.Context(), dir, load.Options{}); err != nil || filepath.Base(prog.Path) != "main.p4" {
		t.Errorf("got %+v, %v", prog, err)
	}
}

func TestNewerIncludeWarnsWithoutCompiler(t *testing.T) {
	t.Setenv("PATH", "")
	dir := edited(t, "#include <core.p4>", `#include "config.h"`)
	config, later := filepath.Join(dir, "config.h"), time.Now().Add(time.Hour)
	write(t, config, "#define SCRUB 0\n#include <core.p4>\n")
	if err := os.Chtimes(config, later, later); err != nil {
		t.Fatal(err)
	}
	if prog, err := load.Program(t.Context(), dir, load.Options{}); err != nil || !warns(prog, "config.h: the file is newer") {
		t.Errorf("got %+v, %v", prog, err)
	}
}
