package client

import (
	"bytes"
	"context"
	"strings"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"github.com/tidwall/gjson"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
)

// Pipeline is the program that a switch was given.
type Pipeline struct {
	Compiled []byte // the JSON that BMv2 has loaded, or nil if the server gives none

	sw     Switch
	conn   *grpc.ClientConn // nil for a new one each time
	config *p4v1.ForwardingPipelineConfig
}

// Info returns the pipeline's P4Info.
func (p *Pipeline) Info() *configv1.P4Info { return p.config.GetP4Info() }

// Equal reports whether two pipelines have the same program, P4Info and cookie.
func (p *Pipeline) Equal(other *Pipeline) bool { return proto.Equal(p.config, other.config) }

// Fetch asks a switch for its program.
func Fetch(ctx context.Context, sw Switch) (*Pipeline, error) { return FetchOver(ctx, sw, nil) }

// FetchOver is Fetch on a connection from Dial, which the pipeline's reads then use too.
func FetchOver(ctx context.Context, sw Switch, conn *grpc.ClientConn) (*Pipeline, error) {
	p := &Pipeline{sw: sw, conn: conn}
	err := sw.unlessThrift(ctx, func(ctx context.Context) error {
		return sw.talk(conn, func(c connection) (err error) {
			p.config, err = c.pipeline(ctx)
			return err
		})
	})
	p.Compiled = CompiledOf(p.config)
	return p, err
}

// CompiledOf returns the JSON for BMv2 that a pipeline has, or nil.
func CompiledOf(config *p4v1.ForwardingPipelineConfig) []byte {
	if data := unwrap(config.GetP4DeviceConfig()); bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		return data
	}
	return nil
}

func (c connection) pipeline(ctx context.Context) (*p4v1.ForwardingPipelineConfig, error) {
	request := &p4v1.GetForwardingPipelineConfigRequest{DeviceId: c.DeviceID, ResponseType: p4v1.GetForwardingPipelineConfigRequest_ALL}
	reply, err := c.client.GetForwardingPipelineConfig(ctx, request)
	for try := 1; try < maxFetches && mayHaveCollided(reply, err); try++ {
		reply, err = c.client.GetForwardingPipelineConfig(ctx, request)
	}
	// A server may keep its device config to itself.
	if code := status.Code(err); code == codes.Unimplemented || code == codes.InvalidArgument || code == codes.PermissionDenied {
		request.ResponseType = p4v1.GetForwardingPipelineConfigRequest_P4INFO_AND_COOKIE
		reply, err = c.client.GetForwardingPipelineConfig(ctx, request)
	}
	if err == nil && proto.Size(reply.GetConfig().GetP4Info()) == 0 {
		err = status.Error(codes.FailedPrecondition, "it has no pipeline")
	}
	if err == nil {
		err = CheckUnambiguous(reply.GetConfig())
	}
	return reply.GetConfig(), err
}

// maxFetches bounds the tries to get a pipeline that others are getting too.
const maxFetches = 5

// mayHaveCollided reports whether an answer looks as if another client asked for the pipeline at the same
// time. BMv2's server reads the device config for both from one open file, and so fails or garbles it.
func mayHaveCollided(reply *p4v1.GetForwardingPipelineConfigResponse, err error) bool {
	if compiled := CompiledOf(reply.GetConfig()); compiled != nil {
		return !gjson.ValidBytes(compiled)
	}
	return status.Code(err) == codes.Internal && strings.Contains(status.Convert(err).Message(), "reading saved config")
}

// deviceData is the field of a p4.tmp.P4DeviceConfig that holds the JSON.
const deviceData = 3

// unwrap returns what the server hands the switch. Like the server, it takes a device
// config for a p4.tmp.P4DeviceConfig, which is what the tutorials push, if it parses as one.
func unwrap(config []byte) []byte {
	var data []byte
	for rest := config; len(rest) > 0; {
		number, kind, size := protowire.ConsumeField(rest)
		if size < 0 {
			return config
		}
		if number == deviceData && kind == protowire.BytesType {
			_, _, tag := protowire.ConsumeTag(rest)
			data, _ = protowire.ConsumeBytes(rest[tag:])
		}
		rest = rest[size:]
	}
	return data
}
