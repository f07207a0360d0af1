package guard

import (
	"context"
	"errors"
	"slices"
	"time"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/p4runtime/internal/judge"
)

// judgePatience bounds the judging of one batch, for which all other writes wait.
const judgePatience = 10 * time.Second

// write is a Write that is being carried out.
type write struct {
	*guard
	call   *call
	header *p4v1.WriteRequest // without updates
	results
}

func (g *guard) write(c *call) error {
	request, err := c.request()
	if err != nil {
		return err
	}
	header, encoded, err := splitWrite(request)
	if err != nil {
		return err
	}
	w := &write{guard: g, call: c, header: header}
	return c.finish(w.status(len(encoded), w.run(encoded)))
}

// run carries out the updates, one window after the other. Its error is for all that have no result.
func (w *write) run(encoded [][]byte) error {
	for first := true; first || len(encoded) > 0; first = false {
		updates, err := decodeWindow(encoded)
		if err != nil {
			return err
		}
		encoded = encoded[len(updates):]
		if err := w.locked(w.call.Context(), func() error { return w.window(updates, len(encoded) > 0) }); err != nil {
			return err
		}
	}
	return nil
}

func (w *write) window(updates []*p4v1.Update, hasMore bool) error {
	reason := w.otherDevice(w.header.GetDeviceId())
	switch {
	case len(updates) == 0:
		return w.passUnjudged(nil)
	case reason != "":
		return w.refuseAll(updates, codes.PermissionDenied, reason)
	case w.header.GetAtomicity() != p4v1.WriteRequest_CONTINUE_ON_ERROR:
		return w.atomically(updates, hasMore)
	}
	return w.inBatches(updates)
}

// refuseAll refuses the rest of the request, of which updates are the next.
func (w *write) refuseAll(updates []*p4v1.Update, code codes.Code, reason string) error {
	if w.refuses(w.call, Event{Message: reason}) {
		return answer(code, reason)
	}
	return w.passUnjudged(updates)
}

// inBatches sends what is safe, in the batches that the judge makes of it, and refuses the rest.
func (w *write) inBatches(updates []*p4v1.Update) error {
	for len(updates) > 0 {
		known, err := w.state()
		if err != nil {
			if w.refuses(w.call, Event{Message: err.Error()}) {
				return answerUnknown(err)
			}
			return w.passUnjudged(updates)
		}
		n, refusal := w.next(known, updates)
		if gone := w.call.Context().Err(); gone != nil {
			known.judge.Cancel()
			return status.FromContextError(gone).Err()
		}
		if refusal != nil {
			if n = 1; w.refusesUpdate(updates[0], refusal) {
				w.deny(refusal.Message)
				updates = updates[1:]
				continue
			}
			known.judge.Overrule(updates[0])
		}
		if err := w.pass(known, updates[:n]); err != nil {
			return err
		}
		updates = updates[n:]
	}
	return nil
}

// next starts a batch, and returns its length, or else why the first update is refused.
func (w *write) next(known *state, updates []*p4v1.Update) (int, *judge.Refusal) {
	ctx, cancel := context.WithTimeoutCause(w.call.Context(), judgePatience, errors.New("that takes too long"))
	defer cancel()
	n, err := known.judge.Next(ctx, updates)
	refusal, isRefusal := errors.AsType[*judge.Refusal](err)
	if err != nil && !isRefusal {
		panic(err) // every batch is ended, and a judge that is lost is dropped
	}
	return n, refusal
}

func (w *write) refusesUpdate(u *p4v1.Update, refusal *judge.Refusal) bool {
	return w.refuses(w.call, Event{Message: refusal.Message, Update: u, Violation: refusal.Violation})
}

// atomically carries out a request that must not be split: all of it as one batch, or nothing.
func (w *write) atomically(updates []*p4v1.Update, hasMore bool) error {
	// BMv2 supports no such request, and a client should hear that whatever the updates are.
	if err := w.passUnjudged(nil); err != nil {
		return err
	}
	known, err := w.state()
	if err != nil {
		return w.refuseAll(updates, codes.Unavailable, err.Error())
	}
	if hasMore {
		return w.refuseAll(updates, codes.ResourceExhausted, "the atomic request is too large to be judged as one batch")
	}
	n, _ := w.next(known, updates)
	if n == len(updates) {
		return w.pass(known, updates)
	}
	known.judge.Cancel()
	_, refusal := w.next(known, updates[n:n+1])
	known.judge.Cancel()
	if refusal == nil {
		refusal = &judge.Refusal{Message: "the update depends on an earlier one, so it cannot be judged in the same atomic request"}
	}
	if !w.refusesUpdate(updates[n], refusal) {
		return w.passUnjudged(updates)
	}
	aborted := &p4v1.Error{CanonicalCode: int32(codes.Aborted), Message: signature + "another update of the atomic request is refused"}
	w.errors = slices.Repeat([]*p4v1.Error{aborted}, n)
	w.deny(refusal.Message)
	w.errors = append(w.errors, slices.Repeat([]*p4v1.Error{aborted}, len(updates)-n-1)...)
	return nil
}

// pass sends the judge's batch, and tells the judge the answer.
func (w *write) pass(known *state, batch []*p4v1.Update) error {
	failed, err := w.sendBatch(known.link, batch)
	switch {
	case err == nil:
		if known.judge.Done(failed) != nil {
			w.known = nil
		}
	case changesNothing(err) && status.Code(err) != codes.FailedPrecondition: // with which the pipeline has gone
		known.judge.Cancel()
	default:
		w.known = nil
	}
	return err
}

// passUnjudged sends no updates, or some in a dry run.
func (w *write) passUnjudged(updates []*p4v1.Update) error {
	l, err := w.links.get()
	if err != nil {
		return err
	}
	if len(updates) > 0 {
		w.known = nil
	}
	_, err = w.sendBatch(l, updates)
	return err
}

// sendBatch returns for each update whether it has failed, or else the error of the whole batch.
func (w *write) sendBatch(l *link, batch []*p4v1.Update) (failed []bool, err error) {
	request := proto.CloneOf(w.header)
	request.Updates = batch
	return w.record(len(batch), w.send(w.call, l, writeMethod, request))
}
