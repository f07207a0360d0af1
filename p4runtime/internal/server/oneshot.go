package server

import (
	"slices"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
	"github.com/p4ifc/p4ifc/p4runtime/internal/undo"
)

// oneShot is the group that the server has made for the set of actions of one entry.
type oneShot struct {
	group   int
	members []int
}

// setMember is one unit of the weight of an action in a set.
type setMember struct {
	call    control.Call
	watched bool
}

// createSet makes a group, with members of its own, for a set of actions.
func (w writer) createSet(p *p4info.Profile, actions *p4v1.ActionProfileActionSet) (*oneShot, error) {
	records := w.profile(p.Profile)
	if len(records.members)+len(records.groups) > 0 {
		return nil, refuseMixing(p.Profile)
	}
	members, err := w.membersOfSet(p, actions.GetActionProfileActions())
	if err != nil {
		return nil, err
	}
	set := &oneShot{group: w.Switch.CreateGroup(p.Profile)}
	if records.sets[set.group] {
		return nil, errStaleHandle
	}
	for _, member := range members {
		handle, err := w.Switch.CreateMember(p.Profile, member.call)
		if err == nil {
			err = w.Switch.Join(p.Profile, handle, set.group)
		}
		if err != nil {
			return nil, err
		}
		w.Switch.Watch(p.Profile, handle, set.group, member.watched)
		set.members = append(set.members, handle)
	}
	undo.Put(w.Switch.Log, records.sets, set.group, true)
	return set, nil
}

func (w writer) membersOfSet(p *p4info.Profile, actions []*p4v1.ActionProfileAction) ([]setMember, error) {
	if len(actions) == 0 && !w.observed {
		return nil, control.Refusef("the server refuses an empty set of actions")
	}
	var members []setMember
	for _, action := range actions {
		call, err := w.memberCall(p, action.GetAction())
		if err != nil {
			return nil, err
		}
		weight, err := w.weight(action.GetWeight())
		if err == nil {
			err = w.checkTotal(len(members)+weight, p.MaxGroupSize)
		}
		if err != nil {
			return nil, err
		}
		members = append(members, slices.Repeat([]setMember{{call, hasWatchPort(action)}}, weight)...)
	}
	return members, nil
}

// deleteSet deletes the group of a set. That fails for good if the switch has refused an
// entry for it, and so counts it as used.
func (w writer) deleteSet(p *ir.Profile, set *oneShot) error {
	if err := w.Switch.DeleteGroup(p, set.group); err != nil {
		return err
	}
	for _, handle := range set.members {
		if err := w.Switch.DeleteMember(p, handle); err != nil {
			return err
		}
	}
	undo.Delete(w.Switch.Log, w.profile(p).sets, set.group)
	return nil
}
