package infer

import (
	"context"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// A route may then serve any address, but only the installed port, and the other table stays free.
func TestConfiningKeepsPortsAndFreesAddresses(t *testing.T) {
	prog := fixture.Program(t, "examples/firewall")
	config := p4runtime.NewConfig(prog)
	commands := "table_add ipv4_lpm ipv4_forward 10.0.0.0/8 => 08:00:00:00:00:01 2\ntable_add check_ports set_direction 1 => 0\n"
	if err := config.Load("commands.txt", []byte(commands), nil); err != nil {
		t.Fatal(err)
	}
	pol := fixture.Policy(t, prog, "never out from true to standard_metadata.egress_port == 3;")
	for name, confine := range map[string]func(*search, context.Context) (restriction, Status){
		"by witnesses": (*search).confineByWitnesses,
		"all at once":  (*search).confine,
	} {
		s := newSearch(Problem{Forms: []Form{{Program: prog, Policy: pol}}, Installed: config.Readings(), Keep: true})
		r, status := confine(s, t.Context())
		text := s.print(r, true)
		const want = "table ipv4_lpm { otherwise -> ipv4_forward(port in 2) | drop(); }"
		if status != Proved || oneLine(text) != want || !strings.Contains(text, "// Keeps to what the entries do") {
			t.Errorf("%s: status %d, with\n%s", name, status, text)
		}
	}
}
