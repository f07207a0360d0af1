package verdicts

import (
	"encoding/hex"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

// witness is a folder that p4ifc check --witness wrote, or the run that a report gives for a reach.
type witness struct {
	name    string
	runs    []*realswitch.Witness
	reach   bool // so that it predicts only that the packet gets there
	caveats caveats
}

func (w witness) scripts() []realswitch.Script {
	var all []realswitch.Script
	for _, run := range w.runs {
		all = append(all, run.Script)
	}
	return all
}

func (w witness) ports() []int {
	var all []int
	for _, run := range w.runs {
		all = append(all, run.Ports...)
	}
	return all
}

// readWitnesses reads those of the compiled form, which is what the switch runs.
func (q *inquiry) readWitnesses(dir string) error {
	both := q.reports[0]
	compiled := slices.ContainsFunc(q.Policy.Properties, func(p judge.Property) bool { return both.leaksIn(p, "compiled") })
	if !compiled && slices.ContainsFunc(both.Findings, func(f finding) bool { return f.Verdict == leak }) {
		return nil
	}
	folders, err := filepath.Glob(filepath.Join(dir, "*"))
	if err != nil {
		return err
	}
	folders = slices.DeleteFunc(folders, func(folder string) bool { return strings.HasPrefix(filepath.Base(folder), "reach-") })
	if compiled && len(folders) == 0 {
		q.fault(BadWitness, "no files were written")
	}
	for _, folder := range folders {
		w, err := q.readWitness(folder)
		if err != nil {
			return err
		}
		q.witnesses = append(q.witnesses, w)
	}
	return nil
}

func (q *inquiry) readWitness(folder string) (witness, error) {
	w := witness{name: filepath.Base(folder)}
	// A folder does not say which finding it is of.
	for _, f := range q.reports[0].Findings {
		w.caveats.add(f.Witness)
	}
	runs, err := filepath.Glob(filepath.Join(folder, "run-*"))
	if err != nil || len(runs) == 0 {
		return w, errors.Join(fmt.Errorf("%s has no run", folder), err)
	}
	for _, dir := range runs {
		run, err := realswitch.ReadWitness(dir)
		if err != nil {
			return w, err
		}
		for _, p := range q.Policy.Properties {
			if p.Kind == judge.Observe {
				run.Watch = append(run.Watch, p.Name)
			}
		}
		w.runs = append(w.runs, run)
	}
	return w, nil
}

// readReaches takes the witness of each reach from the report, which has its caveats too.
func (q *inquiry) readReaches() error {
	for _, p := range q.reports[0].Properties {
		if p.Verdict != reached {
			continue
		}
		if p.Witness == nil || len(p.Witness.Runs) != 1 {
			q.fault(BadWitness, "%s is reached, without a witness of one run", p.Name)
			continue
		}
		reported := p.Witness.Runs[0]
		run := &realswitch.Witness{Script: realswitch.Script{Commands: reported.Commands}}
		for _, packet := range reported.Packets {
			data, err := hex.DecodeString(packet.Hex)
			if err != nil {
				return err
			}
			for range max(1, packet.Times) {
				run.Packets = append(run.Packets, realswitch.Packet{Port: packet.Port, Data: data})
			}
		}
		for _, packet := range slices.Concat(reported.Packets, reported.Observed) {
			run.Ports = append(run.Ports, packet.Port)
		}
		w := witness{name: p.Name, runs: []*realswitch.Witness{run}, reach: true}
		w.caveats.add(*p.Witness)
		q.witnesses = append(q.witnesses, w)
	}
	return nil
}

// holdWitness holds a witness against what the switch did with it.
func (q *inquiry) holdWitness(w witness, results []realswitch.Result) error {
	if slices.ContainsFunc(results, func(r realswitch.Result) bool { return r.Refusal == "" && len(r.Fates) == 0 }) {
		q.count("witnesses that the recording lacks", 1)
		return nil
	}
	for i, result := range results {
		switch {
		case result.Refusal == "":
			continue
		case w.caveats.commands && w.runs[i].Updates.Write == "":
			q.count("witnesses that the CLI cannot stage, as the report says", 1)
		default:
			q.fault(BadWitness, "%s: %s", w.name, result.Refusal)
		}
		return nil
	}
	flaw := q.flaw(w, results)
	if flaw != nil && q.Threads {
		again, err := q.play(w.ports(), slices.Repeat(w.scripts(), repeats))
		if err != nil {
			return err
		}
		flaw = q.flawOfAll(w, append(again, results...))
	}
	switch {
	case flaw == nil:
		q.count("witnesses that the switch bore out", 1)
		if w.runs[0].Updates.Write != "" {
			q.count("witnesses that the switch bore out, over P4Runtime", 1)
		}
	case errors.Is(flaw, errMispredicted) && w.caveats.metadata:
		q.count("witnesses that need metadata, and did not come about", 1)
	case errors.Is(flaw, errMispredicted) && w.caveats.order && !slices.ContainsFunc(w.runs, lacksGroup):
		q.count("witnesses that need an order, and did not come about", 1)
	default:
		q.fault(BadWitness, "%s: %v", w.name, flaw)
	}
	return nil
}

// lacksGroup reports whether a run needs a clone session that has a group, and sets up none. No order makes up for that.
func lacksGroup(run *realswitch.Witness) bool {
	return strings.Contains(run.STF, `"session-has-group" 1`) && run.Updates.Write == "" &&
		!strings.Contains(strings.Join(run.Commands, "\n"), "mirroring_add_mc")
}

var errMispredicted = errors.New("the switch does not do what the witness says")

// flawOfAll returns nil if some choice among repeated runs has no flaw.
func (q *inquiry) flawOfAll(w witness, repeated []realswitch.Result) (flaw error) {
	sides := len(w.runs)
	for first := range slices.Chunk(repeated, sides) {
		for second := range slices.Chunk(repeated, sides) {
			found := q.flaw(w, slices.Concat(first[:1], second[1:]))
			if found == nil {
				return nil
			}
			if flaw == nil || errors.Is(flaw, errMispredicted) {
				flaw = found
			}
		}
	}
	return flaw
}

// flaw returns nil if the switch did what a witness predicts, and that breaks the policy or keeps a reach.
func (q *inquiry) flaw(w witness, results []realswitch.Result) error {
	for i, run := range w.runs {
		if !w.reach && !run.Predicts(results[i].Fates) {
			return fmt.Errorf("%w: in run %d, %v and not %v", errMispredicted, i+1, results[i].Fates, run.Fates)
		}
		if i := slices.IndexFunc(run.Packets, func(p realswitch.Packet) bool { return !q.judge.Assumed(p) }); i >= 0 {
			return fmt.Errorf("packet %d breaks an assumption", i+1)
		}
	}
	for _, p := range q.Policy.Properties {
		claimed := q.reports[0].of(p) == leak
		if w.reach {
			claimed = p.Name == w.name
		}
		if claimed && q.shows(w, p, results) {
			return nil
		}
	}
	if w.reach {
		return fmt.Errorf("%w: %v gets %v", errMispredicted, w.runs[0].Script, results[0].Fates)
	}
	return errors.New("the switch does what the files say, but that shows nothing that was reported")
}

func (q *inquiry) shows(w witness, p judge.Property, results []realswitch.Result) bool {
	packets := w.runs[0].Packets
	if !p.Relational() {
		_, found := q.judge.Breach(p, packets, results[0])
		return found && len(w.runs) == 1
	}
	if len(w.runs) != 2 {
		return false
	}
	return slices.ContainsFunc(q.Policy.Labels, func(observer judge.NamedLabel) bool {
		alike := func(a, b realswitch.Packet) bool { return q.judge.Indistinguishable(a, b, observer.Label) == nil }
		views := q.views(p, observer.Label, len(packets), results)
		return slices.EqualFunc(packets, w.runs[1].Packets, alike) && !slices.Equal(views[0], views[1])
	})
}
