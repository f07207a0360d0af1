package proof_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/proof"
)

// There is a case for the runs that parse alike, and one for each decision at which they can first differ.
func TestCasesOfTheParse(t *testing.T) {
	const whole = 0
	for _, tc := range []struct {
		name, parse string
		want        int
	}{
		{"no decision on a secret", "take(h); if p == 1 { take(g) }", whole},
		{"a secret that cancels", "take(h); if (s + p) - s == 1 { take(g) }", 1},
		{"one condition", "take(h); if s == 1 { take(g) }", 2},
		{"a second condition that the first decides", "take(h); if s == 1 { x = 1 }; if s == 1 { take(g) }", 2},
		{"two conditions", "take(h); if s == 1 { x = 1 }; if s == 2 { take(g) }", 3},
		{"a number of bytes", "take(h); if has(9) { advance(s[0:0]) }", 2},
		{"the length of a varbit", "take(h); if has(9) { extract(v, s & 8) }", 2},
		{"more decisions than the limit", "take(h); if s == 1 { x = 1 }; if s == 2 { x = 2 }; if s == 3 { take(g) }", whole},
		{"a loop", "take(h); for { if !has(1) || s == 1 { break }; advance(1) }", whole},
	} {
		t.Run(tc.name, func(t *testing.T) {
			thresholds := usualLimits
			thresholds.ParserSplits = 2
			splits, err := proof.Splits(t.Context(), alone(rules.Parse(t, "unproved:\nparse: "+tc.parse), "alone", thresholds).question, nil)
			if err != nil || len(splits) != max(1, tc.want) || splits[0].Whole() != (tc.want == whole) {
				t.Errorf("got %d cases (%v), want %d", len(splits), err, tc.want)
			}
		})
	}
}

func TestDepthOfAPacketsPasses(t *testing.T) {
	const reparse = "\nagain: take(h); next(ingress)"
	for code, want := range map[string]int{
		"send()":                                1,
		"x = x + 1; if x < 3 { next(ingress) }": 3,
		"x = x + 1; if x < 3 { next(again) }" + reparse: 3,
		"x = x + 1; if x < 9 { next(ingress) }":         0,
	} {
		q := alone(rules.Parse(t, "secure:\n\t"+code), "alone", usualLimits).question
		if got, err := proof.Depth(t.Context(), q, encode.Bounds{Runs: 1, Repeats: 4, Passes: 16}); got != want || err != nil {
			t.Errorf("%s: got %d (%v), want %d", code, got, err, want)
		}
	}
}
