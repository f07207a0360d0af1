package load

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"slices"

	frontend "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Network is a topology, with the program of each switch.
type Network struct {
	*topology.Topology
	Programs []*Loaded // by switch; switches that run one program have the same pointer
	Warnings []source.Warning
}

// IsNetwork reports whether path names a file that describes a network.
func IsNetwork(path string) bool {
	// The first key of such a file tells, and comes early. A pipe is left unread.
	const start = 1 << 16
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || isSource(path) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close() //nolint:errcheck // it was only read
	data, err := io.ReadAll(io.LimitReader(file, start))
	return err == nil && (topology.Is(data) || topology.IsFaulty(path, data))
}

// Replacements are programs that take the place of those which a topology names.
type Replacements struct {
	BySwitch map[string]string
	Others   string // for all other switches, unless it is ""
}

// NetworkOf loads the programs of a topology, each once. running has the JSON of each switch
// that has been read, which then counts in place of any that its files have.
func NetworkOf(ctx context.Context, t *topology.Topology, replaced Replacements, running map[*topology.Switch]File, opts Options) (*Network, error) {
	opts.Compile.Args = slices.Concat(t.CompilerArgs, opts.Compile.Args)
	l := &programLoader{opts: opts, named: map[programFiles]*Loaded{}, running: map[runningBuild]Running{}}
	n := &Network{Topology: t}
	for _, s := range t.Switches {
		build, isRunning := running[s]
		files, err := programOf(t, s, replaced)
		if err != nil && (!isRunning || replaced.Others+replaced.BySwitch[s.Name] != "") {
			return nil, err
		}
		prog, err := l.load(ctx, files)
		if err != nil {
			return nil, err
		}
		if isRunning {
			onSwitch, err := l.onSwitch(ctx, prog, build)
			if err != nil {
				return nil, fmt.Errorf("the program of switch %s: %w", s.Name, err)
			}
			if prog = onSwitch.Loaded; onSwitch.Mismatch != "" {
				n.Warnings = append(n.Warnings, source.Warnf(s.Pos, "%s: %s; p4ifc goes by the switch's", s.Name, onSwitch.Mismatch))
			}
		}
		n.Programs = append(n.Programs, prog)
	}
	n.Warnings = append(n.Warnings, warnOfShadows(t)...)
	return n, nil
}

// programLoader loads each program once, however many switches run it.
type programLoader struct {
	opts    Options
	named   map[programFiles]*Loaded
	running map[runningBuild]Running
}

// runningBuild is the JSON on a switch, with the program that the topology gives that switch.
type runningBuild struct {
	named  *Loaded
	digest [sha256.Size]byte
}

// load returns nil for no files.
func (l *programLoader) load(ctx context.Context, files programFiles) (prog *Loaded, err error) {
	key := files.identity(l.opts)
	if l.named[key] == nil && files.Name() != "" {
		l.named[key], err = files.load(ctx, l.opts)
	}
	return l.named[key], err
}

func (l *programLoader) onSwitch(ctx context.Context, named *Loaded, build File) (Running, error) {
	key := runningBuild{named, sha256.Sum256(build.Data)}
	if known, ok := l.running[key]; ok {
		return known, nil
	}
	path := ""
	if named != nil {
		path = named.Path
	}
	running, err := OnSwitch(ctx, named, path, l.opts, build)
	l.running[key] = running
	return running, err
}

// Distinct returns each program of n once.
func (n *Network) Distinct() []*Loaded {
	var all []*Loaded
	for _, prog := range n.Programs {
		if !slices.Contains(all, prog) {
			all = append(all, prog)
		}
	}
	return all
}

// Compiled returns the network in which each switch runs the form that it really runs.
func (n *Network) Compiled() compose.Network {
	return n.form(func(l *Loaded) *ir.Program { return l.Program })
}

// Written returns the network in which each switch runs its program as written, where that was read.
func (n *Network) Written() compose.Network {
	return n.form(func(l *Loaded) *ir.Program {
		if l.Written != nil {
			return l.Written
		}
		return l.Program
	})
}

func (n *Network) form(pick func(*Loaded) *ir.Program) compose.Network {
	form := compose.Network{Topology: n.Topology}
	for _, prog := range n.Programs {
		form.Programs = append(form.Programs, pick(prog))
	}
	return form
}

// Lower returns the whole network as one program, with the policy of some files. byContracts
// says of each switch that nothing is known of its entries.
func (n *Network) Lower(files *frontend.Files, byContracts []bool) (*Loaded, Policies, error) {
	whole := &Loaded{Path: n.File, Network: n}
	lower := func(form compose.Network) (*ir.Program, *policy.Policy, error) {
		placed, err := files.ResolveNetwork(form)
		if err != nil {
			return nil, nil, err
		}
		lowered, err := compose.Lower(form, placed, byContracts)
		if err != nil {
			return nil, nil, err
		}
		whole.lowered = append(whole.lowered, lowered)
		return lowered.Program, lowered.Policy, nil
	}
	whole.IsCompiled = !slices.ContainsFunc(n.Programs, func(l *Loaded) bool { return !l.IsCompiled })
	policies := Policies{Files: files}
	hasWritten := slices.ContainsFunc(n.Programs, func(l *Loaded) bool { return l.Written != nil })
	var err error
	if hasWritten {
		if whole.Written, policies.Written, err = lower(n.Written()); err != nil {
			return nil, policies, err
		}
	}
	if whole.Program, policies.Policy, err = lower(n.Compiled()); err != nil && hasWritten {
		err = InCompiledForm(err)
	}
	if err != nil {
		return nil, policies, err
	}
	whole.Warnings = append(whole.Warnings, n.Warnings...)
	return whole, policies, nil
}

// WithContracts returns the policy that a form of a lowered network has, but with the contracts of files.
func (l *Loaded) WithContracts(form *ir.Program, files *frontend.Files) (*policy.Policy, error) {
	switches := l.Network.Compiled()
	if form == l.Written {
		switches = l.Network.Written()
	}
	placed, err := files.ResolveNetwork(switches)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(l.lowered, func(lowered *compose.Lowered) bool { return lowered.Program == form })
	return l.lowered[i].WithContracts(placed), nil
}

// EntryFiles returns the files that fill the tables of a switch, in the order in which its loader starts on them.
func EntryFiles(t *topology.Topology, s *topology.Switch) ([]string, error) {
	var files []string
	for _, named := range []topology.Path{s.Commands, s.Runtime} {
		if named.Name == "" {
			continue
		}
		path, found := find(t, named.Name)
		if !found {
			return nil, missing(t, named, "the entries of "+s.Name)
		}
		files = append(files, path)
	}
	return files, nil
}

func missing(t *topology.Topology, named topology.Path, what string) error {
	return source.Errorf(named.Pos, "%s, with %s, is not in the working directory, nor in the folder of %s or one above it", named.Name, what, t.File)
}
