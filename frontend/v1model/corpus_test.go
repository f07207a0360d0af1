package v1model_test

import (
	"path/filepath"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/v1model"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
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

func TestDialectsLoad(t *testing.T) { loadAll(t, fixture.Glob(t, "testdata/dialects/*/*"+dumpSuffix)) }

func TestCorpusLoads(t *testing.T) { loadAll(t, fixture.Glob(t, fixture.Corpus(t), "l*/*"+dumpSuffix)) }
