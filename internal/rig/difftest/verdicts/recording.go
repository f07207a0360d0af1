package verdicts

import (
	"fmt"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/scenario"
	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

// Recording is a scenario and what the real switch did in it. It has the policies and the
// traffic, so it outlives changes to the generator.
type Recording struct {
	Scenario *scenario.Scenario
	Runs     []RecordedRun
}

// RecordedRun is a script, and its result each time that it was run.
type RecordedRun struct {
	Script  realswitch.Script
	Results []realswitch.Result
}

func (r *Recording) find(script realswitch.Script) *RecordedRun {
	wanted := fmt.Sprint(script)
	for i := range r.Runs {
		if fmt.Sprint(r.Runs[i].Script) == wanted {
			return &r.Runs[i]
		}
	}
	return nil
}

// Record returns a switch that adds to r what another one does.
func (r *Recording) Record(live Switch) Switch {
	return func(ports []int, scripts []realswitch.Script) ([]realswitch.Result, error) {
		results, err := live(ports, scripts)
		for i, result := range results {
			if r.find(scripts[i]) == nil {
				r.Runs = append(r.Runs, RecordedRun{Script: scripts[i]})
			}
			run := r.find(scripts[i])
			run.Results = append(run.Results, result)
		}
		return results, err
	}
}

// Replay returns a switch that gives each script its recorded results in turn.
func (r *Recording) Replay() Switch {
	played := map[*RecordedRun]int{}
	return func(_ []int, scripts []realswitch.Script) ([]realswitch.Result, error) {
		results := make([]realswitch.Result, len(scripts))
		for i, script := range scripts {
			if run := r.find(script); run != nil {
				results[i] = run.Results[played[run]%len(run.Results)]
				played[run]++
			}
		}
		return results, nil
	}
}
