package claim

import (
	"errors"

	"github.com/p4ifc/p4ifc/internal/pass/sessions"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// requirePossibleClones refuses a run that makes clones by way of a group, if no installed session has one.
func (c Claim) requirePossibleClones(run *interp.Run) error {
	for _, packet := range run.Packets {
		for choice, value := range packet.Choices {
			if choice.ViaGroup && !value.IsZero() && !sessions.MayUseGroup(c.Program, c.Installed) {
				return errors.New("it makes a clone by way of a group, and the installed sessions have none")
			}
		}
	}
	return nil
}
