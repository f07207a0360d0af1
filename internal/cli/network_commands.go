package cli

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/advise/placement"
	"github.com/p4ifc/p4ifc/internal/advise/survey"
	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/check"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// inspectNetwork lists a topology. It opens none of the programs, unless it is to print their IR.
func (s *invocation) inspectNetwork(ctx context.Context, j *job) error {
	if j.Bool("ir") {
		in, _, err := j.loadNetwork(ctx)
		if err != nil {
			return err
		}
		return s.print(j.Context, func(w io.Writer) error { return printIR(w, in.program) })
	}
	listing := survey.List(j.network.Topology, j.network.replaced)
	if formatOf(j.Context) == report.JSON {
		return s.print(j.Context, listing.JSON)
	}
	return s.print(j.Context, listing.Text)
}

func (s *invocation) initNetwork(ctx context.Context, j *job) error {
	net, _, err := j.openNetwork(ctx)
	if err != nil {
		return err
	}
	return s.print(j.Context, func(w io.Writer) error { return survey.Starter(w, net) })
}

// flowsInNetwork says which hosts can get to which.
func (s *invocation) flowsInNetwork(ctx context.Context, j *job) error {
	progress := s.startProgress("loading")
	var reach *survey.Reachability
	in, req, err := j.request(ctx, progress)
	if err == nil {
		progress.set("following")
		reach, err = await.Result(ctx, func() (*survey.Reachability, error) { return check.Reach(ctx, req) })
	}
	progress.stop()
	if err != nil {
		return s.failed(ctx, err)
	}
	s.warn(slices.Concat(in.warnings(), req.Entries.Warnings))
	switch formatOf(j.Context) {
	case report.JSON:
		return s.print(j.Context, reach.JSON)
	case report.HTML:
		return s.print(j.Context, reach.HTML)
	}
	return s.print(j.Context, func(w io.Writer) error { return reach.Text(w, report.DefaultWidth) })
}

// deriveNetwork returns contracts for what each switch has installed, in a block for the switches
// that have the same.
func (j *job) deriveNetwork(ctx context.Context) (string, []source.Warning, error) {
	net, origins, err := j.openNetwork(ctx)
	if err != nil {
		return "", nil, err
	}
	each, err := readSwitches(ctx, net, origins)
	if err != nil {
		return "", nil, err
	}
	var headings []string
	var switches []placement.Switch
	warnings := net.Warnings
	for i, s := range net.Switches {
		warnings = append(warnings, each[i].Warnings...)
		var readings []*entries.Installed
		if origins[i] != nil {
			readings = each[i].Readings()
		}
		text, err := await.Result(ctx, func() (string, error) { return p4runtime.Derive(ctx, net.Programs[i].Program, readings...) })
		if err != nil {
			return "", nil, err
		}
		heading, contracts, _ := strings.Cut(text, "\n\n")
		headings = appendNew(headings, []string{strings.TrimSpace(heading) + "\n"})
		switches = append(switches, placement.Switch{Name: s.Name, Contracts: contracts})
	}
	return strings.Join(slices.Concat(headings, placement.Blocks(switches)), "\n"), warnings, nil
}

// bindSwitches gives the job an origin for each switch of its network that has entries to read,
// with the program and the contracts of that switch. It returns why the others are not audited,
// if they have contracts.
func (j *job) bindSwitches(ctx context.Context) (unread []string, err error) {
	net, origins, err := j.findSwitches(ctx)
	if err != nil {
		return nil, err
	}
	files, err := policyfile.Read(j.policies...)
	if err != nil {
		return nil, err
	}
	placed, err := files.ResolveNetwork(net.Compiled())
	if err != nil {
		return nil, err
	}
	j.network.hasContracts = slices.ContainsFunc(placed.Switches, hasContracts)
	for i, s := range net.Switches {
		if origins[i] == nil {
			if hasContracts(placed.Switches[i]) {
				unread = append(unread, fmt.Sprintf("%s: %s names no file of its entries; read it with --live or --switch %[1]s=HOST:PORT", s.Name, net.File))
			}
			continue
		}
		own := *j
		own.program, own.resolve = net.Programs[i].Path, policyAt(net, s, files, placed.Switches[i])
		b := &builds{job: &own, running: map[buildDigest]*inputs{}}
		if b.named, err = own.inputs(ctx, func() (load.Running, error) { return load.Running{Loaded: net.Programs[i]}, nil }); err != nil {
			return nil, err
		}
		o := *origins[i]
		o.name, o.builds = s.Name+" ("+o.name+")", b
		j.origins = append(j.origins, o)
	}
	return unread, nil
}

func hasContracts(pol *policy.Policy) bool {
	return len(pol.Tables)+len(pol.Replication)+len(pol.Starts) > 0
}

// policyAt returns how to find the policy of one switch, for whichever program it is found to run.
func policyAt(net *load.Network, s *topology.Switch, files *policyfile.Files, usual *policy.Policy) func(*load.Loaded) (load.Policies, error) {
	return func(prog *load.Loaded) (load.Policies, error) {
		if prog == net.Programs[s.Index] {
			return load.Policies{Policy: usual, Files: files}, nil
		}
		form := net.Compiled()
		form.Programs[s.Index] = prog.Program
		placed, err := files.ResolveNetwork(form)
		if err != nil {
			return load.Policies{}, err
		}
		return load.Policies{Policy: placed.Switches[s.Index], Files: files}, nil
	}
}
