package topology

import (
	"cmp"
	"slices"
)

// Places is a set of whole switches and single ports. A host stands for the ports that it is linked to.
type Places struct {
	Switches []*Switch // in order
	Ports    []Port    // in order
}

// IsEmpty reports whether p has no place.
func (p Places) IsEmpty() bool { return len(p.Switches)+len(p.Ports) == 0 }

// Union returns the places that are in any of some sets.
func Union(sets ...Places) Places {
	var all Places
	for _, p := range sets {
		all.Switches = append(all.Switches, p.Switches...)
		all.Ports = append(all.Ports, p.Ports...)
	}
	slices.SortFunc(all.Switches, compareSwitches)
	slices.SortFunc(all.Ports, Port.Compare)
	return Places{slices.Compact(all.Switches), slices.Compact(all.Ports)}
}

func compareSwitches(a, b *Switch) int { return cmp.Compare(a.Index, b.Index) }

// HasSwitch reports whether p has the whole of s.
func (p Places) HasSwitch(s *Switch) bool {
	_, found := slices.BinarySearchFunc(p.Switches, s, compareSwitches)
	return found
}

// Covers reports whether p has a port, or the whole of its switch.
func (p Places) Covers(port Port) bool {
	_, found := slices.BinarySearchFunc(p.Ports, port, Port.Compare)
	return found || p.HasSwitch(port.Switch)
}

// Where returns the places of p that are at the switches for which keep holds.
func (p Places) Where(keep func(*Switch) bool) Places {
	return Places{
		Switches: slices.DeleteFunc(slices.Clone(p.Switches), func(s *Switch) bool { return !keep(s) }),
		Ports:    slices.DeleteFunc(slices.Clone(p.Ports), func(port Port) bool { return !keep(port.Switch) }),
	}
}

// Except returns p without the switches of q, and without the ports that q covers.
func (p Places) Except(q Places) Places {
	p = p.Where(func(s *Switch) bool { return !q.HasSwitch(s) })
	p.Ports = slices.DeleteFunc(p.Ports, q.Covers)
	return p
}

// Each returns a set for each place of p.
func (p Places) Each() []Places {
	var each []Places
	for _, s := range p.Switches {
		each = append(each, Places{Switches: []*Switch{s}})
	}
	for _, port := range p.Ports {
		if !p.HasSwitch(port.Switch) {
			each = append(each, Places{Ports: []Port{port}})
		}
	}
	return each
}

// HostPorts returns the ports to which hosts are linked.
func (t *Topology) HostPorts() Places {
	var ports []Port
	for _, h := range t.Hosts {
		ports = append(ports, h.Ports...)
	}
	return Union(Places{Ports: ports})
}

// Place returns the name by which a report calls a port: that of its host, if it has one.
func (p Port) Place() string {
	if host := p.Switch.Peers[p.Number].Host; host != nil {
		return host.Name
	}
	return p.String()
}
