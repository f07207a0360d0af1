package p4ifc

import (
	"context"
	"errors"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/internal/check"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// P4Info gives P4Runtime's numbers their meaning in one program.
type P4Info struct {
	program *Program
	schema  *p4runtime.Schema
}

// NewP4Info checks that info describes p, or says how they differ.
func (p *Program) NewP4Info(info *configv1.P4Info) (*P4Info, error) {
	return p.newP4Info(p4runtime.NewSchema(p.loaded.Program, info))
}

// LoadP4Info is NewP4Info for a file in protobuf's text, JSON or binary form.
func (p *Program) LoadP4Info(path string) (*P4Info, error) {
	return p.newP4Info(p4runtime.LoadP4Info(p.loaded.Program, path))
}

func (p *Program) newP4Info(schema *p4runtime.Schema, err error) (*P4Info, error) {
	if err != nil {
		return nil, public(err)
	}
	return &P4Info{p, schema}, nil
}

// Entries is all that is installed in one switch: table entries, default actions,
// action profiles, multicast groups and clone sessions.
type Entries struct {
	program *Program
	config  *p4runtime.Config
	entries *check.Entries
}

// FreshEntries returns the state of a switch to which nothing has been written.
func (p *Program) FreshEntries() *Entries {
	config := p4runtime.NewConfig(p.loaded.Program)
	return &Entries{p, config, new(check.EntriesOf("a fresh switch", config))}
}

// LoadEntries reads a file of entries, whose format is told from its content. info may
// be nil, unless the file is a WriteRequest or a ReadResponse.
func (p *Program) LoadEntries(path string, info *P4Info) (*Entries, error) {
	if info == nil {
		info = &P4Info{program: p}
	}
	if info.program != p {
		return nil, errOtherProgram
	}
	config, err := p4runtime.LoadFile(p.loaded.Program, path, info.schema)
	return p.newEntries(path, config, err)
}

func (p *Program) newEntries(name string, config *p4runtime.Config, err error) (*Entries, error) {
	if err != nil {
		return nil, public(err)
	}
	return &Entries{p, config, new(check.EntriesOf(name, config))}, nil
}

// Warnings returns what is remarkable about the source of e, such as a file without entries.
func (e *Entries) Warnings() []string {
	var warnings []string
	for _, w := range e.entries.Warnings {
		warnings = append(warnings, w.String())
	}
	return warnings
}

// After returns what the switch holds once it has carried out a whole request. An update
// that a switch refuses, such as the insertion of an entry that exists, is an error.
func (e *Entries) After(info *P4Info, request *p4v1.WriteRequest) (*Entries, error) {
	if info == nil {
		return nil, errors.New("a WriteRequest needs a P4Info")
	}
	if info.program != e.program {
		return nil, errOtherProgram
	}
	config := e.config.Clone()
	return e.program.newEntries(e.entries.Name, config, config.Write(info.schema, request))
}

// Violation is an entry, default action, multicast group or clone session that breaks
// its contract.
type Violation struct {
	Table    string // or "multicast", or "clone"
	Entry    string
	Position Position // of the entry, if it is in a file
	Key      string   // one for which it does so
	Reason   string
	Row      Position // of the row of the contract
}

// Audit returns the violations in e. An entry counts only for the keys on which it wins.
func (p *Policy) Audit(ctx context.Context, e *Entries) ([]Violation, error) {
	found, err := p.audit(ctx, e)
	return newViolations(found), err
}

// Vet returns the violations that a request would add to e, and the entries that it would
// leave. Those need not be among its updates: a deletion uncovers the entries beneath.
// It judges the state after the last update, and not those on the way.
func (p *Policy) Vet(ctx context.Context, e *Entries, info *P4Info, request *p4v1.WriteRequest) ([]Violation, *Entries, error) {
	after, err := e.After(info, request)
	if err != nil {
		return nil, nil, err
	}
	found, err := p.audit(ctx, after)
	if err != nil {
		return nil, nil, err
	}
	if len(found) == 0 {
		return nil, after, nil
	}
	standing, err := p.audit(ctx, e)
	if err != nil {
		return nil, nil, err
	}
	return newViolations(check.Except(found, standing)), after, nil
}

func (p *Policy) audit(ctx context.Context, e *Entries) ([]report.Violation, error) {
	if e == nil || e.program != p.program {
		return nil, errOtherProgram
	}
	found, err := check.Audit(ctx, p.program.loaded.Program, p.policy, *e.entries)
	return found, public(err)
}

func newViolations(found []report.Violation) []Violation {
	var violations []Violation
	for _, v := range found {
		violations = append(violations, Violation{v.Table, v.Entry, Position(v.Pos), v.Key, v.Reason, Position(v.RowPos)})
	}
	return violations
}
