package netoracle_test

import (
	"flag"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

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
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, s)
	}
	playAll(t, all, slices.Sorted(maps.Keys(ports)))
	for _, s := range all {
		if err := s.follow(); err != nil {
			t.Errorf("%s: %v", s.name, err)
		}
	}
	t.Logf("%d runs were staged", len(all))
}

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
		for _, number := range w.Ports {
			ports[number] = true
		}
		program := filepath.Join(home, sw.Program.Name)
		if _, err := os.Stat(program); err != nil { // generated networks share their programs
			program = filepath.Join(home, "..", sw.Program.Name)
		}
		s.parts[sw.Name] = &part{program: program, script: w.Script}
	}
	return s, nil
}
