package netoracle

import (
	"embed"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
)

//go:embed programs/*.json
var builds embed.FS

// Program is one of the folder programs, with what the judge must know of its parser.
type Program struct {
	File    string
	x       int  // the byte of hdr.base.x
	base    int  // the bytes of hdr.base
	hasShim byte // the bit of the tag that announces a shim, or 0 for wire.p4
	lowered func() (*ir.Program, error)
}

var (
	machine = newProgram("machine.json", 1, 3, 0x80)
	swapped = newProgram("swapped.json", 2, 3, 0x40)
	wire    = newProgram("wire.json", 1, 2, 0)
)

func newProgram(file string, x, base int, hasShim byte) *Program {
	return &Program{file, x, base, hasShim, sync.OnceValues(func() (*ir.Program, error) {
		build, err := builds.ReadFile("programs/" + file)
		if err != nil {
			return nil, err
		}
		return bmv2.Parse(file, build)
	})}
}

// WritePrograms puts the compiled programs in a folder. A network in a folder below it finds them.
func WritePrograms(dir string) error {
	for _, p := range []*Program{machine, swapped, wire} {
		build, err := builds.ReadFile("programs/" + p.File)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, p.File), build, 0o600); err != nil {
			return err
		}
	}
	return nil
}

// Switch is a switch of a generated network.
type Switch struct {
	Name     string
	Program  *Program
	Commands []string // for simple_switch_CLI
	// Contracts, if there are any, are all that p4ifc is told of the commands, which keep them.
	Contracts []string
	ports     []int // those that have a link
}

// Network is a generated network, with its policy.
type Network struct {
	Switches []*Switch
	Hosts    []Port // h1 is at the first
	Wiring   Wiring
	Policy   Policy
}

// Switch returns the switch of a name.
func (n *Network) Switch(name string) *Switch {
	return n.Switches[slices.IndexFunc(n.Switches, func(s *Switch) bool { return s.Name == name })]
}

// The files of a network, besides those of its switches.
const (
	TopologyFile = "topology.json"
	PolicyFile   = "policy.ifc"
)

// files returns what a user would give p4ifc, by the names of the files.
func (n *Network) files() map[string]string {
	var topology struct {
		Hosts    map[string]struct{}          `json:"hosts"`
		Switches map[string]map[string]string `json:"switches"`
		Links    [][2]string                  `json:"links"`
	}
	topology.Hosts, topology.Switches = map[string]struct{}{}, map[string]map[string]string{}
	files := map[string]string{PolicyFile: n.policyText()}
	end := func(p Port) string { return fmt.Sprintf("%s-p%d", p.Switch, p.Number) }
	for _, port := range n.Hosts {
		topology.Hosts[n.nameOf(port)] = struct{}{}
		topology.Links = append(topology.Links, [2]string{n.nameOf(port), end(port)})
	}
	for _, s := range n.Switches {
		topology.Switches[s.Name] = map[string]string{"program": s.Program.File}
		if s.Contracts == nil {
			topology.Switches[s.Name]["cli_input"] = s.Name + ".txt"
		}
		files[s.Name+".txt"] = strings.Join(s.Commands, "\n") + "\n"
		for _, number := range s.ports {
			near := Port{s.Name, number}
			if far, linked := n.Wiring[near]; linked && end(near) < end(far) {
				topology.Links = append(topology.Links, [2]string{end(near), end(far)})
			}
		}
	}
	text, _ := json.Marshal(topology) // it has only strings
	files[TopologyFile] = string(text) + "\n"
	return files
}

// nameOf returns what a policy calls a port: its host, if it has one. The number anyPort stands for the whole switch.
func (n *Network) nameOf(p Port) string {
	if i := slices.Index(n.Hosts, p); i >= 0 {
		return fmt.Sprint("h", i+1)
	}
	if p.Number == anyPort {
		return p.Switch
	}
	return p.String()
}

// Write writes the files of n to a folder.
func (n *Network) Write(dir string) error {
	for name, text := range n.files() {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			return err
		}
	}
	return nil
}

func (n *Network) String() string {
	var all strings.Builder
	files := n.files()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		fmt.Fprintf(&all, "-- %s --\n%s", name, files[name])
	}
	return all.String()
}

// Setup is a program with what has been installed.
type Setup struct {
	*ir.Program
	Installed *entries.Installed
}

// Install returns what some commands make of a fresh switch that runs p.
func (p *Program) Install(commands []string) (Setup, error) {
	prog, err := p.lowered()
	if err != nil {
		return Setup{}, err
	}
	console := p4runtime.NewConsole(prog)
	for i, command := range commands {
		if err := console.Run(source.Pos{File: "commands", Line: i + 1}, command); err != nil {
			return Setup{}, fmt.Errorf("%s: %w", command, err)
		}
	}
	s := Setup{prog, console.Installed()}
	for _, write := range s.Installed.Writes {
		s = s.withCell(write.Index, byte(write.Value.Uint64()))
	}
	return s, nil
}

// cells is the size of the one register of machine.p4.
const cells = 2

// withCell returns s with another first value in a cell of its register.
func (s Setup) withCell(index int, value byte) Setup {
	r, installed := s.Registers[0], *s.Installed
	values := map[int]ir.Value{}
	maps.Copy(values, installed.Registers[r])
	values[index] = ir.Uint(r.Bits, uint64(value))
	installed.Registers = map[*ir.Register]map[int]ir.Value{r: values}
	return Setup{s.Program, &installed}
}

// Cells returns the first values of the register, which are 0 if the program has none.
func (s Setup) Cells() (values [cells]byte) {
	for _, r := range s.Registers {
		for index, value := range s.Installed.Registers[r] {
			values[index] = byte(value.Uint64())
		}
	}
	return values
}

// Setups has the setup of each switch, by its name.
type Setups map[string]Setup

// Setups returns the switches of n with their own commands.
func (n *Network) Setups() (all Setups, err error) {
	all = Setups{}
	for _, s := range n.Switches {
		if all[s.Name], err = s.Program.Install(s.Commands); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// Start returns fresh switches in the interpreter.
func (all Setups) Start() map[string]Device {
	devices := map[string]Device{}
	for name, s := range all {
		devices[name] = Interpreted(s.Program, s.Installed)
	}
	return devices
}
