package flat_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/internal/text/flat"
)

func TestMembersLoseTheirOwnNumber(t *testing.T) {
	if got, ok := flat.Members([]string{"_ipv40", "_a_b1"}); !ok || !slices.Equal(got, []string{"ipv4", "a_b"}) {
		t.Errorf("got %q, %t", got, ok)
	}
	if got, ok := flat.Members([]string{"_a0", "b1"}); ok || got[0] != "_a0" {
		t.Errorf("a type that is not flattened gives %q, %t", got, ok)
	}
}

func TestPathsLeaveOutIndexes(t *testing.T) {
	if got, want := fmt.Sprint(flat.Paths("hdr.s[meta.i].a.b = f(x, h.y);")), "[[hdr s a b] [h y] [meta i]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestOnlyTheCodeThatUsesALeafSpellsIt(t *testing.T) {
	header := flat.Leaf{Type: "hdr", Member: "_inner_key2", Bare: "inner_key"}
	namesake := flat.Leaf{Type: "meta", Member: "inner_key", Bare: "inner_key"}
	for _, c := range []struct {
		text string
		used []flat.Leaf
		want string // empty if it is not certain
	}{
		{"hdr.inner.key.v = 0", []flat.Leaf{header}, "inner.key"},
		{"hdr.inner_key.v = 0", []flat.Leaf{header}, "inner_key"},
		{"meta.inner_key = 0", []flat.Leaf{namesake}, ""},
		{"param.v = meta.inner_key", []flat.Leaf{header, namesake}, ""},
		{"param.v = x.outer.inner.key", []flat.Leaf{header}, ""},
		{"hdr.inner.key.v = local.inner_key.v", []flat.Leaf{header}, ""},
	} {
		spellings := flat.Spellings{}
		spellings.Learn(c.text, c.used)
		if got, certain := spellings.Of(header); got != c.want || certain != (c.want != "") {
			t.Errorf("%s: got %q, %t", c.text, got, certain)
		}
	}
}

func TestTwoLeavesWithOneFlatNameAreInDoubt(t *testing.T) {
	reading := flat.Reading{Paths: []string{"a.b_c", "a_b.c", "x_y"}, Certain: []bool{false, false, false}}
	if got := reading.Doubts(func(string) bool { return false }); !slices.Equal(got, []string{"a.b_c", "a_b.c"}) {
		t.Errorf("got %q", got)
	}
}
