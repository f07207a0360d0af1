package check

import (
	"cmp"
	"slices"

	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/internal/report/route"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// addRoute gives w the steps that decided the fate of a leak's packets. sights has what the
// observer sees of the packet that tells, in each run.
func (c *checker) addRoute(leak *witness.Leak, sights [][]claim.Sight, w *report.Witness) {
	journeys := c.journeys(leak)
	question := c.routeQuestion(leak, sights)
	question.HasRepeats = slices.ContainsFunc(w.Runs[0].Packets, func(p report.Packet) bool { return p.Repeats > 0 })
	found := route.Find(question)
	for i, step := range found.Steps {
		shown := report.RouteStep{
			Step: c.step(typesys.Step{Origin: step.Origin, Stage: step.Stage}),
			Kind: step.Kind, Condition: step.Condition, Packet: step.Packet, Parts: step.Parts, IsCause: found.Cause == &found.Steps[i],
		}
		for r, o := range step.Outcomes {
			outcome := report.Outcome{Text: o.Text, IsTest: o.IsTest, Held: o.Held, Avoids: o.Avoids, InstalledAt: o.InstalledAt}
			if o.AvoidsAt.Pos.IsValid() {
				outcome.AvoidsAt = new(c.step(typesys.Step{Origin: o.AvoidsAt}))
			}
			if journeys != nil && o.Text != "" {
				outcome.Switch = c.Program.Network.Switches[journeys[r].SwitchOf(step.Packet, o.Pass)].Name
				shown.Switch = cmp.Or(shown.Switch, outcome.Switch)
			}
			shown.Outcomes = append(shown.Outcomes, outcome)
		}
		for _, run := range w.Runs {
			run.Packets[step.Packet].NeedsLength = run.Packets[step.Packet].NeedsLength || step.NeedsLength
		}
		w.Route = append(w.Route, shown)
	}
}

func (c *checker) routeQuestion(leak *witness.Leak, sights [][]claim.Sight) *route.Witness {
	question := &route.Witness{
		Program: c.Program.Program, Packet: leak.Packet, Output: leak.Output.When, Register: leak.Output.Register, Sinks: leak.Sinks,
	}
	if leak.Output.IsNever() {
		question.Inputs = []ir.Expr{leak.Output.From}
	} else {
		for _, input := range c.Policy.Inputs {
			question.Inputs = append(question.Inputs, input.When)
		}
	}
	telling := slices.Clone(sights)
	if len(sights) == 2 {
		telling[0], telling[1] = claim.Unmatched(sights[0], sights[1])
	}
	for r, run := range runsOf(leak) {
		question.Runs = append(question.Runs, route.Run{Run: run, Outcomes: leak.Outcomes[r]})
		for _, sight := range telling[r] {
			question.Runs[r].Telling = append(question.Runs[r].Telling, sight.Copy)
		}
	}
	for _, step := range leak.Trace {
		question.Trace = append(question.Trace, step.Origin)
	}
	for _, need := range leak.Needs {
		if need.Table != nil {
			question.Tables = append(question.Tables, route.Table{Table: need.Table, Loose: need.Loose})
		}
	}
	return question
}
