package check

import (
	"context"

	"github.com/p4ifc/p4ifc/typesys"
)

func (c *checker) solve(_ context.Context, typed *typesys.Result, result *Result) error {
	result.Findings = c.suspects(typed.Flows, "this build has no solver")
	return nil
}
