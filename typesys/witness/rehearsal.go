package witness

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/search"
)

// Probes, source routes and telemetry have header stacks that grow or shrink at each hop. Two runs
// of several such parses are too hard to search at once. So these attempts first find one run
// (search.Rehearse), and then search the runs that are parsed as it is (encode.Script).

// plainHeaders is how many a packet usually has outside its stacks: ethernet and IP.
const plainHeaders = 2

// itinerary is where the last packet of a rehearsal goes: along a route, or anywhere within some switches.
type itinerary struct {
	route, within []int
	hops          int
	earlierHops   int // of a packet before it
}

// rehearsals returns those attempts: along each route and within each region, the shortest first.
func (p *planner) rehearsals(routes [][]int, regions []region) []*attempt {
	if !p.loops && !p.largeParser || p.never {
		return nil
	}
	var itineraries []itinerary
	for _, route := range routes {
		itineraries = append(itineraries, itinerary{route: route, hops: len(route), earlierHops: regions[len(regions)-1].through})
	}
	for _, r := range regions {
		for _, hops := range slices.Compact([]int{r.through, 2*r.through - 1}) { // across, or there and back
			itineraries = append(itineraries, itinerary{within: r.switches, hops: hops, earlierHops: r.through})
		}
	}
	slices.SortStableFunc(itineraries, func(a, b itinerary) int { return a.hops - b.hops })
	var likely, others []*attempt
	for _, it := range itineraries {
		const stacks = 2 // that may each have an element for every hop
		stacked := plainHeaders + stacks*it.hops - 1
		likely = append(likely, p.rehearsal(it, stacked))
		if p.writes && p.question.Output.Register == nil { // an earlier packet may leave the secret in a switch
			likely = append(likely, p.rehearsal(it, plainHeaders, stacked))
			others = append(others, p.rehearsal(it, stacked, stacked))
		}
	}
	return append(likely, others...)
}

// rehearsal returns the attempt with one packet or two, given the most headers that each may have.
func (p *planner) rehearsal(it itinerary, headers ...int) *attempt {
	part := encode.Confinement{Within: it.within, Routes: make([][]int, len(headers))}
	part.Routes[len(headers)-1] = it.route
	for _, most := range headers {
		part.Absent = append(part.Absent, search.DeepExtracts(p.question, most))
	}
	bounds := search.Bounds{Packets: len(headers), Repeats: it.hops, Replicas: 1, Laps: it.hops, FirstSecret: true}
	if len(headers) > 1 {
		bounds.Repeats = max(it.hops, it.earlierHops)
	}
	return p.confined(part, oneReplica).rehearsedAttempt(p.lowered(bounds))
}

// rehearsedAttempt returns a search that follows the script of a rehearsal.
func (j *job) rehearsedAttempt(bounds search.Bounds) *attempt {
	q, scripted := *j.question, *j
	scripted.question = &q
	a := scripted.searchAttempt(bounds)
	find := a.work
	a.work = func(ctx context.Context, a *attempt) (err error) {
		if q.Confinement.Script, err = search.Rehearse(ctx, j.question, bounds); q.Confinement.Script == nil {
			return err
		}
		return find(ctx, a)
	}
	return a
}
