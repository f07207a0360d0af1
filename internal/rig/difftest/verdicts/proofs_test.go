package verdicts

import "testing"

func TestTiedToSecret(t *testing.T) {
	// Each letter is the view of one run of one packet. Even and odd places have different secrets.
	for _, test := range []struct {
		name, views string
		want        bool
	}{
		{"always", "abababababababababababababababab", true},
		{"in half of the runs", "ab00a00bab00a00bab00a00bab00a00b", true},
		{"on one side only", "0b0b0b000b0b0b000b0b0b000b0b0b0b", true},
		{"a race that both sides have", "aabbabbaaabbabbaaabbabbaaabbabba", false},
		{"a race that one side mostly wins", "ababababababababababababababbaba", false},
		{"a rare order", "aaaaaaabaaaaaaaaaaabaaaaaaaaaaaa", false},
	} {
		var runs [][]string
		for _, view := range test.views {
			runs = append(runs, []string{string(view)})
		}
		if got := tiedToSecret(runs); got != test.want {
			t.Errorf("%s: got %t", test.name, got)
		}
	}
}
