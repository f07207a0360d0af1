package witness

import (
	"slices"

	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/proof"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/search"
)

// In a network, each hop repeats the stages, so the bounds on repeats are bounds on hops. A search
// is small if it knows which switch each hop is in. So the first ones keep to the ways by which the
// type system found the flow to go, and later ones to more and more of their surroundings.

const (
	mostRoutes   = 6
	longestRoute = 12 // a longer way is left to the interpreter
)

// networkLanes is lanes for a network.
func (p *planner) networkLanes() []*lane {
	graph, ways := graph(p.question.Program.Network.Neighbours()), p.verdict.Flows[0].Ways
	if len(ways) == 0 {
		ways = [][]int{{0}}
	}
	first, further := &lane{}, &lane{delay: sequenceDelay}
	for _, way := range ways[:min(len(ways), mostRoutes)] {
		if len(way) <= longestRoute {
			first.attempts = append(first.attempts, p.confined(encode.Confinement{Routes: [][]int{way}}).searches(alongRoute(len(way)))...)
		}
	}
	// A packet that takes the first hop of a way is run on, however far it goes.
	further.attempts = p.confined(encode.Confinement{Routes: [][]int{ways[0][:1]}}).searches(openEnded(1))
	if len(graph) <= smallNetwork {
		further.attempts = append(further.attempts, p.throughState(ways[0], graph.diameter(graph.all())+1)...)
	}
	var part *planner // the last is the whole
	var through int   // the hops of a way through it
	for _, switches := range graph.surroundings(ways[0]) {
		part, through = p.confined(encode.Confinement{Within: switches}), graph.diameter(switches)+1
		first.attempts = append(first.attempts, part.searches(anyShortWay(through))...)
		further.attempts = append(further.attempts, part.searches(afterAnother(through))...)
		if len(switches) <= smallNetwork {
			listed := p.confined(encode.Confinement{Within: switches})
			listed.question.Limits = p.question.Limits
			further.attempts = append(further.attempts, listed.searches(p.everyReplica(through))...)
		}
	}
	through = max(through, min(len(ways[0]), longestRoute))
	further.attempts = append(further.attempts, part.searches(detours(through), openEnded(through))...)
	return []*lane{first, p.networkProofs(through), further}
}

// confined returns the planner of the job's question for a part of the network. In it, one replica
// stands for any of a group, which keeps a flood from making a tree of passes.
func (p *planner) confined(part encode.Confinement) *planner {
	q, narrow := *p.question, *p.job
	q.Confinement, q.Limits.ListedReplicas, narrow.question = part, 1, &q
	return &planner{job: &narrow, features: p.features, splits: p.splits}
}

// throughState returns searches for a packet that leaves a trace, which a second packet on some
// way then shows. There is one for each switch at which the first may enter.
func (p *planner) throughState(way []int, through int) []*attempt {
	if !p.writes {
		return nil
	}
	net := p.question.Program.Network
	var attempts []*attempt
	last := -1
	for _, port := range net.Entries {
		if start, _ := net.SplitPort(port); start != last {
			last = start
			listed := p.confined(encode.Confinement{Routes: [][]int{{start}, way}})
			bounds := search.Bounds{Packets: 2, Repeats: max(through, min(len(way), longestRoute)), Replicas: 1, FirstSecret: true}
			if p.replicas { // whose copies may race
				listed.question.Limits = p.question.Limits
				bounds.Repeats, bounds.Replicas, bounds.Reordered = through+1, 2, true
			}
			if p.question.Output.Register != nil {
				bounds.Packets = 1
			}
			attempts = append(attempts, listed.searches([]search.Bounds{bounds})...)
		}
	}
	return attempts
}

// alongRoute: one packet that goes no further than its route.
func alongRoute(hops int) []search.Bounds {
	return []search.Bounds{
		{Packets: 1, Repeats: hops, Replicas: 1, Detour: 2, SampleEntries: true},
		{Packets: 1, Repeats: hops, Replicas: 1},
	}
}

// anyShortWay: one packet that makes no detour.
func anyShortWay(through int) []search.Bounds {
	return []search.Bounds{{Packets: 1, Repeats: through, Replicas: 1}}
}

// openEnded: a packet that is still under way after some hops.
func openEnded(hops int) []search.Bounds {
	return []search.Bounds{{Packets: 1, Repeats: hops, Replicas: 1, Repetition: search.OpenEnded}}
}

// afterAnother: one packet leaves a secret in a switch, and the next shows it.
func afterAnother(through int) []search.Bounds {
	return []search.Bounds{{Packets: 2, Repeats: through, Replicas: 1, FirstSecret: true}}
}

// detours: packets that take a long way, or go round.
func detours(through int) []search.Bounds {
	return []search.Bounds{
		{Packets: 1, Repeats: through + 1, Replicas: 1},
		{Packets: 1, Repeats: through, Replicas: 1, RealCiphers: true},
		{Packets: 1, Repeats: through + 2, Replicas: 1},
		{Packets: 1, Repeats: through, Replicas: 1, Concrete: true},
		{Packets: 2, Repeats: through + 2, Replicas: 1, FirstSecret: true},
		{Packets: 2, Repeats: through, Replicas: 1, Repetition: search.RepeatedPacket},
		{Packets: 1, Repeats: 2*through + 2, Replicas: 1, Laps: someLaps / 2},
		{Packets: 3, Repeats: through, Replicas: 1},
		{Packets: 1, Repeats: manyRepeats, Replicas: 1},
	}
}

// everyReplica: copies that meet again, in any order.
func (f features) everyReplica(through int) []search.Bounds {
	if !f.replicas {
		return nil
	}
	all := []search.Bounds{{Packets: 1, Repeats: through + 1, Replicas: 2}}
	for _, bounds := range f.otherOrders() {
		bounds.Repeats, bounds.FirstSecret = through+1, true
		all = append(all, bounds)
	}
	return all
}

// networkProofs returns the proofs. Those that unroll every way without a loop come first. Past
// that, the induction over passes covers any number of hops.
func (p *planner) networkProofs(through int) *lane {
	chain := p.confined(encode.Confinement{})
	proofs := &lane{delay: proofDelay}
	for _, hops := range []int{through, through + 2, 1, 2*through + 4} {
		bounds := encode.Bounds{Runs: 1, Repeats: hops, Passes: p.passesFor(hops+1, 1), Laps: provedLaps}
		plans := []proof.Plan{{Bounds: bounds}}
		if bounds.Runs = 2; !p.never {
			plans = append(plans, proof.Plan{Bounds: bounds})
		}
		for _, plan := range plans {
			proofs.attempts = append(proofs.attempts, chain.proofAttempt(plan, p.splits))
		}
	}
	if p.replicas && !p.never {
		bounds := encode.Bounds{Runs: 2, Repeats: through + 1, Passes: manyPasses, Laps: provedLaps}
		proofs.attempts = append(proofs.attempts, p.proofAttempt(proof.Plan{Bounds: bounds}, p.splits))
	}
	return proofs
}

// graph has the neighbours of each switch.
type graph [][]int

// smallNetwork is the number of switches up to which a network is searched whole at once.
const smallNetwork = 8

// surroundings returns growing sets of switches: those of a way, those within one hop of it, and
// so on, up to all.
func (g graph) surroundings(way []int) [][]int {
	var sets [][]int
	for last := slices.Compact(slices.Sorted(slices.Values(way))); len(g) > smallNetwork; {
		sets = append(sets, last)
		wider := slices.Clone(last)
		for _, index := range last {
			wider = append(wider, g[index]...)
		}
		slices.Sort(wider)
		if wider = slices.Compact(wider); len(wider) == len(last) {
			break
		}
		last = wider
	}
	return slices.CompactFunc(append(sets, g.all()), slices.Equal)
}

func (g graph) all() []int {
	all := make([]int, len(g))
	for i := range all {
		all[i] = i
	}
	return all
}

// diameter returns the most links on a shortest way between two of some switches, by way of those.
// In a large network it looks only from a few of them.
func (g graph) diameter(switches []int) int {
	const mostStarts = 16
	most := 0
	for _, start := range switches[:min(len(switches), mostStarts)] {
		distance := map[int]int{start: 0}
		for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
			for _, next := range g[queue[0]] {
				_, isInside := slices.BinarySearch(switches, next)
				if _, seen := distance[next]; isInside && !seen {
					distance[next] = distance[queue[0]] + 1
					most, queue = max(most, distance[next]), append(queue, next)
				}
			}
		}
	}
	return most
}
