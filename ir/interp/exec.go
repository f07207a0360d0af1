package interp

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// halt is the block that an abort or an error leaves. It encloses every stage.
var halt = new(ir.Block)

// run executes body, and returns the block that it leaves early, or nil.
func (sw *Switch) run(p *pass, body []ir.Stmt) *ir.Block {
	for _, s := range body {
		if p.task != nil && !sw.awaitTurn(p, s) {
			return halt
		}
		var leave *ir.Block
		switch s := s.(type) {
		case *ir.Assign:
			sw.set(p, s, s.Dst, p.Eval(s.Src))
		case *ir.If:
			cond := p.Eval(s.Cond)
			sw.record(p, s, cond)
			if cond.IsZero() {
				leave = sw.run(p, s.Else)
			} else {
				leave = sw.run(p, s.Then)
			}
		case *ir.Block:
			sw.record(p, s)
			if leave = sw.run(p, s.Body); leave == s {
				leave = nil
			}
		case *ir.Loop:
			sw.record(p, s)
			for leave == nil {
				leave = sw.run(p, []ir.Stmt{s.Lap})
			}
		case *ir.Break:
			sw.record(p, s)
			leave = s.Block
		case *ir.Apply:
			leave = sw.apply(p, s)
		case *ir.Fork:
			leave = sw.fork(p, s)
		case *ir.Call:
			leave = sw.call(p, s)
		default:
			leave = sw.effect(p, s)
		}
		if leave != nil {
			return leave
		}
	}
	return nil
}

// effect executes a statement that works on the buffer, or reaches outside the packet.
func (sw *Switch) effect(p *pass, s ir.Stmt) *ir.Block {
	switch s := s.(type) {
	case *ir.Extract:
		leave := sw.extract(p, s)
		sw.recordStored(p, s)
		return leave
	case *ir.Advance:
		return sw.advance(p, s)
	case *ir.Rewind:
		sw.record(p, s)
		p.Cursor = 0
	case *ir.Repack:
		sw.record(p, s)
		data := sw.deparse(p, s.Emits).Data
		if s.Limit != nil {
			data = data[:p.Eval(s.Limit).Clamp(len(data))]
		}
		p.Data, p.Cursor = data, 0
	case *ir.Send:
		sw.send(p, s)
		p.sent = true
	case *ir.Leftover:
		for _, slot := range s.Slots {
			p.Slots[slot.ID] = p.storage[slot.ID]
		}
		sw.recordStored(p, s)
	case *ir.Supply:
		if s.Early && !sw.Early[s.Input] {
			sw.set(p, s, s.Dst, ir.Zero(s.Dst.Bits))
		} else {
			sw.set(p, s, s.Dst, sw.supplied(s.Input))
		}
	case *ir.Choose:
		sw.set(p, s, s.Dst, sw.packet.Choices[s.Choice].Resize(s.Dst.Bits))
	case *ir.Load:
		return sw.load(p, s)
	case *ir.Store:
		return sw.store(p, s)
	case *ir.Measure:
		return sw.measure(p, s)
	case *ir.Abort:
		if s.Unmodelled != "" {
			return sw.fail(s, errors.New(s.Unmodelled))
		}
		sw.record(p, s)
		sw.aborted = true
		return halt
	default:
		panic(fmt.Sprintf("interp: unexpected statement %T", s))
	}
	return nil
}

func (sw *Switch) set(p *pass, s ir.Stmt, dst *ir.Slot, v ir.Value) {
	p.Slots[dst.ID] = v
	sw.record(p, s, v)
}

// fail ends the packet with err, at the position of s.
func (sw *Switch) fail(s ir.Stmt, err error) *ir.Block {
	if pos := s.Source().Pos; pos.IsValid() {
		err = fmt.Errorf("%s: %w", pos, err)
	}
	sw.err = err
	return halt
}

// unchecked fails a statement whose bounds the code before it should have tested.
func (sw *Switch) unchecked(s ir.Stmt, format string, args ...any) *ir.Block {
	return sw.fail(s, fmt.Errorf("malformed IR: a statement "+format, args...))
}

func (sw *Switch) apply(p *pass, s *ir.Apply) *ir.Block {
	sw.key = sw.key[:0]
	for i := range s.Table.Keys {
		sw.key = append(sw.key, p.Slots[s.Table.Keys[i].Slot.ID])
	}
	found := Look(sw.installed, s.Table, sw.key)
	sw.recordLookup(p, s, found)
	if s.Hit != nil {
		p.Slots[s.Hit.ID] = ir.Bool(found.Entry != nil)
	}
	if len(sw.installed.Buckets) > 0 {
		p.hits = append(p.hits, hit{s.Table, found.Index})
	}
	action := found.Call.Action
	if action == nil {
		return nil
	}
	for i, param := range action.Params {
		p.Slots[param.Slot.ID] = found.Call.Args[i]
	}
	return sw.run(p, s.Arms[action.Index])
}

func (sw *Switch) fork(p *pass, s *ir.Fork) *ir.Block {
	r := s.Replicas
	if r == nil {
		sw.record(p, s)
		return sw.enqueue(p, s, 0, entries.Replica{})
	}
	id := p.Eval(r.ID)
	sw.record(p, s, id)
	group := sw.installed.Groups[entries.GroupID{Kind: r.Kind, ID: int(id.Uint64())}]
	if group == nil {
		return nil
	}
	for i, replica := range group.Replicas {
		if leave := sw.enqueue(p, s, i, replica); leave != nil {
			return leave
		}
	}
	return nil
}

func (sw *Switch) enqueue(p *pass, s *ir.Fork, index int, replica entries.Replica) *ir.Block {
	number := len(sw.queue)
	if number == cmp.Or(sw.packet.Passes, MaxPasses) {
		return sw.fail(s, fmt.Errorf("%w (gave up after %d passes)", ErrTooManyPasses, number))
	}
	storage := p.storage
	if s.InPlace {
		p.handedOn = true
	} else {
		storage = sw.takeStorage(sw.destination(p, s))
	}
	sw.queue = append(sw.queue, pass{State: p.State, stage: s.Stage, number: number, storage: storage, lap: p.lap})
	next := &sw.queue[number]
	next.Slots = sw.values.clone(p.Slots)
	if r := s.Replicas; r != nil {
		next.Slots[r.Port.ID] = ir.Uint(r.Port.Bits, uint64(replica.Port))
		next.Slots[r.Instance.ID] = ir.Uint(r.Instance.Bits, uint64(replica.Instance))
	}
	stepsBefore := len(sw.out.Steps)
	leave := sw.run(next, s.Setup)
	if s.Link && sw.closesLoop(next) {
		sw.out.Steps = sw.out.Steps[:stepsBefore] // the copy is no pass, and the next one takes its number
		sw.queue, sw.endless = sw.queue[:number], true
		return leave
	}
	if sw.tracing {
		sw.out.Passes = append(sw.out.Passes, Pass{Stage: s.Stage, Parent: p.number, Fork: s, Replica: index, Port: sw.portOf(next)})
	}
	if p.task != nil {
		sw.addTask(p, next, s, index)
	}
	return leave
}

func (sw *Switch) call(p *pass, s *ir.Call) *ir.Block {
	step := sw.recordCall(p, s)
	results, listed := sw.packet.Results[s]
	if !listed && sw.Externs != nil {
		results = sw.Externs(sw.done, s, p.State)
		listed = results != nil
	}
	var leave *ir.Block
	switch {
	case listed:
		for _, slot := range Outs(s) {
			if v, ok := results[slot]; ok {
				p.Slots[slot.ID] = v.Resize(slot.Bits)
			}
		}
	case s.Extern.Builtin:
		leave = sw.run(p, s.Model)
	case len(Outs(s)) > 0:
		return sw.fail(s, fmt.Errorf("cannot run extern %s: %w", s.Extern.Name, ErrNoModel))
	}
	if sw.tracing {
		sw.out.Steps[step].Values = p.values(Outs(s))
	}
	return leave
}

// Outs returns the slots that a call can write, in the order of a Step's Values.
func Outs(s *ir.Call) []*ir.Slot { return ir.Writes(s) }

func (sw *Switch) load(p *pass, s *ir.Load) *ir.Block {
	index := p.Eval(s.Index).Clamp(s.Register.Size)
	if index == s.Register.Size {
		return sw.unchecked(s, "reads past the end of register %s", s.Register.Name)
	}
	v := sw.Register(s.Register, index)
	sw.accesses = append(sw.accesses, Access{s.Register, index, v, false})
	sw.set(p, s, s.Dst, v)
	return nil
}

func (sw *Switch) store(p *pass, s *ir.Store) *ir.Block {
	at, v := p.Eval(s.Index), p.Eval(s.Value)
	index := at.Clamp(s.Register.Size)
	if index == s.Register.Size {
		return sw.unchecked(s, "writes past the end of register %s", s.Register.Name)
	}
	sw.record(p, s, at, v)
	sw.accesses = append(sw.accesses, Access{s.Register, index, v, true})
	sw.SetRegister(s.Register, index, v)
	return nil
}

func (sw *Switch) measure(p *pass, s *ir.Measure) *ir.Block {
	sw.charges++
	index := p.entryHit(s.Meter.Table)
	if s.Index != nil {
		if index = p.Eval(s.Index).Clamp(s.Meter.Size); index == s.Meter.Size {
			return sw.unchecked(s, "charges past the end of meter %s", s.Meter.Name)
		}
	}
	colour := uint64(green)
	if index >= 0 {
		colour = sw.charge(s.Meter, index, p.Eval(s.Cost).Uint64())
	}
	sw.set(p, s, s.Dst, ir.Uint(s.Dst.Bits, colour))
	return nil
}

// entryHit returns the entry that the last lookup in t hit, or -1.
func (p *pass) entryHit(t *ir.Table) int {
	for _, h := range slices.Backward(p.hits) {
		if h.table == t {
			return h.entry
		}
	}
	return -1
}
