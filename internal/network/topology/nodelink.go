package topology

import (
	"math"
	"strconv"

	"github.com/tidwall/gjson"
)

// readNodeLink reads the graph that p4-utils saves when it runs. It has every port.
func (r *reader) readNodeLink(top object) {
	r.Format = NodeLink
	switches, hosts := map[string]gjson.Result{}, map[string]gjson.Result{}
	for _, v := range r.list(top.fields["nodes"], `"nodes"`) {
		node := r.object(v, "a node")
		name := r.name(r.required(node, "id"), `"id"`)
		switch {
		case switches[name].Exists() || hosts[name].Exists():
			r.fail(v, "%s is declared twice", name)
		case name == cpuBridge:
		case isTrue(node.fields["isHost"]):
			hosts[name] = v
		case isTrue(node.fields["isP4Switch"]):
			switches[name] = v
		default:
			r.fail(v, "%s is neither a host nor a P4 switch, and p4ifc can check only P4 switches", name)
		}
	}
	r.declare(top.fields["nodes"], switches, hosts)
	key := "links"
	if top.has("edges") { // as networkx calls them from 3.6 on
		key = "edges"
	}
	var links []link
	for _, v := range r.list(r.required(top, key), strconv.Quote(key)) {
		edge := r.object(v, "a link")
		links = append(links, link{r.nodeLinkEnd(edge, "node1", "port1"), r.nodeLinkEnd(edge, "node2", "port2")})
	}
	r.connect(links)
	for _, s := range r.Switches {
		r.nodeLinkSwitch(s, r.object(switches[s.Name], "a node"))
	}
}

func (r *reader) nodeLinkEnd(edge object, nodeKey, portKey string) end {
	node := r.required(edge, nodeKey)
	if r.name(node, strconv.Quote(nodeKey)) == cpuBridge {
		return end{at: node, name: cpuBridge}
	}
	e := r.endAt(node, node.Str)
	if e.device != nil {
		e.at = r.required(edge, portKey)
		e.port = r.number(e.at, strconv.Quote(portKey), Ports)
	}
	return e
}

func (r *reader) nodeLinkSwitch(s *Switch, node object) {
	// The path of the JSON is absolute, and of the machine that ran the network.
	if s.Program = r.path("p4_src", node); s.Program.Name == "" {
		s.Program = r.path("json_path", node)
	}
	s.Commands = r.path("cli_input", node)
	if node.has("device_id") {
		s.DeviceID = uint64(r.number(node.fields["device_id"], `"device_id"`, math.MaxInt32))
	}
	if node.has("grpc_port") {
		s.GRPCPort = r.number(node.fields["grpc_port"], `"grpc_port"`, tcpPorts)
	}
	// p4-utils takes the link to the controller out of most graphs.
	if cpu := node.fields["cpu_port_num"]; node.has("cpu_port_num") && s.CPUPort == NoPort {
		l := cpuLink(s, cpu)
		l[0].port = r.number(cpu, `"cpu_port_num"`, Ports)
		r.connect([]link{l})
	}
}
