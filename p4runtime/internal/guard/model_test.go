package guard_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/protoadapt"

	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/audit"
	"github.com/p4ifc/p4ifc/p4runtime/internal/edgetest"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
)

// modelSwitch serves the model of the server over gRPC. In place of packets, it audits itself in
// full after every update.
type modelSwitch struct {
	p4v1.UnimplementedP4RuntimeServer
	router edgetest.Router
	// beforeWrite, if set, runs before each Write, which its error refuses as a whole.
	beforeWrite atomic.Pointer[func(context.Context, *p4v1.WriteRequest) error]

	mu         sync.Mutex
	config     *p4v1.ForwardingPipelineConfig
	model      *server.Server
	records    map[string]*p4v1.Entity // what a read shows, by recordName
	violations []audit.Violation       // of all instants
}

func newModelSwitch(router edgetest.Router) *modelSwitch {
	return &modelSwitch{router: router, model: server.New(router.Program)}
}

var errNoPipeline = status.Error(codes.FailedPrecondition, "No forwarding pipeline config set for this device")

// recordName returns an entity's kind, and what tells it from others of that kind.
func recordName(e *p4v1.Entity) string {
	switch replication := e.GetPacketReplicationEngineEntry(); {
	case e.GetTableEntry() != nil:
		entry := e.GetTableEntry()
		return fmt.Sprint("table ", entry.GetTableId(), " ", entry.GetIsDefaultAction(), ":", entry.GetMatch(), entry.GetPriority())
	case e.GetActionProfileMember() != nil:
		return fmt.Sprint("member:", e.GetActionProfileMember().GetMemberId())
	case e.GetActionProfileGroup() != nil:
		return fmt.Sprint("profile group:", e.GetActionProfileGroup().GetGroupId())
	case replication.GetCloneSessionEntry() != nil:
		return fmt.Sprint("session:", replication.GetCloneSessionEntry().GetSessionId())
	default:
		return fmt.Sprint("multicast:", replication.GetMulticastGroupEntry().GetMulticastGroupId())
	}
}

func recordKind(e *p4v1.Entity) string {
	kind, _, _ := strings.Cut(recordName(e), ":")
	return kind
}

func (m *modelSwitch) SetForwardingPipelineConfig(_ context.Context, req *p4v1.SetForwardingPipelineConfigRequest) (*p4v1.SetForwardingPipelineConfigResponse, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if req.GetConfig().GetCookie().GetCookie() == failingCookie {
		return nil, status.Error(codes.Unknown, "Error in first phase of device update")
	}
	if mode := req.GetAction(); mode != verify && mode != commit {
		old := m.records
		m.config, m.records = req.GetConfig(), map[string]*p4v1.Entity{}
		m.model.Push()
		for _, name := range slices.Sorted(maps.Keys(old)) { // members, groups and then entries
			if e := old[name]; mode == reconcile && e.GetPacketReplicationEngineEntry() == nil {
				_ = m.apply(edgetest.Insert(e)) // a default action is refused, and so is reset
			}
		}
	}
	return &p4v1.SetForwardingPipelineConfigResponse{}, nil
}

// failingCookie marks a pipeline that the switch fails to load.
const failingCookie = 13

func (m *modelSwitch) GetForwardingPipelineConfig(context.Context, *p4v1.GetForwardingPipelineConfigRequest) (*p4v1.GetForwardingPipelineConfigResponse, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.config == nil {
		return nil, errNoPipeline
	}
	return &p4v1.GetForwardingPipelineConfigResponse{Config: m.config}, nil
}

func (m *modelSwitch) Write(ctx context.Context, req *p4v1.WriteRequest) (*p4v1.WriteResponse, error) {
	if hook := m.beforeWrite.Load(); hook != nil {
		if err := (*hook)(ctx, req); err != nil {
			return nil, err
		}
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.config == nil {
		return nil, errNoPipeline
	}
	var each []*p4v1.Error
	for _, u := range req.GetUpdates() {
		result := &p4v1.Error{}
		if err := m.apply(u); err != nil {
			result = &p4v1.Error{CanonicalCode: int32(codes.InvalidArgument), Message: err.Error(), Space: "model"}
		}
		found, err := audit.Audit(context.WithoutCancel(ctx), m.router.Program, m.router.Policy, m.model.Switch.Installed())
		if err != nil {
			return nil, err
		}
		each, m.violations = append(each, result), append(m.violations, found...)
	}
	return &p4v1.WriteResponse{}, errorOfEach(each)
}

// errorOfEach returns the answer to a Write, from those to its updates.
func errorOfEach(each []*p4v1.Error) error {
	if !slices.ContainsFunc(each, func(e *p4v1.Error) bool { return e.GetCanonicalCode() != 0 }) {
		return nil
	}
	var details []protoadapt.MessageV1
	for _, e := range each {
		details = append(details, e)
	}
	s, err := status.New(codes.Unknown, "").WithDetails(details...)
	return cmp.Or(err, s.Err())
}

func (m *modelSwitch) apply(u *p4v1.Update) error {
	name := recordName(u.GetEntity())
	err := m.model.Update(m.router.Schema, source.Pos{}, u)
	switch group := u.GetEntity().GetActionProfileGroup(); {
	case err == nil && u.GetType() == p4v1.Update_DELETE:
		delete(m.records, name)
	case err == nil:
		m.records[name] = u.GetEntity()
	case group != nil && u.GetType() == p4v1.Update_INSERT && m.records[name] == nil:
		m.records[name] = edgetest.Group(group.GetGroupId()) // it stays, empty, though its members are refused
	}
	return err
}

func (m *modelSwitch) Read(req *p4v1.ReadRequest, stream p4v1.P4Runtime_ReadServer) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.config == nil {
		return errNoPipeline
	}
	reply := &p4v1.ReadResponse{}
	for _, question := range req.GetEntities() {
		before := len(reply.Entities)
		for _, e := range m.records {
			if recordKind(e) == recordKind(question) {
				reply.Entities = append(reply.Entities, e)
			}
		}
		if entry := question.GetTableEntry(); entry.GetIsDefaultAction() && len(reply.Entities) == before {
			reply.Entities = append(reply.Entities, question) // without an action, it is the program's
		} else if t := m.router.Schema.Tables[entry.GetTableId()]; t != nil && t.ConstEntries && !entry.GetIsDefaultAction() {
			reply.Entities = append(reply.Entities, m.router.ConstEntries...)
		}
	}
	return stream.Send(reply)
}

// StreamChannel sends each packet-out back as a packet-in, and ends with an error that has details.
func (m *modelSwitch) StreamChannel(stream p4v1.P4Runtime_StreamChannelServer) error {
	md, _ := metadata.FromIncomingContext(stream.Context())
	_, hasDeadline := stream.Context().Deadline()
	stream.SetTrailer(metadata.Pairs("had-deadline", fmt.Sprint(hasDeadline)))
	err := stream.SendHeader(metadata.MD{"user": md.Get("user")})
	for err == nil {
		var request *p4v1.StreamMessageRequest
		if request, err = stream.Recv(); err == nil {
			packet := &p4v1.StreamMessageResponse_Packet{Packet: &p4v1.PacketIn{Payload: request.GetPacket().GetPayload()}}
			err = stream.Send(&p4v1.StreamMessageResponse{Update: packet})
		}
	}
	if errors.Is(err, io.EOF) {
		return errorOfEach([]*p4v1.Error{{CanonicalCode: 1, Message: "the end"}})
	}
	return err
}

// holds reports whether a read shows an entity.
func (m *modelSwitch) holds(e *p4v1.Entity) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return proto.Equal(m.records[recordName(e)], e)
}

func (m *modelSwitch) violationsSoFar() []audit.Violation {
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.violations)
}
