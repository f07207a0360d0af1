package p4runtime

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/files"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
)

// Config is the state of one switch's control plane, while it is put together.
type Config struct {
	Warnings []source.Warning
	// SkipRefused has Load go on as the real loader does when the switch refuses a line, with a warning.
	SkipRefused bool

	readings []*server.Server // one, unless the loaders of a file differ on it
	unseen   []string
}

// NewConfig returns the state of a fresh switch.
func NewConfig(prog *ir.Program) *Config {
	return &Config{readings: []*server.Server{server.New(prog)}}
}

// Clone returns a copy of c that can be changed apart from it.
func (c *Config) Clone() *Config {
	clone := &Config{Warnings: slices.Clone(c.Warnings), SkipRefused: c.SkipRefused, unseen: slices.Clone(c.unseen)}
	for _, reading := range c.readings {
		clone.readings = append(clone.readings, reading.Clone())
	}
	return clone
}

// LoadFile returns a fresh switch with a file of entries installed. Its format is told
// from its content. schema may be nil, unless the file is P4Runtime's.
func LoadFile(prog *ir.Program, path string, schema *Schema) (*Config, error) {
	data, err := source.ReadFile(path, source.MaxText)
	if err != nil {
		return nil, err
	}
	c := NewConfig(prog)
	return c, c.Load(path, data, schema)
}

// Load is LoadFile for the contents of a file, which it installs on top of c.
func (c *Config) Load(name string, data []byte, schema *Schema) error {
	loader := files.Loader{Readings: c.readings, Warnings: c.Warnings, Unseen: c.unseen, SkipRefused: c.SkipRefused}
	if schema != nil {
		loader.Schema = &schema.schema
	}
	err := loader.Load(name, data)
	c.readings, c.Warnings, c.unseen = loader.Readings, loader.Warnings, loader.Unseen
	c.gatherWarnings()
	return err
}

// Write applies the updates of a request, in order. One that the switch or its server
// refuses is an error, after which c is half changed.
func (c *Config) Write(s *Schema, request *p4v1.WriteRequest) error {
	if err := server.CheckRequest(request); err != nil {
		return err
	}
	return c.each(func(reading *server.Server) error {
		for i, u := range request.GetUpdates() {
			if err := reading.Update(&s.schema, source.Pos{}, u); err != nil {
				return fmt.Errorf("update %d: %w", i+1, err)
			}
		}
		return nil
	})
}

// each changes every reading, until that fails for one.
func (c *Config) each(change func(*server.Server) error) error {
	defer c.gatherWarnings()
	for _, reading := range c.readings {
		if err := change(reading); err != nil {
			return err
		}
	}
	return nil
}

func (c *Config) gatherWarnings() {
	for _, reading := range c.readings {
		for _, warning := range reading.Switch.Warnings() {
			if !slices.Contains(c.Warnings, warning) {
				c.Warnings = append(c.Warnings, warning)
			}
		}
	}
}

// Unseen says in one line what the sources of c cannot show.
func (c *Config) Unseen() string { return strings.Join(c.unseen, "; ") }

// Readings returns what c amounts to, with profiles and groups spelt out. That is one
// switch, unless the loaders of a file would leave different ones. A claim about c must
// hold of each.
func (c *Config) Readings() []*entries.Installed {
	var all []*entries.Installed
	for _, reading := range c.readings {
		in := reading.Switch.Installed()
		if !slices.ContainsFunc(all, func(other *entries.Installed) bool { return control.Alike(reading.Switch.Program, in, other) }) {
			all = append(all, in)
		}
	}
	return all
}

// Installed returns the one reading of c. It fails if there are several, or if the IR
// cannot describe it.
func (c *Config) Installed() (*entries.Installed, error) {
	readings := c.Readings()
	if len(readings) > 1 {
		return nil, errors.New("the loaders of these files would leave different switches; the warnings say why")
	}
	if err := readings[0].Err(c.readings[0].Switch.Program); err != nil {
		return nil, err
	}
	return readings[0], nil
}
