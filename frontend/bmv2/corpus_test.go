package bmv2_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/frontend/internal/stftest"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
)

const suffix = ".bmv2.json.gz"

func load(t testing.TB, path string) *ir.Program {
	t.Helper()
	prog, err := bmv2.Parse(path, fixture.Read(t, path))
	if err != nil {
		t.Fatal(err)
	}
	return prog
}

func TestCorpusLoads(t *testing.T) {
	for _, path := range fixture.Glob(t, fixture.Corpus(t), "l*/*"+suffix) {
		t.Run(filepath.Base(path), func(t *testing.T) { load(t, path) })
	}
}

func TestCorpusPackets(t *testing.T) {
	for _, path := range fixture.Glob(t, fixture.Corpus(t), "stf/*"+suffix) {
		t.Run(filepath.Base(path), func(t *testing.T) { stftest.Run(t, load(t, path), strings.TrimSuffix(path, suffix)+".stf") })
	}
}
