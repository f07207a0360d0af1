package oracle_test

import (
	"github.com/p4ifc/p4ifc/internal/oracle"
	"github.com/p4ifc/p4ifc/typesys"
)

func solve(c *oracle.Case, truth *oracle.Truth, result *typesys.Result) (verdict, *fault) {
	return verdict{leaks: len(truth.Leaks) > 0}, nil
}
