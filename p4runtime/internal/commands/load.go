// Package commands reads and writes the commands of simple_switch_CLI.
//
// The reader follows the real CLI argument by argument, and hands what it has read to
// package control. Where the CLI prints an error and carries on, the error here is a
// control.Refusal. Where it dies, and so never runs the rest of its file, it is another.
package commands

import (
	"errors"
	"strings"

	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// Load runs a file of commands on a switch.
//
// Such files have two loaders. p4-utils drops blank lines and comments, which is how sw
// ends up. simple_switch_CLI, given the file itself, repeats the last line at a blank one.
// If that can change anything, Load returns a second switch that has gone that way.
//
// Both go on after a line that the switch refuses, and so does Load. If both refuse it, Load
// tells refused, since the switch is then not what the file's author meant.
func Load(sw *control.Switch, name, text string, refused func(source.Pos, error)) (repeating *control.Switch, err error) {
	f := &file{shells: []*Shell{NewShell(sw)}, pos: source.Pos{File: name}}
	for line := range strings.Lines(text) {
		f.pos.Line++
		if err := f.read(strings.TrimSpace(line)); control.IsRefusal(err) {
			refused(f.pos, err)
		} else if err != nil {
			return nil, control.At(f.pos, err)
		}
	}
	if f.stray != nil && !f.hasCommand {
		return nil, f.stray
	}
	if len(f.shells) == 1 {
		return nil, nil
	}
	return f.shells[1].sw, nil
}

type file struct {
	shells     []*Shell // as under p4-utils, and then as under the CLI if that differs
	pos        source.Pos
	last       string // the line that a blank one repeats
	ended      bool   // by EOF
	hasCommand bool
	stray      error // for the first line that is prose
}

func (f *file) read(line string) error {
	if line == "" {
		return f.repeat()
	}
	f.last = line
	name, _ := split(line)
	switch {
	case strings.HasPrefix(line, "#"), strings.HasPrefix(line, "//"):
		return nil
	case f.ended:
		return errors.New("simple_switch_CLI has stopped at EOF, and never runs this line")
	case name == "EOF":
		f.ended = true
		return nil
	case isProse(name):
		f.passOver(line)
		return nil
	}
	f.hasCommand = true
	return f.run(line)
}

// isProse reports whether a line's first word is not even meant as a command.
func isProse(name string) bool {
	_, known := known[name]
	return !known && name != "" && !strings.Contains(name, "_") && suggest(name) == ""
}

func (f *file) passOver(line string) {
	if f.stray == nil {
		f.stray = control.At(f.pos, unknown(line))
	}
	sw := f.shells[0].sw
	sw.Pos = f.pos
	sw.Warnf("%v, which passes over the line", unknown(line))
}

func (f *file) run(line string) error {
	var refusals []error
	for _, shell := range f.shells {
		switch err := shell.Run(f.pos, line); {
		case control.IsRedundant(err):
			shell.sw.Warnf("the switch refuses this line, which would change nothing: %v", err)
		case control.IsRefusal(err):
			refusals = append(refusals, err)
		case err != nil:
			return err
		}
	}
	if len(refusals) == len(f.shells) {
		return refusals[0]
	}
	return nil
}

// repeat runs the last line again, as only the CLI does.
func (f *file) repeat() error {
	name, _ := split(f.last)
	if f.ended || !known[name].cumulative {
		return nil
	}
	if len(f.shells) == 1 {
		f.shells = append(f.shells, NewShell(f.shells[0].sw.Clone()))
	}
	shell := f.shells[1]
	err := shell.Run(f.pos, f.last)
	if err == nil {
		shell.sw.Warnf("simple_switch_CLI repeats %s at a blank line and p4-utils does not, so both outcomes count", name)
	}
	if control.IsRefusal(err) {
		return nil
	}
	return err
}
