package proof

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// LapsStayInStep reports whether the obligations of the loops leave the hypothesis that both runs
// go round each loop equally often.
func LapsStayInStep(ctx context.Context, q *encode.Question, plan Plan) (bool, error) {
	c := &campaign{question: q, plan: plan, splits: []*encode.Split{{}}, hypothesis: newHypothesis()}
	for weakened := true; weakened; {
		provers, err := c.encode(ctx, false)
		if err == nil {
			weakened, err = c.weaken(ctx, provers)
		}
		if err != nil {
			return false, err
		}
	}
	var givenUp []aspect
	for f := range c.hypothesis.broken {
		if f.loop != nil && !c.hypothesis.holds(f) {
			givenUp = append(givenUp, f.aspect)
		}
	}
	return !slices.Contains(givenUp, inStep), nil
}
