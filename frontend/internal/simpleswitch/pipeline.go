package simpleswitch

import (
	"github.com/p4ifc/p4ifc/frontend/internal/build"
	"github.com/p4ifc/p4ifc/ir"
)

// Switch is v1model around a program's blocks.
type Switch struct {
	*Machine
	blocks   Blocks
	standard standard

	arrivalPort   *ir.Slot
	arrivalLength *ir.Slot // if set: the length of the packet that arrived
	parserError   *ir.Slot
	length        *ir.Slot // the running length, which becomes packet_length in egress
	rid           *ir.Slot
	cameRound     *ir.Slot // if set: the packet was resubmitted or recirculated
	prioritized   bool     // the program may write its priority
	firstParse    []ir.Stmt
	requests

	// The stages that several places fork to. The last two exist only if they are needed.
	ingressStage, egressStage, reparseStage, templateStage *ir.Stage
	// late has the steps that depend on what is found as the blocks are lowered, and gaps
	// the places that they fill.
	late []func()
	gaps map[*ir.Block]bool
}

// Blocks lowers the parts of a program.
type Blocks struct {
	// Parse may be called several times. It gives the code of its error to Machine.Parse.
	Parse                            func(failure *ir.Slot)
	Verify, Ingress, Egress, Compute func()
	// Deparse emits the deparser's statements, which BMv2 runs before it emits any header.
	Deparse func() []ir.Emit
}

const (
	portBits      = 9
	dropPort      = 511
	egressThreads = 4
)

// The values of instance_type.
const (
	normal       = 0
	ingressClone = 1
	egressClone  = 2
	recirculated = 4
	replicated   = 5
	resubmitted  = 6
)

// NewSwitch returns a switch whose fields, by their names in StandardFields, m has declared.
func NewSwitch(m *Machine, fields map[string]*ir.Slot) *Switch {
	s := &Switch{Machine: m, gaps: map[*ir.Block]bool{}}
	s.declareStandard(fields)
	s.Program.OutPort = s.Temp("port", s.standard.egressSpec.Bits)
	s.arrivalPort = s.Temp("arrival_port", s.standard.ingressPort.Bits)
	s.parserError = s.Temp("error", 32)
	s.Program.ParserError = s.parserError
	s.length, s.rid = s.Temp("length", ir.SizeBits), s.Temp("rid", ir.ReplicaIDBits)
	return s
}

// Resize moves the running length, for Machine.Grow.
func (s *Switch) Resize(op ir.Op, bytes ir.Expr) {
	s.Store(s.length, ir.NewBinary(op, s.length, bytes))
}

// Pipeline gives the program its stages.
func (s *Switch) Pipeline(blocks Blocks) {
	s.blocks = blocks
	// One thread runs all parses and ingress.
	arrive := &ir.Stage{Name: "arrive", Threads: &ir.Threads{Count: 1}}
	s.ingressStage = &ir.Stage{Name: "ingress", Threads: arrive.Threads}
	s.egressStage = &ir.Stage{Name: "egress", Threads: &ir.Threads{Count: egressThreads}}
	s.Program.Stages = []*ir.Stage{arrive, s.ingressStage, s.egressStage}

	s.firstParse = s.Capture(s.parse)
	NameExtracts(s.Program, s.firstParse)
	s.ingressStage.Body = s.Capture(s.ingress)
	s.egressStage.Body = s.Capture(s.egress)
	s.prioritized = s.Assigned[s.standard.priority]
	for _, step := range s.late {
		step()
	}
	arrive.Body = s.Capture(s.arrive)
	if s.reparseStage != nil {
		s.reparseStage.Body = s.Capture(s.parseAgain)
	}
	for _, stage := range s.Program.Stages {
		stage.Body = s.closeGaps(stage.Body)
	}
	s.SortTables()
}

// later leaves a gap for code that can be lowered only once all the blocks are.
func (s *Switch) later(lower func()) {
	gap, origin := &ir.Block{}, s.Origin
	s.Append(gap)
	s.gaps[gap] = true
	s.late = append(s.late, func() {
		defer s.At(origin)()
		gap.Body = s.Capture(lower)
	})
}

// closeGaps puts the code of each gap in its place.
func (s *Switch) closeGaps(body []ir.Stmt) []ir.Stmt {
	var closed []ir.Stmt
	for _, stmt := range body {
		//ir:partial a gap that is left in is a block, which does the same
		switch stmt := stmt.(type) {
		case *ir.If:
			stmt.Then, stmt.Else = s.closeGaps(stmt.Then), s.closeGaps(stmt.Else)
		case *ir.Apply:
			for i, arm := range stmt.Arms {
				stmt.Arms[i] = s.closeGaps(arm)
			}
		case *ir.Block:
			stmt.Body = s.closeGaps(stmt.Body)
			if s.gaps[stmt] {
				closed = append(closed, stmt.Body...)
				continue
			}
		}
		closed = append(closed, stmt)
	}
	return closed
}

func (s *Switch) arrive() {
	s.leftovers(s.stale(s.Program.Headers...))
	s.supply(s.Program.InPort, false)
	if in := s.standard.arrivalTime; in != nil {
		s.supply(in, false)
	}
	s.Store(s.arrivalPort, s.standard.ingressPort)
	if s.arrivalLength != nil {
		s.Store(s.arrivalLength, &ir.Length{})
	}
	if s.standard.inHeader {
		s.Set(s.standard.instanceType, normal)
	}
	s.beforeParse(false)
	s.Append(s.firstParse...)
	s.Emit(&ir.Fork{Stage: s.ingressStage, InPlace: true})
}

func (s *Switch) parseAgain() {
	s.leftovers(s.stale(s.Program.Headers...))
	if s.cameRound != nil {
		s.Set(s.cameRound, 1)
	}
	s.beforeParse(true)
	s.parse()
	s.Emit(&ir.Fork{Stage: s.ingressStage, InPlace: true})
}

func (s *Switch) beforeParse(again bool) {
	s.Store(s.standard.packetLength, &ir.Length{})
	s.Store(s.length, &ir.Length{})
	for _, in := range s.standard.egressInputs {
		if s.startsAtZero(in, again) {
			s.supply(in, true)
		}
	}
}

func (s *Switch) supply(in *ir.Input, early bool) {
	s.Emit(&ir.Supply{Dst: in.Slot, Input: in, Early: early})
}

func (s *Switch) parse() {
	// Older compilers count errors from 1.
	if none, _ := ir.ConstValue(s.ErrorCode("NoError")); !none.IsZero() {
		s.Set(s.parserError, none.Uint64())
	}
	s.blocks.Parse(s.parserError)
}

func (s *Switch) leftovers(slots []*ir.Slot) {
	if len(slots) > 0 {
		s.Emit(&ir.Leftover{Slots: slots})
	}
}

// fill stores in a field of the switch's that the program may lack.
func (s *Switch) fill(field *ir.Slot, value ir.Expr) {
	if field != nil {
		s.Store(field, value)
	}
}

func (s *Switch) ingress() {
	std := s.standard
	s.Set(std.checksumError, 0)
	s.blocks.Verify()
	s.fill(std.parserError, s.parserError)
	s.blocks.Ingress()

	s.whenRequested(&s.clone, s.cloneFromIngress, nil)
	s.whenRequested(&s.resubmit, s.resubmitPacket, func() {
		toGroup := ir.False
		if std.multicastGroup != nil {
			toGroup = ir.NewNot(build.Is(std.multicastGroup, 0))
		}
		s.If(toGroup, s.multicast, func() {
			s.If(ir.NewNot(build.Is(std.egressSpec, dropPort)), s.unicast, nil)
		})
	})
}

func (s *Switch) egress() {
	std := s.standard
	s.Block("packet", func(packetEnd *ir.Block) {
		s.later(func() { s.enqueue(packetEnd) })
		for _, in := range std.egressInputs {
			s.supply(in, false)
		}
		if std.queueID != nil && std.priority != nil {
			s.Store(std.queueID, std.priority)
		} else {
			s.Clear(std.queueID)
		}
		s.Store(std.egressPort, s.Program.OutPort)
		s.Set(std.egressSpec, dropPort+1)
		s.Store(std.packetLength, s.length)
		s.blocks.Egress()

		s.whenRequested(&s.clone, s.cloneFromEgress, nil)
		s.If(build.Is(std.egressSpec, dropPort), func() { s.Break(packetEnd) }, nil)
		s.blocks.Compute()
		var emits []ir.Emit
		s.later(func() { s.checkGrowth(emits) })
		emits = s.deparse()
		s.whenRequested(&s.recirculate, func() { s.recirculatePacket(emits) }, func() {
			s.Emit(&ir.Send{Emits: emits, Limit: s.limit()})
		})
	})
}

// deparse emits the deparser's statements. BMv2 has made room for the headers by then, so
// they must leave the size of each as it is.
func (s *Switch) deparse() (emits []ir.Emit) {
	body := s.Capture(func() { emits = s.blocks.Deparse() })
	sizes := map[*ir.Slot]bool{}
	for _, e := range emits {
		sizes[e.Header.Valid] = true
		if varbit, ok := varbitOf(e.Header); ok {
			sizes[varbit.Len] = true
		}
	}
	ir.Walk(body, func(stmt ir.Stmt) {
		if assign, ok := stmt.(*ir.Assign); ok && sizes[assign.Dst] {
			s.Fail("BMv2's deparser cannot change the size of a header, but this one has: %s", assign.Text)
		}
	})
	s.Append(body...)
	return emits
}

// enqueue drops a packet whose priority has no queue. A switch has one queue unless it was
// started with more.
func (s *Switch) enqueue(packetEnd *ir.Block) {
	if priority := s.standard.priority; s.prioritized {
		highest := s.Choose("highest-priority-queue", priority.Bits, true)
		s.If(ir.NewBinary(ir.Lt, highest, priority), func() { s.Break(packetEnd) }, nil)
	}
}
