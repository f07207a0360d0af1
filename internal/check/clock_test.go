package check_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/report"
)

func TestWitnessSaysThatItNeedsTheTimeZero(t *testing.T) {
	for condition, want := range map[string]int{"hdr.stamp.isValid() && hdr.stamp.time == 0": 1, "hdr.stamp.isValid()": 0} {
		request := askBoth(t, "testdata/properties/clock", "never early from true to "+condition+";")
		needed := decide(t.Context(), t, request, report.Leak).Findings[0].Witness.Runs[0].Packets[0].Metadata
		if len(needed) != want {
			t.Errorf("to %s: the witness needs %v, want %d values", condition, needed, want)
		}
	}
}
