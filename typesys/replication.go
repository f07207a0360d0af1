package typesys

import (
	"cmp"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/sessions"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// replication says where groups and sessions may send their replicas: as installed, or else
// as the contracts allow.
type replication struct {
	Problem
	*valueset.Space
	most int                    // fan-outs of one kind; the last takes all further groups
	fans map[fanOutKey][]fanOut // once they have been asked for

	viaGroup *bool // whether a clone may go through a group, once that has been asked for
}

// chosen returns the value of a choice: any public value, unless the installed sessions decide it.
func (p *replication) chosen(s *ir.Choose) term {
	if s.Choice.ViaGroup && p.viaGroup == nil {
		p.viaGroup = new(sessions.MayUseGroup(p.Program, p.Installed))
	}
	if s.Choice.ViaGroup && !*p.viaGroup {
		return constant(ir.Zero(s.Dst.Bits))
	}
	return unknown(s.Dst.Bits).named()
}

type fanOutKey struct {
	kind ir.ReplicaKind
	at   int // the switch of a network
}

// fanOut says where the replicas of some groups or sessions may go.
type fanOut struct{ ids, ports, instances valueset.Set }

// fanOuts returns those of the groups or sessions that r asks for, at one switch.
func (p *replication) fanOuts(r *ir.Replicas, at int) []fanOut {
	if p.Installed == nil || r.ByContract {
		return p.once(fanOutKey{r.Kind, -1}, func() []fanOut { return p.contractFanOuts(r.Kind) })
	}
	return p.once(fanOutKey{r.Kind, at}, func() []fanOut { return p.installedFanOuts(r.Kind, at) })
}

func (p *replication) once(key fanOutKey, find func() []fanOut) []fanOut {
	if p.fans == nil {
		p.fans = map[fanOutKey][]fanOut{}
	}
	if p.fans[key] == nil {
		p.fans[key] = find()
	}
	return p.fans[key]
}

func (p *replication) contractFanOuts(kind ir.ReplicaKind) []fanOut {
	var fans []fanOut
	unnamed := valueset.Full
	for _, line := range p.Policy.Replication {
		if line.Kind == kind {
			ids := p.Matches(0, line.IDs)
			fans = append(fans, fanOut{ids, p.Matches(0, line.Ports), valueset.Full})
			unnamed = p.Minus(unnamed, ids)
		}
	}
	return append(fans, fanOut{unnamed, valueset.Full, valueset.Full})
}

func (p *replication) installedFanOuts(kind ir.ReplicaKind, at int) []fanOut {
	fans := []fanOut{}
	ids := slices.SortedFunc(maps.Keys(p.Installed.Groups), func(a, b entries.GroupID) int { return cmp.Compare(a.ID, b.ID) })
	for _, id := range ids {
		if id.Kind != kind || len(p.Installed.Groups[id].Replicas) == 0 {
			continue
		}
		if net := p.Program.Network; net != nil {
			if index, _ := net.SplitGroup(id.ID); index != at {
				continue
			}
		}
		if len(fans) < p.most {
			fans = append(fans, fanOut{})
		}
		f := &fans[len(fans)-1]
		f.ids = p.Union(f.ids, p.Value(ir.Uint(p.Program.GroupBits(), uint64(id.ID))))
		for _, r := range p.Installed.Groups[id].Replicas {
			f.ports = p.Union(f.ports, p.Value(ir.Uint(p.Program.ReplicaPort().Bits, uint64(r.Port))))
			f.instances = p.Union(f.instances, p.Value(ir.Uint(ir.ReplicaIDBits, uint64(r.Instance))))
		}
	}
	return fans
}
