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

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/p4runtime/internal/judge"
)

const (
	// judgePatience bounds one question to the judge, for which all other writes wait.
	judgePatience = 10 * time.Second
	// firstPart is how many updates of a long batch are judged before the switch gets any. Each further
	// part is twice as long. That keeps the switch busy, since judging takes less than half its time.
	firstPart = 128
)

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
		n, refusal := w.next(known, updates[:min(len(updates), firstPart)])
		if gone := w.call.Context().Err(); gone != nil {
			known.judge.Cancel()
			return status.FromContextError(gone).Err()
		}
		switch {
		case refusal == nil && n == firstPart:
			n, err = w.pass(known, updates[:n], updates[n:])
		case refusal == nil:
			n, err = w.pass(known, updates[:n], nil)
		case w.refusesUpdate(updates[0], refusal):
			w.deny(refusal.Message)
			n = 1
		default:
			known.judge.Overrule(updates[0])
			n, err = w.pass(known, updates[:1], nil)
		}
		if err != nil {
			return err
		}
		updates = updates[n:]
	}
	return nil
}

// judging returns the context for one question to the judge.
func (w *write) judging() (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(w.call.Context(), judgePatience, errors.New("that takes too long"))
}

// next starts a batch, and returns its length, or else why the first update is refused.
func (w *write) next(known *state, updates []*p4v1.Update) (int, *judge.Refusal) {
	ctx, cancel := w.judging()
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
		_, err := w.pass(known, updates, nil)
		return err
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

// pass sends the judge's batch, and tells the judge the answer. While the switch works on one part of
// the batch, the judge extends it by a next part, from further. pass returns how many updates it has sent.
func (w *write) pass(known *state, part, further []*p4v1.Update) (int, error) {
	var failed []bool
	for len(part) > 0 {
		answered := func() ([]bool, error) { return w.sendBatch(known.link, part) }
		n := 0
		if len(further) > 0 {
			answered = await.Start(context.Background(), answered)
			ctx, cancel := w.judging()
			n = known.judge.Extend(ctx, further[:min(len(further), 2*len(part))])
			cancel()
		}
		ofPart, err := answered()
		if err != nil {
			// FAILED_PRECONDITION says that the pipeline has gone.
			if len(failed) == 0 && changesNothing(err) && status.Code(err) != codes.FailedPrecondition {
				known.judge.Cancel()
			} else {
				w.known = nil
			}
			return 0, err
		}
		failed = append(failed, ofPart...)
		part, further = further[:n], further[n:]
	}
	if known.judge.Done(failed) != nil {
		w.known = nil
	}
	return len(failed), nil
}

// passUnjudged sends no updates, or some in a dry run.
func (w *write) passUnjudged(updates []*p4v1.Update) error {
	l, err := w.links.get()
	if err != nil {
		return err
	}
	if len(updates) > 0 {
		w.known, w.expected = nil, nil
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
