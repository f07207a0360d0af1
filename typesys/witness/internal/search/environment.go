package search

import (
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// This file makes a Search the encode.Environment of its own runs. It under-approximates, by allowing only
// what an interp.Run can express: one value of each input, choice and extern result for all passes of a
// packet, and a bounded number of replicas. It records what each run uses, so that runs.go can read those
// values from a model.

const (
	// lengthBits bounds the packets of a witness at 128 KiB, which is past any that IP allows.
	lengthBits = 17
	// hashedPayload bounds the payloads that a witness may hash, in bytes.
	hashedPayload = 64
)

type environment struct {
	admitted map[*ir.Extract]bool  // nil for all
	silenced map[string]*term.Term // by source: it does not differ
	choices  map[choiceKey]*term.Term
	replicas map[replicaKey]*encode.FreeReplicas
	numbers  map[encode.Occasion]*term.Term // of the replica that stands for a large installed group
	groups   []groupUse
	viaGroup *term.Term // the choice for the clone at hand, as in ir.Choice.ViaGroup
}

type choiceKey struct {
	packet *encode.Packet
	choice *ir.Choice
}

type replicaKey struct {
	kind   ir.ReplicaKind
	number int
}

// groupUse is a group or session that a run asks for.
type groupUse struct {
	kind      ir.ReplicaKind
	when, id  *term.Term
	replicas  []encode.Replica
	installed bool // else the search has picked its replicas
}

func (s *Search) Length() *term.Term        { return s.b.Number(lengthBits) }
func (s *Search) Admits(x *ir.Extract) bool { return s.admitted == nil || s.admitted[x] }

func (s *Search) HasSecrets(k *encode.Packet) *term.Term {
	return s.b.Const(ir.Bool(!s.bounds.FirstSecret || k == s.enc.Packets[0]))
}

func (s *Search) Unmodelled(f *encode.Frame) { s.enc.Require(s.b.Not(f.Executed())) }

func (s *Search) MoreLaps(f *encode.Frame, _ *ir.Loop) { f.GiveUp() }

// MayDiffer lets a demand silence the sources that have already been reported.
func (s *Search) MayDiffer(source string) *term.Term {
	if s.silenced[source] == nil {
		put(&s.silenced, source, s.b.Var(1))
	}
	return s.b.Not(s.silenced[source])
}

func (s *Search) Supply(f *encode.Frame, in *ir.Input) *term.Term {
	return f.Packet.Inputs[in.Slot][f.Side]
}

func (s *Search) Choose(f *encode.Frame, stmt *ir.Choose) *term.Term {
	key := choiceKey{f.Packet, stmt.Choice}
	if s.choices[key] == nil {
		v := s.b.Var(stmt.Dst.Bits)
		put(&s.choices, key, v)
		switch {
		case stmt.Choice.ViaGroup: // it follows from the session
		case stmt.Choice.Quirk:
			s.prefer(noQuirks, s.b.Is(v, 0))
		default:
			s.prefer(noChance, s.b.Is(v, 0))
		}
	}
	if stmt.Choice.ViaGroup {
		s.viaGroup = s.choices[key]
	}
	return s.choices[key]
}

// CallOccasion is the same for all passes of a packet.
func (s *Search) CallOccasion(f *encode.Frame) encode.Occasion {
	first := f.Pass
	for first.Parent != nil {
		first = first.Parent
	}
	return encode.Occasion{Stmt: f.Now().Stmt, Pass: first}
}

// requireSteadyResults keeps to the runs in which a call has one list of results for all passes,
// or its model in all.
func (s *Search) requireSteadyResults(k *encode.Packet) {
	b := s.b
	for i, call := range k.Calls {
		for _, earlier := range k.Calls[:i] {
			if earlier.Stmt != call.Stmt || earlier.Side != call.Side {
				continue
			}
			steady := b.False
			if earlier.Modelled == call.Modelled {
				steady = b.Same(earlier.Results, call.Results)
			}
			s.enc.Require(b.Implies(b.And(earlier.When, call.When), steady))
		}
	}
}

func (s *Search) Hash(f *encode.Frame, x *ir.Hash, data encode.BitString) *term.Term {
	if !x.Payload {
		return f.Sum(x.Algorithm, data)
	}
	b := s.b
	inBits := func(bytes *term.Term) *term.Term { return b.Binary(ir.Shl, bytes, encode.At(b, 3)) }
	length := b.Sub(f.Buffer.Length, f.Cursor)
	s.enc.Require(b.Implies(f.Executed(), b.Le(length, encode.At(b, hashedPayload))))
	bytes := make([]*term.Term, hashedPayload)
	for i := range bytes {
		bytes[i] = f.Buffer.At(b.Add(f.Cursor, encode.At(b, i)))
	}
	data.Length = inBits(encode.BytesIn(b, data.Length))
	return f.Sum(x.Algorithm, encode.Pack(b, data, encode.Top(b, b.Concat(bytes...), inBits(length))))
}

func (s *Search) Replicas(f *encode.Frame, stmt *ir.Fork, id *term.Term) []encode.Replica {
	use := groupUse{kind: stmt.Replicas.Kind, when: f.Executed(), id: id}
	if use.installed = s.enc.Installed != nil && !stmt.Replicas.ByContract; use.installed {
		use.replicas = f.InstalledReplicas(use.kind, id, func() *term.Term { return s.replicaNumber(f) })
	} else {
		use.replicas = s.freeReplicas(f, use.kind, id)
	}
	s.groups = append(s.groups, use)
	if use.kind == ir.Clone && s.viaGroup != nil {
		s.matchKindOfSession(use)
	}
	return use.replicas
}

// matchKindOfSession ties the choice of whether a session has a group to the commands that the witness will have.
func (s *Search) matchKindOfSession(use groupUse) {
	b, staged := s.b, s.needsGroup(use.replicas)
	if use.installed {
		for _, id := range slices.SortedFunc(maps.Keys(s.enc.Installed.Groups), func(x, y entries.GroupID) int { return x.ID - y.ID }) {
			if id.Kind == ir.Clone && s.enc.Installed.Groups[id].ViaGroup {
				staged = b.Or(staged, b.Is(use.id, id.ID))
			}
		}
		// A witness cannot give an installed session a group that it lacks.
		s.enc.Require(b.Implies(b.And(use.when, s.viaGroup), staged))
	}
	s.prefer(noQuirks, b.Implies(use.when, b.Eq(s.viaGroup, staged)))
}

// needsGroup returns whether the commands of a witness give a session these replicas by way of a
// group. They do unless it has none, or a single one of instance 0.
func (s *Search) needsGroup(replicas []encode.Replica) *term.Term {
	b, needs := s.b, s.b.False
	for i, r := range replicas {
		if i == 0 && !r.Many {
			needs = b.And(r.Exists, b.Not(b.Is(r.Instance, 0)))
		} else {
			needs = b.Or(needs, r.Exists)
		}
	}
	return needs
}

func (s *Search) replicaNumber(f *encode.Frame) *term.Term {
	if s.numbers[f.Now()] == nil {
		put(&s.numbers, f.Now(), s.b.Var(encode.IndexBits))
	}
	return s.numbers[f.Now()]
}

func (s *Search) freeReplicas(f *encode.Frame, kind ir.ReplicaKind, id *term.Term) []encode.Replica {
	var replicas []encode.Replica
	exists := s.b.True
	for i := range s.bounds.Replicas {
		key := replicaKey{kind, i}
		if s.replicas[key] == nil {
			put(&s.replicas, key, s.enc.NewFreeReplicas())
		}
		r := f.FreeReplica(s.replicas[key], kind, id)
		exists = s.b.And(exists, r.Exists)
		r.Exists = exists
		s.preferUsable(r.Port)
		replicas = append(replicas, r)
	}
	return replicas
}
