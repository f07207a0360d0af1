package claim

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/ideal"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// Under a declassification the claim is about the program with ideal ciphers, and a witness is
// about the real one. Two real runs nearly always differ in their ciphertexts, which is no leak.
// So they are replayed twice:
//
//  1. With ideal ciphers, which give both runs the value that the first has really computed.
//     An ideal cipher may give any value, so a difference here breaks the claim. What p4c may have
//     propagated from a declassified field counts as that field (ideal.Unpropagated).
//  2. As they are. One of the same sinks has to differ for the same packet, so that the witness
//     shows the leak on a switch too.

// ErrDeclassified is Refute's error for runs that only an ideal cipher makes differ in that way.
var ErrDeclassified = errors.New("the difference does not show with the values that the declassified fields really get")

// idealJudge judges the program with ideal ciphers.
type idealJudge struct {
	Judge
	ciphers map[*ir.Call]*policy.Region
}

func (c Claim) idealJudge() *idealJudge {
	if len(c.Policy.Declassifications) == 0 {
		return nil
	}
	idealized := ideal.Unpropagated(c.Program, c.Policy)
	c.Program, c.Policy = idealized.Program, idealized.Policy
	return &idealJudge{c.Judge(), idealized.Ciphers}
}

// refuteTwice is Refute under a policy that declassifies.
func (j Judge) refuteTwice(output *policy.Output, runs [2]*interp.Run) (*Refutation, error) {
	r, err := j.replay(runs)
	if err != nil {
		return nil, err
	}
	enciphered, err := j.ideal.encipher(runs)
	if err != nil {
		return nil, err
	}
	broken, err := j.ideal.Refute(output, enciphered)
	if err != nil {
		return nil, err
	}
	r.Packet = broken.Packet
	if a, b := &r.Outcomes[0][r.Packet], &r.Outcomes[1][r.Packet]; j.claim.looksDifferent(output, a, b) {
		r.Sinks = slices.DeleteFunc(j.claim.sinks(output, a, b), func(sink string) bool { return !slices.Contains(broken.Sinks, sink) })
	}
	if len(r.Sinks) == 0 {
		return nil, ErrDeclassified
	}
	return r, nil
}

// encipher returns the runs with results for the ideal ciphers. For each packet, a field gets the
// first value that it really has there: in the first run if the observer may know it, or else in its own.
func (j *idealJudge) encipher(runs [2]*interp.Run) (enciphered [2]*interp.Run, err error) {
	var outcomes [2][]interp.Outcome
	for side, run := range runs {
		if outcomes[side], err = j.switches[side].Replay(run); err != nil {
			return enciphered, fmt.Errorf("run %d: %w", side+1, err)
		}
		copied := *run
		copied.Packets = slices.Clone(run.Packets)
		enciphered[side] = &copied
	}
	for i := range runs[0].Packets {
		computed := [2]map[*policy.Region]ir.Value{j.computed(&outcomes[0][i]), j.computed(&outcomes[1][i])}
		for side, run := range enciphered {
			results := map[*ir.Call]map[*ir.Slot]ir.Value{}
			maps.Copy(results, run.Packets[i].Results)
			for call, field := range j.ciphers {
				from := 0
				if j.claim.secret(field.Label) {
					from = side
				}
				v, ran := computed[from][field]
				if !ran {
					v = computed[1-from][field]
				}
				results[call] = map[*ir.Slot]ir.Value{interp.Outs(call)[0]: v}
			}
			run.Packets[i].Results = results
		}
	}
	return enciphered, nil
}

// computed returns the first value that each field has where it is declassified.
func (j *idealJudge) computed(outcome *interp.Outcome) map[*policy.Region]ir.Value {
	values := map[*policy.Region]ir.Value{}
	for _, step := range slices.Backward(outcome.Steps) {
		if call, ok := step.Stmt.(*ir.Call); ok && j.ciphers[call] != nil {
			values[j.ciphers[call]] = step.Values[0]
		}
	}
	return values
}
