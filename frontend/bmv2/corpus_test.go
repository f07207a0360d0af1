package bmv2_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/frontend/stf"
	"github.com/p4ifc/p4ifc/internal/fixture"
	"github.com/p4ifc/p4ifc/ir"
)

const suffix = ".bmv2.json.gz"

func read(t testing.TB, path string) []byte {
	t.Helper()
	data, err := p4c.ReadDump(fixture.Path(path))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func load(t testing.TB, path string) *ir.Program {
	t.Helper()
	prog, err := bmv2.Parse(path, read(t, path))
	if err != nil {
		t.Fatal(err)
	}
	return prog
}

func runSTF(t *testing.T, prog *ir.Program, path string) {
	t.Helper()
	test, err := stf.Load(prog, fixture.Path(path))
	if err != nil {
		t.Fatal(err)
	}
	result, err := test.Run()
	if err != nil {
		t.Fatal(err)
	}
	for _, failure := range result.Failures {
		t.Error(failure)
	}
}

func TestCorpusLoads(t *testing.T) {
	for _, path := range fixture.Glob(t, fixture.Corpus(t), "l*/*"+suffix) {
		t.Run(filepath.Base(path), func(t *testing.T) { load(t, path) })
	}
}

func TestCorpusPackets(t *testing.T) {
	for _, path := range fixture.Glob(t, fixture.Corpus(t), "stf/*"+suffix) {
		t.Run(filepath.Base(path), func(t *testing.T) { runSTF(t, load(t, path), strings.TrimSuffix(path, suffix)+".stf") })
	}
}
