package infer

// The decisions of one action are bit vectors: the table's keys side by side, then whether
// an entry matched, then the arguments. A multicast group or a clone session is seen as a
// table whose key is its number, and whose one action has a replica's port as its argument.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/internal/text/spell"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// subjectName is the same in every form: a table's name, or else a kind of replication.
type subjectName struct {
	table string
	kind  ir.ReplicaKind
	at    int // the switch whose groups or sessions these are
}

// subject is what a contract bounds.
type subject struct {
	table   *ir.Table // nil for groups or sessions
	own     *ir.Table // table as its switch's own program has it, which differs only in a network
	kind    ir.ReplicaKind
	at      int // the switch that has it, in a network
	spelt   string
	order   int
	keys    []*axis // those that a guard can name
	keyBits int     // of all keys
	actions []*action
	isKnown bool // the given switches show what the table holds
}

// action is an action of a subject.
type action struct {
	*subject
	source  *ir.Action // nil for groups or sessions
	spelt   string
	hit     *axis // nil unless it can run either way, and the program can tell which
	args    []*axis
	results []*axis // hit and args
	bits    int     // of a whole decision

	possible  valueset.Set // what a switch can be made to do
	fixed     valueset.Set // what the program or the policy has settled
	installed valueset.Set // what the given switches do
}

// axis is a key, an argument, or whether an entry matched.
type axis struct {
	name, spelt string
	at, bits    int
	slots       []*ir.Slot     // that hold it
	classes     []valueset.Set // see search.classesOf
}

// subject returns what a name stands for, or nil if no new contract can bound it.
func (s *search) subject(name subjectName) *subject {
	sub, known := s.subjects[name]
	if !known {
		if name.table == "" {
			sub = s.replication(name.kind, name.at)
		} else {
			sub = s.table(name.table)
		}
		s.subjects[name] = sub
	}
	return sub
}

func (s *search) replication(kind ir.ReplicaKind, at int) *subject {
	id := &axis{name: "id", bits: ir.ReplicaIDBits}
	usedBits := 0 // of an id
	port := &axis{name: "port", at: id.bits, bits: s.program.ReplicaPort().Bits, slots: []*ir.Slot{s.program.ReplicaPort()}}
	s.program.Walk(func(stmt ir.Stmt) {
		if fork, ok := stmt.(*ir.Fork); ok && fork.Replicas != nil && fork.Replicas.Kind == kind {
			id.slots, port.slots = append(id.slots, slotsIn(s.ownID(fork.Replicas.ID))...), append(port.slots, fork.Replicas.Port)
			usedBits = max(usedBits, significantBits(s.ownID(fork.Replicas.ID)))
		}
	})
	sub := &subject{kind: kind, at: at, spelt: kind.String(), order: len(s.program.Tables) + int(kind), keys: []*axis{id}, keyBits: id.bits}
	a := &action{subject: sub, args: []*axis{port}, results: []*axis{port}, bits: id.bits + port.bits, possible: valueset.Full}
	sub.actions = []*action{a}
	// BMv2 keeps only 15 bits of a session's id. A line about ids that the program cannot name would only puzzle.
	a.fixed = s.Not(s.Match(0, ir.Prefix(ir.Zero(id.bits), id.bits-usedBits)))
	// A further line for a group that the policy names could only add ports.
	for _, line := range s.Forms[0].Policy.Replication {
		if line.Kind == kind {
			a.fixed = s.Union(a.fixed, s.Matches(0, s.idsAt(at, line.IDs)))
		}
	}
	for _, in := range s.Installed {
		for groupID, group := range in.Groups {
			for _, r := range group.Replicas {
				if owner, number := s.splitGroup(groupID.ID); groupID.Kind == kind && owner == at {
					matches := []ir.Match{ir.Exactly(ir.Uint(id.bits, uint64(number))), ir.Exactly(ir.Uint(port.bits, uint64(r.Port)))}
					a.installed = s.Union(a.installed, s.Key(matches))
				}
			}
		}
	}
	return sub
}

// significantBits returns the width of e, less the zeros that extend it.
func significantBits(e ir.Expr) int {
	if concat, ok := e.(*ir.Binary); ok && concat.Op == ir.Concat {
		if top, isConstant := ir.ConstValue(concat.X); isConstant && top.IsZero() {
			return significantBits(concat.Y)
		}
	}
	return e.Width()
}

func (s *search) table(name string) *subject {
	tables := policyfile.Tables(s.program)
	i := slices.IndexFunc(tables, func(t *ir.Table) bool { return t.Name == name })
	if i < 0 {
		return nil
	}
	t := tables[i]
	if s.Forms[0].Policy.Tables[t] != nil || t.ConstDefault && keyspace.Fixed(t) {
		return nil
	}
	sub := &subject{table: t, order: i}
	owner, prog, own := s.locate(t)
	sub.at, sub.own = owner, own
	sub.spelt = policyfile.Short(own.Name, namesOf(policyfile.Tables(prog), func(t *ir.Table) string { return t.Name }))
	for _, key := range t.Keys {
		sub.keyBits += key.Slot.Bits
	}
	for _, source := range t.Actions {
		sub.actions = append(sub.actions, s.newAction(sub, source))
	}
	calls := strings.Join(namesOf(sub.actions, func(a *action) string { return a.spelt + "()" }), " | ")
	if _, ok := s.guardOf(sub, "otherwise", calls); !ok {
		return nil
	}
	at := 0
	for k, key := range t.Keys {
		if spelt, ok := s.spellKey(sub, own.Keys[k], calls); ok {
			sub.keys = append(sub.keys, &axis{name: key.Name, spelt: spelt, at: at, bits: key.Slot.Bits, slots: []*ir.Slot{key.Slot}})
		}
		at += key.Slot.Bits
	}
	s.bound(sub)
	return sub
}

func mayHit(t *ir.Table, a *ir.Action) bool { return !keyspace.Fixed(t) && !a.DefaultOnly }

func mayMiss(t *ir.Table, a *ir.Action) bool {
	if t.ConstDefault {
		return a == t.Default.Action
	}
	return !a.TableOnly || t.Profile != nil
}

func (s *search) newAction(sub *subject, source *ir.Action) *action {
	t := sub.table
	a := &action{subject: sub, source: source, bits: sub.keyBits}
	a.spelt = policyfile.Short(source.Name, namesOf(t.Actions, func(a *ir.Action) string { return a.Name }))
	if mayHit(t, source) && mayMiss(t, source) && s.tellsHits[t] {
		a.hit = &axis{at: a.bits, bits: 1}
		a.results, a.bits = append(a.results, a.hit), a.bits+1
	}
	for _, param := range source.Params {
		arg := &axis{name: param.Name, spelt: policyfile.Spell(param.Name), at: a.bits, bits: param.Slot.Bits, slots: []*ir.Slot{param.Slot}}
		a.args, a.results, a.bits = append(a.args, arg), append(a.results, arg), a.bits+arg.bits
	}
	return a
}

// spellKey returns how a guard names a key and no other, if one can.
func (s *search) spellKey(sub *subject, key ir.Key, calls string) (string, bool) {
	spellings := []string{policyfile.Spell(key.Name)}
	for _, written := range []string{key.Expr, key.Name} {
		if header, ok := strings.CutSuffix(written, ".$valid$"); ok {
			written = header + spell.IsValid
		}
		if strings.HasSuffix(written, spell.IsValid) {
			spellings = slices.Insert(spellings, 0, written)
		}
	}
	for _, spelt := range spellings {
		guard, ok := s.guardOf(sub, spelt+" in {0}", calls)
		if ok && !key.Presence && slices.Equal(slotsIn(guard), []*ir.Slot{key.Slot}) {
			return spelt, true
		}
	}
	return "", false
}

// guardOf returns what the guard of a row means in the first form, if all forms take the row.
func (s *search) guardOf(sub *subject, guard, calls string) (meaning ir.Expr, ok bool) {
	for _, form := range s.Forms {
		pol, err := policyfile.Parse(programAt(form, sub.at), "", fmt.Sprintf("table %s { %s -> %s; }", sub.spelt, guard, calls))
		if err != nil {
			return nil, false
		}
		if contract := pol.Tables[sub.own]; contract != nil {
			meaning = contract.Rows[0].Guard
		}
	}
	return meaning, meaning != nil
}

// bound sets what the actions of a table can do, must do, and do in the given switches.
func (s *search) bound(sub *subject) {
	t := sub.table
	misses := valueset.Full
	if t.ConstEntries {
		misses = s.eachWin(sub, t.Entries, func(a *action, does valueset.Set) { a.fixed = s.Union(a.fixed, does) })
	}
	for _, a := range sub.actions {
		switch {
		case mayHit(t, a.source) && t.ConstDefault && a.hit != nil:
			a.possible = s.Union(s.Match(a.hit.at, ir.Exactly(ir.Bool(true))), s.call(a, t.Default, false))
		case mayHit(t, a.source):
			a.possible = valueset.Full
		case mayMiss(t, a.source) && t.ConstDefault:
			a.possible = s.call(a, t.Default, false)
		case mayMiss(t, a.source):
			a.possible = misses
		}
		a.possible = s.Union(a.possible, a.fixed)
	}
	for _, in := range s.Installed {
		contents := in.Table(t)
		if contents.Unknown {
			continue
		}
		sub.isKnown = true
		note := func(a *action, does valueset.Set) { a.installed = s.Union(a.installed, does) }
		s.eachCall(sub, s.eachWin(sub, contents.Entries, note), contents.Default, false, note)
	}
}

// maxNodes bounds the sets of one table's entries, and of one condition.
const maxNodes = 1 << 20

// eachWin visits the decisions that some entries make, and returns the keys that may miss.
func (s *search) eachWin(sub *subject, list []ir.Entry, visit func(*action, valueset.Set)) (misses valueset.Set) {
	all := make([]keyspace.Contender, len(list))
	for i, e := range list {
		all[i] = keyspace.Contender{Matches: e.Matches, Rank: e.Rank, Group: i}
	}
	outcome, exact := keyspace.Winners(s.Space, all, len(list), maxNodes)
	for i, e := range list {
		keys := valueset.Full
		if exact {
			keys = outcome.Wins[i]
		}
		s.eachCall(sub, keys, e.Members, true, visit)
	}
	if !exact {
		return valueset.Full
	}
	return outcome.Misses
}

func (s *search) eachCall(sub *subject, keys valueset.Set, calls []ir.Invocation, hit bool, visit func(*action, valueset.Set)) {
	if len(sub.keys) < len(sub.table.Keys) {
		keys = s.only(keys, sub.keys)
	}
	for _, call := range calls {
		if call.Action != nil {
			a := sub.actions[call.Action.Index]
			visit(a, s.Intersect(keys, s.call(a, call, hit)))
		}
	}
}

// call returns the decisions that make one call, for any key.
func (s *search) call(a *action, call ir.Invocation, hit bool) valueset.Set {
	set := valueset.Full
	for i, arg := range slices.Backward(a.args) {
		set = s.Prepend(arg.at, ir.Exactly(call.Args[i]), set)
	}
	if a.hit != nil {
		set = s.Prepend(a.hit.at, ir.Exactly(ir.Bool(hit)), set)
	}
	return set
}

// canMeet reports whether a subject has something left to do for each key.
func (s *search) canMeet(sub *subject, r restriction) bool {
	served := valueset.Empty
	for _, a := range sub.actions {
		served = s.Union(served, s.keysOf(sub, s.Minus(a.possible, r[a])))
	}
	return served == valueset.Full
}

// restricted returns the subjects that need a contract, in the order of the program.
func (s *search) restricted(r restriction) []*subject {
	var all []*subject
	for a := range r {
		if !slices.Contains(all, a.subject) {
			all = append(all, a.subject)
		}
	}
	slices.SortFunc(all, func(a, b *subject) int { return cmp.Or(cmp.Compare(a.order, b.order), cmp.Compare(a.at, b.at)) })
	return all
}

func namesOf[T any](list []T, name func(T) string) []string {
	names := make([]string, len(list))
	for i, item := range list {
		names[i] = name(item)
	}
	return names
}
