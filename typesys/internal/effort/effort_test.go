package effort_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/typesys/internal/effort"
)

func TestTaskGoesOnWhereItStopped(t *testing.T) {
	steps := 0
	var err error
	task := effort.Start(t.Context(), func(ctx context.Context) {
		for err == nil {
			steps++
			err = effort.Spend(ctx, 10)
		}
	})
	// The fourth step overspends by 5, which the second turn does not make up for.
	for _, turn := range []struct {
		units int64
		steps int
	}{{35, 4}, {3, 4}, {22, 7}} {
		if finished := task.Run(turn.units); finished || steps != turn.steps {
			t.Fatalf("after %d more units: %d steps, want %d; finished: %v", turn.units, steps, turn.steps, finished)
		}
	}
	if task.Stop(); !errors.Is(err, effort.ErrStopped) || task.Spent() != 70 {
		t.Errorf("the task ends with %v after %d units", err, task.Spent())
	}
}

func TestSpendWithoutATaskSeesOnlyTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if err := effort.Spend(ctx, 1<<30); err != nil {
		t.Error(err)
	}
	if cancel(); !errors.Is(effort.Spend(ctx, 0), context.Canceled) {
		t.Error("the end of the context goes unnoticed")
	}
}

func TestLimitEndsOneQuestionAndNotTheTask(t *testing.T) {
	var errs []error
	task := effort.Start(t.Context(), func(ctx context.Context) {
		limited := effort.Limit(ctx, 10)
		errs = []error{effort.Spend(limited, 10), effort.Spend(limited, 1), effort.Spend(ctx, 5)}
	})
	defer task.Stop()
	if !task.Run(100) || task.Spent() != 16 || !slices.Equal(errs, []error{nil, effort.ErrOverLimit, nil}) {
		t.Errorf("spent %d, with the errors %v", task.Spent(), errs)
	}
}
