package policy

import (
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/ir/source"
)

// placeList is PLACES: some places, without those of another list.
type placeList struct {
	pos    source.Pos
	items  []placeItem
	except *placeList // nil if there is none
}

// placeItem is a name, or some ports of a switch: s1[2], s1[1..4] or s1[cpu].
type placeItem struct {
	node
	name        name
	first, last expr // nil for a name alone, and for the CPU port
	isCPU       bool
}

// placesDecl names some places.
type placesDecl struct {
	name   name
	places *placeList
}

// The names of all hosts and of all switches.
const (
	allHosts    = "hosts"
	allSwitches = "switches"
)

func (p *parser) placesDecl() placesDecl {
	d := placesDecl{name: p.word("a name for the places")}
	p.expect("=")
	d.places = p.places()
	p.expect(";")
	return d
}

func (p *parser) places() *placeList {
	list := &placeList{pos: p.tok.pos, items: separated(p, ",", p.place)}
	if p.accept("except") {
		if p.depth++; p.depth > maxDepth {
			fail(p.tok.pos, "places are nested deeper than the limit of %d", maxDepth)
		}
		list.except = p.places()
		p.depth--
	}
	return list
}

func (p *parser) place() placeItem {
	const what = "a host, a switch or a port"
	start := p.tok
	var it placeItem
	if text, err := strconv.Unquote(start.text); start.kind == quoted && err == nil {
		it.name = name{node{p.next().pos, text}, true}
	} else {
		it.name = p.word(what)
	}
	if p.accept("[") {
		if it.isCPU = p.accept("cpu"); !it.isCPU {
			it.first = p.value()
			if it.last = it.first; p.accept("..") {
				it.last = p.value()
			}
		}
		p.expect("]")
	}
	it.node = p.since(start)
	return it
}

// placeResolver gives the names of places their meaning in one network.
type placeResolver struct {
	*topology.Topology
	numbers  *resolver // for the constants that a port may be
	declared map[string]placesDecl
	resolved map[string]topology.Places
	open     []string // the declarations that are being resolved
}

func newPlaceResolver(t *topology.Topology, numbers *resolver, decls []placesDecl) *placeResolver {
	r := &placeResolver{Topology: t, numbers: numbers, declared: map[string]placesDecl{}, resolved: map[string]topology.Places{}}
	for _, d := range decls {
		if first, dup := r.declared[d.name.text]; dup {
			fail(d.name.pos, "the places %s are already declared, at %s", d.name, first.name.pos)
		}
		if text := d.name.text; t.Host(text) != nil || t.Switch(text) != nil || text == allHosts || text == allSwitches {
			fail(d.name.pos, "%s already names a place in %s", d.name, t.File)
		}
		r.declared[d.name.text] = d
	}
	for _, d := range decls {
		r.named(d.name)
	}
	return r
}

// some returns the places of a list, which may not be empty.
func (r *placeResolver) some(list *placeList) topology.Places {
	places := r.list(list)
	if places.IsEmpty() {
		fail(list.pos, "this leaves no place in %s", r.File)
	}
	return places
}

func (r *placeResolver) list(list *placeList) topology.Places {
	var sets []topology.Places
	for _, it := range list.items {
		set := r.item(it)
		r.numbers.spend(it.pos, len(set.Ports)+len(set.Switches))
		sets = append(sets, set)
	}
	places := topology.Union(sets...)
	if list.except == nil {
		return places
	}
	except := r.list(list.except)
	places = places.Except(except)
	for _, port := range except.Ports {
		if places.HasSwitch(port.Switch) {
			fail(list.except.pos, "a port, such as %s, cannot be taken out of its whole switch; list the ports that you mean, as in %s[1..4]",
				port, port.Switch.Name)
		}
	}
	return places
}

func (r *placeResolver) item(it placeItem) topology.Places {
	if it.first == nil && !it.isCPU {
		return r.named(it.name)
	}
	s := r.Switch(it.name.text)
	if s == nil {
		fail(it.pos, "%s has no switch %q%s", r.File, it.name, source.Suggest(it.name.text, r.SwitchNames()))
	}
	if it.isCPU {
		if s.CPUPort == topology.NoPort {
			fail(it.pos, "%s gives %s no CPU port", r.File, s.Name)
		}
		return topology.Places{Ports: []topology.Port{{Switch: s, Number: s.CPUPort}}}
	}
	first := r.numbers.integer(it.first, 0, topology.Ports-1, "a port")
	last := r.numbers.integer(it.last, first, topology.Ports-1, "the last port")
	var places topology.Places
	for number := first; number <= last; number++ {
		places.Ports = append(places.Ports, topology.Port{Switch: s, Number: number})
	}
	return places
}

func (r *placeResolver) named(n name) topology.Places {
	host, s := r.Host(n.text), r.Switch(n.text)
	switch d, isDeclared := r.declared[n.text]; {
	case n.text == allHosts && !n.quoted:
		return r.HostPorts()
	case n.text == allSwitches && !n.quoted:
		return topology.Places{Switches: r.Switches}
	case host != nil && len(host.Ports) == 0:
		fail(n.pos, "the host %s has no link to a switch", n)
	case host != nil:
		return topology.Union(topology.Places{Ports: host.Ports})
	case s != nil:
		return topology.Places{Switches: []*topology.Switch{s}}
	case isDeclared:
		return r.expand(n, d)
	}
	known := append(r.SwitchNames(), allHosts, allSwitches)
	for _, h := range r.Hosts {
		known = append(known, h.Name)
	}
	for text := range r.declared {
		known = append(known, text)
	}
	slices.Sort(known)
	fail(n.pos, "unknown place %q: it is no host or switch of %s%s", n, r.File, source.Suggest(n.text, known))
	return topology.Places{}
}

func (r *placeResolver) expand(use name, d placesDecl) topology.Places {
	if places, known := r.resolved[use.text]; known {
		return places
	}
	switch {
	case slices.Contains(r.open, use.text):
		fail(use.pos, "the places %s are defined in terms of themselves", use)
	case len(r.open) == maxDepth:
		fail(use.pos, "places are nested deeper than the limit of %d", maxDepth)
	}
	r.open = append(r.open, use.text)
	r.resolved[use.text] = r.list(d.places)
	r.open = r.open[:len(r.open)-1]
	return r.resolved[use.text]
}

// At returns declarations as a block that holds at some switches.
func At(switches []string, declarations string) string {
	names := namesOf(switches, Spell)
	lines := strings.Split(strings.TrimSpace(declarations), "\n")
	for i, line := range lines {
		if line != "" {
			lines[i] = "    " + line
		}
	}
	return "at " + strings.Join(names, ", ") + " {\n" + strings.Join(lines, "\n") + "\n}\n"
}
