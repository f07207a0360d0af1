package witness_test

import (
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/typesys/witness"
)

func TestUnknownNamesItsObstacle(t *testing.T) {
	for _, c := range []struct {
		program, policy string
		work            int64
		want, unrelated string
	}{
		{
			"testdata/properties/filter", "never hard from (bit<96>) hdr.eth.dst * (bit<96>) hdr.eth.src == 0xb3a1c5d7e9f1234567890a07 to true;",
			500_000, "the multiplication at test.ifc:1:1", "contract",
		},
		{
			"testdata/properties/balanced-cells", "testdata/properties/balanced-cells/policy.ifc",
			0, "what earlier packets leave in register I.cells", "contract",
		},
	} {
		p := load(t, c.program, c.policy)
		result, err := witness.Solve(t.Context(), p, typed(t, p), witness.Options{Work: c.work})
		if err != nil {
			t.Fatal(err)
		}
		v := result.Verdicts[0]
		if v.Status != witness.Undecided || !strings.Contains(v.Advice, c.want) || strings.Contains(v.Advice, c.unrelated) || strings.Contains(v.Advice, "assume") {
			t.Errorf("%s is %s (%s), with the advice %q", c.program, v.Status, v.Reason, v.Advice)
		}
	}
}
