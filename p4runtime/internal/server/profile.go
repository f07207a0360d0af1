package server

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
	"github.com/p4ifc/p4ifc/p4runtime/internal/undo"
)

// BMv2 has no weights. For a member of weight w, the server puts w copies of it in the group.

// maxWeight bounds the copies that one group may ask for.
const maxWeight = 1 << 12

// profile is the records of an action profile. It has members and groups, or else sets.
type profile struct {
	members map[uint32]member
	groups  map[uint32]group
	copies  map[int]bool // the handles of all copies of members
	sets    map[int]bool // the handles of their groups
}

type member struct {
	call   control.Call
	copies []int // their handles; at least one
}

type group struct {
	handle  int
	maxSize int
	weights map[uint32]int // by member
}

func (p *profile) clone() *profile {
	return &profile{maps.Clone(p.members), maps.Clone(p.groups), maps.Clone(p.copies), maps.Clone(p.sets)}
}

func (s *Server) profile(p *ir.Profile) *profile {
	if s.profiles[p] == nil {
		s.profiles[p] = &profile{map[uint32]member{}, map[uint32]group{}, map[int]bool{}, map[int]bool{}}
	}
	return s.profiles[p]
}

func refuseMixing(p *ir.Profile) error {
	return control.Refusef("action profile %s cannot have both sets of actions, and members or groups", p.Name)
}

// manual returns a profile and its records, if it can have members and groups.
func (w writer) manual(id uint32) (*p4info.Profile, *profile, error) {
	p := w.schema.Profiles[id]
	if p == nil {
		return nil, nil, control.Refusef("no table has the action profile %d", id)
	}
	if len(w.profile(p.Profile).sets) > 0 {
		return nil, nil, refuseMixing(p.Profile)
	}
	return p, w.profile(p.Profile), nil
}

// indirect returns the member or group that an entry names.
func (w writer) indirect(p *p4info.Profile, action *p4v1.TableAction) (control.Target, error) {
	records := w.profile(p.Profile)
	if len(records.sets) > 0 {
		return control.Target{}, refuseMixing(p.Profile)
	}
	if named, isGroup := action.GetType().(*p4v1.TableAction_ActionProfileGroupId); isGroup {
		g, exists := records.groups[named.ActionProfileGroupId]
		if !exists {
			return control.Target{}, control.Refusef("the entry uses group %d, which %s does not have", named.ActionProfileGroupId, p.Name)
		}
		return control.Target{Kind: control.Group, Handle: g.handle}, nil
	}
	m, exists := records.members[action.GetActionProfileMemberId()]
	if !exists {
		return control.Target{}, control.Refusef("the entry uses member %d, which %s does not have", action.GetActionProfileMemberId(), p.Name)
	}
	return control.Target{Kind: control.Member, Handle: m.copies[0]}, nil
}

// memberCall decodes an action that a table of a profile lists.
func (w writer) memberCall(p *p4info.Profile, a *p4v1.Action) (control.Call, error) {
	for _, t := range w.schema.Tables {
		if t.Profile == p.Profile && t.Ref(a.GetActionId()) != nil && w.schema.Actions[a.GetActionId()] != nil {
			return w.call(a)
		}
	}
	return control.Call{}, control.Refusef("action profile %s has no action %d", p.Name, a.GetActionId())
}

func (w writer) member(m *p4v1.ActionProfileMember) error {
	p, records, err := w.manual(m.GetActionProfileId())
	if err != nil {
		return err
	}
	id := m.GetMemberId()
	old, exists := records.members[id]
	var call control.Call
	if w.kind != p4v1.Update_DELETE {
		if call, err = w.memberCall(p, m.GetAction()); err != nil {
			return err
		}
	}
	// A read lists each copy, and the CLI can have changed one alone.
	if err := w.checkExistence(exists && !w.observed, "member %d", id); err != nil {
		return err
	}
	if w.kind == p4v1.Update_INSERT {
		return w.addCopy(p.Profile, id, call)
	}
	for _, handle := range old.copies {
		if w.kind == p4v1.Update_DELETE {
			err = w.deleteCopy(p.Profile, handle)
		} else {
			err = w.Switch.ModifyMember(p.Profile, handle, call)
		}
		if err != nil {
			return fmt.Errorf("member %d: %w", id, err)
		}
	}
	if w.kind == p4v1.Update_DELETE {
		undo.Delete(w.Switch.Log, records.members, id)
	} else {
		undo.Put(w.Switch.Log, records.members, id, member{call, old.copies})
	}
	return nil
}

func (s *Server) addCopy(p *ir.Profile, id uint32, call control.Call) error {
	handle, err := s.Switch.CreateMember(p, call)
	if err != nil {
		return err
	}
	records := s.profile(p)
	if records.copies[handle] {
		return errStaleHandle
	}
	undo.Put(s.Switch.Log, records.copies, handle, true)
	undo.Put(s.Switch.Log, records.members, id, member{call, append(slices.Clip(records.members[id].copies), handle)})
	return nil
}

var errStaleHandle = errors.New("the CLI has deleted a member or group of the server's, which fails when it gets that handle again")

func (s *Server) deleteCopy(p *ir.Profile, handle int) error {
	err := s.Switch.DeleteMember(p, handle)
	if err == nil {
		undo.Delete(s.Switch.Log, s.profile(p).copies, handle)
	}
	return err
}

func (w writer) profileGroup(g *p4v1.ActionProfileGroup) error {
	p, records, err := w.manual(g.GetActionProfileId())
	if err != nil {
		return err
	}
	id, maxSize := g.GetGroupId(), int(g.GetMaxSize())
	old, exists := records.groups[id]
	if err := w.checkExistence(exists, "group %d", id); err != nil {
		return err
	}
	switch w.kind {
	case p4v1.Update_DELETE:
		if err := w.Switch.DeleteGroup(p.Profile, old.handle); err != nil {
			return fmt.Errorf("group %d: %w", id, err)
		}
		undo.Delete(w.Switch.Log, records.groups, id)
		return w.dropCopies(p.Profile, slices.Sorted(maps.Keys(old.weights)))
	case p4v1.Update_MODIFY:
		if maxSize != 0 && maxSize != old.maxSize {
			return control.Refusef("the max_size of group %d cannot be changed", id)
		}
	default:
		if maxSize < 0 || p.MaxGroupSize > 0 && maxSize > p.MaxGroupSize {
			return control.Refusef("the max_size of group %d is negative, or above the max_group_size of %s", id, p.Name)
		}
		// The group stays, empty, even if its members are refused.
		undo.Put(w.Switch.Log, records.groups, id, group{handle: w.Switch.CreateGroup(p.Profile), maxSize: maxSize})
	}
	weights, err := w.weights(p, records, g)
	if err != nil {
		return fmt.Errorf("group %d: %w", id, err)
	}
	watched := map[uint32]bool{}
	for _, m := range g.GetMembers() {
		watched[m.GetMemberId()] = hasWatchPort(m)
	}
	if w.observed && len(watched) > 1 && hasWatchPort(g.GetMembers()[0]) {
		w.Switch.Warnf("a read gives all members of a group the watch port of the last, so each member of group %d "+
			"is taken to have one; audit the writes to tell whether that is so", id)
	}
	return w.setMembers(p.Profile, id, weights, watched)
}

// watcher is a member of a group, or an action of a set.
type watcher interface {
	GetWatch() int32
	GetWatchPort() []byte
}

// hasWatchPort reports whether a member is passed over while some port is down. To the server,
// port 0 is none. A read gives every member of a group the watch port of the last one, so a
// group that has been read may seem to be watched in full when it is not, but never the reverse.
func hasWatchPort(m watcher) bool {
	return m.GetWatch() != 0 || slices.ContainsFunc(m.GetWatchPort(), func(b byte) bool { return b != 0 })
}

// weight returns a weight that the server takes. Others may leave it out of a read.
func (w writer) weight(given int32) (int, error) {
	if given <= 0 && !w.observed {
		return 0, control.Refusef("a member needs a weight above 0")
	}
	return max(1, int(given)), nil
}

func (w writer) checkTotal(total, limit int) error {
	if limit > 0 && total > limit && !w.observed {
		return control.Refusef("the weights add up to %d, and the group's size is %d", total, limit)
	}
	if total > maxWeight {
		return fmt.Errorf("the weights add up to %d, and p4ifc follows no more than %d", total, maxWeight)
	}
	return nil
}

func (w writer) weights(p *p4info.Profile, records *profile, g *p4v1.ActionProfileGroup) (map[uint32]int, error) {
	weights, total := map[uint32]int{}, 0
	for _, m := range g.GetMembers() {
		id := m.GetMemberId()
		weight, err := w.weight(m.GetWeight())
		if _, exists := records.members[id]; !exists {
			err = control.Refusef("member %d does not exist", id)
		} else if weights[id] > 0 {
			err = control.Refusef("member %d is listed twice; give it a weight", id)
		}
		if err != nil {
			return nil, err
		}
		weights[id] = weight
		total += weight
	}
	return weights, w.checkTotal(total, cmp.Or(records.groups[g.GetGroupId()].maxSize, p.MaxGroupSize))
}

// setMembers gives a group its new members, one by one in the order of their IDs.
func (w writer) setMembers(p *ir.Profile, id uint32, weights map[uint32]int, watched map[uint32]bool) error {
	records := w.profile(p)
	g := records.groups[id]
	touched := slices.AppendSeq(slices.Collect(maps.Keys(g.weights)), maps.Keys(weights))
	slices.Sort(touched)
	touched = slices.Compact(touched)
	for _, member := range touched {
		if err := w.reweigh(p, g.handle, member, g.weights[member], weights[member]); err != nil {
			// Only the CLI can have brought this about, and the group is now half changed.
			return fmt.Errorf("group %d is not as the server left it: %s", id, err.Error())
		}
		for _, handle := range records.members[member].copies[:weights[member]] {
			w.Switch.Watch(p, handle, g.handle, watched[member])
		}
	}
	g.weights = weights
	undo.Put(w.Switch.Log, records.groups, id, g)
	if w.observed {
		return nil
	}
	return w.dropCopies(p, touched)
}

func (w writer) reweigh(p *ir.Profile, group int, id uint32, from, to int) error {
	members := w.profile(p).members
	for len(members[id].copies) < to {
		if err := w.addCopy(p, id, members[id].call); err != nil {
			return err
		}
	}
	for i := to; i < from; i++ {
		if err := w.Switch.Leave(p, members[id].copies[i], group); err != nil {
			return err
		}
	}
	for i := from; i < to; i++ {
		if err := w.Switch.Join(p, members[id].copies[i], group); err != nil {
			return err
		}
	}
	return nil
}

// dropCopies deletes the copies of some members that no group needs any more.
func (w writer) dropCopies(p *ir.Profile, ids []uint32) error {
	records := w.profile(p)
	for _, id := range ids {
		m, needed := records.members[id], 1
		if len(m.copies) == 1 {
			continue
		}
		for _, g := range records.groups {
			needed = max(needed, g.weights[id])
		}
		for _, handle := range m.copies[needed:] {
			if err := w.deleteCopy(p, handle); err != nil {
				return fmt.Errorf("member %d is not as the server left it: %s", id, err.Error())
			}
		}
		undo.Put(w.Switch.Log, records.members, id, member{m.call, m.copies[:needed]})
	}
	return nil
}
