package topology_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/network/topology"
)

// ports lists each linked port of a network with its peer.
func ports(net *topology.Topology) string {
	var links []string
	for _, s := range net.Switches {
		for _, port := range s.LinkedPorts() {
			links = append(links, fmt.Sprintf("%v=%v", port, s.Peers[port.Number]))
		}
	}
	return strings.Join(links, " ")
}

func TestPortsAreThoseOfTheLoader(t *testing.T) {
	const nodes = `"hosts": {"h1": {}}, "switches": {"s1": {"cpu_port": true}, "s2": {}}`
	for _, c := range []struct {
		name, file string
		format     topology.Format
		want       string
	}{
		{
			"the letter before a port is dropped",
			`{"hosts": {"h1": {}}, "switches": {"s1": {}, "s2": {}}, "links": [["s1-x07", "h1"], ["s1-p0", "s2-p12", "1ms", 5]]}`,
			topology.Tutorials, "s1[0]=s2[12] s1[7]=h1 s2[12]=s1[0]",
		},
		{
			"hosts come first, in the order of the joined names",
			`{"hosts": ["h1", "h11"], "switches": {"s1": {}, "s2": {}}, "links": [["s2", "s1"], ["h1", "s1"], ["s1", "h11"]]}`,
			topology.OldTutorials, "s1[1]=h11 s1[2]=h1 s1[3]=s2[1] s2[1]=s1[3]",
		},
		{
			"the link to the CPU is sorted with the others",
			`{"p4_src": "a.p4", "topology": {` + nodes + `, "links": [["s2", "s1"], ["h1", "s1"]]}}`,
			topology.P4App, "s1[1]=h1 s1[2]=cpu s1[3]=s2[1] s2[1]=s1[3]",
		},
		{
			"given ports are reserved first",
			`{"p4_src": "a.p4", "topology": {` + nodes + `, "links": [["h1", "s1"], ["s1", "s2", {"port1": 1, "port2": 0}]]}}`,
			topology.P4App, "s1[1]=s2[0] s1[2]=h1 s1[3]=cpu s2[0]=s1[1]",
		},
		{
			"the old loader goes by the file's order",
			`{"program": "a.p4", "topology": {` + nodes + `, "links": [["s2", "s1"], ["h1", "s1"]]}}`,
			topology.OldP4App, "s1[1]=s2[1] s1[2]=h1 s1[3]=cpu s2[1]=s1[1]",
		},
		{
			"ports belong to node1 and node2, not to source and target",
			`{"nodes": [{"id": "h1", "isHost": true}, {"id": "s1", "isSwitch": true, "isP4Switch": true, "cpu_port_num": 4}],
			  "edges": [{"source": "h1", "target": "s1", "node1": "s1", "port1": 3, "node2": "h1", "port2": 0}]}`,
			topology.NodeLink, "s1[3]=h1 s1[4]=cpu",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			if !topology.Is([]byte(c.file)) {
				t.Error("it is not taken for a network")
			}
			net, err := topology.Parse("net.json", []byte(c.file))
			if err != nil {
				t.Fatal(err)
			}
			if got := ports(net); got != c.want || net.Format != c.format {
				t.Errorf("got %s: %s\nwant %s: %s", net.Format, got, c.format, c.want)
			}
		})
	}
}

func TestRefusalsHaveAPosition(t *testing.T) {
	const tutorials = `{"hosts": {"h1": {}, "h2": {}}, "switches": {"s1": {}}, "links": [["h1", "s1-p1"],` + "\n"
	for name, file := range map[string]string{
		"a port that is used twice": tutorials + `["h2", "s1-p1"]]}`,
		"an undeclared switch":      tutorials + `["s1-p2", "s9-p1"]]}`,
		"a port of ten bits":        tutorials + `["h2", "s1-p512"]]}`,
		"a link with one end":       tutorials + `["h2"]]}`,
		"a file that is cut short":  tutorials + `["h2", `,
		"a switch that is not P4":   `{"hosts": {}, "links": [], "switches": {"s1":` + "\n" + `{"switch_class": "OVSSwitch"}}}`,
	} {
		if _, err := topology.Parse("net.json", []byte(file)); err == nil || !strings.HasPrefix(err.Error(), "net.json:2:") {
			t.Errorf("%s: got %v, want an error in line 2", name, err)
		}
	}
}

func TestDeviceIDsFollowTheNaturalOrder(t *testing.T) {
	net, err := topology.Parse("net.json", []byte(`{"hosts": {}, "switches": {"s10": {}, "s2": {}}, "links": []}`))
	if err != nil {
		t.Fatal(err)
	}
	if s := net.Switch("s10"); s.DeviceID != 1 || s.GRPCPort != 50052 {
		t.Errorf("s10 is device %d at port %d, want 1 at 50052", s.DeviceID, s.GRPCPort)
	}
}

func TestProgramIsNoNetwork(t *testing.T) {
	if topology.Is([]byte(`{"header_types": [], "pipelines": [], "program": "a.p4"}`)) {
		t.Error("the JSON of a program is taken for a network")
	}
}

func TestAFileWithoutKeysIsToldByItsName(t *testing.T) {
	for _, c := range []struct {
		path, text string
		want       bool
	}{
		{"net/topology.json", "", true},
		{"p4app.json", " { }\n", true},
		{"topology.json", "// two hosts\n{}", true},
		{"topology.json", `{ "header_types": []}`, false}, // a program may have that name
		{"main.json", "", false},
	} {
		if got := topology.IsFaulty(c.path, []byte(c.text)); got != c.want {
			t.Errorf("IsFaulty(%q, %q) = %v", c.path, c.text, got)
		}
	}
}
