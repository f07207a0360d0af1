package check

import (
	"context"

	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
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

// runReadings decides a request for each reading of its entries, and returns the worst result.
func runReadings(ctx context.Context, req Request) (*Result, error) {
	var worst *Result
	for _, reading := range req.Entries.Readings() {
		if err := reading.Err(req.Program.Program); err != nil {
			return nil, err
		}
		one := req
		one.Entries.Installed = reading
		one.Policy, one.WrittenPolicy = withWrites(req.Policy, reading), withWrites(req.WrittenPolicy, reading)
		result, err := runForms(ctx, one)
		if err == nil {
			err = warnOfLoopholes(ctx, one, result)
		}
		if err != nil || result.Verdict == report.Leak {
			return result, err
		}
		if worst == nil || worst.Verdict == report.Secure {
			worst = result
		}
	}
	return worst, nil
}
