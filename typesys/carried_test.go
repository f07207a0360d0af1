package typesys

import (
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

// A write after a copy has taken the packet's storage is lost to later packets. If a secret
// decides whether it was taken, the next packet learns that, though the pc was low again.
func TestWriteAfterASecretForkInPlace(t *testing.T) {
	for inPlace, sinks := range map[bool]string{true: "shown", false: ""} {
		x := newToy(t)
		secret, shown, stale := x.secret("secret", 1), x.public("shown", 1), x.prog.NewSlot("stale", 1)
		next := &ir.Stage{Name: "next"}
		p := x.problem(
			&ir.Leftover{Slots: []*ir.Slot{stale}}, set(shown, stale),
			when(secret, &ir.Fork{Stage: next, InPlace: inPlace}),
			setTo(stale, 1),
		)
		p.Program.Stages = append(p.Program.Stages, next)
		x.wantSinksOf(sinks, p)
	}
}
