package compose

import (
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// The stages of the same name of all programs become one stage, which runs the code of the
// program of switch At. The fork by which the packet itself goes on is shared too: each program
// breaks out to it. So a packet's way through the network is one chain of passes, whichever
// programs it meets, and the solver's formula grows with the hops and not with the paths.

const linkStage = "link"

func (c *composer) lowerStages() error {
	arrive := c.addStage(c.programs[0].source.Stages[0].Name, c.programs[0].threads(c.programs[0].source.Stages[0]))
	for _, m := range c.programs {
		for _, stage := range m.source.Stages[1:] {
			c.addStage(stage.Name, m.threads(stage))
		}
	}
	ofPrograms := c.prog.Stages[1:]
	if len(c.net.Links) > 0 {
		// No thread keeps the copies on links in order.
		c.addStage(linkStage, nil).Body = c.parse(c.programs)
	}
	entered := c.prog.InPort.Slot
	arrive.Body = slices.Concat([]ir.Stmt{&ir.Supply{Dst: entered, Input: c.prog.InPort}}, c.moveTo(entered), c.parse(c.entryPrograms()))
	for _, stage := range ofPrograms {
		if err := c.fuse(stage); err != nil {
			return err
		}
	}
	return nil
}

func (c *composer) addStage(name string, threads *ir.Threads) *ir.Stage {
	if c.stages[name] == nil {
		c.stages[name] = &ir.Stage{Name: name, Threads: threads}
		c.prog.Stages = append(c.prog.Stages, c.stages[name])
	}
	return c.stages[name]
}

// threads returns the network's pool for a stage of m. All programs are for one architecture,
// so it is the pool that an earlier program has for the first stage with the same threads.
func (m *member) threads(stage *ir.Stage) *ir.Threads {
	for _, other := range m.source.Stages {
		if shared := m.stages[other.Name]; other.Threads == stage.Threads && shared != nil {
			return shared.Threads
		}
	}
	return stage.Threads
}

// entryPrograms returns the programs that parse a packet as it enters the network.
func (c *composer) entryPrograms() []*member {
	return mapped(c.ProgramsAt(c.given.Entries), func(prog *ir.Program) *member { return c.memberOf[prog] })
}

// moveTo puts the packet in the switch of a port, as having come in there.
func (c *composer) moveTo(port ir.Expr) []ir.Stmt {
	return []ir.Stmt{
		&ir.Assign{Dst: c.arrivalPort, Src: ir.NewSlice(port, 0, portBits)},
		&ir.Assign{Dst: c.net.At, Src: ir.NewSlice(port, portBits, c.net.At.Bits)},
	}
}

// byProgram returns code that runs the arm of the program of switch At, which is one of members.
func (c *composer) byProgram(members []*member, arm func(*member) []ir.Stmt) []ir.Stmt {
	switch len(members) {
	case 0:
		return nil
	case 1:
		return arm(members[0])
	}
	return []ir.Stmt{&ir.If{Cond: c.isIn(members[0].devices), Then: arm(members[0]), Else: c.byProgram(members[1:], arm)}}
}

// parse returns what a switch does with a packet that comes in: the first stage of its program.
func (c *composer) parse(members []*member) []ir.Stmt {
	lastFork := func(m *member) *ir.Fork {
		body := m.source.Stages[0].Body
		return body[len(body)-1].(*ir.Fork)
	}
	parsers := c.byProgram(members, func(m *member) []ir.Stmt {
		copier := m.newCopier()
		copier.replaced[lastFork(m)] = nil
		return copier.body(m.source.Stages[0].Body)
	})
	fork := *lastFork(c.programs[0])
	fork.Stage = c.stages[fork.Stage.Name]
	fork.Setup = c.byProgram(members, func(m *member) []ir.Stmt { return m.newCopier().body(lastFork(m).Setup) })
	return slices.Concat(c.markPassing(ir.NewBinary(ir.Concat, c.net.At, c.arrivalPort)), parsers, []ir.Stmt{&fork})
}

// exit is how the packet itself leaves a stage, for all programs.
type exit struct {
	block  *ir.Block // which a program breaks out of to take it
	fork   *ir.Fork  // the first program's, or nil for a link
	takers []*member
	setups map[*member][]ir.Stmt
}

// fuse gives a stage the code that each program has for it.
func (c *composer) fuse(stage *ir.Stage) (err error) {
	members := slices.DeleteFunc(slices.Clone(c.programs), func(m *member) bool { return m.stage(stage.Name) == nil })
	e := &exit{block: &ir.Block{Name: "onward"}, setups: map[*member][]ir.Stmt{}}
	body := c.byProgram(members, func(m *member) []ir.Stmt {
		copier, own := m.newCopier(), m.stage(stage.Name).Body
		if !e.reroute(copier, own) {
			err = source.Errorf(source.Pos{File: m.source.Name}, "a bug in p4ifc: the stage %s does not end where it sends a packet", stage.Name)
		}
		return copier.body(own)
	})
	if len(e.takers) == 0 {
		stage.Body = body
		return err
	}
	done := &ir.Block{Name: "switch"}
	e.block.Body = slices.Concat(body, []ir.Stmt{&ir.Break{Block: done}})
	done.Body = []ir.Stmt{e.block, c.leave(e)}
	stage.Body = []ir.Stmt{done}
	return err
}

func (m *member) stage(name string) *ir.Stage {
	i := slices.IndexFunc(m.source.Stages, func(s *ir.Stage) bool { return s.Name == name })
	if i < 0 {
		return nil
	}
	return m.source.Stages[i]
}

// reroute makes a program take the shared exit where it would send the packet, or hand it on in
// place, as the last thing that it does. It reports whether every Send then takes the exit.
func (e *exit) reroute(c *copier, body []ir.Stmt) (complete bool) {
	for _, last := range lastStatements(body) {
		if slices.Contains(e.takers, c.member) {
			break
		}
		//ir:partial no other statement hands the packet on
		switch s := last.(type) {
		case *ir.Send:
			if e.fork == nil {
				c.replaced[s] = e.sendOnward(c, s)
			}
		case *ir.Fork:
			isFirst := len(e.takers) == 0
			if s.InPlace && (isFirst || e.fork != nil && e.fork.Stage.Name == s.Stage.Name) {
				e.fork = s
				c.replaced[s] = []ir.Stmt{e.take(c.member, c.body(s.Setup))}
			}
		}
	}
	complete = true
	ir.Walk(body, func(s ir.Stmt) {
		if _, isSend := s.(*ir.Send); isSend && c.replaced[s] == nil {
			complete = false
		}
	})
	return complete
}

// lastStatements returns those of body after which nothing more of it runs.
func lastStatements(body []ir.Stmt) []ir.Stmt {
	if len(body) == 0 {
		return nil
	}
	//ir:partial a statement that is left whole is only not shared
	switch last := body[len(body)-1].(type) {
	case *ir.If:
		return slices.Concat(lastStatements(last.Then), lastStatements(last.Else))
	case *ir.Block:
		return lastStatements(last.Body)
	}
	return body[len(body)-1:]
}

// take returns the jump to the exit, for a program whose copy starts with some setup.
func (e *exit) take(m *member, setup []ir.Stmt) ir.Stmt {
	e.takers, e.setups[m] = append(e.takers, m), setup
	return &ir.Break{Block: e.block}
}

// sendOnward returns the code that sends a packet, and then takes the exit to the next switch.
func (e *exit) sendOnward(c *copier, s *ir.Send) []ir.Stmt {
	port := c.prog.OutPort
	send := c.stmt(s).(*ir.Send)
	body := []ir.Stmt{&ir.Assign{Dst: port, Src: ir.NewBinary(ir.Concat, c.net.At, c.net.Local)}}
	body = append(body, c.markPassing(port)...)
	body = append(body, send)
	if len(c.net.Links) == 0 {
		return body
	}
	repack := &ir.Repack{Origin: s.Origin, Emits: send.Emits, Limit: send.Limit}
	return append(body, e.take(c.member, append([]ir.Stmt{repack}, c.clearSlots()...)))
}

// clearSlots sets the slots of a program to 0, but for the port, by which the link is yet to be found.
func (m *member) clearSlots() []ir.Stmt {
	var body []ir.Stmt
	for _, slot := range m.slots {
		if slot != m.net.Local {
			body = append(body, &ir.Assign{Dst: slot, Src: ir.NewConst(slot.Bits, 0)})
		}
	}
	return body
}

// leave returns the fork that an exit leads to.
func (c *composer) leave(e *exit) ir.Stmt {
	setup := c.byProgram(e.takers, func(m *member) []ir.Stmt { return e.setups[m] })
	if e.fork != nil {
		fork := *e.fork
		fork.Stage, fork.Setup = c.stages[fork.Stage.Name], setup
		return &fork
	}
	linked := mapped(slices.Sorted(maps.Keys(c.net.Links)), func(port int) span { return span{port, port} })
	forget := &ir.Assign{Dst: c.net.Local, Src: ir.NewConst(portBits, 0)}
	link := &ir.Fork{Stage: c.stages[linkStage], Link: true, Setup: slices.Concat(setup, c.crossLink(), []ir.Stmt{forget})}
	return &ir.If{Cond: ir.NewIn(c.prog.OutPort, setOf(c.prog.OutPort.Bits, linked)), Then: []ir.Stmt{link}}
}

// crossLink moves the packet to the far end of the link on which it was sent.
func (c *composer) crossLink() []ir.Stmt {
	linksOf := func(d *device) []topology.Port {
		s := c.Switches[d.index]
		return slices.DeleteFunc(s.LinkedPorts(), func(p topology.Port) bool { return !s.Peers[p.Number].IsSwitch() })
	}
	linked := slices.DeleteFunc(slices.Clone(c.devices), func(d *device) bool { return len(linksOf(d)) == 0 })
	return c.bySwitch(linked, func(d *device) []ir.Stmt { return c.moveTo(c.farEnd(linksOf(d))) })
}

// farEnd returns the port at the other end of the link of port Local, which is one of ports.
func (c *composer) farEnd(ports []topology.Port) ir.Expr {
	if len(ports) == 1 {
		return ir.NewConst(c.prog.OutPort.Bits, uint64(c.net.Links[c.number(ports[0])]))
	}
	half := len(ports) / 2
	below := ir.NewBinary(ir.Lt, c.net.Local, ir.NewConst(portBits, uint64(ports[half].Number)))
	return ir.NewMux(below, c.farEnd(ports[:half]), c.farEnd(ports[half:]))
}
