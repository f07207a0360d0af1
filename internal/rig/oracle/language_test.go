package oracle_test

import (
	"flag"
	"strconv"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/oracle"
)

// TestPolicyForms takes a quarter of -rapid.checks, as its cases have more outputs and longer runs.
func TestPolicyForms(t *testing.T) {
	takeShareOfChecks(t, 4)
	holdAll(t, oracle.FormCases(), 5)
}

// takeShareOfChecks divides -rapid.checks until the test ends.
func takeShareOfChecks(t *testing.T, divisor int) {
	checks := flag.Lookup("rapid.checks").Value
	usual := checks.String()
	n, err := strconv.Atoi(usual)
	if err == nil {
		err = checks.Set(strconv.Itoa(max(1, n/divisor)))
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = checks.Set(usual) }) // which cannot fail, as it has had that value
}
