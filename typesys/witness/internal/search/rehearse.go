package search

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// Rehearse returns the script of a single run that looks like half of a leak, or nil if there is none:
// its first packet has a secret, its last gets to the output, and each reads a cell that the one before
// has written. One run is far easier to find than two. A search that follows the script then looks for the leak.
func Rehearse(ctx context.Context, q *encode.Question, bounds Bounds) (encode.Script, error) {
	alone := *q
	alone.Observer = q.Policy.Lattice.Top() // so that the second run is the first
	s, err := New(ctx, &alone, bounds)
	if err != nil {
		return nil, err
	}
	packets := s.enc.Packets
	goals := []*term.Term{s.hasSecret(q, packets[0]), s.last.Suspect, s.b.Or(s.last.Reaches()...)}
	for i, k := range packets[1:] {
		goals = append(goals, s.readsFrom(k, packets[i]))
	}
	if found, err := s.enc.Satisfy(ctx, goals...); !found {
		return nil, err
	}
	return s.enc.Script(), nil
}

// hasSecret returns whether an input block makes something of a packet secret to the observer of q.
// Where no block does, the secrets are in the switches, and any packet will do.
func (s *Search) hasSecret(q *encode.Question, k *encode.Packet) *term.Term {
	var ways []*term.Term
	for _, in := range q.Policy.Inputs {
		for _, r := range in.Regions {
			switch {
			case !q.Secret(r.Label):
			case r.Kind == policy.Field:
				ways = append(ways, s.b.And(k.Meets(in.When), k.ExtractsSecret()))
			default:
				ways = append(ways, k.Meets(in.When))
			}
		}
	}
	if len(ways) == 0 {
		return s.b.True
	}
	return s.b.Or(ways...)
}

// readsFrom returns whether a packet reads a cell that an earlier one has written.
func (s *Search) readsFrom(reader, writer *encode.Packet) *term.Term {
	b, some := s.b, s.b.False
	writes := slices.DeleteFunc(slices.Clone(writer.Accesses), func(a encode.Access) bool { return !a.Writes || a.Side != 0 })
	for _, read := range reader.Accesses {
		for _, write := range writes {
			if read.Writes || read.Side != 0 || read.Object != write.Object {
				continue
			}
			sameCell := b.True
			if read.Index != nil && write.Index != nil {
				sameCell = b.Eq(read.Index, write.Index)
			}
			some = b.Or(some, b.And(read.When, write.When, sameCell))
		}
	}
	return some
}
