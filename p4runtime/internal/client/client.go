// Package client reads a switch over P4Runtime. It opens no stream and writes nothing.
package client

import (
	"crypto/tls"
	"fmt"
	"math"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"
)

// Switch is a P4Runtime server, and a device on it.
type Switch struct {
	Address  string
	DeviceID uint64
	TLS      *tls.Config
}

// connection is a switch that is being talked to.
type connection struct {
	Switch
	client p4v1.P4RuntimeClient
}

// Dial returns a connection to a switch, which is made when it is first used.
func (sw Switch) Dial(options ...grpc.DialOption) (*grpc.ClientConn, error) {
	creds := insecure.NewCredentials()
	if sw.TLS != nil {
		creds = credentials.NewTLS(sw.TLS)
	}
	// BMv2's server sends all entries in one message.
	return grpc.NewClient("passthrough:///"+sw.Address, append(options, grpc.WithTransportCredentials(creds), grpc.WithNoProxy(),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)))...)
}

// talk runs use on conn, or if that is nil on a connection of its own, and names the switch in any error.
func (sw Switch) talk(conn *grpc.ClientConn, use func(connection) error) error {
	if conn == nil {
		var err error
		if conn, err = sw.Dial(); err != nil {
			return sw.named(err)
		}
		defer conn.Close() //nolint:errcheck // everything has been read by then
	}
	return sw.named(use(connection{sw, p4v1.NewP4RuntimeClient(conn)}))
}

// named says which switch an error is about, unless it is nil.
func (sw Switch) named(err error) error {
	if err == nil {
		return nil
	}
	if s, ok := status.FromError(err); ok {
		return &Failure{s, fmt.Sprintf("switch %s: %s%s", sw.Address, describe(s), sw.advice(s.Code()))}
	}
	return fmt.Errorf("switch %s: %w", sw.Address, err)
}

// Failure is the error for a call that the server, or the way to it, has failed.
type Failure struct {
	Status *status.Status
	text   string
}

func (f *Failure) Error() string { return f.text }

func describe(s *status.Status) string { return fmt.Sprintf("%s (%s)", s.Message(), s.Code()) }

func (sw Switch) advice(code codes.Code) string {
	switch code {
	case codes.FailedPrecondition, codes.NotFound:
		return fmt.Sprintf("; is %d the right --device-id (in a network, the ID of HOST:PORT/ID), and was the pipeline pushed over P4Runtime?", sw.DeviceID)
	case codes.Internal:
		return "; were entries added through simple_switch_CLI?"
	}
	return ""
}
