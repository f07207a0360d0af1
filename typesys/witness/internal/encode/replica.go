package encode

import (
	"cmp"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// Replica is a copy that a group or session may make.
type Replica struct {
	Exists, Port, Instance *term.Term
	// Many marks a replica that stands for the k-th one of each group, for an arbitrary k. If that
	// looks the same in both runs for every k, the observer sees the same multiset of replicas.
	Many bool
}

// FreeReplicas gives each group or session one arbitrary replica, as uninterpreted functions of its id.
type FreeReplicas struct{ exists, port, instance *term.Func }

// NewFreeReplicas returns replicas that have nothing to do with any others.
func (e *Encoding) NewFreeReplicas() *FreeReplicas {
	return &FreeReplicas{&term.Func{Width: 1}, &term.Func{Width: e.Program.ReplicaPort().Bits}, &term.Func{Width: ir.ReplicaIDBits}}
}

// FreeReplica returns the replica that free gives to group id, with a port that the contracts allow.
func (f *Frame) FreeReplica(free *FreeReplicas, kind ir.ReplicaKind, id *term.Term) Replica {
	b := f.b
	r := Replica{Exists: f.Apply(free.exists, id), Instance: f.Apply(free.instance, id), Port: f.Apply(free.port, id)}
	allowed, fallback := b.False, r.Port
	for _, line := range f.Enc.Policy.Replication {
		if line.Kind == kind && len(line.Ports) > 0 {
			named := b.In(id, line.IDs)
			allowed = b.Or(allowed, b.And(named, b.In(r.Port, line.Ports)))
			fallback = b.Mux(named, b.Const(Member(line.Ports)), fallback)
		}
	}
	r.Port = b.Mux(allowed, r.Port, fallback)
	return r
}

// InstalledReplicas returns the replicas of group id as it is installed. Of a large group
// it returns the one that number picks.
func (f *Frame) InstalledReplicas(kind ir.ReplicaKind, id *term.Term, number func() *term.Term) []Replica {
	b, installed := f.b, f.Enc.Installed.Groups
	var groups []entries.GroupID
	largest := 0
	for _, g := range slices.SortedFunc(maps.Keys(installed), func(a, b entries.GroupID) int { return cmp.Compare(a.ID, b.ID) }) {
		if g.Kind == kind && b.Is(id, g.ID) != b.False {
			groups = append(groups, g)
			largest = max(largest, len(installed[g].Replicas))
		}
	}
	numbered := func(k *term.Term) Replica {
		r := Replica{Exists: b.False, Port: b.Int(f.Enc.Program.ReplicaPort().Bits, 0), Instance: b.Int(ir.ReplicaIDBits, 0)}
		for _, g := range groups {
			for i, given := range installed[g].Replicas {
				is := b.And(b.Is(id, g.ID), b.Is(k, i))
				r.Exists = b.Or(r.Exists, is)
				r.Port = b.Mux(is, b.Int(r.Port.Width(), given.Port), r.Port)
				r.Instance = b.Mux(is, b.Int(ir.ReplicaIDBits, given.Instance), r.Instance)
			}
		}
		return r
	}
	if largest > f.Enc.Limits.ListedReplicas {
		r := numbered(number())
		r.Many = true
		return []Replica{r}
	}
	replicas := make([]Replica, largest)
	for i := range replicas {
		replicas[i] = numbered(b.Int(IndexBits, i))
	}
	return replicas
}
