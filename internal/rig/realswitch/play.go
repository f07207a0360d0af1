package realswitch

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Script is one run of a switch that has just loaded its program.
type Script struct {
	Updates  Updates  `json:",omitzero"` // if set, the switch is simple_switch_grpc, and gets these first
	Commands []string // for simple_switch_CLI
	Packets  []Packet
	Watch    []string `json:",omitempty"` // the registers to read after each packet
}

func (s Script) overP4Runtime() bool { return s.Updates != Updates{} }

// Result is what the switch did in a run.
type Result struct {
	Refusal string              `json:",omitempty"` // if a command was not taken; no packet is then sent
	Fates   []Fate              // up to the packet that stopped the switch
	Cells   []map[string]string `json:",omitempty"` // after each packet, by the name in Watch
}

// Play runs scripts one after the other, none of which sees a trace of those before it.
//
// Starting the switch and the CLI costs more than most runs do. So between two runs the same
// process loads the program anew, which also discards its header storage, and loses its groups
// and sessions. Only a stop, a refusal or P4Runtime makes for another process.
func Play(setup Setup, scripts []Script) ([]Result, error) {
	var results []Result
	for len(results) < len(scripts) {
		some, err := playOnOneProcess(setup, scripts[len(results):])
		if err != nil {
			return nil, err
		}
		results = append(results, some...)
	}
	return results, nil
}

// playOnOneProcess runs at least the first script.
func playOnOneProcess(setup Setup, scripts []Script) (results []Result, err error) {
	if i := slices.IndexFunc(scripts, Script.overP4Runtime); i >= 0 {
		scripts = scripts[:max(1, i)]
	}
	p := newProcess(setup)
	defer func() { err = errors.Join(err, p.close()) }()
	for _, script := range scripts {
		p.queue = append(p.queue, script.Packets...)
	}
	if err := p.start(scripts[0].overP4Runtime()); err != nil {
		return nil, err
	}
	for i, script := range scripts {
		if i > 0 {
			if err := p.reload(scripts[i-1]); err != nil {
				return nil, err
			}
		}
		result, err := p.play(script)
		if err != nil {
			return nil, err
		}
		results = append(results, result)
		if result.Refusal != "" || p.stopped() {
			break
		}
	}
	return results, nil
}

// reload undoes a script.
func (p *process) reload(last Script) error {
	commands := []string{"load_new_config_file " + p.Program, "swap_configs", "reset_state"}
	sessions := map[string]bool{}
	for _, command := range last.Commands {
		words := strings.Fields(command)
		if len(words) > 1 && strings.HasPrefix(words[0], "mirroring_") {
			sessions[words[1]] = words[0] != "mirroring_delete"
		}
	}
	for id, standing := range sessions {
		if standing {
			commands = append(commands, "mirroring_delete "+id)
		}
	}
	_, err := p.command(commands...)
	return err
}

func (p *process) configure(script Script) error {
	if script.overP4Runtime() {
		if err := p.install(script.Updates); err != nil {
			return err
		}
	}
	_, err := p.command(script.Commands...)
	return err
}

func (p *process) play(script Script) (Result, error) {
	err := p.configure(script)
	if errors.Is(err, errRefused) {
		return Result{Refusal: err.Error()}, nil
	}
	if err != nil {
		return Result{}, err
	}
	var result Result
	for range script.Packets {
		fate, err := p.send()
		if err != nil {
			return Result{}, err
		}
		result.Fates = append(result.Fates, fate)
		if fate.Stopped {
			break
		}
		if len(script.Watch) > 0 {
			cells, err := p.readRegisters(script.Watch)
			if err != nil {
				return Result{}, err
			}
			result.Cells = append(result.Cells, cells)
		}
	}
	return result, nil
}

func (p *process) readRegisters(names []string) (map[string]string, error) {
	cells := map[string]string{}
	for _, name := range names {
		answers, err := p.command("register_read " + name)
		if err != nil {
			return nil, err
		}
		_, values, found := strings.Cut(answers[0], name+"= ")
		if !found {
			return nil, fmt.Errorf("register_read %s printed %q", name, answers[0])
		}
		cells[name] = strings.TrimSpace(values)
	}
	return cells, nil
}

// command gives lines to the CLI, and returns what it printed for each.
func (p *process) command(lines ...string) (answers []string, err error) {
	if p.cli == nil && len(lines) > 0 {
		if p.cli, err = startConsole(p.Thrift); err != nil {
			return nil, err
		}
	}
	for _, line := range lines {
		answer, err := p.cli.ask(line)
		if err != nil {
			return nil, err
		}
		answers = append(answers, answer)
	}
	return answers, nil
}
