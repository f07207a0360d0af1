package typesys_test

import (
	"path/filepath"
	"testing"

	"github.com/p4ifc/p4ifc/internal/fixture"
	"github.com/p4ifc/p4ifc/typesys"
)

func check(t *testing.T, dump, policy string, opts typesys.Options) *typesys.Result {
	t.Helper()
	prog := fixture.Program(t, dump)
	r, err := typesys.Check(t.Context(), typesys.Problem{Program: prog, Policy: fixture.Policy(t, prog, policy)}, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestKnownCases(t *testing.T) {
	for _, c := range fixture.Cases(t) {
		for _, dump := range append(c.Dialects(), c.Dir) {
			t.Run(c.Name()+"/"+filepath.Base(dump), func(t *testing.T) {
				r := check(t, dump, c.Policy, typesys.Options{})
				if proved := len(r.Flows) == 0; proved != c.Secure && (c.ByTypes || !c.Secure) {
					t.Errorf("flows = %+v, but %s", r.Flows, c.Why)
				}
				if r := check(t, dump, c.Policy, typesys.Options{Budget: 1}); !c.Secure && len(r.Flows) == 0 {
					t.Errorf("proved with a budget of 1, but %s", c.Why)
				}
			})
		}
	}
}
