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

// A start set is widened by 0 unless the registers of every switch may have been written unseen.
func TestJoinKeepsUnseenRegisters(t *testing.T) {
	alone := &ir.Switch{Program: &ir.Program{}}
	prog := &ir.Program{Network: &ir.Network{Switches: []*ir.Switch{alone, alone}}}
	live, fromFiles := &entries.Installed{RegistersUnseen: true}, &entries.Installed{}
	if !compose.Join(prog, []*entries.Installed{live, live}).RegistersUnseen {
		t.Error("two switches that were read count as starting from zeros")
	}
	if compose.Join(prog, []*entries.Installed{fromFiles, live}).RegistersUnseen {
		t.Error("a switch that is filled from files does not count as starting from zeros")
	}
}
