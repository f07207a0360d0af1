package compose_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// A witness that needs a yellow packet can be staged only with both bursts.
func TestSplitKeepsBothBurstsOfAMeter(t *testing.T) {
	declared, own := &ir.Meter{Name: "m"}, &ir.Meter{Name: "m at s1"}
	s1 := &ir.Switch{Program: &ir.Program{Meters: []*ir.Meter{declared}}, Meters: []*ir.Meter{own}}
	prog := &ir.Program{Network: &ir.Network{Switches: []*ir.Switch{s1}}}
	all := &entries.Installed{Buckets: map[*ir.Meter]int{own: 1}, Excess: map[*ir.Meter]int{own: 2}}
	if got := compose.Split(prog, all)[0]; got.Buckets[declared] != 1 || got.Excess[declared] != 2 {
		t.Errorf("the committed burst is %d and the excess %d, not 1 and 2", got.Buckets[declared], got.Excess[declared])
	}
}

// Allowing 0 where a register cannot start so would give false leaks, and reaches that no packet has.
func TestOnlyASwitchThatIsFilledFromFilesStartsFromZeros(t *testing.T) {
	declared := &ir.Program{Registers: []*ir.Register{{Name: "r", Size: 1}}}
	net := &ir.Network{}
	for _, name := range []string{"files", "live", "contracts"} {
		net.Switches = append(net.Switches, &ir.Switch{Name: name, Program: declared, Registers: []*ir.Register{{Name: "r at " + name, Size: 1}}})
	}
	all := compose.Join(&ir.Program{Network: net}, []*entries.Installed{{}, {RegistersUnseen: true}, nil})
	for _, s := range net.Switches {
		if _, isZero := all.UnwrittenCell(s.Registers[0]); isZero != (s.Name == "files") {
			t.Errorf("%s has a cell that is known to be 0: %v", s.Registers[0].Name, isZero)
		}
	}
}
