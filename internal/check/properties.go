package check

// Each property has a verdict of its own, and the whole verdict follows from those.
//
// A reach is decided as the never with the same conditions, and that answer is then inverted:
// the never's counterexample shows that traffic flows, and its proof that none can.
//
// A property is checked once for each form of the program and each reading of the entries. It
// holds only if it holds in all of them, so it keeps the worst of its verdicts.

import (
	"cmp"
	"slices"

	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// undecidedProperties returns the properties of pol before any work.
func undecidedProperties(pol *policy.Policy) []report.Property {
	var properties []report.Property
	for _, out := range pol.Outputs {
		if indexOf(properties, out) < 0 {
			properties = append(properties, report.Property{
				Name: out.Name, Kind: out.Kind(), Pos: out.Pos, Verdict: report.Unknown, Accepted: out.Accepted,
			})
		}
	}
	return properties
}

// indexOf returns the index of the property that out belongs to, or -1. It goes by the
// declaration, so out may be from the policy of either form.
func indexOf(properties []report.Property, out *policy.Output) int {
	return slices.IndexFunc(properties, func(p report.Property) bool { return p.Pos == out.Pos && p.Name == out.Name })
}

// severity orders the verdicts of one property.
func severity(v report.Verdict) int {
	switch v {
	case report.Secure, report.Reached:
		return 0
	case report.Leak, report.Blocked:
		return 2
	}
	return 1
}

// isWorse reports whether p is further from holding than q, which is the same property.
func isWorse(p, q report.Property) bool { return severity(p.Verdict) > severity(q.Verdict) }

// worstOf combines two checks of the same properties.
func worstOf(first, second []report.Property) []report.Property {
	worst := slices.Clone(first)
	for i, p := range second {
		if isWorse(p, worst[i]) {
			worst[i] = p
		}
	}
	return worst
}

// conclude derives the whole verdict from those of the properties.
func conclude(r *report.Check) {
	unaccepted := map[report.Verdict]bool{}
	allHold := true
	r.Reason = ""
	for _, p := range r.Properties {
		allHold = allHold && p.Holds()
		if p.Accepted == nil {
			unaccepted[p.Verdict] = true
		}
		r.Reason = cmp.Or(r.Reason, p.Reason)
	}
	for _, f := range r.Findings {
		r.Reason = cmp.Or(r.Reason, f.Reason)
	}
	switch {
	case unaccepted[report.Leak]:
		r.Verdict = report.Leak
	case unaccepted[report.Blocked]:
		r.Verdict = report.Blocked
	case unaccepted[report.Unknown]:
		r.Verdict = report.Unknown
	case allHold:
		r.Verdict = report.Secure
	default:
		r.Verdict = report.Accepted
	}
}

// giveUp leaves every property of a new report undecided, for one reason.
func giveUp(r *report.Check, reason error) {
	r.Reason = reason.Error()
	for i := range r.Properties {
		r.Properties[i].Reason = r.Reason
	}
}

// staleAcceptances warns of the accepted properties that hold.
func staleAcceptances(properties []report.Property) []source.Warning {
	var warnings []source.Warning
	for _, p := range properties {
		if p.Accepted != nil && p.Holds() {
			warnings = append(warnings, source.Warnf(p.Accepted.Pos, "%s holds, so this accept can go", p.Title()))
		}
	}
	return warnings
}

// provedPart returns pol with only the properties that are proved.
func provedPart(pol *policy.Policy, properties []report.Property) *policy.Policy {
	return withOutputs(pol, func(out *policy.Output) bool { return properties[indexOf(properties, out)].Verdict == report.Secure })
}

// withOutputs returns pol with only the outputs that keep accepts.
func withOutputs(pol *policy.Policy, keep func(*policy.Output) bool) *policy.Policy {
	part := *pol
	part.Outputs = slices.DeleteFunc(slices.Clone(pol.Outputs), func(out *policy.Output) bool { return !keep(out) })
	return &part
}
