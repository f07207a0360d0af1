package stf

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
)

// engine is BMv2's replication engine, in the terms of its commands.
type engine struct {
	nodes    []node        // by handle
	groups   map[int][]int // the handles of each group's nodes
	sessions map[int]session
}

type node struct {
	instance int
	ports    []int // ascending
}

type session struct {
	replicas []entries.Replica
	viaGroup bool
	group    int
}

func (e *engine) replicas(group int) []entries.Replica {
	var all []entries.Replica
	for _, handle := range e.groups[group] {
		for _, port := range e.nodes[handle].ports {
			all = append(all, entries.Replica{Port: port, Instance: e.nodes[handle].instance})
		}
	}
	return all
}

// install replaces the groups and sessions of installed by those of e.
func (e *engine) install(installed *entries.Installed) {
	clear(installed.Groups)
	for id := range e.groups {
		installed.SetGroup(entries.GroupID{Kind: ir.Multicast, ID: id}, &entries.Group{Replicas: e.replicas(id)})
	}
	for id, s := range e.sessions {
		if s.viaGroup {
			s.replicas = e.replicas(s.group)
		}
		installed.SetGroup(entries.GroupID{Kind: ir.Clone, ID: id}, &entries.Group{Replicas: s.replicas})
	}
}

// configure adds a step that changes the engine.
func (p *parser) configure(change func(*engine) error) {
	p.steps = append(p.steps, func(b *bench) error {
		b.reconfigured = true
		return change(&b.engine)
	})
}

func (p *parser) id(what string) int { return p.integer(what, ir.ReplicaIDBits) }

func (p *parser) ports() []int {
	var ports []int
	for p.more() {
		ports = append(ports, p.port())
	}
	slices.Sort(ports)
	return slices.Compact(ports)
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
	p.configure(func(e *engine) error {
		put(&e.groups, id, e.groups[id])
		return nil
	})
}

func (p *parser) createNode() {
	n := node{instance: p.id("an instance"), ports: p.ports()}
	p.nodes++
	p.configure(func(e *engine) error {
		e.nodes = append(e.nodes, n)
		return nil
	})
}

func (p *parser) updateNode() {
	handle, ports := p.handle(), p.ports()
	p.configure(func(e *engine) error {
		e.nodes[handle].ports = ports
		return nil
	})
}

func (p *parser) associate() {
	pos, id, handle := p.start, p.id("a group"), p.handle()
	p.configure(func(e *engine) error {
		handles, exists := e.groups[id]
		if !exists {
			return source.Errorf(pos, "there is no group %d: mc_mgrp_create makes one", id)
		}
		e.groups[id] = append(handles, handle)
		return nil
	})
}

func (p *parser) setSession(id int, s session) {
	p.configure(func(e *engine) error {
		put(&e.sessions, id, s)
		return nil
	})
}

func (p *parser) mirrorToPort() {
	p.setSession(p.id("a session"), session{replicas: []entries.Replica{{Port: p.port()}}})
}

func (p *parser) mirrorToGroup() {
	p.setSession(p.id("a session"), session{viaGroup: true, group: p.id("a group")})
}

func (p *parser) deleteMirror() { p.setSession(p.id("a session"), session{}) }

func (p *parser) session() {
	id := p.id("a session")
	var s session
	for p.more() {
		port := p.port()
		p.want(":")
		s.replicas = append(s.replicas, entries.Replica{Port: port, Instance: p.id("an instance")})
	}
	p.setSession(id, s)
}
