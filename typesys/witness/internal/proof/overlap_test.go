package proof_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/rules"
)

// The register is clean between two packets, but not while one is in ingress.
func TestPacketsThatOverlap(t *testing.T) {
	for overlapping, want := range map[bool]rules.Verdict{false: rules.Solved, true: rules.Unproved} {
		s := alone(rules.Parse(t, "solved:\n\tr[0] = s; r[0] = 0; next(egress)\negress: a = r[0]; send()"), "alone", usualLimits)
		s.question.Overlapping = overlapping
		s.expect(t, want)
	}
}
