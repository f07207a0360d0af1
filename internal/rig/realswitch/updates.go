package realswitch

import (
	"context"
	"errors"
	"fmt"
	"os"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/encoding/prototext"
)

// Updates is a P4Info and a WriteRequest, in the text format.
type Updates struct{ P4Info, Write string }

// grpcAddress is where simple_switch_grpc serves P4Runtime, inside the test's network namespace.
const grpcAddress = "127.0.0.1:9559"

// install gives simple_switch_grpc its program and some updates.
func (p *process) install(updates Updates) (err error) {
	config, request := &p4v1.ForwardingPipelineConfig{P4Info: &configv1.P4Info{}}, &p4v1.WriteRequest{}
	if config.P4DeviceConfig, err = os.ReadFile(p.Program); err != nil {
		return err
	}
	err = errors.Join(prototext.Unmarshal([]byte(updates.P4Info), config.P4Info), prototext.Unmarshal([]byte(updates.Write), request))
	if err != nil {
		return fmt.Errorf("%w the updates: %w", errRefused, err)
	}
	conn, err := grpc.NewClient(grpcAddress, grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, conn.Close()) }()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	client := p4v1.NewP4RuntimeClient(conn)
	request.ElectionId = &p4v1.Uint128{Low: 1}
	if err := becomePrimary(ctx, client, request.ElectionId); err != nil {
		return err
	}
	push := &p4v1.SetForwardingPipelineConfigRequest{
		ElectionId: request.ElectionId, Action: p4v1.SetForwardingPipelineConfigRequest_VERIFY_AND_COMMIT, Config: config,
	}
	if _, err := client.SetForwardingPipelineConfig(ctx, push); err != nil {
		return fmt.Errorf("%w the P4Info: %w", errRefused, err)
	}
	if _, err := client.Write(ctx, request); err != nil {
		return fmt.Errorf("%w the updates: %w", errRefused, err)
	}
	return nil
}

// becomePrimary makes the client the switch's primary controller until ctx ends.
func becomePrimary(ctx context.Context, client p4v1.P4RuntimeClient, election *p4v1.Uint128) error {
	stream, err := client.StreamChannel(ctx, grpc.WaitForReady(true))
	if err != nil {
		return err
	}
	arbitration := &p4v1.StreamMessageRequest_Arbitration{Arbitration: &p4v1.MasterArbitrationUpdate{ElectionId: election}}
	if err := stream.Send(&p4v1.StreamMessageRequest{Update: arbitration}); err != nil {
		return err
	}
	_, err = stream.Recv()
	return err
}
