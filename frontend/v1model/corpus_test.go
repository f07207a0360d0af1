package v1model_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/stf"
	"github.com/p4ifc/p4ifc/frontend/v1model"
	"github.com/p4ifc/p4ifc/internal/fixture"
)

const dumpSuffix = ".ir.json.gz"

func loadAll(t *testing.T, paths []string) {
	for _, path := range paths {
		t.Run(filepath.Base(filepath.Dir(path))+"/"+filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			if _, err := v1model.Load(path); err != nil {
				t.Error(err)
			}
		})
	}
}

func runAll(t *testing.T, tests []string) {
	for _, path := range tests {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			runSTF(t, strings.TrimSuffix(path, ".stf")+dumpSuffix, path)
		})
	}
}

func runSTF(t *testing.T, dump, path string) {
	prog, err := v1model.Load(dump)
	if err != nil {
		t.Fatal(err)
	}
	test, err := stf.Load(prog, path)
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

func TestDialectsLoad(t *testing.T) { loadAll(t, fixture.Glob(t, "testdata/dialects/*/*"+dumpSuffix)) }

func TestCorpusLoads(t *testing.T) { loadAll(t, fixture.Glob(t, fixture.Corpus(t), "l*/*"+dumpSuffix)) }
