package judge

import (
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
)

// batch is updates that each change the same for packets, in whatever order they run and
// whichever of them fail. So these never share one:
//
//   - two updates that change one entry or default action;
//   - an update that the switch will refuse and one that it will take, since the one may be
//     taken if the other fails or comes first;
//   - two updates of a profile, its tables' entries included, or of the replication engine,
//     unless both are entries, or both insert something that nothing uses yet.
type batch struct {
	forecasts []forecast
	entries   map[control.EntryID]bool
	resources map[resource]access
}

// forecast is how the model expects the switch to answer an update.
type forecast struct {
	fails bool
	// modelled is false for counters, meters, registers and the like, of which the model keeps
	// nothing, so that the answer does not matter.
	modelled bool
}

// step is an update that has been tried on the model.
type step struct {
	forecast
	changes    control.Changes
	unforeseen error // why the model cannot say what the update does
	resource   resource
	access     access
}

// resource is an action profile, by its ID, or else the replication engine.
type resource int64

const replicationEngine resource = -1

// access is what an update does with a resource.
type access uint8

const (
	untouched access = iota
	used             // by an entry
	extended         // by a new member, group or session
	altered
)

func newStep(schema *p4info.Schema, u *p4v1.Update, changes control.Changes) step {
	s := step{forecast: forecast{modelled: true}, changes: changes, access: altered}
	if u.GetType() == p4v1.Update_INSERT {
		s.access = extended
	}
	switch e := u.GetEntity().GetEntity().(type) {
	case *p4v1.Entity_TableEntry:
		s.access = untouched
		if t := schema.Tables[e.TableEntry.GetTableId()]; t != nil && t.Profile != nil {
			s.resource, s.access = resource(t.Info.GetImplementationId()), used
		}
	case *p4v1.Entity_ActionProfileMember:
		s.resource = resource(e.ActionProfileMember.GetActionProfileId())
	case *p4v1.Entity_ActionProfileGroup:
		s.resource = resource(e.ActionProfileGroup.GetActionProfileId())
	case *p4v1.Entity_PacketReplicationEngineEntry:
		s.resource = replicationEngine
	default:
		s.modelled, s.access = false, untouched
	}
	return s
}

// fits reports whether an update may share the batch. Any fits an empty one.
func (b *batch) fits(s step) bool {
	if len(b.forecasts) > 0 && b.forecasts[0].fails != s.fails {
		return false
	}
	for _, change := range s.changes.Entries {
		if b.entries[change.ID] {
			return false
		}
	}
	earlier := b.resources[s.resource]
	return s.access == untouched || earlier == untouched || earlier == s.access && s.access != altered
}

func (b *batch) add(s step) {
	if b.entries == nil {
		b.entries, b.resources = map[control.EntryID]bool{}, map[resource]access{}
	}
	b.forecasts = append(b.forecasts, s.forecast)
	for _, change := range s.changes.Entries {
		b.entries[change.ID] = true
	}
	if s.access != untouched {
		b.resources[s.resource] = s.access
	}
}

func (b *batch) reset() { *b = batch{} }
