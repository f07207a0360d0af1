package stf_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/internal/stftest"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

// TestCorpus runs p4c's own packet tests, and so checks the front end and the interpreter too.
func TestCorpus(t *testing.T) { runAll(t, fixture.Glob(t, fixture.Corpus(t), "stf", "*.stf")) }

// TestArchitecture does the same with our own, whose expectations are what simple_switch sends.
func TestArchitecture(t *testing.T) { runAll(t, fixture.Glob(t, "frontend/v1model/testdata/*.stf")) }

func runAll(t *testing.T, paths []string) {
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			stftest.Run(t, fixture.Program(t, strings.TrimSuffix(path, ".stf")+".ir.json.gz"), path)
		})
	}
}
