package check

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/report"
)

func TestAProofThatIsTakenOverKeepsWhatItTrusts(t *testing.T) {
	proved := []report.Property{{Name: "n", Verdict: report.Secure}}
	joint := &Result{Check: &report.Check{Properties: []report.Property{{Name: "n", Verdict: report.Unknown}}}}
	single := &Result{Check: &report.Check{Properties: proved, Trust: report.Trust{Sequential: true}}}
	joint.takeOver(single, proved)
	if joint.Properties[0].Verdict != report.Secure || !joint.Trust.Sequential {
		t.Errorf("got %v, trusting %+v; want a proof that rests on the sequence of packets", joint.Properties[0].Verdict, joint.Trust)
	}
}
