package replay

import (
	"cmp"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// linker builds a history, one step at a time.
type linker struct {
	History
	prog *ir.Program
	run  *interp.Run

	passes []*pass // of the current packet, numbered as the interpreter numbers them

	// The last steps that changed what outlives a packet.
	cells     map[cell]*Event
	registers map[*ir.Register]*Event
	meters    map[*ir.Meter]*Event
	// Which header storage a copy has is not in its steps, so a stale value is traced to the
	// last step that left that value in its slot, or else to the last that left any there.
	leftValues map[content]*Event
	leftSlots  map[*ir.Slot]*Event
}

type cell struct {
	register *ir.Register
	index    uint64
}

type content struct {
	slot  *ir.Slot
	value ir.Value
}

// pass is a copy of a packet, on its way through one stage.
type pass struct {
	Slots
	last, fork, buffer *Event
	goesOn             bool // as another pass
}

func newLinker(prog *ir.Program, run *interp.Run) *linker {
	return &linker{
		prog: prog, run: run,
		cells: map[cell]*Event{}, registers: map[*ir.Register]*Event{}, meters: map[*ir.Meter]*Event{},
		leftValues: map[content]*Event{}, leftSlots: map[*ir.Slot]*Event{},
	}
}

func (l *linker) addPacket(steps []interp.Step) {
	arrival := &pass{Slots: Slots{make([]ir.Value, len(l.prog.Slots)), make([]*Event, len(l.prog.Slots))}}
	for i, slot := range l.prog.Slots {
		arrival.Values[i] = ir.Zero(slot.Bits)
	}
	l.passes = []*pass{arrival}
	var packet Packet
	for i := range steps {
		p := l.passes[steps[i].Pass]
		e := &Event{Step: &steps[i], Packet: len(l.Packets), Time: len(l.Events), Turn: i, Before: p.last, Fork: p.fork}
		p.last = e
		l.Events, packet.Events = append(l.Events, e), append(packet.Events, e)
		l.play(p, e)
	}
	for _, p := range l.passes {
		if !p.goesOn && p.last != nil {
			packet.Ends = append(packet.Ends, p.last)
		}
		l.noteLeftovers(p)
	}
	l.Packets = append(l.Packets, packet)
}

// play notes what e reads, and does to p what e did to the packet.
func (l *linker) play(p *pass, e *Event) {
	ir.WalkReads(e.Stmt, func(x ir.Expr) {
		if slot, ok := x.(*ir.Slot); ok {
			e.Reads = append(e.Reads, p.Read(slot))
		}
	})
	//ir:partial The values of the other steps are those of the slots that ir.Writes lists.
	switch s := e.Stmt.(type) {
	case *ir.Apply:
		p.apply(e, s)
	case *ir.Extract:
		p.extract(e, s)
	case *ir.Leftover:
		p.storeValues(e, s.Slots)
		for i, slot := range s.Slots {
			e.Stores[i].LeftBy = cmp.Or(l.leftValues[content{slot, e.Values[i]}], l.leftSlots[slot])
		}
	case *ir.Load:
		e.LastOfRegister = l.registers[s.Register]
		if !ReadsPacket(s.Index) {
			e.LastOfCell = l.cells[cell{s.Register, interp.Eval(s.Index, p.Values).Uint64()}]
		}
		p.storeValues(e, ir.Writes(s))
	case *ir.Store:
		at := cell{s.Register, e.Values[0].Uint64()}
		e.LastOfRegister, e.LastOfCell = l.registers[s.Register], l.cells[at]
		l.registers[s.Register], l.cells[at] = e, e
	case *ir.Measure:
		e.LastOfCell = l.meters[s.Meter]
		l.meters[s.Meter] = e
		p.storeValues(e, ir.Writes(s))
	case *ir.Call:
		// The steps of a model follow that of its call, and store the results themselves.
		if _, isListed := l.run.Packets[e.Packet].Results[s]; isListed || !s.Extern.Builtin {
			p.storeValues(e, ir.Writes(s))
		}
	case *ir.Fork:
		l.fork(p, e, s)
	case *ir.Repack:
		p.buffer = e
	case *ir.Send:
		e.Sent = new(p.clone())
	default:
		p.storeValues(e, ir.Writes(s))
	}
}

func (p *pass) store(e *Event, slot *ir.Slot, value ir.Value) {
	e.Stores = append(e.Stores, Store{Value: value, Replaces: p.Read(slot)})
	p.Values[slot.ID], p.writers[slot.ID] = value, e
}

// storeValues stores the values of a step in the slots that they are of.
func (p *pass) storeValues(e *Event, slots []*ir.Slot) {
	for i, slot := range slots[:min(len(slots), len(e.Values))] {
		p.store(e, slot, e.Values[i])
	}
}

func (p *pass) apply(e *Event, s *ir.Apply) {
	if action := e.Lookup.Call.Action; action != nil {
		for i, param := range action.Params {
			p.store(e, param.Slot, e.Values[i])
		}
	}
	if s.Hit != nil {
		p.store(e, s.Hit, ir.Bool(e.Lookup.Entry != nil))
	}
}

func (p *pass) extract(e *Event, s *ir.Extract) {
	e.Buffer = p.buffer
	varBits := ir.Zero(ir.SizeBits)
	if s.VarBits != nil && !ReadsPacket(s.VarBits) {
		varBits = interp.Eval(s.VarBits, p.Values)
	}
	for i, f := range s.Header.Fields {
		p.store(e, f.Slot, e.Values[i])
		if f.Len != nil {
			p.store(e, f.Len, varBits)
		}
	}
	p.store(e, s.Header.Valid, ir.Bool(true))
}

// fork adds the passes that a Fork makes.
func (l *linker) fork(p *pass, e *Event, s *ir.Fork) {
	r := s.Replicas
	if r == nil {
		e.Replicas = []entries.Replica{{}}
	} else if l.run.Installed != nil {
		if group := l.run.Installed.Groups[entries.GroupID{Kind: r.Kind, ID: int(e.Values[0].Uint64())}]; group != nil {
			e.Replicas = group.Replicas
		}
	}
	for _, replica := range e.Replicas {
		next := &pass{Slots: p.clone(), last: e, fork: e, buffer: p.buffer}
		if r != nil {
			next.store(e, r.Port, ir.Uint(r.Port.Bits, uint64(replica.Port)))
			next.store(e, r.Instance, ir.Uint(r.Instance.Bits, uint64(replica.Instance)))
		}
		l.passes = append(l.passes, next)
		// A clone leaves the original to go its own way.
		p.goesOn = p.goesOn || r == nil || r.Kind == ir.Multicast
	}
}

// noteLeftovers notes what a pass that has ended leaves in its storage.
func (l *linker) noteLeftovers(p *pass) {
	for _, slot := range l.prog.Slots {
		left := p.Read(slot)
		if left.Writer == nil {
			continue
		}
		l.leftSlots[slot] = left.Writer
		if _, isPassedOn := left.Writer.Stmt.(*ir.Leftover); !isPassedOn {
			l.leftValues[content{slot, left.Value}] = left.Writer
		}
	}
}
