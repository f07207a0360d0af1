package netoracle_test

import (
	"errors"
	"flag"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/netoracle"
	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

var witnesses = flag.String("witnesses", "", "a pattern for folders that p4ifc check --witness wrote, each inside the folder of its network")

// TestWitnessesOnRealSwitches stages the witnesses of networks in the tutorials' format:
//
//	p4ifc check /nets/ring/topology.json --policy P --witness /nets/ring/witness
//	go test ./internal/rig/netoracle -run Witnesses -v -witnesses '/nets/*/witness'
//
// Without the flag, it stages those of a few generated networks.
func TestWitnessesOnRealSwitches(t *testing.T) {
	if !fixture.Isolated(t, "simple_switch", "simple_switch_CLI") {
		return
	}
	pattern := *witnesses
	if pattern == "" {
		eachTrial(t, 3, func(c *trial) error {
			pattern = filepath.Join(filepath.Dir(c.dir), "*", "*")
			return c.holdAll(t, &tally{})
		})
	}
	var all []*staging
	ports := map[int]bool{}
	for _, run := range fixture.Glob(t, pattern, "leak-*", "run-*") {
		s, err := readStaging(run, ports)
		switch {
		case errors.Is(err, errSupplied):
			t.Logf("%s: %v", run, err)
		case err != nil:
			t.Fatal(err)
		default:
			all = append(all, s)
		}
	}
	playAll(t, all, slices.Sorted(maps.Keys(ports)))
	for _, s := range all {
		if err := s.follow(); err != nil {
			t.Errorf("%s: %v", s.name, err)
		}
	}
	t.Logf("%d runs were staged", len(all))
}

var errSupplied = errors.New("no sender can stage it, since it needs a certain queue depth or time stamp")

// readStaging reads the folder of a run, and adds the ports that it needs to a set.
func readStaging(run string, ports map[int]bool) (*staging, error) {
	home := filepath.Join(run, "..", "..", "..")
	described, err := topology.Read(filepath.Join(home, netoracle.TopologyFile))
	if err != nil {
		return nil, err
	}
	s := &staging{name: run, wiring: netoracle.Wiring{}, parts: map[string]*part{}}
	if s.trips, err = netoracle.ReadTrips(run); err != nil {
		return nil, err
	}
	for _, sw := range described.Switches {
		for number, peer := range sw.Peers {
			if ports[number] = true; peer.IsSwitch() {
				s.wiring[netoracle.Port{Switch: sw.Name, Number: number}] = netoracle.Port{Switch: peer.Port.Switch.Name, Number: peer.Port.Number}
			}
		}
		if _, err := os.Stat(filepath.Join(run, sw.Name)); err != nil { // no packet gets there
			continue
		}
		w, err := realswitch.ReadWitness(filepath.Join(run, sw.Name))
		if err != nil {
			return nil, err
		}
		if strings.Contains(w.STF, "p4ifc: supply") {
			return nil, errSupplied
		}
		for _, number := range w.Ports {
			ports[number] = true
		}
		program, err := compiledProgram(home, sw)
		if err != nil {
			return nil, err
		}
		s.parts[sw.Name] = &part{program: program, script: w.Script}
	}
	return s, nil
}

// compiledProgram returns the path of the JSON that a switch runs.
func compiledProgram(home string, sw *topology.Switch) (string, error) {
	name := sw.Program.Name
	if sw.Runtime.Name != "" {
		runtime, err := os.ReadFile(filepath.Join(home, sw.Runtime.Name))
		if err != nil {
			return "", err
		}
		name = gjson.GetBytes(runtime, "bmv2_json").String()
	}
	if _, err := os.Stat(filepath.Join(home, name)); err != nil { // generated networks share their programs
		home = filepath.Dir(home)
	}
	return filepath.Join(home, name), nil
}
