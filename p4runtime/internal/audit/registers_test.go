package audit

import (
	"math/big"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

func TestRegisterThatMayNotStartAtZeroHasToBeWritten(t *testing.T) {
	r, one := &ir.Register{Name: "r", Bits: 8, Size: 2}, big.NewInt(1)
	for _, tc := range []struct {
		name  string
		least uint64 // of the start set
		setUp func(*control.Switch)
		want  []string
	}{
		{"no write", 1, func(*control.Switch) {}, []string{"register r: cell 0 = 0: is not written"}},
		{"a start set with 0", 0, func(*control.Switch) {}, nil},
		{"one cell is left", 1, func(sw *control.Switch) { sw.WriteRegister(r, 0, one) }, []string{"cell 1 = 0"}},
		{"each cell", 1, func(sw *control.Switch) { sw.WriteRegister(r, 0, one); sw.WriteRegister(r, 1, one) }, nil},
		{"all cells at once", 1, func(sw *control.Switch) { sw.WriteRegister(r, entries.EveryCell, one) }, nil},
		{"a 0 that a later write undoes", 1, func(sw *control.Switch) {
			sw.WriteRegister(r, 1, big.NewInt(0))
			sw.WriteRegister(r, entries.EveryCell, one)
		}, []string{"cell 1 = 0: is set to 0"}},
		{"a refused write sets no cell", 1, func(sw *control.Switch) { sw.WriteRegister(r, 0, one); sw.NoteRefusedWrite(r, 1, one) }, []string{"cell 1 = 0"}},
		{"but its value counts", 0, func(sw *control.Switch) { sw.NoteRefusedWrite(r, 1, big.NewInt(9)) }, []string{"cell 1 = 9"}},
		{"a switch that does not show its registers", 1, (*control.Switch).HideRegisters, nil},
		{"a reload forgets that, and the writes", 1, func(sw *control.Switch) {
			sw.HideRegisters()
			sw.WriteRegister(r, entries.EveryCell, one)
			sw.Reload()
		}, []string{"cell 0 = 0"}},
	} {
		t.Run(tc.name, func(t *testing.T) {
			s := newSubject()
			pol := s.policy(t, "")
			s.prog.Registers = []*ir.Register{{Name: "free", Bits: 8, Size: 2}, r}
			pol.Starts = map[*ir.Register]policy.Start{r: {Set: ir.Set{span(tc.least, 3)}}}
			sw := control.New(s.prog)
			tc.setUp(sw)
			s.in = sw.Installed()
			s.wantUnder(t, pol, tc.want...)
		})
	}
}
