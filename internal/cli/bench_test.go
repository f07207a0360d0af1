package cli_test

import "testing"

// BenchmarkCheck measures a whole command, but for the start of the process.
func BenchmarkCheck(b *testing.B) {
	for _, name := range []string{"congestion", "congestion-bug"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if got := runIn(b.Context(), "check", "examples/"+name); got.code > 1 {
					b.Fatalf("%+v", got)
				}
			}
		})
	}
}
