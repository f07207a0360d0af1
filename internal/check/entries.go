package check

import (
	"context"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// Entries is what a switch or a file held when it was read.
type Entries struct {
	Name      string
	Installed *entries.Installed
	Others    []*entries.Installed // what other loaders would make of the same files
	Warnings  []source.Warning
	Unseen    string // what the source cannot show
}

// EntriesOf returns what a source has amounted to.
func EntriesOf(name string, config *p4runtime.Config) Entries {
	readings := config.Readings()
	return Entries{Name: name, Installed: readings[0], Others: readings[1:], Warnings: config.Warnings, Unseen: config.Unseen()}
}

// Readings returns every switch that e may stand for.
func (e Entries) Readings() []*entries.Installed {
	return append([]*entries.Installed{e.Installed}, e.Others...)
}

// runReadings decides a request for each reading of its entries, and gives each property its
// worst verdict. The readings run side by side, so that a property that is hard in one does not
// use up the time of the others.
func runReadings(ctx context.Context, req Request) (*Result, error) {
	readings := req.Entries.Readings()
	for _, reading := range readings {
		if err := reading.Err(req.Program.Program); err != nil {
			return nil, err
		}
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var waits []func() (*Result, error)
	for _, reading := range readings {
		waits = append(waits, await.Start(context.WithoutCancel(ctx), func() (*Result, error) { return runReading(ctx, req, reading) }))
	}
	var worst *Result
	for _, wait := range waits {
		result, err := wait()
		if err != nil {
			return nil, err
		}
		if worst == nil {
			worst = result
		} else {
			worst.takeWorse(result)
		}
		if !slices.ContainsFunc(worst.Properties, mayGetWorse) {
			break
		}
	}
	return worst, nil
}

func mayGetWorse(p report.Property) bool { return p.Holds() || p.Verdict == report.Unknown }

func runReading(ctx context.Context, req Request, reading *entries.Installed) (*Result, error) {
	req.Entries.Installed = reading
	req.Policy, req.WrittenPolicy = withWrites(req.Policy, reading), withWrites(req.WrittenPolicy, reading)
	result, err := runForms(ctx, req)
	if err != nil {
		return nil, err
	}
	return result, warnOfLoopholes(ctx, req, result)
}

// takeWorse takes from the result of another reading the properties that fare worse there,
// with their findings.
func (r *Result) takeWorse(other *Result) {
	var worse []report.Property
	for i, p := range other.Properties {
		if isWorse(p, r.Properties[i]) {
			worse = append(worse, p)
		}
	}
	r.takeOver(other, worse)
}

// takeOver takes some properties from another result, with their findings, in the place of its own.
func (r *Result) takeOver(other *Result, taken []report.Property) {
	isTaken := func(f *report.Finding) bool {
		return slices.ContainsFunc(taken, func(p report.Property) bool { return p.Has(f) })
	}
	if len(r.Leaks) == 0 && len(other.Leaks) > 0 && r.Leaky != other.Leaky {
		r.Leaky = other.Leaky
	}
	var withRuns, rest []report.Finding
	var leaks []*witness.Leak
	for _, from := range []*Result{r, other} {
		for i, f := range from.Findings {
			switch {
			case isTaken(&f) != (from == other):
			case i < len(from.Leaks) && from.Leaky == r.Leaky:
				withRuns, leaks = append(withRuns, f), append(leaks, from.Leaks[i])
			default:
				rest = append(rest, f)
			}
		}
	}
	r.Findings, r.Leaks = slices.Concat(withRuns, rest), leaks
	for _, p := range taken {
		r.Properties[slices.IndexFunc(r.Properties, func(own report.Property) bool { return own.Pos == p.Pos && own.Name == p.Name })] = p
	}
	r.effort = r.and(other.effort)
	r.Trust.Sequential = r.Trust.Sequential || other.Trust.Sequential
	r.Warnings = union(r.Warnings, other.Warnings)
	if other.Engine == report.Solver {
		r.Engine = report.Solver
	}
	maps.Copy(r.Listings, other.Listings)
	conclude(r.Check)
}
