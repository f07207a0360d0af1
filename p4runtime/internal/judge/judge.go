// Package judge decides which updates may be sent to a switch, so that its contracts hold at
// every instant.
//
// A server may run the updates of a request in any order, and any of them may fail. So an update
// may rest only on what the switch has acknowledged. The judge cuts a list of updates into
// batches, each of which is safe whichever of its updates take effect, and the next batch is
// judged only once the switch has answered for the one before.
//
// Each update is tried on the model of the server, which says what it changes for packets, and
// the audit's monitor holds that against the contracts. An update that does not pass is taken back
// from the model. The model says what an update changes only for one order of the updates, so
// those whose effects depend on each other never share a batch; see batch.
//
// If the switch answers otherwise than the model did, the update may have been done in part, or
// the model is out of date. The judge then judges nothing more, and the switch must be read again.
package judge

import (
	"context"
	"errors"
	"fmt"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/audit"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
	"github.com/p4ifc/p4ifc/p4runtime/internal/undo"
)

// Judge follows one switch. It is not safe for concurrent use.
type Judge struct {
	model   *server.Server // with the batch carried out
	schema  *p4info.Schema
	monitor *audit.Monitor
	log     undo.Log // of the batch
	batch   batch
	lost    bool // the model may differ from the switch
}

// ErrUnknownState says that a judge no longer knows what its switch holds.
var ErrUnknownState = errors.New("the switch did not answer as foreseen, so what it holds is not known; read it again")

var errUnanswered = errors.New("the batch before has not been answered for")

// Refusal says why an update may not be sent.
type Refusal struct {
	Violation *audit.Violation // nil if the update cannot be judged
	Message   string
}

func (r *Refusal) Error() string { return r.Message }

func unjudged(cause error) *Refusal {
	return &Refusal{Message: "the update cannot be judged: " + cause.Error()}
}

// New returns a judge of the switch that model stands for, and takes the model over.
func New(model *server.Server, schema *p4info.Schema, pol *policy.Policy) (*Judge, error) {
	monitor, err := audit.NewMonitor(pol, model.Switch)
	if err != nil {
		return nil, err
	}
	j := &Judge{model: model, schema: schema, monitor: monitor}
	model.Switch.Log = &j.log
	return j, nil
}

// Next starts a batch, and returns how many of the first updates may be sent in it. The caller
// then calls Done or Cancel. If the first update may not be sent, the error is a *Refusal, and no
// batch is started.
func (j *Judge) Next(ctx context.Context, updates []*p4v1.Update) (int, error) {
	switch {
	case j.lost:
		return 0, ErrUnknownState
	case len(j.batch.forecasts) > 0:
		return 0, errUnanswered
	}
	n, refusal := j.grow(ctx, updates)
	if n == 0 && refusal != nil {
		return 0, refusal
	}
	return n, nil
}

// Extend adds to the batch as many of the first updates as it can, and returns that number. Some of
// the batch may have been sent already. An update that is left out may be safe in the next batch.
func (j *Judge) Extend(ctx context.Context, updates []*p4v1.Update) int {
	n, _ := j.grow(ctx, updates)
	j.monitor.CatchUp() // the switch is busy meanwhile
	return n
}

// grow is Extend, and also returns the refusal of the first update that is left out, if it has one.
func (j *Judge) grow(ctx context.Context, updates []*p4v1.Update) (int, *Refusal) {
	for i, u := range updates {
		mark := j.log.Mark()
		s := j.try(u)
		if !j.batch.fits(s) {
			j.log.Rewind(mark)
			return i, nil
		}
		if refusal := j.check(ctx, u, s); refusal != nil {
			j.log.Rewind(mark)
			return i, refusal
		}
		j.admit(s)
	}
	return len(updates), nil
}

// Overrule starts a batch with an update that Next has just refused.
func (j *Judge) Overrule(u *p4v1.Update) {
	s := j.try(u)
	if s.unforeseen != nil {
		j.lost, s.changes = true, control.Changes{}
	}
	j.admit(s)
}

func (j *Judge) admit(s step) {
	j.batch.add(s)
	j.monitor.Expect(s.changes)
}

// try carries out an update on the model.
func (j *Judge) try(u *p4v1.Update) step {
	changes, err := j.model.Switch.Track(func() error { return j.model.Update(j.schema, source.Pos{}, u) })
	s := newStep(j.schema, u, changes)
	switch entry := u.GetEntity().GetTableEntry(); {
	case len(u.ProtoReflect().GetUnknown()) > 0:
		s.unforeseen = errors.New("it has a field of a newer P4Runtime, which p4ifc does not follow")
	case control.IsRefusal(err):
		s.fails = true
	case err != nil:
		s.unforeseen = err
	case entry != nil && u.GetType() == p4v1.Update_INSERT:
		s.unforeseen = server.CheckReadable(j.schema, entry)
	}
	return s
}

// check returns why an update that has just been tried may not join the batch, or nil.
func (j *Judge) check(ctx context.Context, u *p4v1.Update, s step) *Refusal {
	if s.unforeseen != nil {
		return unjudged(s.unforeseen)
	}
	if refusal := j.checkChanges(ctx, u, s.changes); refusal != nil {
		return refusal
	}
	entry := u.GetEntity().GetTableEntry()
	if !s.fails || entry == nil || u.GetType() == p4v1.Update_DELETE {
		return nil
	}
	// What the switch will refuse is sent, so that the client gets the switch's own error. But no
	// contract should rest on a table being full, so the entry must be safe even if it is taken.
	defer j.log.Rewind(j.log.Mark())
	forced, err := j.model.Switch.Track(func() error { return j.model.Force(j.schema, entry) })
	if err != nil {
		return nil // the entry is malformed
	}
	return j.checkChanges(ctx, u, forced)
}

func (j *Judge) checkChanges(ctx context.Context, u *p4v1.Update, changes control.Changes) *Refusal {
	v, err := j.monitor.Check(ctx, changes)
	switch {
	case err != nil:
		return unjudged(err)
	case v == nil:
		return nil
	case u.GetType() == p4v1.Update_DELETE && u.GetEntity().GetTableEntry() != nil:
		return &Refusal{v, "the deletion would uncover " + v.String()}
	}
	return &Refusal{v, v.String()}
}

// Done ends a batch, of which the switch has said for each update whether it failed. After
// ErrUnknownState, the judge is of no more use.
func (j *Judge) Done(failed []bool) error {
	if len(failed) != len(j.batch.forecasts) {
		j.lost = true
		return fmt.Errorf("the batch has %d updates, not %d: %w", len(j.batch.forecasts), len(failed), ErrUnknownState)
	}
	for i, forecast := range j.batch.forecasts {
		if forecast.modelled && forecast.fails != failed[i] {
			j.lost = true
		}
	}
	j.monitor.Commit()
	j.log.Forget()
	j.batch.reset()
	if j.lost {
		return ErrUnknownState
	}
	return nil
}

// Cancel ends a batch that was not sent, or that the switch refused as a whole.
func (j *Judge) Cancel() {
	j.monitor.Discard()
	j.log.Rewind(0)
	j.batch.reset()
}
