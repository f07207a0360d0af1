package sessions_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/sessions"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

func TestMayUseGroup(t *testing.T) {
	port := entries.Group{Replicas: []entries.Replica{{Port: 1}}}
	group := entries.Group{Replicas: port.Replicas, ViaGroup: true}
	five, field := ir.NewConst(15, 5), &ir.Slot{Name: "hdr.h.session", Bits: 15}
	for name, c := range map[string]struct {
		asked      ir.Expr
		id         int
		session    entries.Group
		byContract bool
		want       bool
	}{
		"a port":                     {asked: five, id: 5, session: port},
		"a group of one port":        {asked: five, id: 5, session: group, want: true},
		"an empty group":             {asked: five, id: 5, session: entries.Group{ViaGroup: true}, want: true},
		"two replicas":               {asked: five, id: 5, session: entries.Group{Replicas: []entries.Replica{{Port: 1}, {Port: 2}}}, want: true},
		"an instance":                {asked: five, id: 5, session: entries.Group{Replicas: []entries.Replica{{Port: 1, Instance: 1}}}, want: true},
		"a group that is not used":   {asked: five, id: 6, session: group},
		"a group that may be used":   {asked: field, id: 6, session: group, want: true},
		"a group of number 0":        {asked: five, id: 0, session: group, want: true},
		"a port with a short queue":  {asked: five, id: 5, session: entries.Group{Replicas: port.Replicas, ShortQueues: true}, want: true},
		"a switch without its files": {asked: five, id: 5, session: port, byContract: true, want: true},
	} {
		session := &ir.Slot{Name: "$session", Bits: 15, Temporary: true}
		replicas := &ir.Replicas{Kind: ir.Clone, ID: ir.Resize(session, ir.ReplicaIDBits), ByContract: c.byContract}
		prog := &ir.Program{Stages: []*ir.Stage{{Body: []ir.Stmt{&ir.Assign{Dst: session, Src: c.asked}, &ir.Fork{Replicas: replicas}}}}}
		installed := &entries.Installed{}
		installed.SetGroup(entries.GroupID{Kind: ir.Clone, ID: c.id}, &c.session)
		if got := sessions.MayUseGroup(prog, installed); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
		if !sessions.MayUseGroup(prog, nil) {
			t.Errorf("%s: a group is ruled out without entries", name)
		}
	}
}
