package v1model

import (
	"strings"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir"
)

// simpleSwitch is the architecture around the program's six blocks.
type simpleSwitch struct {
	*p4c.Lowerer
	blocks

	hdr, meta, std *p4c.Object
	arrivalPort    *ir.Slot
	parserError    *ir.Slot
	length         *ir.Slot // the running length, which becomes packet_length in egress
	rid            *ir.Slot
	cameRound      *ir.Slot // if set: the packet was resubmitted or recirculated
	firstParse     []ir.Stmt
	inputs         map[string]*ir.Input
	requests

	registers map[*p4c.Instance]*ir.Register
	meters    map[*p4c.Instance]*meter
	profiles  map[*p4c.Instance]*ir.Profile

	// The stages that several places fork to. The last exists only if it is needed.
	ingressStage, egressStage, reparseStage *ir.Stage
	// late has the steps that depend on variables which are declared as blocks are lowered.
	late []func()
}

const dropPort = 511

// The values of instance_type.
const (
	normal       = 0
	ingressClone = 1
	egressClone  = 2
	recirculated = 4
	replicated   = 5
	resubmitted  = 6
)

// egressInputs are the values that BMv2 supplies on the way into egress.
var egressInputs = []string{"enq_timestamp", "enq_qdepth", "deq_timedelta", "deq_qdepth", "egress_global_timestamp"}

func (s *simpleSwitch) declare() {
	roots := []string{"hdr", "meta", "standard_metadata"}
	params := p4c.Parameters(s.ingress)
	if len(params) != len(roots) {
		s.ingress.Fail("v1model's ingress has three parameters")
	}
	objects := make([]*p4c.Object, len(roots))
	for i, root := range roots {
		objects[i] = s.Declare(root, s.TypeOf(params[i].Get("type")), params[i])
	}
	s.hdr, s.meta, s.std = objects[0], objects[1], objects[2]
	// If two blocks use one name differently, ingress has the last word.
	for _, block := range []p4c.Node{s.deparser, s.parser, s.compute, s.verify, s.egress, s.ingress} {
		params := p4c.Parameters(block)
		if (block == s.parser || block == s.deparser) && len(params) > 0 {
			params = params[1:]
		}
		for i, p := range params[:min(len(params), len(roots))] {
			s.Program.Aliases[p.Text("name")] = roots[i]
		}
	}
	for _, root := range roots {
		delete(s.Program.Aliases, root)
	}
	s.Program.Metadata, s.inputs = s.std.Slots(), map[string]*ir.Input{}
	for _, name := range append([]string{"ingress_port", "ingress_global_timestamp"}, egressInputs...) {
		s.inputs[name] = &ir.Input{Name: name, Slot: s.field(name)}
		s.Program.Inputs = append(s.Program.Inputs, s.inputs[name])
	}
	s.Program.InPort = s.inputs["ingress_port"]
	s.Program.OutPort = s.Temp("port", s.field("egress_port").Bits)
	s.arrivalPort, s.parserError = s.Temp("arrival_port", s.field("ingress_port").Bits), s.Temp("error", s.field("parser_error").Bits)
	s.length, s.rid = s.Temp("length", ir.SizeBits), s.Temp("rid", ir.ReplicaIDBits)
}

// field returns a field of standard_metadata.
func (s *simpleSwitch) field(name string) *ir.Slot {
	if o := s.std.Field(name); o != nil {
		if slot, ok := o.Expr.(*ir.Slot); ok {
			return slot
		}
	}
	s.ingress.Fail("standard_metadata_t has no field %s, so this is not the v1model that BMv2 runs", name)
	return nil
}

func (s *simpleSwitch) set(slot *ir.Slot, n uint64) { s.Store(slot, ir.NewConst(slot.Bits, n)) }

func is(slot *ir.Slot, n uint64) ir.Expr { return ir.NewBinary(ir.Eq, slot, ir.NewConst(slot.Bits, n)) }

func (s *simpleSwitch) pipeline() {
	arrive := &ir.Stage{Name: "arrive"}
	s.ingressStage, s.egressStage = &ir.Stage{Name: "ingress"}, &ir.Stage{Name: "egress"}
	s.Program.Stages = []*ir.Stage{arrive, s.ingressStage, s.egressStage}

	s.firstParse = s.Capture(s.parse)
	p4c.NameExtracts(s.Program, s.firstParse)
	s.ingressStage.Body = s.Capture(s.lowerIngress)
	s.egressStage.Body = s.Capture(s.lowerEgress)
	for _, step := range s.late {
		step()
	}
	arrive.Body = s.Capture(func() {
		s.leftovers(s.headerFields())
		s.supply("ingress_port", false)
		s.supply("ingress_global_timestamp", false)
		s.Store(s.arrivalPort, s.field("ingress_port"))
		s.beforeParse()
	})
	arrive.Body = append(append(arrive.Body, s.firstParse...), &ir.Fork{Stage: s.ingressStage, InPlace: true})
	if s.reparseStage != nil {
		s.reparseStage.Body = s.Capture(func() {
			s.leftovers(s.headerFields())
			if s.cameRound != nil {
				s.set(s.cameRound, 1)
			}
			s.beforeParse()
			s.parse()
			s.Emit(&ir.Fork{Stage: s.ingressStage, InPlace: true})
		})
	}
}

func (s *simpleSwitch) beforeParse() {
	s.Store(s.field("packet_length"), &ir.Length{})
	s.Store(s.length, &ir.Length{})
	for _, name := range egressInputs {
		s.supply(name, true)
	}
}

func (s *simpleSwitch) supply(name string, early bool) {
	s.Emit(&ir.Supply{Dst: s.inputs[name].Slot, Input: s.inputs[name], Early: early})
}

func packet() *p4c.Object { return &p4c.Object{Type: &p4c.Type{Kind: p4c.Extern}} }

func (s *simpleSwitch) parse() { s.Parser(s.parser, s.parserError, packet(), s.hdr, s.meta, s.std) }

// headerFields returns the storage that BMv2 reuses without clearing it.
func (s *simpleSwitch) headerFields() []*ir.Slot {
	var slots []*ir.Slot
	for _, h := range s.Program.Headers {
		slots = append(slots, fieldsOf(h)...)
	}
	return slots
}

// fieldsOf leaves out a varbit, which is empty in reused storage.
func fieldsOf(h *ir.Header) []*ir.Slot {
	var slots []*ir.Slot
	for _, f := range h.Fields {
		if f.Len == nil {
			slots = append(slots, f.Slot)
		}
	}
	return slots
}

func (s *simpleSwitch) leftovers(slots []*ir.Slot) {
	if len(slots) > 0 {
		s.Emit(&ir.Leftover{Slots: slots})
	}
}

func (s *simpleSwitch) lowerIngress() {
	s.set(s.field("checksum_error"), 0)
	s.Control("verify checksum", s.verify, s.hdr, s.meta)
	s.Store(s.field("parser_error"), s.parserError)
	s.Control("ingress", s.ingress, s.hdr, s.meta, s.std)

	s.whenRequested(&s.clone, s.cloneFromIngress, nil)
	s.whenRequested(&s.resubmit, s.resubmitPacket, func() {
		group, spec := s.field("mcast_grp"), s.field("egress_spec")
		s.If(ir.NewNot(is(group, 0)), func() { s.multicast(group) }, func() {
			s.If(ir.NewNot(is(spec, dropPort)), func() { s.unicast(spec) }, nil)
		})
	})
}

func (s *simpleSwitch) lowerEgress() {
	s.Block("packet", func(packetEnd *ir.Block) {
		// A priority that has no queue drops the packet. A switch has one queue unless it
		// was started with more.
		if priority := s.field("priority"); s.Assigned[priority] {
			s.If(ir.NewBinary(ir.Lt, s.Choose("highest-priority-queue", priority.Bits, true), priority), func() { s.Break(packetEnd) }, nil)
		}
		for _, name := range egressInputs {
			s.supply(name, false)
		}
		spec := s.field("egress_spec")
		s.Store(s.field("egress_port"), s.Program.OutPort)
		s.set(spec, dropPort+1)
		s.Store(s.field("packet_length"), s.length)
		s.Control("egress", s.egress, s.hdr, s.meta, s.std)

		s.whenRequested(&s.clone, s.cloneFromEgress, nil)
		s.If(is(spec, dropPort), func() { s.Break(packetEnd) }, nil)
		s.Control("compute checksum", s.compute, s.hdr, s.meta)
		emits := s.deparse()
		s.whenRequested(&s.recirculate, func() { s.recirculatePacket(emits) }, func() {
			s.Emit(&ir.Send{Emits: emits, Limit: s.limit()})
		})
	})
}

func (s *simpleSwitch) deparse() []ir.Emit {
	var emits []ir.Emit
	s.Emits = &emits
	body := s.Capture(func() { s.Control("deparser", s.deparser, packet(), s.hdr) })
	s.Emits = nil
	ir.Walk(body, func(stmt ir.Stmt) {
		if _, ok := stmt.(*ir.Block); !ok {
			s.deparser.Fail("BMv2's deparser can only emit, but this one has: %s", strings.TrimSpace(stmt.Source().Text))
		}
	})
	return emits
}

// Grow implements p4c.Architecture.
func (s *simpleSwitch) Grow(op ir.Op, bytes ir.Expr) {
	s.Store(s.length, ir.NewBinary(op, s.length, bytes))
}
