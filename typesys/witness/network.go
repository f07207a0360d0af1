package witness

import (
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/proof"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/search"
)

// In a network, each hop repeats the stages, so the bounds on repeats are bounds on hops. A
// formula has, for each hop, the tables of every switch. So the first searches get only the
// switches by which the type system found the flow to go, and later ones more and more of
// their surroundings.

// networkLanes is lanes for a network.
func (p *planner) networkLanes() []*lane {
	graph := graphOf(p.question.Program.Network)
	way := p.way()
	first, further := &lane{}, &lane{delay: sequenceDelay}
	parts := graph.surroundings(way)
	var part *planner // the last is the whole
	var through int   // the hops of a way through it
	for i, switches := range parts {
		hops := len(way)
		if len(switches) < len(way) {
			hops = 1
		}
		part = p.narrowed(switches)
		through = max(hops, graph.diameter(switches)+1)
		lane := first
		if i > 1 && len(parts) > 3 {
			lane = further
		}
		lane.attempts = append(lane.attempts, part.searches(onePacket(hops, through))...)
		if len(switches) >= len(way) {
			further.attempts = append(further.attempts, part.searches(afterAnother(through))...)
		}
	}
	further.attempts = slices.Concat(further.attempts, p.searches(p.everyReplica(through)), part.searches(detours(through)))
	return []*lane{first, p.networkProofs(part, through), further}
}

// way returns the shortest way that a flow of the job has, or else some switch.
func (p *planner) way() []int {
	var shortest []int
	for _, flow := range p.verdict.Flows {
		if flow.Way != nil && (shortest == nil || len(flow.Way) < len(shortest)) {
			shortest = flow.Way
		}
	}
	if shortest == nil {
		return []int{0}
	}
	return shortest
}

// narrowed returns the planner of the job's question for some switches. In it, one replica stands for any of a
// group, which keeps a flood from making a tree of passes.
func (p *planner) narrowed(switches []int) *planner {
	q := *p.question
	q.Limits.ListedReplicas = 1
	if len(switches) < len(q.Program.Network.Switches) {
		pol := *q.Policy
		var enters ir.Expr
		q.Program, enters = compose.Within(q.Program, switches)
		pol.Assumes = append(slices.Clip(pol.Assumes), policy.Cond{Expr: enters})
		q.Policy = &pol
	}
	q.Prepare()
	narrow := *p.job
	narrow.question = &q
	return &planner{job: &narrow, features: p.features, splits: p.splits}
}

// onePacket: a packet that takes the way of the flow, or any short way.
func onePacket(hops, through int) []search.Bounds {
	return []search.Bounds{
		{Packets: 1, Repeats: hops, Replicas: 1, Detour: 2, SampleEntries: true},
		{Packets: 1, Repeats: hops, Replicas: 1},
		{Packets: 1, Repeats: through, Replicas: 1},
	}
}

// afterAnother: one packet leaves a secret in a switch, and the next shows it.
func afterAnother(through int) []search.Bounds {
	return []search.Bounds{
		{Packets: 1, Repeats: through, Replicas: 1, RealCiphers: true},
		{Packets: 2, Repeats: through, Replicas: 1, FirstSecret: true},
	}
}

// detours: packets that take a long way, or go round.
func detours(through int) []search.Bounds {
	return []search.Bounds{
		{Packets: 1, Repeats: through + 2, Replicas: 1},
		{Packets: 1, Repeats: through, Replicas: 1, Concrete: true},
		{Packets: 2, Repeats: through + 2, Replicas: 1, FirstSecret: true},
		{Packets: 1, Repeats: 2*through + 2, Replicas: 1, Laps: someLaps / 2},
		{Packets: 3, Repeats: through, Replicas: 1},
		{Packets: 1, Repeats: manyRepeats, Replicas: 1, AnyDefault: true},
	}
}

// everyReplica: copies that meet again, in any order.
func (f features) everyReplica(through int) []search.Bounds {
	all := []search.Bounds{{Packets: 1, Repeats: through + 1, Replicas: 2}, {Packets: 2, Repeats: through + 1, Replicas: 2, FirstSecret: true}}
	for _, bounds := range f.otherOrders() {
		bounds.Repeats = through + 1
		all = append(all, bounds)
	}
	return all
}

// networkProofs returns the proofs. Those that unroll every way without a loop come first. Past
// that, the induction over passes covers any number of hops.
func (p *planner) networkProofs(chain *planner, through int) *lane {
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

func graphOf(net *ir.Network) graph {
	g := make(graph, len(net.Switches))
	for _, near := range slices.Sorted(maps.Keys(net.Links)) {
		from, _ := net.SplitPort(near)
		to, _ := net.SplitPort(net.Links[near])
		g[from] = append(g[from], to)
	}
	return g
}

// surroundings returns growing sets of switches: the end of a way, the way, those within one
// hop of it, and so on, up to all.
func (g graph) surroundings(way []int) [][]int {
	const small = 8 // a network of so few switches is next searched whole
	sets := [][]int{way[len(way)-1:], slices.Compact(slices.Sorted(slices.Values(way)))}
	for last := sets[1]; len(g) > small; {
		wider := slices.Clone(last)
		for _, index := range last {
			wider = append(wider, g[index]...)
		}
		slices.Sort(wider)
		if wider = slices.Compact(wider); len(wider) == len(last) {
			break
		}
		sets, last = append(sets, wider), wider
	}
	all := make([]int, len(g))
	for i := range all {
		all[i] = i
	}
	return slices.CompactFunc(append(sets, all), slices.Equal)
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
