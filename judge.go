package p4ifc

import (
	"context"
	"errors"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/p4runtime"
)

// Judge is the judge of p4ifc guard, for a controller that sends its updates itself. Unlike
// [Policy.Vet], it keeps the contracts at every instant, and looks only at the keys that an
// update touches.
//
// A switch may run the updates of a request in any order, and any of them may fail. So
// [Judge.Next] cuts updates into batches that are safe whichever of them take effect, and each
// batch must be answered before the next is judged.
//
// A Judge changes as its switch does, so it is not safe for concurrent use.
type Judge struct{ judge *p4runtime.Judge }

// ErrUnknownState says that a switch has answered otherwise than its [Judge] foresaw. A failed
// update may have been done in part, so read the switch again, and make a new judge.
var ErrUnknownState = p4runtime.ErrUnknownState

// Refusal is the error for an update that must not be sent.
type Refusal struct {
	Violation *Violation // nil if what the update does cannot be foreseen
	Message   string
}

func (r *Refusal) Error() string { return r.Message }

// NewJudge returns a judge of a switch that holds e. If that breaks a contract already, updates
// that add no violation pass.
func (p *Policy) NewJudge(e *Entries, info *P4Info) (*Judge, error) {
	if e == nil || info == nil || e.program != p.program || info.program != p.program {
		return nil, errOtherProgram
	}
	judge, err := p4runtime.NewJudge(e.config, info.schema, p.policy)
	if err != nil {
		return nil, public(err)
	}
	return &Judge{judge}, nil
}

// Next returns how many of the first updates may be sent as one WriteRequest. Send those, and
// call [Judge.Done] or [Judge.Cancel]. If the first update must not be sent, the error is a
// [*Refusal], and the next call may go on with the second.
func (j *Judge) Next(ctx context.Context, updates []*p4v1.Update) (int, error) {
	n, err := j.judge.Next(ctx, updates)
	refusal, isRefusal := errors.AsType[*p4runtime.Refusal](err)
	if !isRefusal {
		return n, err
	}
	result := &Refusal{Message: refusal.Message}
	if v := refusal.Violation; v != nil {
		result.Violation = &Violation{v.Table, v.Entry, Position(v.Pos), v.Key, v.Reason, Position(v.RowPos)}
	}
	return 0, result
}

// Done takes the switch's answer to the batch of Next: for each update, whether it has failed. Its
// error wraps [ErrUnknownState]. If the answer is lost, do not call it, but make a new judge.
func (j *Judge) Done(failed []bool) error { return j.judge.Done(failed) }

// Cancel takes back the batch of Next, which was not sent, or which the switch refused as a whole.
func (j *Judge) Cancel() { j.judge.Cancel() }
