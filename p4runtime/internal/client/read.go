package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
)

// Read returns what the switch holds, in the terms of prog. It fails if the switch no
// longer has this pipeline.
func (p *Pipeline) Read(ctx context.Context, prog *ir.Program) (*server.Server, error) {
	schema, err := p4info.New(prog, p.config.GetP4Info())
	if err != nil {
		return nil, p.sw.named(err)
	}
	return p.ReadWith(ctx, prog, schema)
}

// ReadWith is Read for a caller that has tied the pipeline's P4Info to prog.
func (p *Pipeline) ReadWith(ctx context.Context, prog *ir.Program, schema *p4info.Schema) (*server.Server, error) {
	seen, err := p.Look(ctx, schema)
	if err != nil {
		return nil, err
	}
	snapshot := server.New(prog)
	if err := snapshot.Observe(schema, seen); err != nil {
		return nil, p.sw.named(err)
	}
	return snapshot, p.sw.named(p.observeUnlisted(snapshot.Switch, schema, seen.Listed))
}

// Look returns the entities that the switch has.
func (p *Pipeline) Look(ctx context.Context, schema *p4info.Schema) (seen server.Observation, err error) {
	err = p.sw.talk(p.conn, func(c connection) error {
		r := &reader{connection: c, schema: schema}
		entities, readErr := r.snapshot(ctx)
		after, err := c.pipeline(ctx)
		switch {
		case err == nil && !proto.Equal(p.config, after):
			return errors.New("its pipeline changed while it was read")
		case readErr != nil:
			return readErr
		case err != nil:
			return err
		}
		seen, err = r.observation(entities)
		return err
	})
	return seen, err
}

// Replication returns the multicast groups and clone sessions that the switch has.
func (p *Pipeline) Replication(ctx context.Context) (entities []*p4v1.Entity, err error) {
	err = p.sw.talk(p.conn, func(c connection) (err error) {
		entities, err = (&reader{connection: c}).ask(ctx, replicationQuestions()...)
		return err
	})
	return entities, err
}

type reader struct {
	connection
	schema *p4info.Schema
	// unlisted are the tables that have a list of entries that is not const. The server
	// fails on those, as on any entry that it has not written itself. So are those whose
	// list has a hidden action, to read which crashes the switch, or a key of the type error.
	unlisted []*p4info.Table
}

// snapshot reads everything in one request.
func (r *reader) snapshot(ctx context.Context) ([]*p4v1.Entity, error) {
	for _, t := range r.schema.InOrder() {
		if r.schema.Hides(t.Default) && !t.ConstDefault {
			return nil, fmt.Errorf("the default action of %s cannot be read: BMv2 crashes if it is still %s, which the P4Info leaves out as @hidden",
				t.Name, t.Default.Action.Name)
		}
		if slices.ContainsFunc(t.Entries, func(e ir.Entry) bool { return r.schema.Hides(e.Members[0]) || t.HasErrorKey() }) {
			r.unlisted = append(r.unlisted, t)
			continue
		}
		if t.Info.GetIsConstTable() || !t.Info.GetHasInitialEntries() && !control.Frozen(t.Table) {
			continue
		}
		// The answer tells whether the list is still there, since it can only be cleared whole.
		_, err := r.ask(ctx, entriesOf(t))
		if status.Code(err) == codes.Internal {
			r.unlisted = append(r.unlisted, t)
		} else if err != nil {
			return nil, err
		}
	}
	entities, err := r.withProfiles(ctx)
	if status.Code(err) == codes.Internal {
		err = r.explain(ctx, err)
	}
	return entities, err
}

// withProfiles reads everything. The server refuses to list the members of a profile that holds
// one-shot entries, and which therefore has none. All other profiles are read, even if no entry
// refers to them: a later update can, and must be judged by the members that are there.
func (r *reader) withProfiles(ctx context.Context) ([]*p4v1.Entity, error) {
	profiles := slices.Sorted(maps.Keys(r.schema.Profiles))
	entities, err := r.ask(ctx, r.questions(profiles)...)
	if len(profiles) == 0 || !refusesToList(err) {
		return entities, err
	}
	var listed []uint32
	for _, id := range profiles {
		if _, err := r.ask(ctx, membersOf(id)); err == nil {
			listed = append(listed, id)
		} else if !refusesToList(err) {
			return nil, err
		}
	}
	return r.ask(ctx, r.questions(listed)...)
}

func refusesToList(err error) bool {
	return status.Code(err) == codes.InvalidArgument || status.Code(err) == codes.Unimplemented
}

func membersOf(profile uint32) *p4v1.Entity {
	return &p4v1.Entity{Entity: &p4v1.Entity_ActionProfileMember{ActionProfileMember: &p4v1.ActionProfileMember{ActionProfileId: profile}}}
}

// explain says why the server may be out of step with a table that has a masked key.
func (r *reader) explain(ctx context.Context, failure error) error {
	for _, t := range r.schema.InOrder() {
		masked := slices.IndexFunc(t.Keys, func(key ir.Key) bool { return key.Mask.Width() > 0 })
		if masked < 0 || slices.Contains(r.unlisted, t) {
			continue
		}
		if _, err := r.ask(ctx, entriesOf(t)); status.Code(err) == codes.Internal {
			key := t.Keys[masked]
			return fmt.Errorf("%s; table %s cannot be read once an entry is written with bits outside the mask %v of its key %s, "+
				"since the switch clears them and the server does not; delete that entry, or any that simple_switch_CLI added",
				describe(status.Convert(err)), t.Name, key.Mask, key.Name)
		}
	}
	return failure
}

func (r *reader) ask(ctx context.Context, questions ...*p4v1.Entity) ([]*p4v1.Entity, error) {
	stream, err := r.client.Read(ctx, &p4v1.ReadRequest{DeviceId: r.DeviceID, Entities: questions})
	var entities []*p4v1.Entity
	for err == nil {
		var reply *p4v1.ReadResponse
		reply, err = stream.Recv()
		entities = append(entities, reply.GetEntities()...)
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	return entities, nil
}

func entriesOf(t *p4info.Table) *p4v1.Entity {
	return &p4v1.Entity{Entity: &p4v1.Entity_TableEntry{TableEntry: &p4v1.TableEntry{TableId: t.Info.GetPreamble().GetId()}}}
}

func (r *reader) questions(profiles []uint32) []*p4v1.Entity {
	var all []*p4v1.Entity
	for _, t := range r.schema.InOrder() {
		if !slices.Contains(r.unlisted, t) {
			all = append(all, entriesOf(t))
		}
		if !r.schema.Hides(t.Default) {
			fallback := entriesOf(t)
			fallback.GetTableEntry().IsDefaultAction = true
			all = append(all, fallback)
		}
	}
	for _, id := range profiles {
		all = append(all, membersOf(id),
			&p4v1.Entity{Entity: &p4v1.Entity_ActionProfileGroup{ActionProfileGroup: &p4v1.ActionProfileGroup{ActionProfileId: id}}})
	}
	return append(all, replicationQuestions()...)
}

func replicationQuestions() []*p4v1.Entity {
	var all []*p4v1.Entity
	for _, engine := range []*p4v1.PacketReplicationEngineEntry{
		{Type: &p4v1.PacketReplicationEngineEntry_MulticastGroupEntry{MulticastGroupEntry: &p4v1.MulticastGroupEntry{}}},
		{Type: &p4v1.PacketReplicationEngineEntry_CloneSessionEntry{CloneSessionEntry: &p4v1.CloneSessionEntry{}}},
	} {
		all = append(all, &p4v1.Entity{Entity: &p4v1.Entity_PacketReplicationEngineEntry{PacketReplicationEngineEntry: engine}})
	}
	return all
}

func (r *reader) observation(entities []*p4v1.Entity) (server.Observation, error) {
	answered := map[uint32]bool{}
	for _, e := range entities {
		if entry := e.GetTableEntry(); entry.GetIsDefaultAction() {
			answered[entry.GetTableId()] = true
		}
	}
	seen := server.Observation{Source: r.Address, Entities: entities, Pos: func(int) source.Pos { return source.Pos{} }}
	for _, t := range r.schema.InOrder() {
		if !answered[t.Info.GetPreamble().GetId()] && !t.ConstDefault && t.Profile == nil {
			return seen, fmt.Errorf("its answer lacks the default action of %s", t.Name)
		}
		if !slices.Contains(r.unlisted, t) {
			seen.Listed = append(seen.Listed, t.Table)
		}
	}
	return seen, nil
}
