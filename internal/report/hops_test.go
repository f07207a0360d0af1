package report

import (
	"strings"
	"testing"
)

func TestElementsOfAStackShareOneName(t *testing.T) {
	got := strings.Join(stackRanges(strings.Fields("ethernet tags[0] tags[1] tags[2] hops[3] hops[5] u[0].a u[1].a payload")), " ")
	if want := "ethernet tags[0..2] hops[3] hops[5] u[0].a u[1].a payload"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
