package stf

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
)

// configure adds a step that changes the engine.
func (p *parser) configure(change func(*entries.Engine) error) {
	p.steps = append(p.steps, func(b *bench) error {
		b.reconfigured = true
		return change(b.engine)
	})
}

func (p *parser) id(what string) int { return p.integer(what, ir.ReplicaIDBits) }

func (p *parser) ports() []int {
	var ports []int
	for p.more() {
		ports = append(ports, p.port())
	}
	return ports
}

func (p *parser) handle() int {
	p.skipSpace()
	at, handle := p.at, p.integer("a node", countBits)
	if handle >= p.nodes {
		p.failf(at, "there is no node %d: mc_node_create numbers them from 0", handle)
	}
	return handle
}

func (p *parser) createGroup() {
	id := p.id("a group")
	p.configure(func(e *entries.Engine) error {
		if _, exists := e.Multicast[id]; !exists {
			e.Multicast[id] = nil
		}
		return nil
	})
}

func (p *parser) createNode() {
	n := entries.Node{Instance: p.id("an instance"), Ports: p.ports()}
	p.nodes++
	p.configure(func(e *entries.Engine) error {
		e.Nodes[len(e.Nodes)] = n
		return nil
	})
}

func (p *parser) updateNode() {
	handle, ports := p.handle(), p.ports()
	p.configure(func(e *entries.Engine) error {
		e.Nodes[handle] = entries.Node{Instance: e.Nodes[handle].Instance, Ports: ports}
		return nil
	})
}

func (p *parser) associate() {
	pos, id, handle := p.start, p.id("a group"), p.handle()
	p.configure(func(e *entries.Engine) error {
		handles, exists := e.Multicast[id]
		if !exists {
			return source.Errorf(pos, "there is no group %d: mc_mgrp_create makes one", id)
		}
		e.Multicast[id] = append(handles, handle)
		return nil
	})
}

func (p *parser) setSession(id int, s entries.Session) {
	p.configure(func(e *entries.Engine) error {
		e.Sessions[id] = s
		return nil
	})
}

func (p *parser) mirrorToPort() {
	p.setSession(p.id("a session"), entries.Session{Replicas: []entries.Replica{{Port: p.port()}}})
}

func (p *parser) mirrorToGroup() {
	p.setSession(p.id("a session"), entries.Session{ViaGroup: true, Group: p.id("a group")})
}

func (p *parser) deleteMirror() { p.setSession(p.id("a session"), entries.Session{}) }

func (p *parser) session() {
	id := p.id("a session")
	var s entries.Session
	for p.more() {
		port := p.port()
		p.want(":")
		s.Replicas = append(s.Replicas, entries.Replica{Port: port, Instance: p.id("an instance")})
	}
	p.setSession(id, s)
}
