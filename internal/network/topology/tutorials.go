package topology

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/ir/source"
)

// firstGRPCPort is where the tutorials' first switch listens. Each further one takes the next port.
const firstGRPCPort = 50051

// readTutorials follows run_exercise.py of the P4 tutorials.
func (r *reader) readTutorials(top object) {
	hosts := map[string]gjson.Result{}
	if declared := r.required(top, "hosts"); declared.IsArray() {
		r.Format = OldTutorials
		for _, host := range r.list(declared, `"hosts"`) {
			hosts[r.name(host, "a host")] = host
		}
	} else {
		hosts = r.object(declared, `"hosts"`).fields
	}
	switches := r.object(r.required(top, "switches"), `"switches"`)
	r.declare(switches.Result, switches.fields, hosts)
	for _, s := range r.Switches {
		r.tutorialsSwitch(s, r.object(switches.fields[s.Name], "the options of "+s.Name))
	}
	var links []link
	for _, v := range r.list(r.required(top, "links"), `"links"`) {
		links = append(links, r.tutorialsLink(v))
	}
	if r.Format == OldTutorials {
		slices.SortStableFunc(links, oldTutorialsOrder)
	}
	r.connect(links)
}

func (r *reader) tutorialsSwitch(s *Switch, options object) {
	if class := options.fields["switch_class"]; options.has("switch_class") && !strings.Contains(class.Str, "P4") {
		r.fail(class, "%s is a %s, and p4ifc can check only P4 switches", s.Name, class.String())
	}
	s.Program = r.path("program", options)
	s.Runtime = r.path("runtime_json", options)
	s.Commands = r.path("cli_input", options)
	if options.has("cpu_port") {
		s.CPUPort = r.number(options.fields["cpu_port"], `"cpu_port"`, Ports)
	}
	s.DeviceID, s.GRPCPort = uint64(s.Index), firstGRPCPort+s.Index
}

// tutorialsLink puts the ends in string order. The loader then takes the first for a host
// if its name starts with h, whatever the file declares.
func (r *reader) tutorialsLink(v gjson.Result) link {
	items := r.ends(v)
	first, second := items[0], items[1]
	if first.Str > second.Str {
		first, second = second, first
	}
	if !strings.HasPrefix(first.Str, "h") {
		return link{r.tutorialsPort(first), r.tutorialsPort(second)}
	}
	if !strings.HasPrefix(second.Str, "s") {
		r.fail(second, "the tutorials' loader links a host only to a switch whose name starts with s, not to %s", second.Str)
	}
	host := r.Host(first.Str)
	if host == nil {
		r.fail(first, "the tutorials' loader takes %s for a host, as its name starts with h, but no such host is declared", first.Str)
	}
	return link{{at: first, name: host.Name, host: host}, r.tutorialsPort(second)}
}

// tutorialsPort reads the end of a link at a switch: "s1-p2", or in the old syntax "s1".
func (r *reader) tutorialsPort(v gjson.Result) end {
	name, port := v.Str, NoPort
	if r.Host(name) != nil {
		r.fail(v, "the tutorials' loader takes %s for a switch: a host's name must start with h, and that of its switch with s", name)
	}
	if r.Format != OldTutorials {
		parts := strings.Split(name, "-")
		if len(parts) != 2 || parts[1] == "" {
			r.fail(v, "%q is not a port of a switch, such as \"s1-p2\"", name)
		}
		// The loader drops the character before the number, whichever it is.
		name, port = parts[0], r.parseNumber(v, parts[1][1:], "a port", Ports)
	}
	s := r.Switch(name)
	if s == nil {
		r.fail(v, "the switch %s is not declared%s", name, source.Suggest(name, r.SwitchNames()))
	}
	return end{at: v, name: name, device: s, port: port}
}

// oldTutorialsOrder puts the links of hosts first, and then goes by the two names joined.
func oldTutorialsOrder(a, b link) int {
	group := func(l link) int {
		if l[0].host != nil {
			return 0
		}
		return 1
	}
	return cmp.Or(cmp.Compare(group(a), group(b)), cmp.Compare(a[0].name+a[1].name, b[0].name+b[1].name))
}
