package claim

import (
	"errors"

	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// ErrNoBreach is Refute's error for a run that is a fair test of a never, which the program passes.
var ErrNoBreach = errors.New("no packet of the run gets through")

// breach is Refute for a never. A run is a fair test if the claim speaks of the pair of it
// and itself: its packets meet the assumptions, and its switch keeps the contracts.
func (j Judge) breach(never *policy.Output, run *interp.Run) (*Refutation, error) {
	outcomes, err := j.switches[0].Replay(run)
	if err != nil {
		return nil, err
	}
	r := &Refutation{Sinks: []string{SinkPresence}, Outcomes: [2][]interp.Outcome{outcomes, outcomes}}
	j.claim.Policy = j.claim.Policy.ForNever(never)
	if _, err := j.claim.Indistinguishable([2]*interp.Run{run, run}, r.Outcomes); err != nil {
		return nil, err
	}
	for r.Packet = range outcomes {
		if len(j.claim.Sights(never, &outcomes[r.Packet])) > 0 {
			return r, nil
		}
	}
	return nil, ErrNoBreach
}
