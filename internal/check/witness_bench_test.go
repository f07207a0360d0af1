package check

import (
	"path/filepath"
	"testing"

	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

// BenchmarkExplain turns a witness for switch.p4 into a finding, with its route.
func BenchmarkExplain(b *testing.B) {
	path := filepath.Join(fixture.Corpus(b), "large", "switch.ir.json.gz")
	prog := fixture.Program(b, path)
	req := Request{
		Program: &load.Loaded{Program: prog, Path: path}, Terse: true,
		Policy: fixture.Policy(b, prog, filepath.Join(filepath.Dir(path), "queues.ifc")),
	}
	result, err := Run(b.Context(), req)
	if err != nil || len(result.Leaks) == 0 {
		b.Fatalf("no leak: %v", err)
	}
	for b.Loop() {
		newChecker(req).witnessed(b.Context(), result.Leaks[0])
	}
}
