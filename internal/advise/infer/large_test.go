package infer_test

import (
	"path/filepath"
	"testing"

	"github.com/p4ifc/p4ifc/internal/advise/infer"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

func BenchmarkQueues(b *testing.B) {
	dir := filepath.Join(fixture.Corpus(b), "large")
	for _, name := range []string{"switch", "fabric-full"} {
		b.Run(name, func(b *testing.B) {
			prog := fixture.Program(b, filepath.Join(dir, name+".ir.json.gz"))
			problem := infer.Problem{Forms: []infer.Form{{Program: prog, Policy: fixture.Policy(b, prog, filepath.Join(dir, "queues.ifc"))}}}
			for b.Loop() {
				found, err := infer.Run(b.Context(), problem)
				if err != nil || found.Status != infer.Proved {
					b.Fatal(found, err)
				}
				b.ReportMetric(float64(found.Checks), "checks")
			}
		})
	}
}
