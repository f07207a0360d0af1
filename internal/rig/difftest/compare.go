package difftest

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/frontend/v1model"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// Build is the two forms of a program.
type Build struct{ Dump, Compiled []byte }

// Form is one of them.
type Form string

// The forms.
const (
	Written  Form = "the dump"
	Compiled Form = "the compiled JSON"
)

// Load lowers one form.
func (b Build) Load(form Form) (*ir.Program, error) {
	if form == Compiled {
		return bmv2.Parse("main.json", b.Compiled)
	}
	return v1model.Parse("main.ir.json", b.Dump)
}

// Agreement says how far the interpreter did what the switch did.
type Agreement struct {
	Packets    int    // that had the same fate
	Unmodelled bool   // the next got to code that the form does not model
	Difference string // or ""
}

// Compare runs the packets of a recording on one form.
func Compare(b Build, form Form, r *Recording) Agreement {
	prog, err := b.Load(form)
	switch {
	case r.Unloadable && err == nil && form == Compiled:
		return Agreement{Difference: "the switch cannot load it, but p4ifc does"}
	case r.Unloadable:
		return Agreement{}
	case err != nil:
		return Agreement{Difference: "the switch loads it, but p4ifc does not: " + err.Error()}
	}
	console := p4runtime.NewConsole(prog)
	for i, command := range r.Commands {
		if err := console.Run(source.Pos{File: "commands", Line: i + 1}, command); err != nil {
			return Agreement{Difference: fmt.Sprintf("the switch takes %q, but p4ifc does not: %v", command, err)}
		}
	}
	sw := interp.New(prog, console.Installed())
	writeRegisters(sw, prog, r.Commands)
	for i, e := range r.Exchanges {
		outcome, err := sw.Process(interp.Packet{Port: e.In.Port, Data: e.In.Data})
		if err != nil && isUnmodelled(prog, err) {
			return Agreement{Packets: i, Unmodelled: true}
		}
		if difference := differ(e, outcome, err); difference != "" {
			return Agreement{Packets: i, Difference: fmt.Sprintf("packet %d: %s", i+1, difference)}
		}
	}
	return Agreement{Packets: len(r.Exchanges)}
}

// writeRegisters does what the console passes over, since a check lets registers hold anything.
func writeRegisters(sw *interp.Switch, prog *ir.Program, commands []string) {
	for _, command := range commands {
		for _, r := range prog.Registers {
			var index int
			var value uint64
			if _, err := fmt.Sscanf(command, "register_write "+r.Name+" %d %d", &index, &value); err == nil {
				sw.SetRegister(r, index, ir.Uint(r.Bits, value))
			}
		}
	}
}

func isUnmodelled(prog *ir.Program, err error) (found bool) {
	prog.Walk(func(s ir.Stmt) {
		abort, ok := s.(*ir.Abort)
		found = found || ok && abort.Unmodelled != "" && strings.HasSuffix(err.Error(), abort.Unmodelled)
	})
	return found
}

func differ(e Exchange, outcome interp.Outcome, err error) string {
	switch {
	case err != nil:
		return err.Error()
	case e.Stopped != outcome.Aborted:
		return fmt.Sprintf("the switch stops: %v; the interpreter does: %v", e.Stopped, outcome.Aborted)
	case e.Stopped:
		return ""
	}
	copies := slices.DeleteFunc(slices.Clone(outcome.Sent), func(c interp.Copy) bool { return c.Port >= ports })
	slices.SortFunc(copies, func(a, b interp.Copy) int {
		return strings.Compare(Packet{Port: a.Port, Data: a.Data}.String(), Packet{Port: b.Port, Data: b.Data}.String())
	})
	if len(copies) != len(e.Out) {
		return fmt.Sprintf("the switch sends %d copies, and the interpreter %d", len(e.Out), len(copies))
	}
	for i, c := range copies {
		if real := e.Out[i]; real.Port != c.Port || !bytes.Equal(real.Data, c.Data) {
			return fmt.Sprintf("%s\n  switch:      %v\n  interpreter: %v", firstField(real, c), real, Packet{Port: c.Port, Data: c.Data})
		}
	}
	return ""
}

// firstField names where two packets start to differ.
func firstField(real Packet, c interp.Copy) string {
	for _, span := range c.Fields {
		want, got := interp.ReadBits(real.Data, span.Offset, span.Bits), interp.ReadBits(c.Data, span.Offset, span.Bits)
		if want != got {
			return fmt.Sprintf("%s is %v, not %v", span.Slot.Name, want, got)
		}
	}
	return "the port or the payload differs"
}

// accepted returns the commands that a fresh switch takes, by p4ifc's model of it.
func accepted(prog *ir.Program, commands []string) []string {
	console := p4runtime.NewConsole(prog)
	return slices.DeleteFunc(slices.Clone(commands), func(command string) bool { return console.Run(source.Pos{}, command) != nil })
}
