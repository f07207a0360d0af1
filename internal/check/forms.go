package check

// A program with both forms is checked twice, side by side, and a property holds only if it
// does in each form. Nothing else in this file bears on a proof: it only decides which
// findings are the same, so that each is shown once, with the forms that have it.
//
// A dump that p4c is known to miscompile is checked in the same way, with what p4c is known
// to make of it in the place of the compiled form.
//
// The two checks need not find the same witness, nor the same few of many flows. So a leak
// counts as one form's alone only if its witness, replayed on the other, shows nothing,
// and the other has no leak from the same secret to the same sink.

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// Forms returns the forms of prog that were read.
func Forms(prog *load.Loaded) []report.Form {
	if prog.IsCompiled && prog.Written != nil {
		return []report.Form{report.Written, report.Compiled}
	}
	return []report.Form{formOf(prog)}
}

// formOf returns the form that prog.Program was read from.
func formOf(prog *load.Loaded) report.Form {
	if prog.IsCompiled {
		return report.Compiled
	}
	return report.Written
}

// side is the check of one form, and its result.
type side struct {
	*checker
	result *Result
	form   report.Form
	forms  []report.Form // those that were read
	// shown has the witnesses that have shown on the other form too. A long one takes a second to replay.
	shown []*witness.Leak
}

func runBoth(ctx context.Context, req Request) (*Result, error) {
	asWritten := req
	asWritten.Program = &load.Loaded{Program: req.Program.Written, Path: req.Program.Path, Network: req.Program.Network}
	asWritten.Policy = req.WrittenPolicy
	asWritten.Entries.Installed = newTranslation(req.Program.Program, req.Program.Written).installed(req.Entries.Installed)
	compiled := &side{checker: newChecker(req), form: report.Compiled, forms: Forms(req.Program)}
	written := &side{checker: newChecker(asWritten), form: report.Written, forms: compiled.forms}

	// An error of the written form comes first, and ends the work on the other.
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	waitForCompiled := await.Start(context.WithoutCancel(ctx), func() (*Result, error) { return compiled.run(ctx) })
	started, typed, err := written.types(ctx)
	if err != nil {
		return nil, err
	}
	// This copy gets the type system's answer, while the solver goes on with the original.
	unsolved := &Result{Check: new(*started.Check)}
	unsolved.Properties, unsolved.Stats = slices.Clone(started.Properties), new(*started.Stats)
	if typed != nil {
		typesAlone := asWritten
		typesAlone.TypesOnly = true
		newChecker(typesAlone).record(ctx, typed.Flows, undecided(typed.Flows), unsolved)
	}
	waitForWritten := await.Start(context.WithoutCancel(ctx), func() (*Result, error) { return started, written.settle(ctx, typed, started) })
	if compiled.result, err = waitForCompiled(); err != nil {
		return nil, load.InCompiledForm(err)
	}
	if typed != nil && compiled.answers(unsolved.Findings, written) {
		// Whatever the written form's solver may still find would not be shown.
		written.result = unsolved
	} else if written.result, err = waitForWritten(); err != nil {
		return nil, err
	}
	compiled.lendExamples(written)
	written.lendExamples(compiled)
	result := merge(compiled, written)
	compiled.quote(result.Check)
	return result, nil
}

// mostReplayedSteps is the length of a witness past which the other form's solver is awaited. That
// has by then replayed a witness of its own, which is where its time goes.
const mostReplayedSteps = 200_000

// answers reports whether s has a witness for the property of each of the other form's
// unproved flows, and all its witnesses are known to show on that form too.
func (s *side) answers(flows []report.Finding, other *side) bool {
	leaks := s.result.Findings[:len(s.result.Leaks)]
	isOpen := func(flow report.Finding) bool {
		if flow.Kind == report.Reach {
			return !flow.IsBlocked && s.propertyOf(flow).Verdict != report.Reached
		}
		return !slices.ContainsFunc(leaks, func(leak report.Finding) bool { return sameOutput(flow, leak) })
	}
	isOwn := func(leak *witness.Leak) bool {
		if stepsOf(leak) > mostReplayedSteps {
			return true
		}
		shows, _ := s.replay(leak, other)
		return !shows
	}
	witnesses := slices.Clone(s.result.Leaks)
	for _, example := range s.result.Examples {
		witnesses = append(witnesses, example.Leak)
	}
	return len(flows) > 0 && !slices.ContainsFunc(flows, isOpen) && !slices.ContainsFunc(witnesses, isOwn)
}

func (s *side) propertyOf(f report.Finding) *report.Property {
	properties := s.result.Properties
	return &properties[slices.IndexFunc(properties, func(p report.Property) bool { return p.Has(&f) })]
}

// lendExamples settles each reach that the other form has left open, and that a run of s
// shows there too when it is replayed.
func (s *side) lendExamples(other *side) {
	for _, example := range s.result.Examples {
		i := indexOf(s.result.Properties, example.Output)
		open := &other.result.Properties[i]
		if open.Verdict != report.Unknown {
			continue
		}
		if shows, _ := s.replay(example.Leak, other); shows {
			*open = s.result.Properties[i]
			other.result.Findings = slices.DeleteFunc(other.result.Findings, func(f report.Finding) bool { return open.Has(&f) })
		}
	}
}

func merge(compiled, written *side) *Result {
	c, w := compiled.result, written.result
	merged := *c.Check
	merged.Forms = compiled.forms
	merged.Properties = worstOf(c.Properties, w.Properties)
	if w.Engine == report.Solver {
		merged.Engine = report.Solver
	}
	merged.Trust.Sequential = c.Trust.Sequential || w.Trust.Sequential
	merged.Warnings = union(c.Warnings, w.Warnings)
	merged.NoContract.Tables = union(w.NoContract.Tables, c.NoContract.Tables)
	merged.NoContract.Externs = union(w.NoContract.Externs, c.NoContract.Externs)
	for _, t := range w.Stats.Phases {
		merged.Stats.Phases = append(merged.Stats.Phases, report.Timing{Phase: "written " + t.Phase, Time: t.Time})
	}
	findings, writtenLeaks := mergeFindings(compiled, written)
	merged.Findings = findings
	conclude(&merged)
	result := &Result{
		Check: &merged, Leaks: c.Leaks, Leaky: c.Leaky, Examples: slices.Concat(c.Examples, w.Examples),
		effort: c.and(w.effort),
	}
	if len(c.Leaks) == 0 && len(writtenLeaks) > 0 {
		result.Leaks, result.Leaky = writtenLeaks, w.Leaky
	}
	return result
}

func union[T comparable](first, second []T) []T {
	all := slices.Clone(first)
	for _, item := range second {
		if !slices.Contains(first, item) {
			all = append(all, item)
		}
	}
	return all
}

// mergeFindings returns the compiled form's leaks, then those of the written form that say
// more, and then the unproved flows. It also returns the runs behind the second kind.
func mergeFindings(compiled, written *side) (findings []report.Finding, writtenLeaks []*witness.Leak) {
	for i := range compiled.result.Findings {
		findings = append(findings, compiled.attribute(i, written))
	}
	ofCompiled := findings[:len(findings):len(findings)]
	for i, f := range written.result.Findings {
		covers := func(other report.Finding) bool {
			isSharedLeak := other.Witness != nil && other.Disagreement == nil
			if f.IsBlocked {
				return other.IsBlocked && sameOutput(f, other)
			}
			return isSharedLeak && sameOutput(f, other) || f.Witness == nil && sameFlow(f, other)
		}
		if slices.ContainsFunc(ofCompiled, covers) {
			continue
		}
		findings = append(findings, written.attribute(i, compiled))
		if f.Witness != nil {
			writtenLeaks = append(writtenLeaks, written.result.Leaks[i])
		}
	}
	var leaks, unproved []report.Finding
	for _, f := range findings {
		if f.Witness != nil {
			leaks = append(leaks, f)
		} else {
			unproved = append(unproved, f)
		}
	}
	return append(leaks, unproved...), writtenLeaks
}

func sameOutput(a, b report.Finding) bool {
	return a.OutputPos == b.OutputPos && a.Observer == b.Observer
}

func sameFlow(a, b report.Finding) bool {
	return sameOutput(a, b) && overlap(a.Sources, b.Sources) && overlap(a.Sinks, b.Sinks)
}

// overlap reports whether two lists share a name. An empty list may stand for any.
func overlap(a, b []string) bool {
	return len(a) == 0 || len(b) == 0 || slices.ContainsFunc(a, func(name string) bool { return slices.Contains(b, name) })
}

// attribute returns a finding of s, with the forms that have it.
func (s *side) attribute(i int, other *side) report.Finding {
	f := s.result.Findings[i]
	isShared := slices.ContainsFunc(other.result.Findings, func(g report.Finding) bool {
		return sameFlow(f, g) && (f.Verdict() == report.Unknown || f.Verdict() == g.Verdict())
	})
	var line *report.Step
	if !isShared && f.Witness != nil {
		isShared, line = s.replay(s.result.Leaks[i], other)
	}
	if isShared {
		f.Forms = s.forms
	} else {
		f.Disagreement = &report.Disagreement{Only: s.form, Predicted: len(s.forms) == 1, Undecided: other.leavesOpen(f), Line: line}
	}
	return f
}

// leavesOpen reports whether s has an unproved flow at the output of f, or did not get that far.
func (s *side) leavesOpen(f report.Finding) bool {
	return s.propertyOf(f).Verdict == report.Unknown ||
		slices.ContainsFunc(s.result.Findings, func(g report.Finding) bool { return g.Verdict() == report.Unknown && sameOutput(f, g) })
}

// replay reports whether a leak of s shows on the other form too. If not, it returns the
// line at which the forms part, if that can be told.
func (s *side) replay(leak *witness.Leak, other *side) (shows bool, line *report.Step) {
	if slices.Contains(s.shown, leak) {
		return true, nil
	}
	t := newTranslation(s.Program.Program, other.Program.Program)
	runs := [2]*interp.Run{t.run(leak.Runs[0]), t.run(leak.Runs[1])}
	judge := claim.Claim{Program: other.Program.Program, Policy: other.Policy, Observer: leak.Observer, Installed: other.Entries.Installed}
	output := other.Policy.Outputs[slices.Index(s.Policy.Outputs, leak.Output)]
	if _, err := judge.Refute(output, runs); err == nil {
		s.shown = append(s.shown, leak)
		return true, nil
	}
	if t.lossy {
		return false, nil
	}
	for i, run := range runs {
		outcomes, err := interp.Tracing(other.Program.Program).Replay(run)
		if err != nil {
			continue
		}
		traces := [2]replayed{newReplayed(s.Program.Program, leak.Runs[i], leak.Outcomes[i]), newReplayed(other.Program.Program, run, outcomes)}
		if s.form == report.Compiled {
			traces[0], traces[1] = traces[1], traces[0]
		}
		if at := divergence(traces[0], traces[1]); at.Pos.IsValid() {
			return false, &report.Step{Pos: at.Pos, Path: at.Pos.File, Text: at.Text}
		}
	}
	return false, nil
}
