package p4runtime

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Switch is a P4Runtime server, and a device on it.
type Switch struct {
	Address  string // HOST:PORT
	DeviceID uint64
	TLS      *tls.Config // nil for plain text
}

// NewTLS returns the settings for a switch that speaks TLS. Without caFile the system's
// roots are trusted, and without certFile no client certificate is shown.
func NewTLS(caFile, certFile, keyFile, serverName string) (*tls.Config, error) {
	config := &tls.Config{ServerName: serverName, MinVersion: tls.VersionTLS12}
	if caFile != "" {
		pem, err := source.ReadText(caFile)
		if err != nil {
			return nil, err
		}
		if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM([]byte(pem)) {
			return nil, source.Errorf(source.Pos{File: caFile}, "there is no PEM certificate in this file")
		}
	}
	if certFile != "" || keyFile != "" {
		pair, err := tls.LoadX509KeyPair(certFile, keyFile)
		if err != nil {
			return nil, fmt.Errorf("the client certificate needs a certificate and its key: %w", err)
		}
		config.Certificates = []tls.Certificate{pair}
	}
	return config, nil
}

// Read returns what a switch that runs prog has installed. It only reads: it opens no
// stream, and so never competes with the controller. Its entries come from one request,
// which the server answers from one state. Any failure is an error, never a partial result.
func Read(ctx context.Context, prog *ir.Program, sw Switch) (*Config, error) {
	c, err := read(ctx, prog, sw)
	if s, ok := status.FromError(err); err != nil && ok {
		err = fmt.Errorf("%s (%s)%s", s.Message(), s.Code(), advice(s.Code(), sw))
	}
	if err != nil {
		return nil, fmt.Errorf("switch %s: %w", sw.Address, err)
	}
	return c, nil
}

func advice(code codes.Code, sw Switch) string {
	switch code {
	case codes.FailedPrecondition, codes.NotFound:
		return fmt.Sprintf("; is %d the right --device-id, and was the pipeline pushed over P4Runtime?", sw.DeviceID)
	case codes.Internal:
		return "; were entries added through simple_switch_CLI?"
	}
	return ""
}

func read(ctx context.Context, prog *ir.Program, sw Switch) (*Config, error) {
	creds := insecure.NewCredentials()
	if sw.TLS != nil {
		creds = credentials.NewTLS(sw.TLS)
	}
	// BMv2's server sends all entries in one message.
	conn, err := grpc.NewClient("passthrough:///"+sw.Address, grpc.WithTransportCredentials(creds), grpc.WithNoProxy(),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)))
	if err != nil {
		return nil, err
	}
	defer conn.Close() //nolint:errcheck // everything has been read by then
	r := &reader{client: p4v1.NewP4RuntimeClient(conn), device: sw.DeviceID}
	before, err := r.pipeline(ctx)
	if err != nil {
		return nil, err
	}
	if r.schema, err = NewSchema(prog, before.GetP4Info()); err != nil {
		return nil, err
	}
	entities, readErr := r.snapshot(ctx)
	after, err := r.pipeline(ctx)
	switch {
	case err == nil && !proto.Equal(before, after):
		return nil, errors.New("its pipeline changed while it was read")
	case readErr != nil:
		return nil, readErr
	case err != nil:
		return nil, err
	}
	return r.config(prog, entities, source.Pos{File: sw.Address})
}

type reader struct {
	client p4v1.P4RuntimeClient
	device uint64
	schema *Schema
}

func (r *reader) pipeline(ctx context.Context) (*p4v1.ForwardingPipelineConfig, error) {
	reply, err := r.client.GetForwardingPipelineConfig(ctx, &p4v1.GetForwardingPipelineConfigRequest{
		DeviceId: r.device, ResponseType: p4v1.GetForwardingPipelineConfigRequest_P4INFO_AND_COOKIE,
	})
	if err == nil && proto.Size(reply.GetConfig().GetP4Info()) == 0 {
		err = status.Error(codes.FailedPrecondition, "it has no pipeline")
	}
	return reply.GetConfig(), err
}

// snapshot reads everything in one request. The server refuses to list the members of a
// profile that holds one-shot entries, so then only those that entries refer to are asked for.
func (r *reader) snapshot(ctx context.Context) ([]*p4v1.Entity, error) {
	entities, err := r.read(ctx, slices.Sorted(maps.Keys(r.schema.profiles)))
	if code := status.Code(err); len(r.schema.profiles) == 0 || code != codes.InvalidArgument && code != codes.Unimplemented {
		return entities, err
	}
	if entities, err = r.read(ctx, nil); err != nil {
		return nil, err
	}
	var needed []uint32
	for id, profile := range r.schema.profiles {
		if slices.ContainsFunc(entities, func(e *p4v1.Entity) bool {
			t, action := r.schema.tables[e.GetTableEntry().GetTableId()], e.GetTableEntry().GetAction()
			return t != nil && t.Profile == profile && action.GetType() != nil && action.GetActionProfileActionSet() == nil
		}) {
			needed = append(needed, id)
		}
	}
	if slices.Sort(needed); len(needed) == 0 {
		return entities, nil
	}
	return r.read(ctx, needed)
}

func (r *reader) read(ctx context.Context, profiles []uint32) ([]*p4v1.Entity, error) {
	stream, err := r.client.Read(ctx, &p4v1.ReadRequest{DeviceId: r.device, Entities: r.questions(profiles)})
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

func (r *reader) questions(profiles []uint32) []*p4v1.Entity {
	var all []*p4v1.Entity
	for _, id := range slices.Sorted(maps.Keys(r.schema.tables)) {
		// The server cannot read a list of entries that is not const, and BMv2 cannot change one.
		if t := r.schema.tables[id]; len(t.Entries) == 0 || t.ConstEntries {
			all = append(all, &p4v1.Entity{Entity: &p4v1.Entity_TableEntry{TableEntry: &p4v1.TableEntry{TableId: id}}})
		}
		all = append(all, &p4v1.Entity{Entity: &p4v1.Entity_TableEntry{TableEntry: &p4v1.TableEntry{TableId: id, IsDefaultAction: true}}})
	}
	for _, id := range profiles {
		all = append(all,
			&p4v1.Entity{Entity: &p4v1.Entity_ActionProfileMember{ActionProfileMember: &p4v1.ActionProfileMember{ActionProfileId: id}}},
			&p4v1.Entity{Entity: &p4v1.Entity_ActionProfileGroup{ActionProfileGroup: &p4v1.ActionProfileGroup{ActionProfileId: id}}})
	}
	for _, engine := range []*p4v1.PacketReplicationEngineEntry{
		{Type: &p4v1.PacketReplicationEngineEntry_MulticastGroupEntry{MulticastGroupEntry: &p4v1.MulticastGroupEntry{}}},
		{Type: &p4v1.PacketReplicationEngineEntry_CloneSessionEntry{CloneSessionEntry: &p4v1.CloneSessionEntry{}}},
	} {
		all = append(all, &p4v1.Entity{Entity: &p4v1.Entity_PacketReplicationEngineEntry{PacketReplicationEngineEntry: engine}})
	}
	return all
}

func (r *reader) config(prog *ir.Program, entities []*p4v1.Entity, pos source.Pos) (*Config, error) {
	w := writer{Config: NewConfig(prog), schema: r.schema, kind: p4v1.Update_INSERT}
	answered := map[uint32]bool{}
	for _, e := range entities {
		if err := w.entity(e); err != nil {
			return nil, err
		}
		if entry := e.GetTableEntry(); entry.GetIsDefaultAction() {
			answered[entry.GetTableId()] = true
		}
	}
	for _, id := range slices.Sorted(maps.Keys(r.schema.tables)) {
		if t := r.schema.tables[id]; !answered[id] && !t.ConstDefault && t.Profile == nil {
			return nil, fmt.Errorf("its answer lacks the default action of %s", t.Name)
		}
	}
	w.noteUnread(pos)
	return w.Config, nil
}
