package p4ifc_test

import (
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc"
	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/p4runtime/p4rttest"
)

func TestSwitchAndItsBuild(t *testing.T) {
	const edge = "testdata/switch/"
	serve := func(compiled []byte) p4ifc.Switch {
		state := p4rttest.Recorded(t, edge+"drifted.recording.txt")
		state.Config.P4DeviceConfig = compiled
		return p4ifc.Switch{Address: p4rttest.Start(t, state).Address}
	}
	compiled := must(p4c.ReadDump(edge + "main.bmv2.json.gz"))
	same, other := serve(compiled), serve([]byte(strings.NewReplacer("0x00000064", "0x00000065", "I2E, 100", "I2E, 101").Replace(string(compiled))))
	for _, program := range []*p4ifc.Program{must(p4ifc.LoadSwitch(t.Context(), same)), must(p4ifc.Load(t.Context(), edge+"main.ir.json.gz", nil))} {
		policy := must(program.LoadPolicy(edge + "policy.ifc"))
		if found := must(policy.Audit(t.Context(), must(program.ReadSwitch(t.Context(), same)))); len(found) != 5 {
			t.Errorf("violations: %v", found)
		}
		if _, err := program.ReadSwitch(t.Context(), other); err == nil || !strings.Contains(err.Error(), "runs another") {
			t.Errorf("a switch on another build: %v", err)
		}
		if warnings := must(program.ReadSwitch(t.Context(), serve(nil))).Warnings(); len(warnings) != 1 {
			t.Errorf("a server without a device config: %q", warnings)
		}
	}
}
