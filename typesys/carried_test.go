package typesys

import (
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

// Which storage a later packet gets, and so what it finds in a stale field, can tell a
// secret though the pc was low again when the field was written.
func TestForksDecideWhoseLeftoversAreSeen(t *testing.T) {
	for _, c := range []struct {
		why             string
		secret, inPlace bool
		sinks           string
	}{
		{"a write after a copy has taken the storage is lost", true, true, "shown"},
		{"a copy with storage of its own changes the order of the pool", true, false, "shown"},
		{"both runs take the same storage", false, true, ""},
		{"both runs keep the same order", false, false, ""},
	} {
		t.Run(c.why, func(t *testing.T) {
			x := newToy(t)
			conds := map[bool]*ir.Slot{true: x.secret("secret", 1), false: x.public("public", 1)}
			shown, stale := x.public("shown", 1), x.prog.NewSlot("stale", 1)
			next := &ir.Stage{Name: "next"}
			p := x.problem(
				&ir.Leftover{Slots: []*ir.Slot{stale}}, set(shown, stale),
				when(conds[c.secret], &ir.Fork{Stage: next, InPlace: c.inPlace}),
				setTo(stale, 1),
			)
			p.Program.Stages = append(p.Program.Stages, next)
			x.wantSinksOf(c.sinks, p)
		})
	}
}
