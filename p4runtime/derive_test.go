package p4runtime_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/p4runtime"
	"github.com/p4ifc/p4ifc/typesys"
)

func TestDerivedContractsCarryTheProof(t *testing.T) {
	prog, schema := edgeRouter(t)
	good := fixture.Must(p4runtime.LoadFile(prog, fixture.Path(edge, "good.write.txtpb"), schema))(t)
	derived := fixture.Must(p4runtime.Derive(t.Context(), prog, fixture.Must(good.Installed())(t)))(t)
	wantViolations(t, prog, derived, good)
	secrets, _, _ := strings.Cut(string(fixture.Must(os.ReadFile(fixture.Path(edge, "policy.ifc")))(t)), "table ")
	for contracts, secure := range map[string]bool{derived: true, fixture.Must(p4runtime.Derive(t.Context(), prog))(t): false} {
		r := fixture.Must(typesys.Check(t.Context(), typesys.Problem{Program: prog, Policy: fixture.Policy(t, prog, secrets+contracts)}, typesys.Options{}))(t)
		if (len(r.Flows) == 0) != secure {
			t.Errorf("%d flows under:\n%s", len(r.Flows), contracts)
		}
	}
}

func TestDeriveFoldsRoutes(t *testing.T) {
	prog := fixture.Program(t, "examples/congestion")
	var routes strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&routes, "table_add ipv4_lpm ipv4_forward 10.%d.%d.0/24 => %d %d\n", i%256, i/256*7, i, 10+i*i%257%11)
		fmt.Fprintf(&routes, "table_add ipv4_lpm ipv4_forward 192.%d.%d.0/24 => %d %d\n", i%256, i/256*7, i, 1+i*i%263%9)
	}
	derived := fixture.Must(p4runtime.Derive(t.Context(), prog, fixture.Must(fixture.Must(load(prog, nil, routes.String()))(t).Installed())(t)))(t)
	for _, want := range []string{"10.0.0.0/", "port in 10..20", "192.0.0.0/", "port in 1..9"} {
		if !strings.Contains(derived, want) || len(derived) > 1500 {
			t.Fatalf("want a short contract with %q, got:\n%s", want, derived)
		}
	}
}
