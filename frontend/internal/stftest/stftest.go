// Package stftest runs packet tests as Go tests.
package stftest

import (
	"testing"

	"github.com/p4ifc/p4ifc/frontend/stf"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
)

// Run fails the test for each expectation of an STF file that prog does not meet.
func Run(t *testing.T, prog *ir.Program, path string) {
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
	for _, warning := range result.Warnings {
		t.Log(warning)
	}
}
