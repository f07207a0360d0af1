package p4runtime

import (
	"context"
	"errors"
	"net"

	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/p4runtime/internal/client"
	"github.com/p4ifc/p4ifc/p4runtime/internal/guard"
	"github.com/p4ifc/p4ifc/p4runtime/internal/judge"
)

type (
	// GuardOptions say how to guard a switch.
	GuardOptions = guard.Options
	// GuardedProgram is the program of a pipeline, and whether a guarded switch may run it.
	GuardedProgram = guard.Program
	// GuardEvent is something that a guard reports.
	GuardEvent = guard.Event
	// Judge decides which updates may be sent to a switch. A guard has one.
	Judge = judge.Judge
	// Refusal is the error for an update that a Judge does not let pass.
	Refusal = judge.Refusal
)

// ErrUnknownState says that a Judge no longer knows what its switch holds.
var ErrUnknownState = judge.ErrUnknownState

// Guard serves P4Runtime on a listener until ctx ends. It passes on to the switch all that keeps
// the contracts at every instant, and refuses the rest.
func Guard(ctx context.Context, listener net.Listener, sw Switch, opts GuardOptions) error {
	return guard.Serve(ctx, listener, client.Switch(sw), opts)
}

// NewJudge returns a judge of a switch that holds c, which it leaves as it is.
func NewJudge(c *Config, s *Schema, pol *policy.Policy) (*Judge, error) {
	if len(c.readings) > 1 && len(c.Readings()) > 1 {
		return nil, errors.New("the loaders of these files would leave different switches; the warnings say why")
	}
	return judge.New(c.readings[0].Clone(), &s.schema, pol)
}
