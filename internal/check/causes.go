package check

// The solver looks for a witness of each secret and of each sink, so one fault may have
// several: a header that leaves by mistake has one for every field. A report shows one of
// them, and names the fields of all.

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// mergeCauses leaves one finding for each cause.
func (r *Result) mergeCauses() {
	var findings []report.Finding
	var leaks []*witness.Leak
	for i, f := range r.Findings {
		first := slices.IndexFunc(findings, func(g report.Finding) bool { return sameCause(&f, &g) })
		if first >= 0 {
			kept := &findings[first]
			kept.Sources, kept.Sinks = union(kept.Sources, f.Sources), union(kept.Sinks, f.Sinks)
			continue
		}
		findings = append(findings, f)
		if i < len(r.Leaks) {
			leaks = append(leaks, r.Leaks[i])
		}
	}
	r.Findings, r.Leaks = findings, leaks
}

// sameCause reports whether two findings blame the same line for the same claim.
func sameCause(f, g *report.Finding) bool {
	isAlike := f.Kind == g.Kind && sameOutput(*f, *g) && f.Verdict() == g.Verdict() && f.Reason == g.Reason && f.FormNote() == g.FormNote()
	a, b := f.Blamed(), g.Blamed()
	if a == nil || b == nil {
		// In a leak, nothing then stands in the secret's way. An unproved flow has only its trace to show.
		return isAlike && a == b && (f.Witness != nil || slices.Equal(f.Trace, g.Trace))
	}
	return isAlike && a.Pos == b.Pos && a.Text == b.Text
}
