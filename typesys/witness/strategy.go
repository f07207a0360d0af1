package witness

import (
	"context"
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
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
	attempts := p.searches(realCiphers(), twoPackets(), concreteRuns(), sequences(), unusualEntries(), longRuns(), p.counts())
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
	if slices.Contains(p.tried, bounds) {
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
		{Packets: 1, Repeats: 4, Replicas: 2},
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

// unusualEntries: what P4 allows and BMv2 refuses is a leak too, but one that is hard to stage.
func unusualEntries() []search.Bounds {
	return []search.Bounds{
		{Packets: 1, Repeats: 2, Replicas: 1, AnyEntries: true},
		{Packets: 2, Repeats: 2, Replicas: 1, AnyEntries: true},
	}
}

// longRuns: a counter that has to run out. Each goes far in one direction.
func longRuns() []search.Bounds {
	return []search.Bounds{
		{Packets: 1, Repeats: 20, Replicas: 1, AnyEntries: true},
		{Packets: 1, Repeats: 2, Replicas: 4, AnyEntries: true},
		{Packets: 3, Repeats: 4, Replicas: 2, AnyEntries: true},
		{Packets: 6, Repeats: 2, Replicas: 1, AnyEntries: true},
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

// plans returns the proofs. For each depth of unrolling, it tries first that no suspect
// packet gets to the output, which needs one run and settles most questions of isolation;
// then two runs; and then, in case it is the induction over packets that is hard, two runs
// without it. Following the values of stale fields is seldom needed, and comes late.
func (f features) plans() []proof.Plan {
	var plans, last []proof.Plan
	for _, repeats := range []int{1, 2, 4, 20} {
		if repeats > 1 && !f.repeats {
			break
		}
		bounds := encode.Bounds{Runs: 2, Repeats: repeats, Passes: passesFor(repeats)}
		if repeats <= 2 || f.never {
			plans = append(plans, proof.Plan{Bounds: encode.Bounds{Runs: 1, Repeats: repeats, Passes: bounds.Passes}})
		}
		if f.never {
			continue
		}
		plans = append(plans, proof.Plan{Bounds: bounds})
		if repeats == 1 && f.state {
			plans = append(plans, proof.Plan{Bounds: bounds, Stateless: true})
		}
		if repeats <= 4 && f.stale {
			last = append(last, proof.Plan{Bounds: bounds, ZeroBits: true})
		}
		if repeats == 4 || !f.repeats {
			plans = append(plans, last...)
		}
	}
	return plans
}

func passesFor(repeats int) int { return min(fewPasses*max(1, repeats-1), manyPasses) }

// features says which bounds the program can come up against.
type features struct {
	state, stale, replicas, repeats   bool
	largeParser, largeTables, refused bool
	never, starts, ciphers            bool
}

func featuresOf(q *encode.Question) features {
	f := features{largeParser: search.NewParseGraph(q).Large(), refused: search.RefusesEntries(q)}
	f.never, f.starts, f.ciphers = q.Output.IsNever(), len(q.Policy.Starts) > 0, len(q.Ciphers) > 0
	f.state = q.Output.Register != nil
	f.repeats = mayRepeat(q.Program.Stages[0], nil)
	q.Program.Walk(func(s ir.Stmt) {
		//ir:partial a feature that is missed only leaves out attempts
		switch s := s.(type) {
		case *ir.Leftover:
			f.state, f.stale = true, true
		case *ir.Load, *ir.Measure:
			f.state = true
		case *ir.Call:
			f.state = f.state || s.Extern.Instance != ""
		case *ir.Fork:
			f.replicas = f.replicas || s.Replicas != nil
		case *ir.Loop:
			f.repeats = true
		case *ir.Apply:
			f.largeTables = f.largeTables || q.Large(q.Table(s.Table))
		}
	})
	return f
}

// mayRepeat reports whether a copy that has come to a stage by way of some others can get to one twice.
func mayRepeat(stage *ir.Stage, before []*ir.Stage) bool {
	repeats := slices.Contains(before, stage)
	ir.Walk(stage.Body, func(s ir.Stmt) {
		if fork, ok := s.(*ir.Fork); ok && !repeats {
			repeats = mayRepeat(fork.Stage, append(before, stage))
		}
	})
	return repeats
}

// lowered returns bounds without what makes no difference to the program.
func (f features) lowered(b search.Bounds) search.Bounds {
	if !f.state {
		b.Packets = 1
	}
	if !f.replicas {
		b.Replicas = 0
	}
	if !f.repeats {
		b.Repeats = 1
	}
	if !f.largeParser {
		b.Detour = 0
	}
	b.FirstSecret = b.FirstSecret && b.Packets > 1 && !f.never
	b.Concrete = b.Concrete && !f.never
	b.RealCiphers = b.RealCiphers && f.ciphers
	b.SampleEntries = b.SampleEntries && f.largeTables
	b.AnyEntries = b.AnyEntries && f.refused
	b.Passes = passesFor(max(b.Repeats, b.Replicas))
	return b
}

func (j *job) proofAttempt(plan proof.Plan, splits []*encode.Split) *attempt {
	a := &attempt{name: "the proof over two runs"}
	if plan.Runs == 1 {
		a.name = "the proof that no such packet gets to the output"
	}
	a.work = func(ctx context.Context, a *attempt) error {
		outcome, err := proof.Prove(ctx, j.question, j.carried, plan, splits)
		a.proved = outcome == proof.Proved && err == nil
		if outcome == proof.Unmodelled {
			a.reason = Unmodelled
		}
		return err
	}
	return a
}

func (j *job) searchAttempt(bounds search.Bounds) *attempt {
	a := &attempt{name: "the search of one packet", bounds: bounds}
	if bounds.Packets > 1 {
		a.name = fmt.Sprintf("the search of %d packets", bounds.Packets)
	}
	if bounds.Replicas > 0 || bounds.Repeats > 1 {
		a.name += " with copies"
	}
	a.work = func(ctx context.Context, a *attempt) error {
		s, err := search.New(ctx, j.question, bounds)
		if err != nil {
			return err
		}
		if bounds.Concrete {
			a.witness, err = s.Wander(ctx)
		} else {
			a.witness, err = s.Find(ctx, search.Demand{})
		}
		if a.witness != nil {
			a.search = s
		} else if s.Unconfirmed {
			a.reason = Unconfirmed
		}
		return err
	}
	return a
}
