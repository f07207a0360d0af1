package valueset_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// A fault in the work may not pass for a set that is too large, which callers over-approximate and go on.
func TestWithinPassesOtherPanicsOn(t *testing.T) {
	const fault = "a fault"
	defer func() {
		if got := recover(); got != fault {
			t.Errorf("recovered %v", got)
		}
	}()
	valueset.NewSpace().Within(100, func() { panic(fault) })
}
