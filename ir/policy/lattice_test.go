package policy_test

import (
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/ir/policy"
)

// lattice reads an order over the labels a, b, c and so on, written as "ab" for a < b.
func lattice(labels, order string) (*policy.Lattice, error) {
	var below []policy.Below
	for pair := range strings.FieldsSeq(order) {
		below = append(below, policy.Below{Lower: policy.Label(pair[0] - 'a'), Upper: policy.Label(pair[1] - 'a')})
	}
	return policy.NewLattice(strings.Split(labels, ""), below)
}

func TestDiamond(t *testing.T) {
	const left, right, top, bottom = 0, 1, 2, 3
	l, err := lattice("abcd", "da db ac bc")
	if err != nil {
		t.Fatal(err)
	}
	if l.Bottom() != bottom || l.Top() != top || l.Join(left, right) != top || l.Join(bottom, right) != right {
		t.Errorf("bottom %d, top %d, joins %d and %d", l.Bottom(), l.Top(), l.Join(left, right), l.Join(bottom, right))
	}
	if !l.Leq(bottom, top) || l.Leq(left, right) || l.Leq(right, left) {
		t.Error("the order is not that of a diamond")
	}
}

func TestOrdersThatAreNoLattice(t *testing.T) {
	for _, test := range []struct{ labels, order, want string }{
		{"abc", "ab bc ca", "cycle"},
		{"abc", "ab ac", "b and c have no least upper bound"},
		{"abc", "ac bc", "no label is below all others"},
		{"abcdef", "ab ac bd be cd ce df ef", "b and c have no least upper bound"},
	} {
		if _, err := lattice(test.labels, test.order); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %q", test.order, err, test.want)
		}
	}
}
