package verdicts

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
	"github.com/p4ifc/p4ifc/internal/rig/difftest/scenario"
	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

// Switch runs scripts on a switch that has some ports. A recording that lacks a script gives it an empty result.
type Switch func(ports []int, scripts []realswitch.Script) ([]realswitch.Result, error)

// Trial is a scenario, and what it is tried with.
type Trial struct {
	*scenario.Scenario
	Files  Files
	Dir    string // an empty folder, for policies and witnesses
	Tool   Tool
	Switch Switch
	// Compiles makes the tool check the source too, for which it runs p4c.
	Compiles bool
	// Thorough sends traffic also at what is not proved. That shows how many leaks it would find.
	Thorough bool
}

// FaultKind is a way for p4ifc to be wrong.
type FaultKind string

// The kinds of fault.
const (
	FalseProof    FaultKind = "false proof"
	BadWitness    FaultKind = "bad witness"
	MisboundName  FaultKind = "misbound name"
	FormsDisagree FaultKind = "forms disagree"
	WrongTotal    FaultKind = "wrong total"
	Refusal       FaultKind = "refusal"
)

// Fault is something that p4ifc got wrong.
type Fault struct {
	Kind     FaultKind
	Question string
	Detail   string
}

func (f Fault) String() string {
	return fmt.Sprintf("%s under %s.ifc: %s", f.Kind, f.Question, f.Detail)
}

// Outcome is what came of a trial.
type Outcome struct {
	Seed   uint64
	Trap   string
	Faults []Fault
	Counts map[string]int
}

// inquiry is the work on one question.
type inquiry struct {
	Trial
	scenario.Question
	judge     judge.Judge
	outcome   *Outcome
	reports   []*report // the first is that of both forms
	witnesses []witness
	tried     []scenario.Experiment
}

func (q *inquiry) fault(kind FaultKind, format string, args ...any) {
	q.outcome.Faults = append(q.outcome.Faults, Fault{kind, q.Name, fmt.Sprintf(format, args...)})
}

func (q *inquiry) count(what string, n int) { q.outcome.Counts[what] += n }

// Examine checks each question, and then gives all the runs that they call for to one switch.
func (t Trial) Examine() (*Outcome, error) {
	outcome := &Outcome{Seed: t.Seed, Trap: t.Trap, Counts: map[string]int{}}
	var inquiries []*inquiry
	var scripts []realswitch.Script
	var ports []int
	for _, question := range t.Questions {
		q := &inquiry{Trial: t, Question: question, judge: judge.Judge{Layout: t.Layout, Policy: question.Policy}, outcome: outcome}
		if err := q.ask(); err != nil {
			return nil, fmt.Errorf("%s: %w", q.Name, err)
		}
		inquiries = append(inquiries, q)
		for _, e := range q.tried {
			scripts = append(scripts, e.Runs...)
		}
		for _, w := range q.witnesses {
			scripts, ports = append(scripts, w.scripts()...), append(ports, w.ports()...)
		}
	}
	results, err := t.play(ports, scripts)
	if err != nil {
		return nil, err
	}
	take := func(n int) []realswitch.Result {
		taken := results[:n]
		results = results[n:]
		return taken
	}
	for _, q := range inquiries {
		for _, e := range q.tried {
			if err := q.holdProofs(e, take(len(e.Runs))); err != nil {
				return nil, fmt.Errorf("%s: %w", q.Name, err)
			}
		}
		for _, w := range q.witnesses {
			if err := q.holdWitness(w, take(len(w.runs))); err != nil {
				return nil, fmt.Errorf("%s: %w", q.Name, err)
			}
		}
	}
	return outcome, nil
}

// play runs scripts on a switch that has the scenario's ports, and some more.
func (t Trial) play(more []int, scripts []realswitch.Script) ([]realswitch.Result, error) {
	ports := slices.Clone(more)
	for port := range scenario.Ports {
		ports = append(ports, port)
	}
	slices.Sort(ports)
	return t.Switch(slices.Compact(ports), scripts)
}

// ask gets the reports of all forms, holds them against each other, and decides what the switch is to run.
func (q *inquiry) ask() error {
	flags, err := writeQuestion(q.Dir, q.Question)
	if err != nil {
		return err
	}
	witnessDir := filepath.Join(q.Dir, q.Name+"-witness")
	for _, f := range q.forms() {
		var more []string
		if f == bothForms {
			more = []string{"--witness", witnessDir}
		}
		r, err := q.check(f, slices.Concat(flags, more)...)
		if err != nil {
			return err
		}
		q.reports = append(q.reports, r)
		q.holdReport(r)
	}
	if q.Thorough || slices.ContainsFunc(q.Policy.Properties, func(p judge.Property) bool { return len(q.provers(p)) > 0 }) {
		q.tried = q.Experiments
	}
	if q.Tautology {
		return nil
	}
	return errors.Join(q.readWitnesses(witnessDir), q.readReaches())
}

// forms returns those that are checked. Each form is checked beside the other anyway, so to
// save time it is checked alone only where it may then take names otherwise.
func (q *inquiry) forms() []form {
	forms := []form{bothForms}
	if q.Tautology || q.OddNames {
		forms = append(forms, dumpAlone, compiledOnly)
	}
	if q.Compiles {
		forms = append(forms, fromSource)
	}
	return forms
}

// provers returns the forms on which a property is proved.
func (q *inquiry) provers(p judge.Property) []form {
	var forms []form
	for _, r := range q.reports {
		if r.proves(p) {
			forms = append(forms, r.form)
		}
	}
	return forms
}

// holdReport finds the faults that need no switch.
func (q *inquiry) holdReport(r *report) {
	if want, known := exitCodes[r.Verdict]; !known || r.exit != want {
		q.fault(WrongTotal, "%s: %q with exit %d: %s", r.form, r.Verdict, r.exit, r.stderr)
		return
	}
	if r.Verdict == refused {
		alone := r.form == dumpAlone || r.form == compiledOnly
		if q.Contradicts || alone && q.OddNames {
			q.count("checks that were rightly refused", 1)
		} else {
			q.fault(Refusal, "%s: %s", r.form, r.stderr)
		}
		return
	}
	if want := r.whole(q.Policy.Properties); len(r.Properties) > 0 && r.Verdict != want {
		q.fault(WrongTotal, "%s: the verdict is %s, and those of the properties make %s", r.form, r.Verdict, want)
	}
	for _, p := range q.Policy.Properties {
		q.holdProperty(r, p)
	}
}

func (q *inquiry) holdProperty(r *report, p judge.Property) {
	both := q.reports[0]
	switch {
	case q.Tautology && r.of(p) == leak:
		q.fault(MisboundName, "%s: %s leaks", r.form, p.Name)
	case q.Tautology:
		q.count(fmt.Sprintf("places of names: %s", r.of(p)), 1)
	case r == both:
		q.count(fmt.Sprintf("%s: %s", p.Kind, r.of(p)), 1)
	// A leak of the written form alone is one that p4c has compiled away.
	case r.proves(p) && both.leaksIn(p, "compiled"), both.proves(p) && (r.of(p) == leak || r.of(p) == reached):
		q.fault(FormsDisagree, "%s is %s on %s, and %s on %s", p.Name, both.of(p), both.form, r.of(p), r.form)
	}
}
