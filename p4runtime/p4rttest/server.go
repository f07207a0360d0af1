// Package p4rttest is a P4Runtime server on loopback, for tests. It answers as a recording
// of simple_switch_grpc shows the real one does, and fails the test on any call that is
// not a read. It is not a stable API.
package p4rttest

import (
	"context"
	"net"
	"os"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"
)

// State is what a switch holds, and how it misbehaves.
type State struct {
	Config   *p4v1.ForwardingPipelineConfig // nil: no pipeline
	Entities []*p4v1.Entity                 // default entries included
	DeviceID uint64
	// OutOfSync are the IDs of the tables that have entries which the server did not write.
	OutOfSync []uint32
	// OnRead, if set, runs once a read's answer is known and before it is sent. If it gives
	// an error, half of the answer is sent and then that error, as the real server does.
	OnRead func(context.Context) error
}

// Recorded returns the state of the switch in a recording.
func Recorded(t testing.TB, recording string) State {
	t.Helper()
	data, err := os.ReadFile(recording)
	if err != nil {
		t.Fatal(err)
	}
	var state State
	for section := range strings.SplitSeq(string(data), "\n-- ") {
		kind, body, _ := strings.Cut(section, " --")
		pipeline, read := &p4v1.GetForwardingPipelineConfigResponse{}, &p4v1.ReadResponse{}
		if m := map[string]proto.Message{"GetForwardingPipelineConfigResponse": pipeline, "ReadResponse": read}[kind]; m != nil {
			if err := prototext.Unmarshal([]byte(body), m); err != nil {
				t.Fatal(err)
			}
		}
		if pipeline.Config != nil {
			state.Config = pipeline.Config
		}
		for _, e := range read.Entities {
			if !slices.ContainsFunc(state.Entities, func(old *p4v1.Entity) bool { return proto.Equal(old, e) }) {
				state.Entities = append(state.Entities, e)
			}
		}
	}
	return state
}

// Server is a running switch.
type Server struct {
	p4v1.UnimplementedP4RuntimeServer
	Address string

	t        testing.TB
	options  []grpc.ServerOption
	server   *grpc.Server
	listener net.Listener
	mu       sync.Mutex
	state    State
}

// Start serves state until the test ends.
func Start(t testing.TB, state State, options ...grpc.ServerOption) *Server {
	s := &Server{Address: "127.0.0.1:0", t: t, options: options, state: state}
	s.Restart()
	t.Cleanup(s.Stop)
	return s
}

// Stop cuts every connection, and refuses new ones.
func (s *Server) Stop() {
	s.server.Stop()
	_ = s.listener.Close() // the server closes it only if it has begun to serve
}

// Restart serves again on the same address, after Stop.
func (s *Server) Restart() {
	listener, err := net.Listen("tcp", s.Address)
	if err != nil {
		s.t.Fatal(err)
	}
	readOnly := func(method string) {
		if name := path.Base(method); name != "Read" && name != "GetForwardingPipelineConfig" {
			s.t.Errorf("the client called %s, and may only read", name)
		}
	}
	s.Address, s.server = listener.Addr().String(), grpc.NewServer(append(slices.Clip(s.options),
		grpc.UnaryInterceptor(func(ctx context.Context, req any, info *grpc.UnaryServerInfo, next grpc.UnaryHandler) (any, error) {
			readOnly(info.FullMethod)
			return next(ctx, req)
		}),
		grpc.StreamInterceptor(func(srv any, stream grpc.ServerStream, info *grpc.StreamServerInfo, next grpc.StreamHandler) error {
			readOnly(info.FullMethod)
			return next(srv, stream)
		}))...)
	s.listener = listener
	p4v1.RegisterP4RuntimeServer(s.server, s)
	go s.server.Serve(listener) //nolint:errcheck // it ends with Stop
}

// Set changes what the switch holds.
func (s *Server) Set(state State) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.state = state
}

func (s *Server) device(id uint64) (State, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.state.Config == nil || id != s.state.DeviceID {
		return State{}, status.Error(codes.FailedPrecondition, "No forwarding pipeline config set for this device")
	}
	return s.state, nil
}

// GetForwardingPipelineConfig implements the service.
func (s *Server) GetForwardingPipelineConfig(_ context.Context, req *p4v1.GetForwardingPipelineConfigRequest) (*p4v1.GetForwardingPipelineConfigResponse, error) {
	state, err := s.device(req.GetDeviceId())
	return &p4v1.GetForwardingPipelineConfigResponse{Config: state.Config}, err
}

// Read implements the service. Like the real one, it answers in a single message.
func (s *Server) Read(req *p4v1.ReadRequest, stream p4v1.P4Runtime_ReadServer) error {
	state, err := s.device(req.GetDeviceId())
	if err != nil {
		return err
	}
	oneShot := oneShotProfiles(state)
	reply := &p4v1.ReadResponse{}
	for _, question := range req.GetEntities() {
		if question.GetValueSetEntry() != nil || question.GetRegisterEntry() != nil {
			err = status.Error(codes.Unimplemented, "these reads are not supported yet")
		} else if oneShot[profileOf(question)] {
			err = status.Error(codes.InvalidArgument, "Invalid attempt to mix action selector programming modes")
		} else if q := question.GetTableEntry(); !q.GetIsDefaultAction() && slices.Contains(state.OutOfSync, q.GetTableId()) {
			err = status.Error(codes.Internal, "Table state out-of-sync with target")
		}
		for _, e := range state.Entities {
			if err == nil && answers(e, question) {
				reply.Entities = append(reply.Entities, e)
			}
		}
	}
	if err == nil && state.OnRead != nil {
		if err = state.OnRead(stream.Context()); err != nil {
			reply.Entities = reply.Entities[:len(reply.Entities)/2]
		}
	}
	if sendErr := stream.Send(reply); sendErr != nil {
		return sendErr
	}
	return err
}

// oneShotProfiles returns the IDs of the profiles in which some entry has its own set of actions.
func oneShotProfiles(state State) map[uint32]bool {
	profiles := map[uint32]bool{}
	for _, e := range state.Entities {
		if e.GetTableEntry().GetAction().GetActionProfileActionSet() == nil {
			continue
		}
		for _, t := range state.Config.GetP4Info().GetTables() {
			if t.GetPreamble().GetId() == e.GetTableEntry().GetTableId() && t.GetImplementationId() != 0 {
				profiles[t.GetImplementationId()] = true
			}
		}
	}
	return profiles
}

// profileOf returns the ID of the profile of a member or a group, and 0 for any other entity.
func profileOf(e *p4v1.Entity) uint32 {
	return max(e.GetActionProfileMember().GetActionProfileId(), e.GetActionProfileGroup().GetActionProfileId())
}

func answers(e, question *p4v1.Entity) bool {
	if q, entry := question.GetTableEntry(), e.GetTableEntry(); q != nil {
		return entry != nil && entry.IsDefaultAction == q.IsDefaultAction && (q.TableId == 0 || q.TableId == entry.TableId)
	}
	if profile := profileOf(question); profile != 0 && profile != profileOf(e) {
		return false
	}
	asked, held := question.GetPacketReplicationEngineEntry(), e.GetPacketReplicationEngineEntry()
	return question.GetActionProfileMember() != nil && e.GetActionProfileMember() != nil ||
		question.GetActionProfileGroup() != nil && e.GetActionProfileGroup() != nil ||
		asked.GetMulticastGroupEntry() != nil && held.GetMulticastGroupEntry() != nil ||
		asked.GetCloneSessionEntry() != nil && held.GetCloneSessionEntry() != nil
}
