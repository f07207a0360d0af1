package cli

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	urfave "github.com/urfave/cli/v2"
	"golang.org/x/sync/errgroup"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/internal/check"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/ir/source"
)

// networkFlags are the flags that only a network takes.
func networkFlags() []urfave.Flag {
	return []urfave.Flag{
		programFlag(),
		boolFlag("contracts", "in a network, let every switch go by its contracts, and not by its files"),
		liveFlag(),
	}
}

func liveFlag() urfave.Flag {
	return boolFlag("live", "in a network, read every switch at the address that its loader gives it")
}

// takesNetworks reports whether the command at hand can work on a network.
func takesNetworks(c *urfave.Context) bool {
	return slices.ContainsFunc(c.Command.Flags, func(flag urfave.Flag) bool { return flag.Names()[0] == "program" })
}

func programFlag() urfave.Flag {
	return listFlag("program", "in a network, run `[SWITCH=]FILE` on that switch, or on all the others")
}

// networkJob is the part of a job that is about a network.
type networkJob struct {
	*topology.Topology
	replaced     load.Replacements
	live         map[*topology.Switch]origin // the switches that are read in place of their files
	hasContracts bool                        // some switch has one; set by bindSwitches
}

// newNetworkJob reads the topology, and the flags that speak of its switches.
func newNetworkJob(c *urfave.Context, path string) (*networkJob, error) {
	for _, flag := range []string{"entries", "p4info", "compiled", "device-id"} {
		if c.IsSet(flag) {
			return nil, usagef(c, "--%s is for one switch, but %s describes a network, and names the files of each", flag, path)
		}
	}
	t, err := topology.Read(path)
	if err != nil {
		return nil, err
	}
	n := &networkJob{Topology: t, replaced: load.Replacements{BySwitch: map[string]string{}}, live: map[*topology.Switch]origin{}}
	for _, given := range c.StringSlice("program") {
		if err := n.replace(c, given); err != nil {
			return nil, err
		}
	}
	return n, n.findLive(c)
}

// refuseNetworkFlags is for a job that is about one switch.
func refuseNetworkFlags(c *urfave.Context) error {
	for _, flag := range networkFlags() {
		if name := flag.Names()[0]; c.IsSet(name) {
			return usagef(c, "--%s is for a network: name its topology.json or p4app.json as PROGRAM", name)
		}
	}
	return nil
}

func (n *networkJob) switchNamed(c *urfave.Context, flag, name string) (*topology.Switch, error) {
	if s := n.Switch(name); s != nil {
		return s, nil
	}
	return nil, usagef(c, "--%s: %s has no switch %q%s", flag, n.File, name, source.Suggest(name, n.SwitchNames()))
}

// replace reads one --program.
func (n *networkJob) replace(c *urfave.Context, given string) error {
	name, file, isNamed := strings.Cut(given, "=")
	if !isNamed || strings.ContainsAny(name, `/\`) {
		if given == "" || n.replaced.Others != "" {
			return usagef(c, "give one --program FILE for all switches, and --program SWITCH=FILE for those that differ")
		}
		n.replaced.Others = given
		return nil
	}
	if _, err := n.switchNamed(c, "program", name); err != nil {
		return err
	}
	if file == "" || n.replaced.BySwitch[name] != "" {
		return usagef(c, "give one --program %s=FILE", name)
	}
	n.replaced.BySwitch[name] = file
	return nil
}

// findLive reads --switch and --live.
func (n *networkJob) findLive(c *urfave.Context) error {
	addresses := c.StringSlice("switch")
	isLive := len(addresses) > 0 || c.Bool("live")
	if isLive && c.Bool("contracts") {
		return usagef(c, "--contracts reads no switch; leave out that, or --switch and --live")
	}
	template, err := switchTemplate(c, isLive)
	if err != nil {
		return err
	}
	for _, given := range addresses {
		name, address, isNamed := strings.Cut(given, "=")
		if !isNamed {
			return usagef(c, "in a network, --switch takes SWITCH=HOST:PORT[/ID], such as %s=localhost:50051, not %q", n.Switches[0].Name, given)
		}
		s, err := n.switchNamed(c, "switch", name)
		if err != nil {
			return err
		}
		template.server.DeviceID = s.DeviceID
		o, ok := template.at(address)
		if _, twice := n.live[s]; !ok || twice {
			return usagef(c, "give one --switch %s=HOST:PORT[/ID], not %q", name, given)
		}
		n.live[s] = o
	}
	for _, s := range n.Switches {
		if _, given := n.live[s]; given || !c.Bool("live") {
			continue
		}
		if s.GRPCPort == 0 {
			return source.Errorf(s.Pos, "--live reads switches over P4Runtime, but the loader gives %s no gRPC port; "+
				"run it as a P4RuntimeSwitch, or name its address with --switch %[1]s=HOST:PORT", s.Name)
		}
		n.live[s], _ = template.at("localhost:" + strconv.Itoa(s.GRPCPort) + "/" + strconv.FormatUint(s.DeviceID, 10))
	}
	return nil
}

// originsOfSwitches returns where the entries of each switch come from. A switch that goes by its
// contracts has no origin.
func (j *job) originsOfSwitches() ([]*origin, error) {
	n := j.network
	origins := make([]*origin, len(n.Switches))
	for i, s := range n.Switches {
		if o, isLive := n.live[s]; isLive {
			origins[i] = &o
		}
		if origins[i] != nil || j.Bool("contracts") {
			continue
		}
		files, err := load.EntryFiles(n.Topology, s)
		if err != nil {
			return nil, err
		}
		if len(files) > 0 {
			origins[i] = &origin{name: strings.Join(files, ", "), files: files, skipRefused: j.Bool("skip-refused"), racing: len(files) > 1}
		}
	}
	return origins, nil
}

// openNetwork loads the programs of the job's network, which for a live switch is the one that
// it runs. It also returns the origin of each switch.
func (j *job) openNetwork(ctx context.Context) (*load.Network, []*origin, error) {
	origins, err := j.originsOfSwitches()
	if err != nil {
		return nil, nil, err
	}
	var fetching errgroup.Group
	for i, o := range origins {
		if o != nil && o.isSwitch() {
			fetching.Go(func() error { return ofSwitch(ctx, o.fetchPipeline(ctx), j.network.Switches[i]) })
		}
	}
	if err := fetching.Wait(); err != nil {
		return nil, nil, err
	}
	running := map[*topology.Switch]load.File{}
	for i, s := range j.network.Switches {
		switch o := origins[i]; {
		case o == nil || !o.isSwitch():
		case o.pipeline.Compiled() != nil:
			running[s] = load.File{Name: o.name, Data: o.pipeline.Compiled()}
		default:
			o.warnings = []source.Warning{source.Warnf(source.Pos{File: o.name},
				"the server does not hand out its program, so p4ifc trusts that it is the one that %s gives %s", j.program, s.Name)}
		}
	}
	net, err := j.loadPrograms(ctx, running)
	return net, origins, err
}

func (j *job) loadPrograms(ctx context.Context, running map[*topology.Switch]load.File) (*load.Network, error) {
	return await.Result(ctx, func() (*load.Network, error) {
		return load.NetworkOf(ctx, j.network.Topology, j.network.replaced, running, j.invocation.loadOptions(j.Context))
	})
}

// findSwitches is openNetwork, but that it goes by the programs that the topology names, if they
// are there. Then a switch that is away does not keep the others from being audited.
func (j *job) findSwitches(ctx context.Context) (*load.Network, []*origin, error) {
	net, err := j.loadPrograms(ctx, nil)
	if err != nil {
		return j.openNetwork(ctx)
	}
	origins, err := j.originsOfSwitches()
	return net, origins, err
}

// readSwitches returns what each switch with an origin holds. That of any other is zero.
func readSwitches(ctx context.Context, net *load.Network, origins []*origin) ([]check.Entries, error) {
	const sideBySide = 16
	each, faults := make([]check.Entries, len(origins)), make([]error, len(origins))
	var reading errgroup.Group
	reading.SetLimit(sideBySide)
	for i, o := range origins {
		if o != nil {
			reading.Go(func() error {
				each[i], faults[i] = o.read(ctx, net.Programs[i].Program)()
				return faults[i]
			})
		}
	}
	if reading.Wait() == nil {
		return each, nil
	}
	first := slices.IndexFunc(faults, func(err error) bool { return err != nil })
	if await.CutShort(ctx, faults[first]) || origins[first].isSwitch() {
		return nil, ofSwitch(ctx, faults[first], net.Switches[first])
	}
	return nil, fmt.Errorf("%w (in the entries of %s)", faults[first], net.Switches[first].Name)
}

// ofSwitch adds to the error of a read, if there is one, which switch was being read.
func ofSwitch(ctx context.Context, err error, s *topology.Switch) error {
	if err == nil || await.CutShort(ctx, err) {
		return err
	}
	return fmt.Errorf("%w (while reading %s)", err, s.Name)
}

// sourceName says where the entries of a network came from: its files, running switches, or both.
func (n *networkJob) sourceName(ofFiles string) string {
	const mostNamed = 5
	var running []string
	for _, s := range n.Switches {
		if _, isLive := n.live[s]; isLive {
			running = append(running, s.Name)
		}
	}
	if len(running) == 0 {
		return ofFiles
	}
	name := "the running " + strings.Join(running[:min(len(running), mostNamed)], ", ")
	if len(running) > mostNamed {
		name += fmt.Sprintf(" and %d more", len(running)-mostNamed)
	}
	if len(running) < len(n.Switches) {
		return ofFiles + " with " + name
	}
	return name
}

// loadNetwork is load for a network, which it returns as one program with one set of entries.
func (j *job) loadNetwork(ctx context.Context) (*inputs, []check.Entries, error) {
	in, start := &inputs{}, time.Now()
	net, origins, err := j.openNetwork(ctx)
	if err != nil {
		return nil, nil, err
	}
	start = in.lap("program", start)
	files, err := policyfile.Read(j.policies...)
	if err != nil {
		return nil, nil, err
	}
	byContracts := make([]bool, len(origins))
	for i, o := range origins {
		byContracts[i] = o == nil
	}
	policies, err := await.Result(ctx, func() (policies load.Policies, err error) {
		in.program, policies, err = net.Lower(files, byContracts)
		return policies, err
	})
	if err != nil {
		return nil, nil, err
	}
	in.policy, in.writtenPolicy, in.policyFiles = policies.Policy, policies.Written, policies.Files
	start = in.lap("policy", start)
	if !slices.Contains(byContracts, false) {
		return in, nil, nil
	}
	each, err := readSwitches(ctx, net, origins)
	if err != nil {
		return nil, nil, err
	}
	all, err := check.JoinEntries(in.program, each)
	all.Name = j.network.sourceName(all.Name)
	in.lap("entries", start)
	return in, []check.Entries{all}, err
}
