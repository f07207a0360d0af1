package oracle_test

import (
	"flag"
	"strconv"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/oracle"
)

// TestPolicyForms takes a quarter of -rapid.checks, as its cases have more outputs and longer runs.
func TestPolicyForms(t *testing.T) {
	checks := flag.Lookup("rapid.checks").Value
	usual := checks.String()
	n, err := strconv.Atoi(usual)
	if err == nil {
		err = checks.Set(strconv.Itoa(max(1, n/4)))
	}
	if err != nil {
		t.Fatal(err)
	}
	defer checks.Set(usual) //nolint:errcheck // it has had that value
	holdAll(t, oracle.FormCases(), 5)
}
