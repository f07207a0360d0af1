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
	// rehearsalDelay lets the rehearsals go ahead of the longer searches, which are slow on the same programs.
	rehearsalDelay = 40_000_000
)

// region is some switches, and the hops of a longest way through them that makes no detour.
type region struct {
	switches []int
	through  int
}

// networkLanes is lanes for a network.
func (p *planner) networkLanes() []*lane {
	graph, ways := graph(p.question.Program.Network.Neighbours()), p.verdict.Flows[0].Ways
	if len(ways) == 0 {
		ways = [][]int{{0}}
	}
	var regions []region // the last is the whole network
	for _, switches := range graph.surroundings(ways[0]) {
		regions = append(regions, region{switches, graph.diameter(switches) + 1})
	}
	whole := regions[len(regions)-1]
	routes := slices.DeleteFunc(slices.Clone(ways[:min(len(ways), mostRoutes)]), func(way []int) bool { return len(way) > longestRoute })

	first, further := &lane{}, &lane{delay: sequenceDelay}
	for _, route := range routes {
		first.attempts = append(first.attempts, p.confined(encode.Confinement{Routes: [][]int{route}}, oneReplica).searches(alongRoute(len(route)))...)
	}
	first.attempts = append(first.attempts, p.alongTwoWays(ways[0])...)
	// A packet that takes the first hop of a way is run on, however far it goes.
	further.attempts = p.confined(encode.Confinement{Routes: [][]int{ways[0][:1]}}, oneReplica).searches(openEnded(1))
	if len(graph) <= smallNetwork {
		further.attempts = append(further.attempts, p.throughState(ways[0], whole.through)...)
	}
	var part *planner
	for _, r := range regions {
		within := encode.Confinement{Within: r.switches}
		part = p.confined(within, oneReplica)
		first.attempts = append(first.attempts, part.searches(anyShortWay(r.through))...)
		further.attempts = append(further.attempts, part.searches(afterAnother(r.through))...)
		if len(r.switches) <= smallNetwork {
			further.attempts = append(further.attempts, p.confined(within, allReplicas).searches(p.everyReplica(r.through))...)
		}
	}
	through := max(whole.through, min(len(ways[0]), longestRoute))
	further.attempts = append(further.attempts, part.searches(detours(through), openEnded(through))...)
	rehearsed := &lane{attempts: p.rehearsals(routes, regions)}
	if len(rehearsed.attempts) > 0 {
		further.delay = rehearsalDelay
	}
	return []*lane{first, rehearsed, p.networkProofs(through), further}
}

// replication says how the copies of an installed group are encoded.
type replication bool

const (
	oneReplica  replication = false // one stands for any, which keeps a flood from making a tree of passes
	allReplicas replication = true
)

// confined returns the planner of the job's question for a part of the network.
func (p *planner) confined(part encode.Confinement, replicas replication) *planner {
	q, narrow := *p.question, *p.job
	q.Confinement, narrow.question = part, &q
	if replicas == oneReplica {
		q.Limits.ListedReplicas = 1
	}
	return &planner{job: &narrow, features: p.features, splits: p.splits}
}

// alongTwoWays returns searches for a packet that takes a secret to some switch of a way, by a route that
// the type system has noted, and a second packet that then takes the way. The first may end there, or go on a little.
func (p *planner) alongTwoWays(way []int) []*attempt {
	const longestRoutes = 32 // the formula grows only with the hops, as each is in a known switch
	if !p.state || p.question.Output.Register != nil {
		return nil
	}
	var attempts []*attempt
	earlier := p.verdict.Flows[0].EarlierWays
	for _, onward := range []int{0, 2} {
		for _, route := range earlier[:min(len(earlier), mostRoutes)] {
			if hops := []int{len(route) + onward, len(way)}; slices.Max(hops) <= longestRoutes {
				part := p.confined(encode.Confinement{Routes: [][]int{route, way}, Hops: hops}, oneReplica)
				attempts = append(attempts, part.searches(afterAnother(slices.Max(hops)+1))...)
			}
		}
	}
	return attempts
}

// throughState returns searches for a packet that leaves a trace, which a second packet on some
// way then shows. There is one for each switch at which the first may enter.
func (p *planner) throughState(way []int, through int) []*attempt {
	if !p.writes {
		return nil
	}
	bounds, replicas := search.Bounds{Packets: 2, Repeats: max(through, min(len(way), longestRoute)), Replicas: 1, FirstSecret: true}, oneReplica
	if p.replicas { // whose copies may race
		bounds.Repeats, bounds.Replicas, bounds.Reordered, replicas = through+1, 2, true, allReplicas
	}
	if p.question.Output.Register != nil {
		bounds.Packets = 1
	}
	net := p.question.Program.Network
	var attempts []*attempt
	last := -1
	for _, port := range net.Entries {
		if start, _ := net.SplitPort(port); start != last {
			last = start
			attempts = append(attempts, p.confined(encode.Confinement{Routes: [][]int{{start}, way}}, replicas).searches([]search.Bounds{bounds})...)
		}
	}
	return attempts
}

// alongRoute: one packet that goes no further than its route.
func alongRoute(hops int) []search.Bounds {
	return []search.Bounds{
		{Packets: 1, Repeats: hops, Replicas: 1, Detour: 2, SampleEntries: true},
		{Packets: 1, Repeats: hops, Replicas: 1},
		{Packets: 1, Repeats: hops, Replicas: 1, Laps: hops}, // as a source route takes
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
	chain := p.confined(encode.Confinement{}, oneReplica)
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
