package stf

import (
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// configure adds a step that changes what the control plane has installed.
func (p *parser) configure(change func(*p4runtime.Console) error) {
	p.steps = append(p.steps, func(b *bench) error {
		b.reconfigured = true
		return change(b.console)
	})
}

// passOn returns the reader of a command that p4c's runner hands to simple_switch_CLI as it is.
func (p *parser) passOn(name string) func() {
	return func() {
		arguments, _, _ := strings.Cut(p.line[p.at:], "#")
		pos := p.start
		p.at = len(p.line)
		p.configure(func(c *p4runtime.Console) error { return c.Run(pos, name+" "+arguments) })
	}
}

func (p *parser) session() {
	pos, id := p.start, p.integer("a session", ir.ReplicaIDBits)
	var replicas []entries.Replica
	for p.more() {
		port := p.port()
		p.want(":")
		replicas = append(replicas, entries.Replica{Port: port, Instance: p.integer("an instance", ir.ReplicaIDBits)})
	}
	p.configure(func(c *p4runtime.Console) error { return c.SetSession(pos, id, replicas) })
}
