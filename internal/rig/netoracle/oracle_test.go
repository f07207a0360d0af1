package netoracle_test

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/check"
	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/internal/report/witnessdir"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/netoracle"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

var (
	networks = flag.Int("networks", 0, "how many networks each test generates, or 0 for its usual number")
	first    = flag.Uint64("first", 1, "the seed of the first network")
	work     = flag.Int64("work", 5_000_000, "the solver's work on one verdict")
)

// pairs is how many pairs of runs brute force tries on one network.
const pairs = 150

// trial is a generated network, and what p4ifc makes of its files.
type trial struct {
	*netoracle.Network
	seed    uint64
	dir     string
	problem typesys.Problem
}

// eachTrial visits as many generated networks as the flags ask for.
func eachTrial(t *testing.T, usual int, visit func(*trial) error) {
	t.Helper()
	eachSeed(t, *first, cmp.Or(*networks, usual), visit)
}

// eachSeed visits the networks of some seeds in a row.
func eachSeed(t *testing.T, from uint64, count int, visit func(*trial) error) {
	t.Helper()
	programs := t.TempDir()
	if err := netoracle.WritePrograms(programs); err != nil {
		t.Fatal(err)
	}
	for seed := from; seed < from+uint64(count); seed++ {
		c := &trial{Network: netoracle.Generate(seed), seed: seed, dir: filepath.Join(programs, fmt.Sprint(seed))}
		err := c.load(t.Context())
		if err == nil {
			err = visit(c)
		}
		if err != nil {
			t.Errorf("seed %d: %v\n%v", seed, err, c.Network)
		}
	}
}

// load writes the network's files, and reads them as p4ifc check does.
func (c *trial) load(ctx context.Context) error {
	if err := errors.Join(os.Mkdir(c.dir, 0o700), c.Write(c.dir)); err != nil {
		return err
	}
	described, err := topology.Read(filepath.Join(c.dir, netoracle.TopologyFile))
	if err != nil {
		return err
	}
	net, err := load.NetworkOf(ctx, described, load.Replacements{}, nil, load.Options{})
	if err != nil {
		return err
	}
	files, err := policyfile.Read(filepath.Join(c.dir, netoracle.PolicyFile))
	if err != nil {
		return err
	}
	var byContracts []bool
	for _, s := range c.Switches {
		byContracts = append(byContracts, s.Contracts != nil)
	}
	whole, policies, err := net.Lower(files, byContracts)
	if err != nil {
		return err
	}
	c.problem = typesys.Problem{Program: whole.Program, Policy: policies.Policy}
	c.problem.Installed, err = c.installed(func(s *netoracle.Switch) bool { return s.Contracts == nil })
	return err
}

// installed returns the entries of some switches, for the composed program.
func (c *trial) installed(isKnown func(*netoracle.Switch) bool) (*entries.Installed, error) {
	each := make([]*entries.Installed, len(c.Switches))
	for i, s := range c.Switches {
		if !isKnown(s) {
			continue
		}
		console := p4runtime.NewConsole(c.problem.Program.Network.Switches[i].Program)
		for line, command := range s.Commands {
			if err := console.Run(source.Pos{File: s.Name + ".txt", Line: line + 1}, command); err != nil {
				return nil, err
			}
		}
		each[i] = console.Installed()
	}
	return compose.Join(c.problem.Program, each), nil
}

// tally counts properties.
type tally struct {
	networks, properties, broken int
	byTypes, bySolver            int // proved
	witnesses, unknown, missed   int
}

func (n tally) String() string {
	return fmt.Sprintf("%d networks, %d properties, %d broken by brute force; %d proved by the type system and %d by the solver; "+
		"%d witnesses reproduced; %d unknown, of which brute force breaks %d",
		n.networks, n.properties, n.broken, n.byTypes, n.bySolver, n.witnesses, n.unknown, n.missed)
}

// TestTypes needs no solver, and so can take many more networks.
func TestTypes(t *testing.T) {
	var counts tally
	eachTrial(t, 12, func(c *trial) error {
		_, _, err := c.holdTypes(t.Context(), &counts)
		return err
	})
	t.Log(counts)
	if counts.broken < counts.properties/5 || counts.byTypes < counts.properties/5 {
		t.Error("too few properties are broken, or too few proved, to test both verdicts")
	}
}

func TestSolver(t *testing.T) {
	var counts tally
	eachTrial(t, 4, func(c *trial) error { return c.holdAll(t, &counts) })
	t.Log(counts)
	if counts.witnesses < counts.broken/4 {
		t.Error("too few of the leaks have a witness, so the witnesses are hardly tested")
	}
}

func TestUnusualWitnesses(t *testing.T) {
	for name, seed := range map[string]uint64{
		"one that the interpreter finishes keeps the contracts for all keys": 308,
		"one that never ends says where its list of hops does":               302,
		"the lap that is not run leaves no steps in the trace":               11,
	} {
		t.Run(name, func(t *testing.T) {
			var counts tally
			eachSeed(t, seed, 1, func(c *trial) error { return c.holdAll(t, &counts) })
			if counts.witnesses == 0 {
				t.Error("the network has no witness")
			}
		})
	}
}

// holdTypes returns what brute force breaks, and what the type system finds with its usual budget.
func (c *trial) holdTypes(ctx context.Context, counts *tally) (broken map[string][2]netoracle.Run, typed *typesys.Result, err error) {
	if broken, err = c.Search(c.seed, pairs); err != nil {
		return nil, nil, err
	}
	suspects := func(name string) bool {
		return slices.ContainsFunc(typed.Flows, func(f typesys.Flow) bool { return f.Output.Name == name })
	}
	// A low budget forces merges that so small a network would not need.
	for _, budget := range []int{1 + int(c.seed%3), 0} {
		if typed, err = check.Types(ctx, c.problem, typesys.Options{Budget: budget}); err != nil {
			return nil, nil, err
		}
		for name, runs := range broken {
			if !suspects(name) {
				return nil, nil, fmt.Errorf("with budget %d, the type system proves %s, which brute force breaks:\n%v", budget, name, runs)
			}
		}
	}
	counts.networks++
	counts.broken += len(broken)
	for _, p := range c.Policy.Properties {
		if counts.properties++; !suspects(p.Name) {
			counts.byTypes++
		}
	}
	return broken, typed, nil
}

// holdAll is holdTypes, and then the same for the solver. It leaves each witness in the trial's folder.
func (c *trial) holdAll(t *testing.T, counts *tally) error {
	broken, typed, err := c.holdTypes(t.Context(), counts)
	if err != nil {
		return err
	}
	solved, err := witness.Solve(t.Context(), c.problem, typed, witness.Options{Leaks: 1, Work: *work})
	if err != nil {
		return err
	}
	for _, v := range solved.Verdicts {
		runs, isBroken := broken[v.Output.Name]
		switch v.Status {
		case witness.Secure:
			if counts.bySolver++; isBroken {
				return fmt.Errorf("the solver proves %s, which brute force breaks:\n%v", v.Output.Name, runs)
			}
		case witness.Leaks:
			if err := c.reproduce(v.Leaks[0]); err != nil {
				return fmt.Errorf("the witness of %s: %w", v.Output.Name, err)
			}
			counts.witnesses++
		case witness.Undecided:
			if counts.unknown++; isBroken {
				counts.missed++
			}
			t.Logf("seed %d: %s is unknown (broken: %v): %v", c.seed, v.Output.Name, isBroken, v.Reason)
		}
	}
	return nil
}

// reproduce runs the files of a witness on single switches, and judges what those send.
func (c *trial) reproduce(leak *witness.Leak) error {
	dir := filepath.Join(c.dir, leak.Output.Name)
	if err := witnessdir.Write(dir, c.problem.Program, []*witness.Leak{leak}); err != nil {
		return err
	}
	folders := []string{"run-1", "run-2"}
	if leak.Output.IsNever() {
		folders[1] = folders[0]
	}
	var runs [2]netoracle.Run
	for side, folder := range folders {
		var err error
		if runs[side], err = c.follow(filepath.Join(dir, "leak-1", folder)); err != nil {
			return fmt.Errorf("%s: %w", folder, err)
		}
		if err := c.audit(leak.Runs[side], runs[side].Setups); err != nil {
			return fmt.Errorf("%s breaks a contract: %w", folder, err)
		}
	}
	if err := c.Lawful(runs); err != nil {
		return err
	}
	i := slices.IndexFunc(c.Policy.Properties, func(p netoracle.Property) bool { return p.Name == leak.Output.Name })
	if !c.Breaks(c.Policy.Properties[i], runs) {
		return fmt.Errorf("it does not break the policy:\n%v", runs)
	}
	return nil
}

// audit holds the switches that take part in a run against their contracts.
func (c *trial) audit(run *interp.Run, takingPart netoracle.Setups) error {
	problem, prog := c.problem, *c.problem.Program
	problem.Program, prog.Tables = &prog, nil
	for _, s := range prog.Network.Switches {
		if _, takesPart := takingPart[s.Name]; takesPart {
			prog.Tables = append(prog.Tables, s.Tables...)
		}
	}
	return fixture.AuditWitness(problem, run)
}

// follow plays the folder of one run. A switch whose entries p4ifc was given keeps those.
func (c *trial) follow(folder string) (netoracle.Run, error) {
	run := netoracle.Run{Setups: netoracle.Setups{}}
	for _, s := range c.Switches {
		text, err := os.ReadFile(filepath.Join(folder, s.Name, "commands.txt"))
		if errors.Is(err, fs.ErrNotExist) { // no packet gets there
			continue
		} else if err != nil {
			return run, err
		}
		commands := strings.FieldsFunc(string(text), func(c rune) bool { return c == '\n' })
		if s.Contracts == nil {
			commands = slices.DeleteFunc(commands, func(command string) bool { return !strings.HasPrefix(command, "register_write") })
			commands = slices.Concat(s.Commands, commands)
		}
		if run.Setups[s.Name], err = s.Program.Install(commands); err != nil {
			return run, err
		}
	}
	trips, err := netoracle.ReadTrips(folder)
	if err != nil {
		return run, err
	}
	for _, trip := range trips {
		run.Packets = append(run.Packets, trip.Packet)
	}
	run.Fates, err = c.Wiring.Follow(run.Setups.Start(), trips)
	return run, err
}
