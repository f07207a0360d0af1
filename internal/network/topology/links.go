package topology

import (
	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/ir/source"
)

// link is a link as a file gives it.
type link [2]end

// end is one end of a link. With neither a switch nor a host, it is the controller.
type end struct {
	at     gjson.Result
	name   string
	host   *Host
	device *Switch
	port   int // of the switch; NoPort until the loader has picked one
}

// cpuBridge is the name under which p4-utils links a switch to its controller.
const cpuBridge = "sw-cpu"

// endAt returns the end of a link at a declared host or switch.
func (r *reader) endAt(at gjson.Result, name string) end {
	e := end{at: at, name: name, host: r.Host(name), device: r.Switch(name), port: NoPort}
	if e.host == nil && e.device == nil {
		r.fail(at, "%s is declared neither as a switch nor as a host%s", name, source.Suggest(name, r.SwitchNames()))
	}
	return e
}

// ends returns the items of a link, of which the first two name its ends.
func (r *reader) ends(v gjson.Result) []gjson.Result {
	items := r.list(v, "a link")
	if len(items) < 2 {
		r.fail(v, "a link needs two ends")
	}
	r.name(items[0], "the end of a link")
	r.name(items[1], "the end of a link")
	return items
}

// connect adds links, and gives each end that has no port the lowest that is free, from 1.
// The ports that the file gives are taken first.
func (r *reader) connect(links []link) {
	for _, l := range links {
		for _, e := range l {
			if e.device != nil && e.port != NoPort {
				r.take(e)
			}
		}
	}
	next := map[*Switch]int{}
	for _, l := range links {
		for i, e := range l {
			if e.device != nil && e.port == NoPort {
				l[i].port = lowestFree(e.device, max(1, next[e.device]))
				next[e.device] = l[i].port + 1
				r.take(l[i])
			}
		}
		join(l[0], l[1])
		join(l[1], l[0])
	}
}

func lowestFree(s *Switch, port int) int {
	for ; ; port++ {
		if _, taken := s.Peers[port]; !taken {
			return port
		}
	}
}

// take reserves the port of an end.
func (r *reader) take(e end) {
	port := Port{e.device, e.port}
	if _, taken := e.device.Peers[e.port]; taken {
		r.fail(e.at, "port %s is used twice", port)
	}
	if e.port == e.device.CPUPort {
		r.fail(e.at, "port %s is used twice: it is also the CPU port", port)
	}
	if e.port >= Ports {
		r.fail(e.at, "%s has more links than the %d ports of a v1model switch", e.name, Ports)
	}
	e.device.Peers[e.port] = Peer{}
}

// join tells one end of a link about the other.
func join(near, far end) {
	if near.device == nil {
		return
	}
	switch {
	case far.device != nil:
		near.device.Peers[near.port] = Peer{Port: Port{far.device, far.port}}
	case far.host != nil:
		near.device.Peers[near.port] = Peer{Host: far.host}
		far.host.Ports = append(far.host.Ports, Port{near.device, near.port})
	default:
		near.device.CPUPort = near.port
	}
}
