package commands

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// Shell is simple_switch_CLI, connected to a switch.
type Shell struct {
	sw    *control.Switch
	names *names

	// The line at hand. Its first fault sticks, and the rest of it is then read in vain.
	command string
	args    []string // those that are left
	err     error
}

// NewShell returns a shell for sw.
func NewShell(sw *control.Switch) *Shell { return &Shell{sw: sw, names: newNames(sw.Program)} }

type command struct {
	run func(*Shell)
	// cumulative says that to run the command twice is not the same as to run it once.
	cumulative bool
	namesNode  bool // of the replication engine, by its handle
}

var known = allCommands()

func allCommands() map[string]command {
	all := map[string]command{}
	for _, some := range []map[string]command{tableCommands(), profileCommands(), engineCommands(), registerCommands(), passiveCommands()} {
		maps.Copy(all, some)
	}
	all["reset_state"] = command{run: func(s *Shell) {
		if s.done() {
			s.err = s.sw.Reset()
		}
	}}
	for _, name := range []string{
		"shell", "load_new_config_file", "swap_configs", "write_config_to_file", "serialize_state", "set_toeplitz_hash_key",
	} {
		all[name] = command{run: func(s *Shell) { s.giveUp("p4ifc cannot tell what comes of %s, and runs nothing", name) }}
	}
	return all
}

// split parts a line into its command and the rest, as Python's cmd module does.
func split(line string) (name, rest string) {
	switch {
	case strings.HasPrefix(line, "?"):
		return "help", line[1:]
	case strings.HasPrefix(line, "!"):
		return "shell", line[1:]
	}
	end := strings.IndexFunc(line, func(r rune) bool {
		return r > unicode.MaxASCII || r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
	if end < 0 {
		return line, ""
	}
	return line[:end], line[end:]
}

func suggest(name string) string { return source.Suggest(name, slices.Sorted(maps.Keys(known))) }

func unknown(line string) error {
	name, _ := split(line)
	return control.Refusef("%.40q is no command of simple_switch_CLI%s", strings.Fields(line)[0], suggest(name))
}

// Run runs a line that is not blank.
func (s *Shell) Run(pos source.Pos, line string) error {
	name, rest := split(strings.TrimSpace(line))
	command, ok := known[name]
	if !ok {
		return unknown(line)
	}
	s.sw.Pos = pos
	s.command, s.args, s.err = name, strings.Fields(rest), nil
	if command.namesNode && s.sw.NodesAreShuffled() {
		return errors.New("the P4Runtime server has made multicast nodes in an order of its own, so p4ifc cannot tell which has this handle")
	}
	command.run(s)
	return s.err
}

// check keeps the first fault of a line, and reports whether there has been none.
func (s *Shell) check(err error) bool {
	if s.err == nil {
		s.err = err
	}
	return s.err == nil
}

// refuse notes a fault for which the CLI prints an error, and goes on to the next line.
func (s *Shell) refuse(format string, args ...any) { s.check(control.Refusef(format, args...)) }

// die notes a fault that the CLI does not catch.
func (s *Shell) die(format string, args ...any) {
	s.giveUp(format+"; simple_switch_CLI dies of that, and runs no further line", args...)
}

// giveUp notes a fault after which the state of the switch is not known.
func (s *Shell) giveUp(format string, args ...any) { s.check(fmt.Errorf(format, args...)) }

// need refuses a line that lacks one of the named arguments.
func (s *Shell) need(names ...string) {
	if len(s.args) < len(names) {
		s.refuse("%s: the %s is missing", s.command, names[len(s.args)])
	}
}

// exactly is need for a command that takes no further arguments.
func (s *Shell) exactly(names ...string) {
	s.need(names...)
	if len(s.args) > len(names) {
		s.refuse("%s has too many arguments", s.command)
	}
}

// done reports whether the line has been read to its end without a fault.
func (s *Shell) done() bool {
	s.exactly()
	return s.err == nil
}

// word takes the next argument, which need has made sure of.
func (s *Shell) word() string {
	if len(s.args) == 0 {
		return ""
	}
	word := s.args[0]
	s.args = s.args[1:]
	return word
}

// rest takes all arguments that are left.
func (s *Shell) rest() []string {
	words := s.args
	s.args = nil
	return words
}
