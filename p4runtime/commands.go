package p4runtime

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/commands"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// Commands returns the simple_switch_CLI lines that set a fresh simple_switch up as installed.
func Commands(prog *ir.Program, installed *entries.Installed) []string {
	return commands.Write(prog, installed)
}

// Console sets up a fresh switch step by step, as a packet test does. A step that the
// switch refuses is an error at its position, unless it would change nothing.
type Console struct {
	sw    *control.Switch
	shell *commands.Shell
}

// NewConsole returns the console of a switch that has just loaded prog.
func NewConsole(prog *ir.Program) *Console {
	sw := control.New(prog)
	return &Console{sw, commands.NewShell(sw)}
}

func (c *Console) step(pos source.Pos, run func() error) error {
	c.sw.Pos = pos
	if err := run(); !control.IsRedundant(err) {
		return control.At(pos, err)
	}
	return nil
}

// Run runs a command of simple_switch_CLI.
func (c *Console) Run(pos source.Pos, command string) error {
	return c.step(pos, func() error { return c.shell.Run(pos, command) })
}

// Add adds an entry. One that no single command could ask for is stored as it is.
func (c *Console) Add(t *ir.Table, e ir.Entry) error {
	return c.step(e.Pos, func() error { return c.sw.AddSpelt(t, e) })
}

// SetDefault sets what a miss runs: an action, or a group of them.
func (c *Console) SetDefault(pos source.Pos, t *ir.Table, members []ir.Invocation) error {
	return c.step(pos, func() error { return c.sw.SetDefaultSpelt(t, members) })
}

// Clear deletes all entries of a table or value set.
func (c *Console) Clear(t *ir.Table) { c.sw.Clear(t) }

// SetSession gives a clone session its replicas.
func (c *Console) SetSession(pos source.Pos, id int, replicas []entries.Replica) error {
	return c.step(pos, func() error { return c.sw.SetSession(id, entries.Session{Replicas: replicas}) })
}

// Installed returns what the switch holds now.
func (c *Console) Installed() *entries.Installed { return c.sw.Installed() }
