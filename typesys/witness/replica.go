package witness

import (
	"cmp"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// replica is a copy that a group or session may make.
type replica struct {
	exists, port, instance *term.Term
	// many marks one that stands for the k-th replica of each group, for any one k. If the
	// observer sees the same of it whatever k is, it sees the same multiset of them all.
	many bool
}

// groupUse is a group or session that a run asks for.
type groupUse struct {
	kind     ir.ReplicaKind
	when, id *term.Term
	replicas []replica
}

// listedReplicas bounds the installed groups whose replicas each get a pass.
const listedReplicas = 4

func (f *frame) replicate(s *ir.Fork) []replica {
	use := groupUse{kind: s.Replicas.Kind, when: f.executed(), id: f.eval(s.Replicas.ID)}
	f.reached.replicas = true
	switch id := f.operands(nil, use.id); {
	case f.Installed != nil:
		use.replicas = f.installedReplicas(s, use.id)
	case f.proof != nil:
		r := f.freeReplica(use.kind, funcKey{owner: s, pass: f.pass}, id)
		r.many = true
		use.replicas = []replica{r}
	default:
		exists := f.True
		for i := range f.replicas {
			r := f.freeReplica(use.kind, funcKey{owner: use.kind, index: i}, id)
			exists = f.And(exists, r.exists)
			r.exists = exists
			f.wish(noDropPort, f.Ne(r.port, f.Const(ir.Ones(r.port.Width()))))
			use.replicas = append(use.replicas, r)
		}
	}
	f.groups = append(f.groups, use)
	return use.replicas
}

// freeReplica returns any replica that the contracts allow.
func (f *frame) freeReplica(kind ir.ReplicaKind, key funcKey, id operands) replica {
	unknown := func(role string, width int) *term.Term {
		key.role = role
		return f.call(f.fn(key, width), id)
	}
	r := replica{exists: unknown("replica", 1), instance: unknown("instance", ir.ReplicaIDBits)}
	r.port = unknown("port", f.Program.OutPort.Bits)
	allowed, fallback := f.False, r.port
	for _, line := range f.Policy.Replication {
		if line.Kind == kind && len(line.Ports) > 0 {
			named := f.In(id.args[0], line.IDs)
			allowed = f.Or(allowed, f.And(named, f.In(r.port, line.Ports)))
			fallback = f.Mux(named, f.Const(member(line.Ports)), fallback)
		}
	}
	r.port = f.Mux(allowed, r.port, fallback)
	return r
}

func (f *frame) installedReplicas(s *ir.Fork, id *term.Term) []replica {
	var groups []entries.GroupID
	largest := 0
	for _, g := range sortedGroups(f.Installed) {
		if g.Kind == s.Replicas.Kind && f.Is(id, g.ID) != f.False {
			groups, largest = append(groups, g), max(largest, len(f.Installed.Groups[g].Replicas))
		}
	}
	numbered := func(k *term.Term) replica {
		r := replica{exists: f.False, port: f.Int(f.Program.OutPort.Bits, 0), instance: f.Int(ir.ReplicaIDBits, 0)}
		for _, g := range groups {
			for i, given := range f.Installed.Groups[g].Replicas {
				is := f.And(f.Is(id, g.ID), f.Is(k, i))
				r.exists, r.port = f.Or(r.exists, is), f.Mux(is, f.Int(r.port.Width(), given.Port), r.port)
				r.instance = f.Mux(is, f.Int(ir.ReplicaIDBits, given.Instance), r.instance)
			}
		}
		return r
	}
	if largest > listedReplicas {
		r := numbered(f.unknown(funcKey{role: "replica number", owner: s, pass: f.pass}, selectorBits(largest+1)))
		r.many = true
		return []replica{r}
	}
	replicas := make([]replica, largest)
	for i := range replicas {
		replicas[i] = numbered(f.Int(indexBits, i))
	}
	return replicas
}

func sortedGroups(in *entries.Installed) []entries.GroupID {
	return slices.SortedFunc(maps.Keys(in.Groups), func(a, b entries.GroupID) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.ID, b.ID))
	})
}
