package rounds_test

import (
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/rounds"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
)

func TestLimitsOfACount(t *testing.T) {
	for code, want := range map[string][]uint64{
		"x = x + 1; if x == 5 { a = 1 }":             {4, 5},
		"x = x - 1; if 5 < x { a = 1 }":              {4, 5},
		"x = x + 1; if x < 6 || x == 5 { a = 1 }":    {4, 5, 6},
		"x = x + 1; if x == 0 || x == p { a = x&7 }": nil,
		"x = x + 1; if x + 1 == 5 { a = 1 }":         nil,
		"x = p | x; if x == 5 { a = 1 }":             nil,
	} {
		var got []uint64
		for _, limits := range rounds.Limits(rules.Parse(t, "secure:\n\t"+code).Program) {
			for _, limit := range limits {
				got = append(got, limit.Uint64())
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", code, got, want)
		}
	}
}
