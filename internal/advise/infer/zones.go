package infer

// In a large router, no one table keeps two groups of ports apart. The ingress port picks a VRF, the
// VRF a next hop, and the next hop an egress port, and every link of that chain needs a contract.
// Witnesses would find those links one action at a time. Without entries to keep to (confine.go),
// this file proposes the whole chain at once, as an operator would plan it.
//
// The packets of a never are given a zone: the ports that they may leave on, and a share of each
// kind of identifier, such as VRFs and next hops. An identifier is an argument that becomes the key
// of another table. For a key in the zone, a table may only answer with ports and identifiers of the
// zone. All other keys stay free, so other traffic can still get to the never's ports. For
//
//	never crosses from standard_metadata.ingress_port in 1..2 to standard_metadata.egress_port in 3..4;
//
// ports 1 and 2 get the lower half of the VRFs, those get the lower half of the next hops, and those
// may use any port but 3 and 4.
//
// Some actions lead out of the zone all the same, for example by sending the packet round again as
// if from another port. The type system finds them by group testing, and they stay ruled out. The
// plan is a guess, and is kept only once it is proved.

import (
	"context"
	"maps"
	"slices"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/pass/replay"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// The typings that may fail while actions are admitted.
const (
	maxRefusals     = 48
	maxHugeRefusals = 10 // of actions that make copies, in a huge program
)

// zone is what the packets of some nevers may use.
type zone struct {
	nevers   []*policy.Output
	arriving slotValues   // what their "from" says of single fields
	ports    valueset.Set // that they may leave on

	keys      map[*subject]valueset.Set // that they may look up
	arguments map[*axis]valueset.Set    // that they may be given; one that is not listed is free
}

// findZones returns a zone for each distinct "from" of the nevers that bar some packets from some ports.
func (s *search) findZones() []*zone {
	if s.program.Network != nil {
		return nil
	}
	var zones []*zone
	for _, out := range toProve(s.Forms[0].Policy) {
		if !out.IsNever() {
			continue
		}
		barred, _ := portPart(out.When, s.program.OutPort)
		if replay.ReadsPacket(barred) {
			continue
		}
		ports, arriving := s.Not(s.Cond(barred, map[*ir.Slot]int{s.program.OutPort: 0})), s.valuesUnder(out.From)
		if ports == valueset.Empty || len(arriving) == 0 {
			continue
		}
		i := slices.IndexFunc(zones, func(z *zone) bool { return maps.Equal(z.arriving, arriving) })
		if i < 0 {
			i, zones = len(zones), append(zones, &zone{arriving: arriving, ports: valueset.Full})
		}
		zones[i].nevers, zones[i].ports = append(zones[i].nevers, out), s.Intersect(zones[i].ports, ports)
	}
	return zones
}

// valuesUnder returns what the conjuncts of a condition say of single slots.
func (s *search) valuesUnder(cond ir.Expr) slotValues {
	values := slotValues{}
	for _, part := range conjuncts(cond) {
		slots := slotsIn(part)
		if len(slots) != 1 || replay.ReadsPacket(part) {
			continue
		}
		s.Within(maxNodes/16, func() {
			set := s.Cond(part, map[*ir.Slot]int{slots[0]: 0})
			if earlier, known := values[slots[0]]; known {
				set = s.Intersect(set, earlier)
			}
			values[slots[0]] = set
		})
	}
	return values
}

// zoning is the state of the search for contracts by zones.
type zoning struct {
	*search
	copies   *copyGraph
	early    *copyGraph // without egress, which often reuses the metadata of ingress for other values
	all      []*subject
	nevers   []*policy.Output // of all zones
	admitted map[*action]bool // for the keys of a zone; the others may run only as a fresh switch runs them
}

// separate returns a restriction that keeps the packets of each zone inside it and proves the
// policy, or else Undecided.
func (s *search) separate(ctx context.Context) (restriction, Status) {
	z := &zoning{search: s, all: s.allSubjects(), admitted: map[*action]bool{}}
	z.copies, z.early = newCopyGraph(s.program, s.program.Stages), newCopyGraph(s.program, beforeEgress(s.program))
	for i, each := range s.zones {
		z.plan(each, i)
		z.nevers = append(z.nevers, each.nevers...)
	}
	early, cancel := WithShare(ctx, 2, 3)
	defer cancel()
	if !z.holds(early, z.restriction()) {
		return nil, Undecided
	}
	z.admit(early)
	s.base = z.trim(early, z.restriction())
	// The policy may have other properties, and the program another form.
	s.startPhase(s.forProof(allowanceOfPhase))
	r, status := s.choose(ctx, maxMoreWitnesses)
	if status != Proved {
		s.base = nil
		return nil, Undecided
	}
	for _, sub := range s.restricted(s.base) {
		s.confinedFor[sub] = whyZoned(z.nevers)
	}
	return r, Proved
}

// allSubjects returns the tables, groups and sessions that a new contract can bound.
func (s *search) allSubjects() []*subject {
	var all []*subject
	for _, t := range policyfile.Tables(s.program) {
		if sub := s.subject(subjectName{table: t.Name}); sub != nil {
			all = append(all, sub)
		}
	}
	for _, kind := range []ir.ReplicaKind{ir.Multicast, ir.Clone} {
		for at := range s.switches() {
			all = append(all, s.subject(subjectName{kind: kind, at: at}))
		}
	}
	return all
}

func (z *zoning) holds(ctx context.Context, r restriction) bool {
	return z.typesProve(ctx, r, z.nevers, coarseBudget)
}

// plan sets the arguments and keys of the nth zone.
func (z *zoning) plan(each *zone, n int) {
	own := z.copies.reach(slices.Collect(maps.Keys(each.arriving))...)
	others := z.valuesWithoutArguments(z.copies, each, own)
	each.arguments, each.keys = map[*axis]valueset.Set{}, map[*subject]valueset.Set{}
	// A key that neither an arriving packet nor a bounded argument sets tells no zone from another.
	telling := maps.Clone(own)
	for _, a := range actionsOf(z.all) {
		for _, x := range a.args {
			if set, isBounded := z.argumentValues(x, each, n, others, own); isBounded {
				each.arguments[x] = set
				maps.Copy(telling, z.copies.reach(x.slots...))
			}
		}
	}
	inIngress, anywhere := z.valuesIn(z.early, each, own), z.valuesIn(z.copies, each, own)
	for _, sub := range z.all {
		if z.early.applied[sub.table] {
			each.keys[sub] = z.keysWith(sub, inIngress, telling)
		} else {
			each.keys[sub] = z.keysWith(sub, anywhere, telling)
		}
	}
}

func actionsOf(subjects []*subject) []*action {
	var actions []*action
	for _, sub := range subjects {
		actions = append(actions, sub.actions...)
	}
	return actions
}

// keysWith returns the keys of a subject that some values of the telling slots make.
func (s *search) keysWith(sub *subject, values slotValues, telling map[*ir.Slot]bool) valueset.Set {
	keys := valueset.Full
	for _, x := range sub.keys {
		if !slices.ContainsFunc(x.slots, func(slot *ir.Slot) bool { return telling[slot] }) {
			continue
		}
		set := valueset.Empty
		for _, slot := range x.slots {
			set = s.Union(set, s.resized(values[slot], slot.Bits, x.bits))
		}
		keys = s.Intersect(keys, s.along(x, set))
	}
	return keys
}

// valuesIn returns what the slots hold for a zone's packets.
func (z *zoning) valuesIn(g *copyGraph, each *zone, own map[*ir.Slot]bool) slotValues {
	values := z.valuesWithoutArguments(g, each, own)
	for _, a := range actionsOf(z.all) {
		for _, x := range a.args {
			set, isBounded := each.arguments[x]
			if !isBounded {
				set = valueset.Full
			}
			z.spread(g, values, x.slots[0], z.Union(set, z.valuesOf(x, z.byDefault(a))), nil)
		}
	}
	return values
}

// valuesWithoutArguments is valuesIn, apart from the arguments that new contracts can bound. The
// slots in own copy a field of the zone's "from", and are taken to hold nothing else.
func (z *zoning) valuesWithoutArguments(g *copyGraph, each *zone, own map[*ir.Slot]bool) slotValues {
	values := slotValues{}
	for slot, set := range each.arriving {
		z.spread(g, values, slot, set, nil)
	}
	for slot := range g.opaque {
		z.spread(g, values, slot, valueset.Full, own)
	}
	for _, slot := range keySlots(z.all) { // metadata starts at 0
		z.spread(g, values, slot, z.Value(ir.Zero(slot.Bits)), own)
	}
	for slot, constants := range g.constants {
		for _, v := range constants {
			z.spread(g, values, slot, z.Value(v), own)
		}
	}
	for _, t := range z.program.Tables {
		if slices.ContainsFunc(z.all, func(sub *subject) bool { return sub.table == t }) {
			continue
		}
		for _, row := range z.Forms[0].Policy.Rows(t) {
			for _, alt := range row.Alternatives {
				for i, arg := range alt.Args {
					z.spread(g, values, alt.Action.Params[i].Slot, z.Matches(0, arg.Set), nil)
				}
			}
		}
	}
	return values
}

// argumentValues returns the values of an argument in the nth zone, if it is a port or an identifier.
func (z *zoning) argumentValues(x *axis, each *zone, n int, values slotValues, own map[*ir.Slot]bool) (valueset.Set, bool) {
	reached := z.copies.reach(x.slots...)
	set, isBounded, isIdentifier := valueset.Full, false, false
	if port := z.program.OutPort; reached[port] {
		set, isBounded = z.resized(each.ports, port.Bits, x.bits), true
	}
	for _, slot := range keySlots(z.all) {
		switch {
		case !reached[slot] || values[slot] == valueset.Full:
		case own[slot]: // such as a logical interface, which stands in for the ingress port
			set, isBounded = z.Intersect(set, z.resized(values[slot], slot.Bits, x.bits)), true
		default:
			isIdentifier = true
		}
	}
	if isBounded || !isIdentifier || x.bits > wideArgument {
		return set, isBounded
	}
	// One share is left for all other packets.
	size := (uint64(1) << x.bits) / uint64(len(z.zones)+1)
	first := uint64(n) * size
	return z.Match(0, ir.Between(ir.Uint(x.bits, first), ir.Uint(x.bits, first+size-1))), size > 0
}

func keySlots(subjects []*subject) []*ir.Slot {
	var slots []*ir.Slot
	for _, sub := range subjects {
		for _, key := range sub.keys {
			slots = append(slots, key.slots...)
		}
	}
	return slots
}

// byDefault returns the decisions of an action that a fresh switch makes.
func (z *zoning) byDefault(a *action) valueset.Set {
	if a.table == nil || a.table.Default.Action != a.source {
		return valueset.Empty
	}
	return z.call(a, a.table.Default, false)
}

// restriction returns what the zones rule out, given the actions that are admitted.
func (z *zoning) restriction() restriction {
	r := restriction{}
	for _, sub := range z.all {
		bounded := r
		for _, a := range sub.actions {
			ruledOut := valueset.Empty
			for _, each := range z.zones {
				ruledOut = z.Union(ruledOut, z.Minus(each.keys[sub], z.allowedIn(each, a)))
			}
			bounded = bounded.with(a, ruledOut)
		}
		if z.canMeet(sub, bounded) {
			r = bounded
		}
	}
	return r
}

func (z *zoning) allowedIn(each *zone, a *action) valueset.Set {
	always := z.Union(a.fixed, z.byDefault(a))
	if a.table != nil && !z.admitted[a] { // a contract cannot forbid a group
		return always
	}
	inside := valueset.Full
	for _, x := range a.args {
		if set, isBounded := each.arguments[x]; isBounded {
			inside = z.Intersect(inside, z.along(x, set))
		}
	}
	return z.Union(always, inside)
}

// admit admits the actions that keep a packet in its zone. Most do, so all that make no copy are
// tried at once. The others are tried table by table.
func (z *zoning) admit(ctx context.Context) {
	copying := copyingActions(z.program)
	groups := [][]*action{nil}
	for _, sub := range z.all {
		var suspects []*action
		for _, a := range sub.actions {
			if copying[a.source] {
				suspects = append(suspects, a)
			} else {
				groups[0] = append(groups[0], a)
			}
		}
		if len(suspects) > 0 {
			groups = append(groups, suspects)
		}
	}
	try := func(group []*action) bool { return z.tryToAdmit(ctx, group) }
	testInGroups(ctx, groups[:1], maxRefusals, try)
	if z.isHuge {
		testInGroups(ctx, groups[1:], maxHugeRefusals, try)
	} else {
		testInGroups(ctx, groups[1:], maxRefusals, try)
	}
}

func (z *zoning) tryToAdmit(ctx context.Context, group []*action) bool {
	before := maps.Clone(z.admitted)
	for _, a := range group {
		z.admitted[a] = true
	}
	holds := z.holds(ctx, z.restriction())
	if !holds {
		z.admitted = before
	}
	return holds
}

// testInGroups offers each group to accept, and then the halves of those that it refuses, until it
// has refused so many.
func testInGroups[T any](ctx context.Context, groups [][]T, failures int, accept func([]T) bool) {
	for queue := slices.Clone(groups); len(queue) > 0 && failures > 0 && ctx.Err() == nil; queue = queue[1:] {
		group := queue[0]
		if len(group) == 0 || accept(group) {
			continue
		}
		failures--
		if half := len(group) / 2; half > 0 {
			queue = append(queue, group[:half], group[half:])
		}
	}
}

// freeIdleArguments lifts the bounds on the arguments that become neither the port nor a key by
// which a restricted table tells the zone from other packets. The number of a meter or of an access
// list is such an argument.
func (z *zoning) freeIdleArguments(each *zone, restricted []*subject) {
	afterIngress, afterEgress := []*ir.Slot{z.program.OutPort}, []*ir.Slot(nil)
	for _, sub := range restricted {
		for _, key := range sub.keys {
			if z.valuesOf(key, each.keys[sub]) == valueset.Full {
				continue
			}
			afterIngress = append(afterIngress, key.slots...)
			if !z.early.applied[sub.table] {
				afterEgress = append(afterEgress, key.slots...)
			}
		}
	}
	for _, a := range actionsOf(z.all) {
		decisive := afterIngress
		if a.table != nil && !z.early.applied[a.table] {
			decisive = afterEgress
		}
		for _, x := range a.args {
			reached := z.copies.reach(x.slots...)
			if !slices.ContainsFunc(decisive, func(slot *ir.Slot) bool { return reached[slot] }) {
				delete(each.arguments, x)
			}
		}
	}
}

// trim returns r without bounds that the proof does not need.
func (z *zoning) trim(ctx context.Context, r restriction) restriction {
	for {
		restricted := z.restricted(r)
		for _, each := range z.zones {
			z.freeIdleArguments(each, restricted)
		}
		looser := z.restriction()
		if maps.Equal(looser, r) || !z.holds(ctx, looser) {
			break
		}
		r = looser
	}
	// Groups and sessions are bounded even if no action that is admitted leads to one. A table is
	// seldom bounded without need, so in a huge program that is not worth a typing.
	doubtful := slices.DeleteFunc(z.restricted(r), func(sub *subject) bool { return z.isHuge && sub.table != nil })
	testInGroups(ctx, slices.Collect(slices.Chunk(doubtful, 1)), len(doubtful), func(group []*subject) bool {
		without := r.without(group)
		holds := z.holds(ctx, without)
		if holds {
			r = without
		}
		return holds
	})
	return r
}
