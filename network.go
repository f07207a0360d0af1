package p4ifc

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/check"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/internal/network/topology"
)

// Network is some switches, each with its program, and the hosts and links between them.
type Network struct {
	loaded   *load.Network
	programs []*Program // by switch
}

// NetworkOptions say which programs the switches run, and how to compile them.
type NetworkOptions struct {
	Compile CompileOptions // whose Compiled must be empty
	// Programs replaces the program that the file gives a switch, by the name of the switch.
	Programs map[string]string
	// Program, if set, replaces that of all other switches.
	Program string
}

// LoadNetwork reads a topology.json of the P4 tutorials, or a p4app.json or topology.json of
// p4-utils, and loads the programs of its switches. opts may be nil.
func LoadNetwork(ctx context.Context, path string, opts *NetworkOptions) (*Network, error) {
	if opts == nil {
		opts = &NetworkOptions{}
	}
	if opts.Compile.Compiled != "" {
		return nil, errors.New("the option Compiled is for one switch; in a network, name the JSON in Programs")
	}
	t, err := topology.Read(path)
	if err != nil {
		return nil, public(err)
	}
	if err := requireSwitches(t, opts.Programs); err != nil {
		return nil, err
	}
	options := opts.Compile.toLoad()
	loaded, err := load.NetworkOf(ctx, t, load.Replacements{BySwitch: opts.Programs, Others: opts.Program}, nil, options)
	if err != nil {
		return nil, public(err)
	}
	options.Compile.Stderr = nil // its warnings have been told
	n := &Network{loaded: loaded}
	shared := map[*load.Loaded]*Program{}
	for _, prog := range loaded.Programs {
		if shared[prog] == nil {
			shared[prog] = &Program{prog, &origin{path: prog.Path, options: options}}
		}
		n.programs = append(n.programs, shared[prog])
	}
	return n, nil
}

// requireSwitches returns an error unless each key of a map names a switch.
func requireSwitches[T any](t *topology.Topology, bySwitch map[string]T) error {
	for _, name := range slices.Sorted(maps.Keys(bySwitch)) {
		if t.Switch(name) == nil {
			return noSwitch(t, name)
		}
	}
	return nil
}

func noSwitch(t *topology.Topology, name string) error {
	return &Error{Position{File: t.File}, fmt.Sprintf("there is no switch %q", name)}
}

// Switches returns the names of the switches.
func (n *Network) Switches() []string { return n.loaded.SwitchNames() }

// Program returns what a switch runs, or nil if there is no such switch. Its methods read the
// entries of that switch, from a file or live.
func (n *Network) Program(name string) *Program {
	if s := n.loaded.Switch(name); s != nil {
		return n.programs[s.Index]
	}
	return nil
}

// LoadEntries reads the entries that the network's file names, by switch. A switch for which it
// names none is left out.
func (n *Network) LoadEntries() (map[string]*Entries, error) {
	all := map[string]*Entries{}
	for _, s := range n.loaded.Switches {
		files, err := load.EntryFiles(n.loaded.Topology, s)
		switch {
		case err != nil:
		case len(files) > 1:
			err = &Error{Position(s.Pos), s.Name + " has two files of entries; read the running switch, or keep one of them"}
		case len(files) == 1:
			all[s.Name], err = n.programs[s.Index].LoadEntries(files[0], nil)
		}
		if err != nil {
			return nil, public(err)
		}
	}
	return all, nil
}

// NetworkPolicy says what is secret at each place of a network, who sees what, and what each
// switch may have installed.
type NetworkPolicy struct {
	network *Network
	files   []string
	parsed  *policyfile.Files
	placed  *compose.Policy
}

// LoadPolicy reads files that together are one policy.
func (n *Network) LoadPolicy(paths ...string) (*NetworkPolicy, error) {
	if len(paths) == 0 {
		return nil, errors.New("no policy file is named")
	}
	parsed, err := policyfile.Read(paths...)
	return n.newPolicy(parsed, paths, err)
}

// ParsePolicy reads a policy from text. Messages call it name.
func (n *Network) ParsePolicy(name, text string) (*NetworkPolicy, error) {
	parsed, err := new(policyfile.Files).With(name, text)
	return n.newPolicy(parsed, []string{name}, err)
}

func (n *Network) newPolicy(parsed *policyfile.Files, files []string, err error) (*NetworkPolicy, error) {
	if err != nil {
		return nil, public(err)
	}
	placed, err := parsed.ResolveNetwork(n.loaded.Compiled())
	if err != nil {
		return nil, public(err)
	}
	return &NetworkPolicy{n, slices.Clone(files), parsed, placed}, nil
}

// Contracts returns what p demands of the entries of one switch, for [Policy.Audit], [Policy.Vet]
// and [Policy.NewJudge]. The result has no property to check.
func (p *NetworkPolicy) Contracts(name string) (*Policy, error) {
	s := p.network.loaded.Switch(name)
	if s == nil {
		return nil, noSwitch(p.network.loaded.Topology, name)
	}
	contracts := *p.placed.Switches[s.Index]
	contracts.Outputs = nil
	return &Policy{program: p.network.programs[s.Index], policy: &contracts, files: p.files, parsed: p.parsed}, nil
}

// Check decides whether the network keeps the policy. Each switch that entries names acts exactly
// as installed, and every other in any way that its contracts allow.
func (p *NetworkPolicy) Check(ctx context.Context, entries map[string]*Entries) (*Result, error) {
	request, err := p.request(entries)
	if err != nil {
		return nil, public(err)
	}
	found, err := check.Run(ctx, request)
	if err != nil {
		return nil, public(err)
	}
	return newResult(found.Check), nil
}

// Infer is [Policy.Infer] for a network, and the contracts are in "at" blocks. It leaves the
// Policy of its result nil. entries may be nil.
func (p *NetworkPolicy) Infer(ctx context.Context, entries map[string]*Entries) (*Inference, error) {
	request, err := p.request(entries)
	if err != nil {
		return nil, public(err)
	}
	found, err := check.Infer(ctx, request, p.parsed)
	if err != nil {
		return nil, public(err)
	}
	return &Inference{Result: newResult(found.Check), Contracts: found.Contracts}, nil
}

func (p *NetworkPolicy) request(entries map[string]*Entries) (check.Request, error) {
	net := p.network.loaded
	if err := requireSwitches(net.Topology, entries); err != nil {
		return check.Request{}, err
	}
	each, byContracts := make([]check.Entries, len(net.Switches)), make([]bool, len(net.Switches))
	for i, s := range net.Switches {
		switch e := entries[s.Name]; {
		case e == nil:
			byContracts[i] = true
		case e.program != p.network.programs[i]:
			return check.Request{}, errOtherProgram
		default:
			each[i] = *e.entries
		}
	}
	whole, policies, err := net.Lower(p.parsed, byContracts)
	if err != nil {
		return check.Request{}, err
	}
	request := check.Request{Program: whole, Policy: policies.Policy, WrittenPolicy: policies.Written, Policies: p.files}
	if slices.Contains(byContracts, false) {
		request.Entries, err = check.JoinEntries(whole, each)
	}
	return request, err
}
