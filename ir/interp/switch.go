package interp

import (
	"errors"
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// MaxPasses bounds the copies that one packet may become, each of which passes one
// stage. BMv2 has no such bound, and would loop for ever.
const MaxPasses = 4096

// The errors that a run of a well-formed program can wrap.
var (
	ErrTooManyPasses = errors.New("the packet does not stop being resubmitted, recirculated or cloned")
	ErrNoModel       = errors.New("it has no model, and no results are given for it")
)

// Switch is a program with the state that outlives a packet.
type Switch struct {
	// Early is as in Run.
	Early map[*ir.Input]bool
	// Externs, if set, is asked for the results of each call that a packet's Results do
	// not list. Packets are numbered from 0. If it returns nil, the model runs.
	Externs func(packet int, call *ir.Call, before State) map[*ir.Slot]ir.Value

	prog      *ir.Program
	installed *entries.Installed
	zeros     []ir.Value // every slot, as a packet arrives
	tracing   bool
	points    stagePoints

	cells    map[cell]ir.Value // those that were written
	accesses []Access
	spent    map[bucket]uint64
	pools    []pool // by switch
	charges  int    // of all meters
	aborted  bool
	endless  bool // the last packet never finishes
	done     int  // packets

	// The packet at hand.
	packet Packet
	out    Outcome
	queue  []pass
	tasks  []*task      // the passes that have not ended, if the schedule has delays
	unsent [][]ir.Value // the storage that Schedule.LateTransmit holds back
	key    []ir.Value
	err    error

	values   arena[ir.Value]
	bytes    arena[byte]
	spans    arena[Span]
	copies   arena[Copy]
	outcomes arena[Outcome]
	steps    [][]Step // by packet
}

type cell struct {
	register *ir.Register
	index    int
}

// pass is a copy of the packet, on its way through one stage.
type pass struct {
	State
	stage    *ir.Stage
	number   int
	storage  []ir.Value // what its header storage held when it was taken
	handedOn bool       // a copy has kept that storage
	sent     bool
	task     *task // nil if the schedule has no delays
	lap      *lap  // the last link that the copy has crossed
	hits     []hit // kept only for direct meters
}

type hit struct {
	table *ir.Table
	entry int
}

// New returns a switch that has seen no packet. It reads installed, which may be nil, as
// it goes and never writes it, so a caller may change the entries between packets.
func New(prog *ir.Program, installed *entries.Installed) *Switch {
	sw := &Switch{prog: prog, cells: map[cell]ir.Value{}, spent: map[bucket]uint64{}}
	sw.zeros = make([]ir.Value, len(prog.Slots))
	for i, s := range prog.Slots {
		sw.zeros[i] = ir.Zero(s.Bits)
	}
	sw.restart(installed)
	return sw
}

func (sw *Switch) restart(installed *entries.Installed) {
	if installed == nil {
		installed = &entries.Installed{}
	}
	sw.installed, sw.aborted, sw.done = installed, false, 0
	sw.endless = false
	sw.emptyPools()
	sw.accesses = sw.accesses[:0]
	clear(sw.cells)
	clear(sw.spent)
}

// Replay returns what a fresh switch does with each packet of run. It reuses the memory of
// the outcomes that sw has returned before, which are no longer valid.
func (sw *Switch) Replay(run *Run) ([]Outcome, error) {
	sw.restart(run.Installed)
	sw.Early = run.Early
	sw.values.reset()
	sw.bytes.reset()
	sw.spans.reset()
	sw.copies.reset()
	sw.outcomes.reset()
	outcomes := sw.outcomes.take(len(run.Packets))
	for i, packet := range run.Packets {
		var err error
		if outcomes[i], err = sw.Process(packet); err != nil {
			return nil, fmt.Errorf("packet %d: %w", i+1, err)
		}
	}
	return outcomes, nil
}

// Process runs a packet and all its copies. A switch that has stopped still parses the
// packet, so that a policy can name its bits.
func (sw *Switch) Process(packet Packet) (Outcome, error) {
	if bits := sw.prog.InPort.Slot.Bits; packet.Port < 0 || packet.Port>>bits != 0 {
		return Outcome{}, fmt.Errorf("port %d does not fit in %d bits", packet.Port, bits)
	}
	if sw.endless {
		return Outcome{}, fmt.Errorf("the packet before this one never finishes: %w", ErrTooManyPasses)
	}
	sw.packet, sw.err = packet, nil
	sw.out = Outcome{Arrival: Frame{Data: packet.Data, Slots: sw.values.clone(sw.zeros)}}
	if sw.tracing {
		if sw.done == len(sw.steps) {
			likely := 0 // a packet often takes as many steps as the one before it
			if sw.done > 0 {
				likely = len(sw.steps[sw.done-1])
			}
			sw.steps = append(sw.steps, make([]Step, 0, likely))
		}
		sw.out.Steps = sw.steps[sw.done][:0]
		defer func(packet int) { sw.steps[packet] = sw.out.Steps }(sw.done)
	}
	for _, in := range sw.prog.Inputs {
		sw.out.Arrival.Slots[in.Slot.ID] = sw.supplied(in)
	}
	arrival := State{Slots: sw.values.clone(sw.zeros), Data: packet.Data}
	sw.queue = append(sw.queue[:0], pass{State: arrival, stage: sw.prog.Stages[0], storage: sw.takeStorage(sw.switchOf(packet.Port))})
	if sw.tracing {
		sw.out.Passes = []Pass{{Stage: sw.prog.Stages[0]}}
	}
	sw.runCopies()
	if sw.err != nil {
		return Outcome{}, sw.err
	}
	sw.out.Aborted, sw.out.Endless = sw.aborted, sw.endless
	sw.out.Accesses, sw.out.initial = slices.Clip(sw.accesses), sw.installed.Registers
	sw.done++
	return sw.out, nil
}

// runCopies runs the pass in the queue, and all that follow from it.
func (sw *Switch) runCopies() {
	sw.unsent = sw.unsent[:0]
	if len(sw.packet.Schedule.Delays) > 0 {
		sw.runDelayed()
	} else {
		for i := 0; i < len(sw.queue) && sw.err == nil && (i == 0 || !sw.aborted); i++ {
			sw.runPass(i)
		}
	}
	for _, storage := range sw.unsent {
		sw.giveBack(storage)
	}
}

// runPass takes a pass out of the queue, runs it, and gives its storage back.
func (sw *Switch) runPass(number int) {
	p := sw.queue[number]
	sw.queue[number] = pass{}
	halted := sw.run(&p, p.stage.Body) == halt
	if number == 0 {
		sw.out.Arrival.Payload = p.Cursor
		if code := sw.prog.ParserError; code != nil {
			sw.out.Arrival.Slots[code.ID] = p.Slots[code.ID]
		}
	}
	if p.task != nil && !halted && !sw.awaitPoint(p.task, sw.points.of(p.stage).End()) {
		return
	}
	switch {
	case p.handedOn:
	case p.sent && sw.packet.Schedule.LateTransmit:
		sw.unsent = append(sw.unsent, p.Slots)
	default:
		sw.giveBack(p.Slots)
	}
}

func (sw *Switch) supplied(in *ir.Input) ir.Value {
	if in == sw.prog.InPort {
		return ir.Uint(in.Slot.Bits, uint64(sw.packet.Port))
	}
	return sw.packet.Supplied[in].Resize(in.Slot.Bits)
}

// Register returns a cell of r.
func (sw *Switch) Register(r *ir.Register, index int) ir.Value {
	if v, ok := sw.cells[cell{r, index}]; ok {
		return v
	}
	return sw.installed.Registers[r][index].Resize(r.Bits)
}

// SetRegister writes a cell of r.
func (sw *Switch) SetRegister(r *ir.Register, index int, v ir.Value) {
	sw.cells[cell{r, index}] = v.Resize(r.Bits)
}

// ResetRegister returns every cell of r to what was installed.
func (sw *Switch) ResetRegister(r *ir.Register) {
	for c := range sw.cells {
		if c.register == r {
			delete(sw.cells, c)
		}
	}
}
