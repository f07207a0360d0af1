package topology

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

const (
	firstP4AppGRPCPort = 9559
	firstThriftPort    = 9090
	tcpPorts           = 1 << 16
)

// readP4App follows p4run.py and network_API.py of p4-utils, or for the old syntax apptopo.py.
func (r *reader) readP4App(top object) {
	r.Format = P4App
	if top.has("program") && !top.has("p4_src") {
		r.Format = OldP4App
	}
	network := r.object(r.required(top, "topology"), `"topology"`)
	routers := r.object(network.fields["routers"], `"routers"`)
	for _, name := range slices.SortedFunc(maps.Keys(routers.fields), naturalOrder) {
		r.fail(routers.fields[name], "%s is a router, and p4ifc can check only P4 switches", name)
	}
	switches := r.object(r.required(network, "switches"), `"switches"`)
	r.declare(switches.Result, switches.fields, r.object(network.fields["hosts"], `"hosts"`).fields)
	options := make([]object, len(r.Switches))
	for i, s := range r.Switches {
		options[i] = r.object(switches.fields[s.Name], "the options of "+s.Name)
		s.Commands = r.path("cli_input", options[i])
	}
	defaults := r.object(network.fields["default"], `"default"`)
	var links []link
	for _, v := range r.list(r.required(network, "links"), `"links"`) {
		links = append(links, r.p4appLink(v, defaults))
	}
	if r.Format == OldP4App {
		r.oldP4AppSwitches(top, options, links)
	} else {
		r.p4appSwitches(top, options, links)
	}
}

func (r *reader) p4appLink(v gjson.Result, defaults object) link {
	items := r.ends(v)
	l := link{r.endAt(items[0], items[0].Str), r.endAt(items[1], items[1].Str)}
	if r.Format == OldP4App {
		return l
	}
	given := []object{defaults}
	if len(items) > 2 {
		given = append(given, r.object(items[2], "the options of a link"))
	}
	for _, options := range given {
		for i, key := range []string{"port1", "port2"} {
			if options.has(key) && l[i].device != nil {
				l[i].at, l[i].port = options.fields[key], r.number(options.fields[key], strconv.Quote(key), Ports)
			}
		}
	}
	return l
}

// cpuLink returns the link from a switch to its controller.
func cpuLink(s *Switch, at gjson.Result) link {
	return link{{at: at, name: s.Name, device: s, port: NoPort}, {at: at, name: cpuBridge}}
}

// isTrue reports whether Python takes a value for true.
func isTrue(v gjson.Result) bool {
	return v.Type == gjson.True || v.Type == gjson.Number && v.Num != 0 || v.Type == gjson.String && v.Str != ""
}

// p4appSwitches numbers the ports. The loader sorts the links by their ends as they are
// written, and the links to the controller are sorted with the others.
func (r *reader) p4appSwitches(top object, options []object, links []link) {
	compiler := r.object(top.fields["compiler_module"], `"compiler_module"`)
	r.CompilerArgs = compilerArgs(r.object(compiler.fields["options"], `"options"`).fields["opts"].Str)
	var cpuLinks []link
	speaksP4Runtime := make([]bool, len(r.Switches))
	for i, s := range r.Switches {
		s.Program = r.path("p4_src", options[i], top)
		speaksP4Runtime[i] = r.switchClass(s, options[i], top) == "P4RuntimeSwitch"
		if cpu := options[i].fields["cpu_port"]; isTrue(cpu) {
			cpuLinks = append(cpuLinks, cpuLink(s, cpu))
		}
	}
	links = append(cpuLinks, links...)
	slices.SortStableFunc(links, func(a, b link) int {
		return cmp.Or(naturalOrder(a[0].name, b[0].name), naturalOrder(a[1].name, b[1].name))
	})
	r.connect(links)
	r.p4appAddresses(options, speaksP4Runtime)
}

// switchClass returns the Python class that runs a switch.
func (r *reader) switchClass(s *Switch, objects ...object) string {
	for _, o := range objects {
		if !o.has("switch_node") {
			continue
		}
		class := r.required(r.object(o.fields["switch_node"], `"switch_node"`), "object_name")
		if !strings.Contains(class.Str, "P4") {
			r.fail(class, "%s is a %s, and p4ifc can check only P4 switches on BMv2", s.Name, class.String())
		}
		return class.Str
	}
	return "P4Switch"
}

// p4appAddresses gives each switch the lowest device id and the lowest TCP ports that are free,
// unless the file gives them.
func (r *reader) p4appAddresses(options []object, speaksP4Runtime []bool) {
	ids, ports := map[int]bool{}, map[int]bool{}
	kinds := []struct {
		key          string
		first, limit int
		taken        map[int]bool
	}{{"device_id", 1, math.MaxInt32, ids}, {"thrift_port", firstThriftPort, tcpPorts, ports}, {"grpc_port", firstP4AppGRPCPort, tcpPorts, ports}}
	for _, o := range options {
		for _, kind := range kinds {
			if o.has(kind.key) {
				kind.taken[r.number(o.fields[kind.key], strconv.Quote(kind.key), kind.limit)] = true
			}
		}
	}
	pick := func(o object, which int) int {
		kind := &kinds[which]
		if o.has(kind.key) {
			return r.number(o.fields[kind.key], strconv.Quote(kind.key), kind.limit)
		}
		for kind.taken[kind.first] {
			kind.first++
		}
		kind.taken[kind.first] = true
		return kind.first
	}
	const device, thrift, grpc = 0, 1, 2
	for i, s := range r.Switches {
		s.DeviceID = uint64(pick(options[i], device))
		pick(options[i], thrift)
		if speaksP4Runtime[i] {
			s.GRPCPort = pick(options[i], grpc)
		}
	}
}

// oldP4AppSwitches numbers the ports in the order of the file, with those of the controller last.
func (r *reader) oldP4AppSwitches(top object, options []object, links []link) {
	r.CompilerArgs = compilerArgs(top.fields["options"].Str)
	for i, s := range r.Switches {
		s.Program = r.path("program", options[i], top)
		cpu, own := options[i].fields["cpu_port"]
		if !own {
			cpu = top.fields["cpu_port"]
		}
		if isTrue(cpu) {
			links = append(links, cpuLink(s, cpu))
		}
	}
	r.connect(links)
}

// compilerArgs returns the flags of the p4c driver that bear on what a program means.
func compilerArgs(flags string) []string {
	var args []string
	words := strings.Fields(flags)
	for i, word := range words {
		hasValue := i+1 < len(words)
		switch {
		case (word == "-D" || word == "-U" || word == "-I") && hasValue:
			args = append(args, word+words[i+1])
		case (word == "--std" || word == "-x") && hasValue && !strings.HasSuffix(words[i+1], "16"):
			args = append(args, "--std", words[i+1])
		case len(word) > 2 && slices.Contains([]string{"-D", "-U", "-I"}, word[:2]), word == "--ndebug":
			args = append(args, word)
		}
	}
	return args
}
