package placement_test

import (
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/internal/advise/placement"
)

func TestSwitchesWithEqualContractsShareABlock(t *testing.T) {
	got := placement.Blocks([]placement.Switch{
		{Name: "s1", Contracts: "clone 1 -> 2;\n"},
		{Name: "s2", Contracts: "\n"},
		{Name: "s3", Contracts: "clone 1 -> 3;\n"},
		{Name: "s4", Contracts: "clone 1 -> 2;\n"},
	})
	want := []string{"at s1, s4 {\n    clone 1 -> 2;\n}\n", "at s3 {\n    clone 1 -> 3;\n}\n"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
