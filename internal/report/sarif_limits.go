package report

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir/source"
)

// maxSARIFResults is the most results that GitHub takes in one run. It rejects a larger file whole.
const maxSARIFResults = 25000

// capResults leaves out the results that are too many, and says how many those are.
func (run *sarifRun) capResults() {
	total := len(run.Results)
	if total <= maxSARIFResults {
		return
	}
	// Errors come first, so that no warning takes the place of one.
	var errors, others []sarifResult
	for _, result := range run.Results {
		if result.Level == "error" {
			errors = append(errors, result)
		} else {
			others = append(others, result)
		}
	}
	run.Results = slices.Concat(errors, others)[:maxSARIFResults]
	run.Properties.Omitted = total - maxSARIFResults
	run.notify("warning", fmt.Sprintf("%d of %d results are left out, as GitHub takes no more than %d; --format json has them all",
		run.Properties.Omitted, total, maxSARIFResults), source.Pos{})
}
