package check_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/p4ifc/p4ifc/internal/check"
	"github.com/p4ifc/p4ifc/internal/report"
)

// hurried is a context whose deadline has come, and that still ends only when it is cancelled.
type hurried struct{ context.Context }

func (hurried) Deadline() (time.Time, bool) { return time.Now(), true }

// stallTyping keeps the joint typing from starting, and passes on the other phases.
func stallTyping(t *testing.T, req *check.Request, onPhase func(string)) {
	req.Progress = func(phase string) {
		if phase == "typing" {
			<-t.Context().Done()
		}
		onPhase(phase)
	}
}

func TestSlowTypingHidesNoAnswer(t *testing.T) {
	req := askBoth(t, filter, "input { hdr.ipv4.tos : high; } output all {}"+neverUDP+neverTCP+reachTCP+reachUDP)
	stallTyping(t, &req, func(string) {})
	result := decide(hurried{t.Context()}, t, req, report.Leak)
	if got, want := verdicts(result), "all=leak udp=secure tcp=leak web=reached dns=blocked"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if len(result.Findings) != 3 || len(result.Leaks) != 2 || len(result.Examples) != 1 || result.Reason != "" {
		t.Errorf("got the findings %+v, %d leaks, %d examples and the reason %q", result.Findings, len(result.Leaks), len(result.Examples), result.Reason)
	}
}

const neverHard = "never hard from (bit<96>) hdr.eth.dst * (bit<96>) hdr.eth.src == 0xb3a1c5d7e9f1234567890a07 to true;"

func TestHardPropertyHidesNoneThatIsCheckedByItself(t *testing.T) {
	req := askBoth(t, filter, neverHard+neverUDP+neverTCP)
	req.Program.Written = nil
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	stallTyping(t, &req, func(phase string) {
		if strings.Contains(phase, "2 of 3 done") {
			cancel(errors.New("out of patience"))
		}
	})
	result := decide(hurried{ctx}, t, req, report.Leak)
	if got, want := verdicts(result), "hard=unknown udp=secure tcp=leak"; got != want || !strings.HasPrefix(result.Reason, "out of patience") {
		t.Errorf("got %s for the reason %q, want %s", got, result.Reason, want)
	}
}

// expiring is a context that takes its cancellation for a time-out.
type expiring struct{ context.Context }

// Value hides the inner context, from which a derived one would otherwise take its error.
func (expiring) Value(any) any { return nil }

func (c expiring) Err() error {
	if c.Context.Err() != nil {
		return context.DeadlineExceeded
	}
	return nil
}

func TestFailingPropertyHidesNoWarning(t *testing.T) {
	const proved = "input { hdr.ipv4.tos : high; } output all { hdr.ipv4.tos : high; }"
	for other, want := range map[string]report.Verdict{neverTCP: report.Leak, reachUDP: report.Blocked, neverHard: report.Unknown} {
		req := askBoth(t, filter, proved+other)
		ctx, cancel := context.WithCancel(t.Context())
		req.Progress = func(phase string) {
			if phase == "solving" && other == neverHard {
				cancel()
			}
		}
		req.Program.Written = nil
		warnings := fmt.Sprint(decide(expiring{ctx}, t, req, want).Warnings)
		if cancel(); !strings.Contains(warnings, "the sender computes hdr.ipv4.hdrChecksum") {
			t.Errorf("beside %s, the warnings are %s", other, warnings)
		}
	}
}
