// Package p4ifc proves that a P4 program for BMv2's v1model keeps its secrets, or shows
// two packets that give one away, and holds a control plane to the contracts that the
// proof rests on.
//
// [Load] a program, read its policy with [Program.LoadPolicy], and call [Policy.Check].
// A controller gets the state of its switch as [Entries], and calls [Policy.Vet] on each
// WriteRequest before it sends it, or has a [Judge] keep the contracts at every instant.
// [LoadNetwork] is the start for a check of several switches together.
//
// This is the module's only stable API. But for a Judge, its values never change once they
// are made, so they may be shared between goroutines.
package p4ifc

import (
	"context"
	"errors"
	"io"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/load/compiler"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys"
)

// Program is a P4 program.
type Program struct {
	loaded *load.Loaded
	origin *origin
}

// CompileOptions say how to run p4c on a P4 file, or where its output is.
type CompileOptions struct {
	Compiler          string // found on PATH if empty
	Includes, Defines []string
	Stderr            io.Writer // gets the compiler's warnings; may be nil
	Args              []string  // more arguments for the compiler
	NoCache           bool      // neither read nor write p4c's output in the user's cache folder
	// Compiled, if set, is the path of the JSON that BMv2 loads, as the compiled form of a
	// dump or a P4 file. One of another program is an error.
	Compiled string
}

func (opts *CompileOptions) toLoad() load.Options {
	return load.Options{Compile: compiler.Options{
		Compiler: opts.Compiler, Includes: opts.Includes, Defines: opts.Defines, Args: opts.Args,
		NoCache: opts.NoCache, Stderr: opts.Stderr,
	}}
}

// Load compiles a .p4 file; or reads a dump from p4c-bm2-ss --toJSON or the JSON that BMv2
// loads, plain or gzipped; or loads the one program in a folder. opts may be nil.
func Load(ctx context.Context, path string, opts *CompileOptions) (*Program, error) {
	if opts == nil {
		opts = &CompileOptions{}
	}
	options := opts.toLoad()
	if opts.Compiled != "" {
		options.Compiled = &load.File{Name: opts.Compiled}
	}
	loaded, err := load.Program(ctx, path, options)
	if err != nil {
		return nil, public(err)
	}
	options.Compile.Stderr = nil // its warnings have been told
	return &Program{loaded, &origin{path: path, options: options}}, nil
}

// Policy says what is secret in one program, who sees what, and what the control plane
// may install.
type Policy struct {
	program *Program
	policy  *policy.Policy
	written *policy.Policy // for the written form, if the program has both
	files   []string
	parsed  *policyfile.Files
}

// LoadPolicy reads files that together are one policy.
func (p *Program) LoadPolicy(paths ...string) (*Policy, error) {
	if len(paths) == 0 {
		return nil, errors.New("no policy file is named")
	}
	resolved, err := p.loaded.LoadPolicy(paths...)
	return p.newPolicy(resolved, paths, err)
}

// ParsePolicy reads a policy from text. Messages call it name.
func (p *Program) ParsePolicy(name, text string) (*Policy, error) {
	resolved, err := p.loaded.ParsePolicy(name, text)
	return p.newPolicy(resolved, []string{name}, err)
}

func (p *Program) newPolicy(resolved load.Policies, files []string, err error) (*Policy, error) {
	if err == nil {
		_, err = typesys.Validate(p.loaded.Program, resolved.Policy)
	}
	if err != nil {
		return nil, public(err)
	}
	return &Policy{p, resolved.Policy, resolved.Written, append([]string(nil), files...), resolved.Files}, nil
}

// Position is a place in a file. Line and Column count from 1, and are 0 where unknown.
type Position struct {
	File         string
	Line, Column int
}

// String returns file:line:column, without the parts that are unknown.
func (p Position) String() string { return source.Pos(p).String() }

// Error is a fault in a program, a policy or entries.
type Error struct {
	Position Position
	Message  string
}

func (e *Error) Error() string {
	return (&source.Error{Pos: source.Pos(e.Position), Msg: e.Message}).Error()
}

// public turns a positioned error into an *Error.
func public(err error) error {
	if positioned, ok := errors.AsType[*source.Error](err); ok {
		return &Error{Position(positioned.Pos), positioned.Msg}
	}
	return err
}

var errOtherProgram = errors.New("the policy, the entries and the P4Info must come from the same *Program")
