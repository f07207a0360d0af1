package p4runtime

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/client"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
)

// Switch is a P4Runtime server, and a device on it.
type Switch struct {
	Address  string // HOST:PORT
	DeviceID uint64
	TLS      *tls.Config // nil for plain text
}

// ErrThrift is wrapped in the error for an address that speaks Thrift, and not P4Runtime.
var ErrThrift = client.ErrThrift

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
	pipeline, err := ReadPipeline(ctx, sw)
	if err != nil {
		return nil, err
	}
	return pipeline.Read(ctx, prog)
}

// Pipeline is the program that a switch was given.
type Pipeline struct{ pipeline *client.Pipeline }

// ReadPipeline asks a switch for its program.
func ReadPipeline(ctx context.Context, sw Switch) (*Pipeline, error) {
	pipeline, err := client.Fetch(ctx, client.Switch(sw))
	if err != nil {
		return nil, err
	}
	return &Pipeline{pipeline}, nil
}

// Compiled returns the JSON that BMv2 has loaded, or nil if the server gives none.
func (p *Pipeline) Compiled() []byte { return p.pipeline.Compiled }

// Read is the function [Read], and fails if the switch no longer has this pipeline.
func (p *Pipeline) Read(ctx context.Context, prog *ir.Program) (*Config, error) {
	snapshot, err := p.pipeline.Read(ctx, prog)
	if err != nil {
		return nil, err
	}
	c := &Config{readings: []*server.Server{snapshot}, unseen: []string{server.Unseen}}
	c.gatherWarnings()
	return c, nil
}
