package compose

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// Switches that run one program share its code. A statement that uses something of which each
// switch has its own is copied for each, under a search for the switch that the packet is in:
//
//	routes.apply()      becomes      if (At < 1) { "routes at s1".apply() } else { "routes at s2".apply() }
//
// The analyses take one statement that two runs execute in the same pass to give both the same
// random number, queue depth or custom CRC. That is true only within a switch, so such
// statements are copied too.

// copier copies the code of one stage of one program.
type copier struct {
	*member
	device *device // the switch whose copy is being made, or nil for code that they share
	blocks map[*ir.Block]*ir.Block
	// replaced has statements of the program in whose place something else goes.
	replaced map[ir.Stmt][]ir.Stmt
}

func (m *member) newCopier() *copier {
	return &copier{member: m, blocks: map[*ir.Block]*ir.Block{}, replaced: map[ir.Stmt][]ir.Stmt{}}
}

func (c *copier) body(body []ir.Stmt) []ir.Stmt {
	var copied []ir.Stmt
	for _, s := range body {
		switch replacement, isReplaced := c.replaced[s]; {
		case isReplaced:
			copied = append(copied, replacement...)
		case c.device == nil && c.differsBySwitch(s):
			copied = append(copied, c.bySwitch(c.devices, func(d *device) []ir.Stmt {
				own := *c
				own.device = d
				return []ir.Stmt{own.stmt(s)}
			})...)
		default:
			copied = append(copied, c.stmt(s))
		}
	}
	return copied
}

// bySwitch returns code that runs the arm of the switch that the packet is in, which is one of devices.
func (c *composer) bySwitch(devices []*device, arm func(*device) []ir.Stmt) []ir.Stmt {
	if len(devices) == 1 {
		return arm(devices[0])
	}
	half := len(devices) / 2
	below := ir.NewBinary(ir.Lt, c.net.At, ir.NewConst(c.net.At.Bits, uint64(devices[half].index)))
	return []ir.Stmt{&ir.If{Cond: below, Then: c.bySwitch(devices[:half], arm), Else: c.bySwitch(devices[half:], arm)}}
}

// differsBySwitch reports whether each switch needs its own copy of s.
func (c *copier) differsBySwitch(s ir.Stmt) bool {
	switch s := s.(type) {
	case *ir.Apply, *ir.Load, *ir.Store, *ir.Measure, *ir.Choose:
		return true
	case *ir.Supply:
		return s.Input != c.source.InPort
	case *ir.Call:
		hasContract := func(d *device) bool { return c.given.Switches[d.index].Externs[s] != nil }
		return !s.Extern.Builtin || slices.ContainsFunc(c.devices, hasContract)
	case *ir.Assign:
		return hasCustomHash(s.Src)
	case *ir.If:
		return hasCustomHash(s.Cond)
	case *ir.Block, *ir.Break, *ir.Loop, *ir.Extract, *ir.Advance, *ir.Rewind, *ir.Repack, *ir.Send, *ir.Fork, *ir.Leftover, *ir.Abort:
		return false
	}
	panic(fmt.Sprintf("compose: unexpected statement %T", s))
}

func hasCustomHash(e ir.Expr) (found bool) {
	ir.WalkExpr(e, func(e ir.Expr) {
		if hash, ok := e.(*ir.Hash); ok && (hash.Algorithm == ir.CRC16Custom || hash.Algorithm == ir.CRC32Custom) {
			found = true
		}
	})
	return found
}

// stmt returns the copy of a statement. Each case starts from the whole statement, so that
// only what names a declaration has to be listed.
func (c *copier) stmt(s ir.Stmt) ir.Stmt {
	switch s := s.(type) {
	case *ir.Assign:
		own := *s
		own.Dst, own.Src = c.slot(s.Dst), c.expr(s.Src)
		return &own
	case *ir.If:
		own := *s
		own.Cond, own.Then, own.Else = c.expr(s.Cond), c.body(s.Then), c.body(s.Else)
		return &own
	case *ir.Block:
		return c.block(s)
	case *ir.Break:
		return &ir.Break{Origin: s.Origin, Block: c.blocks[s.Block]}
	case *ir.Loop:
		return &ir.Loop{Origin: s.Origin, Lap: c.block(s.Lap)}
	case *ir.Extract:
		own := *s
		own.Header, own.As, own.VarBits = c.headers[s.Header], c.headers[s.As], c.expr(s.VarBits)
		return &own
	case *ir.Advance:
		return &ir.Advance{Origin: s.Origin, Bytes: c.expr(s.Bytes)}
	case *ir.Rewind:
		return new(*s)
	case *ir.Repack:
		return &ir.Repack{Origin: s.Origin, Emits: c.emits(s.Emits)}
	case *ir.Send:
		return &ir.Send{Origin: s.Origin, Emits: c.emits(s.Emits), Limit: c.expr(s.Limit)}
	case *ir.Leftover:
		own := *s
		own.Slots = mapped(s.Slots, c.slot)
		return &own
	case *ir.Fork:
		return c.fork(s)
	case *ir.Call:
		return c.call(s)
	case *ir.Abort:
		return stopInNetwork(s)
	case *ir.Apply, *ir.Load, *ir.Store, *ir.Measure, *ir.Choose, *ir.Supply:
		return c.ofSwitch(s)
	}
	panic(fmt.Sprintf("compose: unexpected statement %T", s))
}

// ofSwitch is stmt for the statements that name something of c.device.
func (c *copier) ofSwitch(s ir.Stmt) ir.Stmt {
	d := c.device
	//ir:partial stmt has the others
	switch s := s.(type) {
	case *ir.Apply:
		own := *s
		own.Table, own.Hit, own.Arms = d.tables[s.Table], c.slot(s.Hit), mapped(s.Arms, c.body)
		return &own
	case *ir.Load:
		own := *s
		own.Register, own.Dst, own.Index = d.registers[s.Register], c.slot(s.Dst), c.expr(s.Index)
		return &own
	case *ir.Store:
		own := *s
		own.Register, own.Index, own.Value = d.registers[s.Register], c.expr(s.Index), c.expr(s.Value)
		return &own
	case *ir.Measure:
		own := *s
		own.Meter, own.Dst, own.Index, own.Cost = d.meters[s.Meter], c.slot(s.Dst), c.expr(s.Index), c.expr(s.Cost)
		return &own
	case *ir.Choose:
		own := *s
		own.Choice, own.Dst = d.choices[s.Choice], c.slot(s.Dst)
		return &own
	case *ir.Supply:
		if s.Input == c.source.InPort {
			return &ir.Assign{Origin: s.Origin, Dst: c.slot(s.Dst), Src: c.arrivalPort}
		}
		own := *s
		own.Input, own.Dst = d.inputs[s.Input], c.slot(s.Dst)
		return &own
	}
	panic(fmt.Sprintf("compose: unexpected statement %T", s))
}

func (c *copier) block(b *ir.Block) *ir.Block {
	own := *b
	c.blocks[b] = &own
	own.Body = c.body(b.Body)
	return &own
}

func (m *member) emits(emits []ir.Emit) []ir.Emit {
	return mapped(emits, func(e ir.Emit) ir.Emit {
		e.Header = m.headers[e.Header]
		return e
	})
}

// stopInNetwork returns what stands for the stop of one switch. The IR can only stop the whole
// network. That would hide what the other switches do afterwards, so nothing is proved past it.
func stopInNetwork(s *ir.Abort) *ir.Abort {
	own := *s
	if own.Unmodelled == "" {
		own.Unmodelled = "the switch stops here, and what the rest of the network then does is not modelled"
	}
	return &own
}

// fork returns the copy of a fork. One with replicas may need two: for the switches whose
// groups are installed, and for those whose groups are known only by their contracts.
func (c *copier) fork(s *ir.Fork) ir.Stmt {
	copyFork := func(byContract bool) *ir.Fork {
		own := *s
		own.Stage, own.Setup = c.stages[s.Stage.Name], c.body(s.Setup)
		if r := s.Replicas; r != nil {
			replicas := *r
			replicas.ID = ir.NewBinary(ir.Concat, c.net.At, c.expr(r.ID))
			replicas.Port, replicas.Instance, replicas.ByContract = c.slot(r.Port), c.slot(r.Instance), byContract
			own.Replicas = &replicas
		}
		return &own
	}
	unlisted := slices.DeleteFunc(slices.Clone(c.devices), func(d *device) bool { return !d.ByContract })
	if s.Replicas == nil || len(unlisted) == 0 || len(unlisted) == len(c.devices) {
		return copyFork(len(unlisted) > 0)
	}
	return &ir.If{Cond: c.isIn(unlisted), Then: []ir.Stmt{copyFork(true)}, Else: []ir.Stmt{copyFork(false)}}
}

func (c *copier) call(s *ir.Call) ir.Stmt {
	own := *s
	own.Extern, own.Model = c.externs[s.Extern], c.body(s.Model)
	own.Args = mapped(s.Args, func(arg ir.Arg) ir.Arg {
		arg.In, arg.Out = mapped(arg.In, c.expr), mapped(arg.Out, c.slot)
		return arg
	})
	if d := c.device; d != nil {
		if s.Extern.Instance != "" {
			own.Extern = d.instances[s.Extern]
		}
		if contract := c.given.Switches[d.index].Externs[s]; contract != nil {
			c.contracts[&own] = c.externContract(contract)
		}
	}
	return &own
}
