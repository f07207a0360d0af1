package check

// When only contracts that close a way through the switch stop a leak, the fault is usually in
// the program. This file says what they close, and which line to look at.

import (
	"context"
	"fmt"
	"strings"

	"github.com/p4ifc/p4ifc/internal/advise/infer"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/source"
)

// warnOfClosures returns a warning for each passage that inferred contracts close, or may close.
func warnOfClosures(ctx context.Context, req Request, found *infer.Result) []source.Warning {
	var warnings []source.Warning
	for _, closed := range found.Closed {
		message := fmt.Sprintf("under these contracts, no packet %s any more", closed.What)
		if closed.Tried {
			message += ", and none were found that avoid this"
		} else {
			message += " (write a reach for such packets to have infer look for others)"
		}
		if line := lineToChange(ctx, req, closed); line != "" {
			message += "; the line of the program to look at instead is " + line
		}
		warnings = append(warnings, source.Warnf(closed.Pos, "%s", message))
	}
	for _, passage := range found.MaybeClosed {
		warnings = append(warnings, source.Warnf(passage.Pos, "it was not decided whether any packet %s under these contracts", passage.What))
	}
	return warnings
}

// lineToChange returns the place and the code of the line that is to blame for a closure's leak, or "".
func lineToChange(ctx context.Context, req Request, closed infer.Closure) string {
	if closed.Leak == nil {
		return ""
	}
	if closed.Form > 0 {
		req.Program, req.Policy = &load.Loaded{Program: req.Program.Written, Path: req.Program.Path}, req.WrittenPolicy
	}
	req.Entries, req.Terse = Entries{}, true
	c := newChecker(req)
	r := &report.Check{Findings: []report.Finding{c.witnessed(ctx, closed.Leak)}}
	c.quote(r)
	step := r.Findings[0].Blamed()
	if trace := r.Findings[0].Trace; step == nil && len(trace) > 0 {
		step = &trace[len(trace)-1] // the secret only passes through, up to here
	}
	if step == nil || step.Pos.Line == 0 {
		return ""
	}
	place := source.Pos{File: step.Path, Line: step.Pos.Line, Column: step.Pos.Column}
	return fmt.Sprintf("%s: %s", place, strings.Join(strings.Fields(step.Text), " "))
}
