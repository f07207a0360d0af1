package witness

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/proof"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/search"
)

// A strategy is a few attempts with one reason behind them. Each asks only for what it
// needs, and the bounds that the program cannot come up against are then lowered, which
// leaves out the attempts that would repeat an earlier one.

const (
	// splitDelay lets the first shortcut find its leak before the parser is studied.
	splitDelay = 500_000
	// splitWork bounds that study.
	splitWork = 40_000_000
	// proofDelay lets the first search, which finds most leaks, have the machine to itself.
	proofDelay = 100_000
	// sequenceDelay prefers a witness of one packet, unless that is hard to rule out.
	sequenceDelay = 2_000_000

	fewPasses  = 16  // of one packet, where stages seldom repeat
	manyPasses = 128 // and where they do

	someRepeats = 4 // of one stage
	manyRepeats = 20

	// The laps of a parser loop. Each makes all that is parsed after it harder.
	provedLaps = 1
	fewLaps    = 2
	someLaps   = 8
	manyLaps   = 40
)

// planner makes the attempts at a job.
type planner struct {
	*job
	features
	tried  []search.Bounds
	splits []*encode.Split // of the parse on arrival: the one that has all, until they are known
}

func (j *job) newPlanner() *planner {
	return &planner{job: j, features: featuresOf(j.question), splits: []*encode.Split{{}}}
}

// opening returns the attempts to begin with: the shortcuts, and the one that finds the splits.
func (p *planner) opening() (first, splitting *lane) {
	split := &attempt{name: "the study of the parser"}
	split.work = func(ctx context.Context, a *attempt) error {
		splits, err := proof.Splits(ctx, p.question, p.carried)
		if err == nil {
			p.splits = splits
		}
		return err
	}
	first = &lane{}
	for _, bounds := range shortcuts() {
		// Without a large parser or a large table there is no shortcut.
		if lowered := p.lowered(bounds); lowered.Detour > 0 || lowered.SampleEntries {
			first.attempts = append(first.attempts, p.search(bounds)...)
		}
	}
	return first, &lane{attempts: []*attempt{split}, delay: splitDelay, opens: true}
}

// lanes returns all attempts, starting with those of first.
func (p *planner) lanes(first *lane) []*lane {
	if p.question.Program.Network != nil {
		stopAll([]*lane{first})
		p.tried = nil
		return p.networkLanes()
	}
	// Once there are splits, a shortcut that has turned out hard is no longer one.
	if whole := len(p.splits) == 1 && p.splits[0].Whole(); !whole {
		stopAll([]*lane{first})
		first, p.tried = &lane{}, nil
		first.attempts = p.searches([]search.Bounds{{Packets: 1, Repeats: 1, SampleEntries: true}})
	}
	first.attempts = append(first.attempts, p.searches(plainPacket(), copies())...)
	proofs := &lane{delay: proofDelay}
	for _, plan := range p.plans() {
		proofs.attempts = append(proofs.attempts, p.proofAttempt(plan, p.splits))
	}
	attempts := p.searches(realCiphers(), twoPackets(), concreteRuns(), sequences(), p.repetitions(), p.otherOrders(), laps(), otherDefaults(), longRuns(), p.counts(), p.persistence())
	further := &lane{attempts: attempts, delay: sequenceDelay}
	return []*lane{first, proofs, further}
}

// searches returns an attempt for each of the bounds in each split. Where several packets
// have secrets, each could be in another split, so those are searched whole.
func (p *planner) searches(strategies ...[]search.Bounds) []*attempt {
	var attempts []*attempt
	for _, bounds := range slices.Concat(strategies...) {
		splits := p.splits
		if (p.lowered(bounds).Packets > 1 && !bounds.FirstSecret || bounds.Concrete) && len(splits) > 1 {
			splits = []*encode.Split{nil}
		}
		for _, bounds.Split = range splits {
			attempts = append(attempts, p.search(bounds)...)
		}
	}
	return attempts
}

// search returns the attempt within bounds, unless there already is one.
func (p *planner) search(bounds search.Bounds) []*attempt {
	bounds = p.lowered(bounds)
	if slices.Contains(p.tried, bounds) || p.question.Overlapping {
		return nil
	}
	p.tried = append(p.tried, bounds)
	return []*attempt{p.searchAttempt(bounds)}
}

// shortcuts: most leaks of a large program show in its commonest packets, and with one of
// the entries that stand out. The formula is then a small part of the whole.
func shortcuts() []search.Bounds {
	return []search.Bounds{
		{Packets: 1, Repeats: 1, Detour: 1, SampleEntries: true, Split: encode.Alike()},
		{Packets: 1, Repeats: 1, Detour: 2, SampleEntries: true},
	}
}

// plainPacket: any one packet that goes straight through, which is the easiest witness to read.
func plainPacket() []search.Bounds { return []search.Bounds{{Packets: 1, Repeats: 1}} }

// copies: a clone, a replica or a second pass, and then several of them.
func copies() []search.Bounds {
	return []search.Bounds{
		{Packets: 1, Repeats: 2, Replicas: 1, Detour: 1, SampleEntries: true},
		{Packets: 1, Repeats: 2, Replicas: 1},
		{Packets: 1, Repeats: someRepeats, Replicas: 1},
		{Packets: 1, Repeats: someRepeats, Replicas: 2},
	}
}

// concreteRuns: where the first searches are hard, it is often for arithmetic that the
// interpreter does at once.
func concreteRuns() []search.Bounds {
	return []search.Bounds{{Packets: 1, Repeats: 3, Replicas: 1, Concrete: true}}
}

// twoPackets: one leaves a secret behind, and the next, which has none of its own, shows it.
func twoPackets() []search.Bounds {
	return []search.Bounds{
		{Packets: 2, Repeats: 1, Detour: 1, FirstSecret: true, SampleEntries: true},
		{Packets: 2, Repeats: 1, FirstSecret: true},
	}
}

// sequences: more packets that go straight through, and only then packets with copies.
func sequences() (all []search.Bounds) {
	for packets := 2; packets <= 4; packets++ {
		all = append(all, search.Bounds{Packets: packets, Repeats: 1})
	}
	all = append(all, search.Bounds{Packets: 2, Repeats: 2, Replicas: 1, FirstSecret: true})
	for packets := 2; packets <= 4; packets++ {
		all = append(all, search.Bounds{Packets: packets, Repeats: 2, Replicas: 1})
	}
	return all
}

// repetitions: a count that has to reach a threshold, by many packets or by many laps of one.
func (f features) repetitions() (all []search.Bounds) {
	if f.depth == 0 {
		all = append(all,
			search.Bounds{Packets: 1, Repeats: someRepeats, Replicas: 1, Repetition: search.RepeatedLap},
			search.Bounds{Packets: 1, Repeats: 1, Replicas: 1, Repetition: search.OpenEnded},
			search.Bounds{Packets: 1, Repeats: someRepeats + 1, Replicas: 1, Repetition: search.RepeatedLap})
	}
	if f.starts && f.writes {
		all = append(all,
			search.Bounds{Packets: 2, Repeats: 1, Repetition: search.RepeatedPacket},
			search.Bounds{Packets: 2, Repeats: 2, Replicas: 1, Repetition: search.RepeatedPacket},
			search.Bounds{Packets: 3, Repeats: 1, Repetition: search.RepeatedPacket})
	}
	return all
}

// persistence: a count that takes other steps than even ones.
func (p *planner) persistence() []search.Bounds {
	if !p.starts || !p.writes || p.question.Output.Register != nil {
		return nil
	}
	return []search.Bounds{
		{Packets: 1, Repeats: 2, Replicas: 1, Repetition: search.Persistent},
		{Packets: 2, Repeats: 1, Repetition: search.Persistent},
	}
}

// otherOrders: copies that overtake each other, and storage that is given back late.
func (f features) otherOrders() (all []search.Bounds) {
	if f.races && f.writes {
		all = append(all,
			search.Bounds{Packets: 1, Repeats: 2, Replicas: 2, Reordered: true},
			search.Bounds{Packets: 2, Repeats: 2, Replicas: 2, Reordered: true})
	}
	if f.races && f.stale {
		all = append(all, search.Bounds{Packets: 2, Repeats: 2, Replicas: 2, LateTransmit: true})
	}
	return all
}

// laps: a packet that stays in a parser loop for a while.
func laps() []search.Bounds {
	return []search.Bounds{
		{Packets: 1, Repeats: 1, Laps: someLaps},
		{Packets: 1, Repeats: someRepeats, Replicas: 1, Laps: someLaps / 2},
		{Packets: 2, Repeats: 2, Replicas: 1, Laps: someLaps / 2},
	}
}

// otherDefaults: a default action can do what BMv2 lets no entry do.
func otherDefaults() []search.Bounds {
	return []search.Bounds{
		{Packets: 1, Repeats: 2, Replicas: 1, AnyDefault: true},
		{Packets: 2, Repeats: 2, Replicas: 1, AnyDefault: true},
	}
}

// longRuns: a counter that has to run out. Each goes far in one direction.
func longRuns() []search.Bounds {
	return []search.Bounds{
		{Packets: 1, Repeats: manyRepeats, Replicas: 1, AnyDefault: true},
		{Packets: 1, Repeats: 2, Replicas: 4, AnyDefault: true},
		{Packets: 1, Repeats: 2, Replicas: 1, Laps: manyLaps, AnyDefault: true},
		{Packets: 3, Repeats: someRepeats, Replicas: 2, AnyDefault: true},
		{Packets: 6, Repeats: 2, Replicas: 1, AnyDefault: true},
	}
}

// realCiphers: the way of a packet depends on a declassified value.
func realCiphers() []search.Bounds {
	return []search.Bounds{{Packets: 1, Repeats: 1, RealCiphers: true}}
}

// counts: a register that cannot start where the leak needs it, and has to be counted up.
// A search looks only at its last packet, and the assumptions may let none pass idly.
func (f features) counts() (all []search.Bounds) {
	const mostPackets = 16
	for packets := 5; f.starts && packets <= mostPackets; packets++ {
		all = append(all, search.Bounds{Packets: packets, Repeats: 1})
	}
	return all
}

// plans returns the proofs. For each unrolling, it tries first that no suspect packet gets
// to the output, which needs one run and settles most questions of isolation; then two runs;
// and then, in case it is the induction over packets that is hard, two runs without it.
// Guessed facts and the values of stale fields are seldom needed, and come late, as do long unrollings.
func (f features) plans() []proof.Plan {
	var early, guessing, zeroBits, late []proof.Plan
	for i, bounds := range f.unrollings() {
		var plans []proof.Plan
		if i < 2 || f.never {
			one := bounds
			one.Runs = 1
			plans = append(plans, proof.Plan{Bounds: one})
		}
		if !f.never {
			plans = append(plans, proof.Plan{Bounds: bounds})
		}
		if i == 0 && f.state && !f.never {
			plans = append(plans, proof.Plan{Bounds: bounds, Stateless: true})
		}
		if bounds.Repeats == manyRepeats || bounds.Laps > fewLaps {
			late = append(late, plans...)
			continue
		}
		early = append(early, plans...)
		if f.guesses && i < 2 {
			plan := proof.Plan{Bounds: bounds, Guesses: true}
			if f.never {
				plan.Runs = 1
			}
			guessing = append(guessing, plan)
		}
		if f.stale && !f.never {
			zeroBits = append(zeroBits, proof.Plan{Bounds: bounds, ZeroBits: true})
		}
	}
	return slices.Concat(early, guessing, zeroBits, late)
}

// unrollings returns the bounds of the proofs. One that cuts no pass off comes first, as the
// induction over passes takes many models, and may lose what the proof needs.
func (f features) unrollings() []encode.Bounds {
	depths := []int{1, 2, someRepeats, manyRepeats}
	if f.depth > 0 {
		depths = slices.Compact([]int{f.depth, 1})
	}
	var all []encode.Bounds
	add := func(repeats, laps int) {
		all = append(all, encode.Bounds{Runs: 2, Repeats: repeats, Passes: f.passesFor(repeats, 1), Laps: laps})
	}
	for _, repeats := range depths {
		add(repeats, provedLaps)
	}
	if f.loops {
		add(max(f.depth, 2), someLaps)
		add(max(f.depth, 2), manyLaps)
	}
	return all
}

// passesFor returns the bound on the passes of one packet that goes with the other bounds.
func (f features) passesFor(repeats, replicas int) int {
	if repeats > 1 && repeats == f.depth {
		repeats = someRepeats // as when that depth was found
	}
	return min(fewPasses*max(1, repeats-1, replicas-1), manyPasses)
}
