package limits

import "testing"

// The tests of the methods for large programs reach them only through limits of their own.
func TestGivenLimitsReplaceTheUsualOnes(t *testing.T) {
	given := &Limits{Outcomes: 1}
	if got := given.OrDefault(); got != *given {
		t.Errorf("got %+v", got)
	}
}
