package server

import (
	"fmt"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
)

// Unseen is what no read shows, since the server answers from its own records, and for the
// pipeline that it was given last.
const Unseen = "what registers hold, groups and sessions that the CLI made or an earlier pipeline left, " +
	"replicas that a failed update left in a full replication engine, " +
	"the entries that still forward while a new pipeline is saved but not committed (as after a failed RECONCILE_AND_COMMIT), " +
	"and a program that was swapped or a @hidden table that was changed over Thrift"

// Observation is what a read of a switch returned.
type Observation struct {
	Source   string // the file or switch
	Entities []*p4v1.Entity
	Pos      func(entity int) source.Pos
	// Listed are the tables of which Entities has all entries, even if that is none.
	Listed []*ir.Table
}

// Observe makes s hold what a switch was seen to hold, so that it takes further updates as
// that switch would. A frozen table that is listed has the entries that were seen, in
// place of the program's.
func (s *Server) Observe(schema *p4info.Schema, seen Observation) error {
	s.Switch.HideRegisters()
	var frozen []*ir.Table
	for _, t := range seen.Listed {
		if control.Frozen(t) {
			frozen = append(frozen, t)
			s.Switch.Clear(t)
			delete(s.entries, t)
		}
	}
	w := writer{Server: s, schema: schema, kind: p4v1.Update_INSERT, observed: true}
	for turn := range turns {
		for i, e := range seen.Entities {
			if turnOf(e) != turn {
				continue
			}
			s.Switch.Pos = seen.Pos(i)
			if err := w.entity(e); err != nil {
				return At(s.Switch.Pos, i, err)
			}
		}
	}
	for _, t := range frozen {
		s.Switch.Settle(t)
	}
	s.Switch.Pos = source.Pos{File: seen.Source}
	for _, t := range s.Switch.Program.Tables {
		if t.ValueSet {
			s.Switch.MarkUnknown(t)
			s.Switch.Warnf("P4Runtime does not show value sets, such as %s, so they may hold anything", t.Name)
		}
	}
	if used, room := s.Switch.Nodes(); used >= room-room/8 {
		s.Switch.Warnf("the replication engine is nearly full, with %d of its %d nodes in use; "+
			"an update that ran out of nodes leaves replicas that forward and that no read shows", used, room)
	}
	return nil
}

const turns = 3

// turnOf orders entities so that each comes after those that it can refer to.
func turnOf(e *p4v1.Entity) int {
	switch {
	case e.GetActionProfileMember() != nil:
		return 0
	case e.GetActionProfileGroup() != nil:
		return 1
	}
	return 2
}

// At places the error of an entity: by its line if it has one, and else by its number.
func At(pos source.Pos, entity int, err error) error {
	if pos.Line == 0 {
		err = fmt.Errorf("entity %d: %w", entity+1, err)
	}
	if pos.File == "" {
		return err
	}
	return control.At(pos, err)
}
