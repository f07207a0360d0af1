// Package server models PI, the P4Runtime server inside simple_switch_grpc.
//
// The server checks an update, turns it into operations of package control, and keeps
// records of its own: which keys it has written, and which handles stand behind the IDs
// of members, groups and sessions. Those records are not the switch. They lack what the
// CLI has done, and a new pipeline empties them while the replication engine lives on.
// So the two are modelled apart, and an update can be refused by either.
package server

import (
	"errors"
	"fmt"
	"maps"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
)

// Server is a switch, and the records of its server.
type Server struct {
	Switch *control.Switch

	// The values of these maps are replaced and never changed, but for the outer ones.
	entries  map[*ir.Table]map[string]*oneShot // by key; nil for an entry without a set
	profiles map[*ir.Profile]*profile
	groups   map[uint32]nodes // the multicast groups, those behind sessions included
}

// New returns a switch to which prog has just been pushed.
func New(prog *ir.Program) *Server {
	s := &Server{Switch: control.New(prog)}
	s.Push()
	return s
}

// Push pushes the same pipeline again.
func (s *Server) Push() {
	s.Switch.Reload()
	s.entries, s.profiles, s.groups = map[*ir.Table]map[string]*oneShot{}, map[*ir.Profile]*profile{}, map[uint32]nodes{}
}

// IsFresh reports whether Push would change nothing.
func (s *Server) IsFresh() bool { return !s.Switch.HasTableState() && len(s.groups) == 0 }

// Clone returns a copy of s that can be changed apart from it.
func (s *Server) Clone() *Server { return s.With(s.Switch.Clone()) }

// With returns a copy of the records of s, in front of another switch.
func (s *Server) With(sw *control.Switch) *Server {
	clone := &Server{sw, map[*ir.Table]map[string]*oneShot{}, map[*ir.Profile]*profile{}, maps.Clone(s.groups)}
	for t, keys := range s.entries {
		clone.entries[t] = maps.Clone(keys)
	}
	for p, records := range s.profiles {
		clone.profiles[p] = records.clone()
	}
	return clone
}

// CheckRequest refuses a request none of whose updates the server looks at.
func CheckRequest(request *p4v1.WriteRequest) error {
	if atomicity := request.GetAtomicity(); atomicity != p4v1.WriteRequest_CONTINUE_ON_ERROR {
		return control.Refusef("BMv2's server refuses the whole of a request with the atomicity %s", atomicity)
	}
	return nil
}

// Update carries out an update that was written at pos.
func (s *Server) Update(schema *p4info.Schema, pos source.Pos, u *p4v1.Update) error {
	kind := u.GetType()
	if kind != p4v1.Update_INSERT && kind != p4v1.Update_MODIFY && kind != p4v1.Update_DELETE {
		return control.Refusef("the update's type is not INSERT, MODIFY or DELETE")
	}
	s.Switch.Pos = pos
	return writer{Server: s, schema: schema, kind: kind}.entity(u.GetEntity())
}

// writer carries out one update.
type writer struct {
	*Server
	schema *p4info.Schema
	kind   p4v1.Update_Type
	// observed is set for an entity that a switch was seen to hold, and so has accepted.
	observed bool
}

func (w writer) entity(e *p4v1.Entity) error {
	if err := checkKnown(e.ProtoReflect()); err != nil {
		return err
	}
	switch e := e.GetEntity().(type) {
	case *p4v1.Entity_TableEntry:
		return w.tableEntry(e.TableEntry)
	case *p4v1.Entity_ActionProfileMember:
		return w.member(e.ActionProfileMember)
	case *p4v1.Entity_ActionProfileGroup:
		return w.profileGroup(e.ActionProfileGroup)
	case *p4v1.Entity_PacketReplicationEngineEntry:
		return w.replication(e.PacketReplicationEngineEntry)
	case *p4v1.Entity_ValueSetEntry:
		// BMv2's server refuses these and others take them, so the set may hold anything.
		if t := w.schema.ValueSets[e.ValueSetEntry.GetValueSetId()]; t != nil {
			w.Switch.MarkUnknown(t)
		}
	case *p4v1.Entity_RegisterEntry:
		return w.register(e.RegisterEntry)
	case *p4v1.Entity_CounterEntry, *p4v1.Entity_DirectCounterEntry, *p4v1.Entity_MeterEntry, *p4v1.Entity_DirectMeterEntry,
		*p4v1.Entity_DigestEntry:
		// The analyses allow these any state.
	default:
		return errors.New("this entity is empty, or of a kind that p4ifc does not know")
	}
	return nil
}

// checkExistence refuses to insert what exists, and to change what does not.
func (w writer) checkExistence(exists bool, format string, args ...any) error {
	switch {
	case exists && w.kind == p4v1.Update_INSERT:
		return control.Refusef("%s exists already", fmt.Sprintf(format, args...))
	case !exists && w.kind != p4v1.Update_INSERT:
		return control.Refusef("%s does not exist", fmt.Sprintf(format, args...))
	}
	return nil
}
