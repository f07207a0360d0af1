package netoracle_test

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/netoracle"
	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

// A switch knows of its network only the packets that come to it. So the switches of a network
// need not run at once. Each is given the packets that p4ifc predicts for it, and then Follow
// carries what they really sent over the links. It fails unless that is just what the next switch
// was given. One process thus serves all the switches, of all networks, that run one program.

// staging is one run of a network on real switches.
type staging struct {
	name   string
	wiring netoracle.Wiring
	trips  []netoracle.Trip
	parts  map[string]*part // by switch
}

// part is what one switch does in a staging.
type part struct {
	program string // the path of its JSON
	script  realswitch.Script
	result  realswitch.Result
}

// playAll runs the parts of all stagings on switches that have some ports.
func playAll(t *testing.T, all []*staging, ports []int) {
	t.Helper()
	// The captures of one process are read whole after each packet.
	const scriptsPerProcess = 60
	byProgram := map[string][]*part{}
	for _, s := range all {
		for _, name := range slices.Sorted(maps.Keys(s.parts)) {
			p := s.parts[name]
			byProgram[p.program] = append(byProgram[p.program], p)
		}
	}
	for program, parts := range byProgram {
		for batch := range slices.Chunk(parts, scriptsPerProcess) {
			var scripts []realswitch.Script
			for _, p := range batch {
				scripts = append(scripts, p.script)
			}
			results, err := realswitch.Play(realswitch.Setup{Dir: t.TempDir(), Program: program, Thrift: 9090, Ports: ports}, scripts)
			if err != nil {
				t.Fatal(err)
			}
			for i, p := range batch {
				p.result = results[i]
			}
		}
	}
}

// follow returns an error unless the real switches did what the trips predict.
func (s *staging) follow() error {
	devices := map[string]netoracle.Device{}
	for name, p := range s.parts {
		if p.result.Refusal != "" {
			return errors.New(p.result.Refusal)
		}
		devices[name] = netoracle.Recorded(p.script.Packets, p.result.Fates)
	}
	_, err := s.wiring.Follow(devices, s.trips)
	return err
}

func allPorts() (ports []int) {
	for port := range netoracle.Ports {
		ports = append(ports, port)
	}
	return ports
}

// TestRealSwitches holds the program of a whole network against simple_switch.
func TestRealSwitches(t *testing.T) {
	if !fixture.Isolated(t, "simple_switch", "simple_switch_CLI") {
		return
	}
	var all []*staging
	var counts traffic
	eachTrial(t, 10, func(c *trial) error {
		trips, err := c.predict()
		s := &staging{name: fmt.Sprintf("seed %d:\n%v", c.seed, c.Network), wiring: c.Wiring, trips: trips, parts: map[string]*part{}}
		for _, trip := range trips {
			for _, f := range append([]netoracle.Frame{trip.Packet}, trip.Hops...) {
				if own := c.Switch(f.Switch); s.parts[f.Switch] == nil {
					s.parts[f.Switch] = &part{program: c.programPath(own), script: realswitch.Script{Commands: own.Commands}}
				}
				script := &s.parts[f.Switch].script
				script.Packets = append(script.Packets, realswitch.Packet{Port: f.Number, Data: f.Data})
			}
		}
		all = append(all, s)
		counts.add(trips, c.Hosts)
		return err
	})
	playAll(t, all, allPorts())
	for _, s := range all {
		if err := s.follow(); err != nil {
			t.Errorf("%v\n%s", err, s.name)
		}
	}
	counts.report(t)
}

func (c *trial) programPath(s *netoracle.Switch) string {
	return filepath.Join(filepath.Dir(c.dir), s.Program.File)
}
