package guard

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"google.golang.org/grpc/codes"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/p4runtime/internal/audit"
	"github.com/p4ifc/p4ifc/p4runtime/internal/client"
	"github.com/p4ifc/p4ifc/p4runtime/internal/judge"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
)

// state is what a switch holds.
type state struct {
	link     *link // on which that was learnt
	pipeline *client.Pipeline
	program  *Program
	schema   *p4info.Schema
	model    *server.Server // which the judge keeps up to date
	judge    *judge.Judge
}

// memory is what the guard knows of the switch, and what it has said of it.
type memory struct {
	known *state // nil if the switch must be read first
	// expected is what the switch held when a watch began to read it. It is kept until a read
	// succeeds, so that a read that fails hides no bypass, or until the guard sends a change.
	expected *state
	// fragile is a link to a switch that would stop if it were read.
	fragile *link

	trouble  codes.Code      // of the last read; OK if that succeeded
	standing map[string]bool // the violations that the last read found, by key
}

// state returns what the switch holds, for which it may have to be read.
func (g *guard) state() (*state, error) {
	if g.known == nil || g.known.link.broken.Load() {
		return g.refresh()
	}
	return g.known, nil
}

// refresh reads the switch, and reports what is wrong with it.
func (g *guard) refresh() (*state, error) {
	ctx, cancel := context.WithTimeout(g.lifetime, switchPatience)
	defer cancel()
	g.known = nil
	now, err := g.read(ctx)
	if err == nil {
		err = g.reportViolations(ctx, now)
	}
	if err != nil {
		unknown := &unknownState{err}
		if code := unknown.code(); code != g.trouble && g.lifetime.Err() == nil {
			g.trouble = code
			g.report(Event{Kind: Unreadable, Message: unknown.describe()})
		}
		return nil, unknown
	}
	if g.trouble != codes.OK {
		g.trouble = codes.OK
		g.report(Event{Kind: Readable, Message: "the switch has been read, and its writes are judged"})
	}
	if g.expected != nil {
		g.reportBypasses(g.expected, now)
	}
	g.known, g.expected = now, nil
	return now, nil
}

func (g *guard) read(ctx context.Context) (now *state, err error) {
	now = &state{}
	if now.link, err = g.links.get(); err != nil {
		return nil, err
	}
	if now.link == g.fragile {
		return nil, errors.New("a push has failed after the server dropped its pipeline, and a read would now stop BMv2; restart it")
	}
	if now.pipeline, err = client.FetchOver(ctx, g.sw, now.link.ClientConn); err != nil {
		return nil, err
	}
	if now.program, err = g.Examine(g.lifetime, now.pipeline.Compiled); err != nil {
		return nil, err
	}
	if now.schema, err = p4info.New(now.program.Program, now.pipeline.Info()); err != nil {
		return nil, err
	}
	if now.model, err = now.pipeline.ReadWith(ctx, now.program.Program, now.schema); err != nil {
		return nil, err
	}
	now.judge, err = judge.New(now.model, now.schema, now.program.Policy)
	return now, err
}

// unknownState is the error for a switch that cannot be read.
type unknownState struct{ cause error }

func (u *unknownState) Error() string {
	return "what the switch holds is not known, so no write can be judged: " + u.cause.Error()
}

func (u *unknownState) Unwrap() error { return u.cause }

// code returns the code of the call that failed, or Unknown if the fault is in its answer.
func (u *unknownState) code() codes.Code {
	if failure, ok := errors.AsType[*client.Failure](u.cause); ok {
		return failure.Status.Code()
	}
	return codes.Unknown
}

func (u *unknownState) describe() string {
	if u.code() == codes.FailedPrecondition {
		return "the switch has no pipeline yet, for this device id"
	}
	return u.Error()
}

// answerUnknown returns the answer to a request that needs the state of the switch, which err says is
// not known. For want of a pipeline that is the switch's own, since some controllers push one then.
func answerUnknown(err error) error {
	if failure, ok := errors.AsType[*client.Failure](err); ok && failure.Status.Code() == codes.FailedPrecondition {
		return failure.Status.Err()
	}
	return answer(codes.Unavailable, err.Error())
}

// violations audits a switch that runs p. If it must not, that is the first violation.
func (p *Program) violations(ctx context.Context, model *server.Server) ([]audit.Violation, error) {
	found, err := audit.Audit(ctx, p.Program, p.Policy, model.Switch.Installed())
	if p.Objection != "" {
		found = slices.Insert(found, 0, audit.Violation{Table: "pipeline", Entry: "its compiled program", Reason: p.Objection})
	}
	return found, err
}

// keyOf tells violations apart, whichever example they have.
func keyOf(v audit.Violation) string { return v.Table + "\n" + v.Entry + "\n" + v.Reason }

// reportViolations reports those of a switch that the read before did not find.
func (g *guard) reportViolations(ctx context.Context, now *state) error {
	found, err := now.program.violations(ctx, now.model)
	if err != nil {
		return err
	}
	standing := map[string]bool{}
	for _, v := range found {
		standing[keyOf(v)] = true
		if !g.standing[keyOf(v)] {
			g.report(Event{Kind: Violated, Message: v.String(), Violation: &v})
		}
	}
	g.standing = standing
	return nil
}

// watch reads the switch once, and then as often as the options say.
func (g *guard) watch(ctx context.Context) {
	for {
		err := await.Guard(func() error { return g.locked(ctx, g.lookForBypasses) })
		if bug, ok := errors.AsType[*await.Panic](err); ok {
			g.report(Event{Kind: Unreadable, Message: bug.Error()})
		}
		if g.Watch == 0 {
			return
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(g.Watch):
		}
	}
}

// maxDifferences bounds the lines of one report of what came by another way.
const maxDifferences = 100

// lookForBypasses reads the switch, and reports how it differs from what has gone through the guard.
func (g *guard) lookForBypasses() error {
	before := g.known
	if before != nil && g.Watch == 0 {
		return nil // a client's write has come first
	}
	if before != nil && len(g.standing) > 0 {
		g.forgetMended(before)
	}
	if before != nil {
		g.expected = before
	}
	_, err := g.refresh()
	return err
}

// reportBypasses reports how a switch differs from what it held before.
func (g *guard) reportBypasses(before, now *state) {
	if now.program.Program != before.program.Program || !now.pipeline.Equal(before.pipeline) {
		g.report(Event{Kind: Bypassed, Message: "the switch has another pipeline"})
		return
	}
	differences := audit.Differences(before.model.Switch, now.model.Switch)
	if more := len(differences) - maxDifferences; more > 0 {
		differences = append(differences[:maxDifferences], fmt.Sprintf("and %d more differences", more))
	}
	for _, difference := range differences {
		g.report(Event{Kind: Bypassed, Message: difference})
	}
}

// forgetMended forgets the violations that writes have mended, so that one is reported if it comes back.
func (g *guard) forgetMended(known *state) {
	found, err := known.program.violations(g.lifetime, known.model)
	if err != nil {
		return
	}
	left := map[string]bool{}
	for _, v := range found {
		left[keyOf(v)] = true
	}
	maps.DeleteFunc(g.standing, func(key string, _ bool) bool { return !left[key] })
}
