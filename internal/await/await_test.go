package await_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/p4ifc/p4ifc/internal/await"
)

func TestPanicIsAnError(t *testing.T) {
	_, err := await.Result(t.Context(), func() (int, error) { panic("a bug") })
	if _, ok := errors.AsType[*await.Panic](err); !ok || !strings.Contains(err.Error(), "a bug") {
		t.Errorf("got %v", err)
	}
}

func TestDeafWorkIsGivenUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancelCause(t.Context())
		cause, release := errors.New("enough"), make(chan struct{})
		defer close(release)
		cancel(cause)
		n, err := await.Result(ctx, func() (int, error) { <-release; return 1, nil })
		if n != 0 || !errors.Is(err, cause) || !await.CutShort(ctx, err) {
			t.Errorf("got %d, %v", n, err)
		}
		if await.CutShort(ctx, errors.New("bad input")) {
			t.Error("bad input passes for a time-out")
		}
	})
}
