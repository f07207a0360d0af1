package p4ifc

import (
	"context"
	"crypto/sha256"
	"crypto/tls"
	"fmt"
	"sync"

	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// Switch is a device on a P4Runtime server.
type Switch struct {
	Address  string // HOST:PORT
	DeviceID uint64
	TLS      *tls.Config // nil for plain text
}

// LoadSwitch loads the program that a switch runs, in its compiled form. It fails if the
// server does not hand that out.
func LoadSwitch(ctx context.Context, sw Switch) (*Program, error) {
	pipeline, err := p4runtime.ReadPipeline(ctx, p4runtime.Switch(sw))
	if err != nil {
		return nil, err
	}
	if pipeline.Compiled() == nil {
		return nil, fmt.Errorf("switch %s: the server does not hand out its program as JSON for BMv2", sw.Address)
	}
	loaded, err := load.Program(ctx, "", load.Options{Compiled: &load.File{Name: sw.Address, Data: pipeline.Compiled()}})
	if err != nil {
		return nil, public(err)
	}
	return &Program{loaded, &origin{}}, nil
}

// ReadSwitch reads a switch that runs p. It opens no stream and writes nothing. A switch
// that runs another build is an error, and LoadSwitch gives its program. If p is a dump
// alone, its file is read again to compare the two.
func (p *Program) ReadSwitch(ctx context.Context, sw Switch) (*Entries, error) {
	pipeline, err := p4runtime.ReadPipeline(ctx, p4runtime.Switch(sw))
	if err != nil {
		return nil, err
	}
	if compiled := pipeline.Compiled(); compiled != nil {
		if err := p.checkRunning(ctx, load.File{Name: sw.Address, Data: compiled}); err != nil {
			return nil, public(err)
		}
	}
	config, err := pipeline.Read(ctx, p.loaded.Program)
	if err == nil && pipeline.Compiled() == nil {
		config.Warnings = append(config.Warnings, source.Warnf(source.Pos{File: sw.Address},
			"the server does not hand out its program, so p4ifc trusts that it is %s", p.loaded.Path))
	}
	return p.newEntries(sw.Address, config, err)
}

// origin is where a program came from, and which builds are known to be of it.
type origin struct {
	path    string
	options load.Options
	builds  sync.Map // by the SHA-256 of their JSON
}

func (p *Program) checkRunning(ctx context.Context, running load.File) error {
	digest := sha256.Sum256(running.Data)
	if _, known := p.origin.builds.Load(digest); known {
		return nil
	}
	found, err := load.OnSwitch(ctx, p.loaded, p.origin.path, p.origin.options, running)
	if err != nil {
		return err
	}
	if found.Mismatch != "" {
		return fmt.Errorf("switch %s: %s", running.Name, found.Mismatch)
	}
	p.origin.builds.Store(digest, true)
	return nil
}
