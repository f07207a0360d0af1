package stf_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/stf"
	"github.com/p4ifc/p4ifc/frontend/v1model"
	"github.com/p4ifc/p4ifc/internal/fixture"
)

// TestCorpus runs p4c's own packet tests, and so checks the front end and the interpreter too.
func TestCorpus(t *testing.T) { runAll(t, fixture.Glob(t, fixture.Corpus(t), "stf", "*.stf")) }

// TestArchitecture does the same with our own, whose expectations are what simple_switch sends.
func TestArchitecture(t *testing.T) { runAll(t, fixture.Glob(t, "frontend/v1model/testdata/*.stf")) }

func runAll(t *testing.T, paths []string) {
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			prog, err := v1model.Load(strings.TrimSuffix(path, ".stf") + ".ir.json.gz")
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
			for _, warning := range result.Warnings {
				t.Log(warning)
			}
		})
	}
}
