package typesys

import (
	"cmp"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// replication says where groups and sessions may send their replicas: as installed, or else
// as the contracts allow.
type replication struct {
	Problem
	*valueset.Space
	most int         // fan-outs of one kind; the last takes all further groups
	fans [2][]fanOut // by ir.ReplicaKind, once they have been asked for
}

// fanOut says where the replicas of some groups or sessions may go.
type fanOut struct{ ids, ports, instances valueset.Set }

func (p *replication) fanOuts(kind ir.ReplicaKind) []fanOut {
	if p.fans[kind] == nil {
		if p.Installed != nil {
			p.fans[kind] = p.installedFanOuts(kind)
		} else {
			p.fans[kind] = p.contractFanOuts(kind)
		}
	}
	return p.fans[kind]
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

func (p *replication) installedFanOuts(kind ir.ReplicaKind) []fanOut {
	fans := []fanOut{}
	ids := slices.SortedFunc(maps.Keys(p.Installed.Groups), func(a, b entries.GroupID) int { return cmp.Compare(a.ID, b.ID) })
	for _, id := range ids {
		if id.Kind != kind || len(p.Installed.Groups[id].Replicas) == 0 {
			continue
		}
		if len(fans) < p.most {
			fans = append(fans, fanOut{})
		}
		f := &fans[len(fans)-1]
		f.ids = p.Union(f.ids, p.Value(ir.Uint(ir.ReplicaIDBits, uint64(id.ID))))
		for _, r := range p.Installed.Groups[id].Replicas {
			f.ports = p.Union(f.ports, p.Value(ir.Uint(p.Program.OutPort.Bits, uint64(r.Port))))
			f.instances = p.Union(f.instances, p.Value(ir.Uint(ir.ReplicaIDBits, uint64(r.Instance))))
		}
	}
	return fans
}
