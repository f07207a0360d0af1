package compose

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/network/topology"
	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
)

// member is one program of the network, with the copies of its declarations that all switches
// which run it share.
type member struct {
	*composer
	source  *ir.Program
	devices []*device // those that run it, in order

	slots   []*ir.Slot // by the ID in source
	headers map[*ir.Header]*ir.Header
	actions map[*ir.Action]*ir.Action
	tables  map[*ir.Table]*ir.Table // of which each switch takes a copy
	externs map[*ir.Extern]*ir.Extern
	exprs   map[ir.Expr]ir.Expr
}

func newMember(c *composer, prog *ir.Program) *member {
	m := &member{
		composer: c, source: prog, slots: make([]*ir.Slot, len(prog.Slots)),
		headers: map[*ir.Header]*ir.Header{}, actions: map[*ir.Action]*ir.Action{}, tables: map[*ir.Table]*ir.Table{},
		externs: map[*ir.Extern]*ir.Extern{}, exprs: map[ir.Expr]ir.Expr{},
	}
	m.declareSlots()
	for _, h := range prog.Headers {
		m.declareHeader(h)
	}
	for _, t := range prog.Tables {
		m.declareTable(t)
	}
	for _, e := range prog.Externs {
		if e.Instance == "" {
			m.externs[e] = new(*e)
			c.prog.Externs = append(c.prog.Externs, m.externs[e])
		}
	}
	return m
}

func (m *member) declareSlots() {
	m.slots[m.source.OutPort.ID] = m.net.Local
	m.slots[m.source.ParserError.ID] = m.prog.ParserError
	for _, slot := range m.source.Metadata {
		field := sharedField{slot.Name, slot.Bits}
		if m.metadata[field] == nil {
			m.metadata[field] = m.copySlot(slot)
			m.prog.Metadata = append(m.prog.Metadata, m.metadata[field])
		}
		m.slots[slot.ID] = m.metadata[field]
	}
	for _, slot := range m.source.Slots {
		if m.slots[slot.ID] == nil {
			m.slots[slot.ID] = m.copySlot(slot)
		}
	}
}

func (c *composer) copySlot(slot *ir.Slot) *ir.Slot {
	own := *slot
	own.ID = len(c.prog.Slots)
	c.prog.Slots = append(c.prog.Slots, &own)
	return &own
}

// slot returns the network's slot for one of the program's. A nil stays nil.
func (m *member) slot(s *ir.Slot) *ir.Slot {
	if s == nil {
		return nil
	}
	return m.slots[s.ID]
}

// expr returns e over the network's slots. Parts that are shared stay shared.
func (m *member) expr(e ir.Expr) ir.Expr {
	if slot, ok := e.(*ir.Slot); ok {
		return m.slot(slot)
	}
	if e != nil && m.exprs[e] == nil {
		m.exprs[e] = rewrite.Expr(e, func(part ir.Expr) ir.Expr {
			if part == e {
				return nil
			}
			return m.expr(part)
		})
	}
	return m.exprs[e]
}

// mapped returns what f makes of each item.
func mapped[T, U any](items []T, f func(T) U) []U {
	if items == nil {
		return nil
	}
	results := make([]U, len(items))
	for i, item := range items {
		results[i] = f(item)
	}
	return results
}

func (m *member) declareHeader(h *ir.Header) {
	own := *h
	own.Valid = m.slot(h.Valid)
	own.Fields = mapped(h.Fields, func(f ir.Field) ir.Field {
		f.Slot, f.Len = m.slot(f.Slot), m.slot(f.Len)
		return f
	})
	m.headers[h] = &own
	m.prog.Headers = append(m.prog.Headers, &own)
}

func (m *member) declareTable(t *ir.Table) {
	own := *t
	own.Keys = mapped(t.Keys, func(k ir.Key) ir.Key {
		k.Slot = m.slot(k.Slot)
		return k
	})
	own.Actions = mapped(t.Actions, func(a *ir.Action) *ir.Action {
		action := *a
		action.Params = mapped(a.Params, func(p ir.Param) ir.Param {
			p.Slot = m.slot(p.Slot)
			return p
		})
		m.actions[a] = &action
		return &action
	})
	own.Default = invocationOf(&own, t.Default)
	own.Entries = entriesOf(&own, t.Entries)
	m.tables[t] = &own
}

// device is one switch, with the declarations that are its own.
type device struct {
	*ir.Switch
	index     int
	tables    map[*ir.Table]*ir.Table
	registers map[*ir.Register]*ir.Register
	meters    map[*ir.Meter]*ir.Meter
	inputs    map[*ir.Input]*ir.Input
	choices   map[*ir.Choice]*ir.Choice
	instances map[*ir.Extern]*ir.Extern
}

func newDevice(m *member, s *topology.Switch) *device {
	d := &device{Switch: &ir.Switch{Name: s.Name, Program: m.source}, index: s.Index, instances: map[*ir.Extern]*ir.Extern{}}
	m.devices = append(m.devices, d)
	profiles := map[*ir.Profile]*ir.Profile{}
	d.Tables, d.tables = owned(m.source.Tables, &m.prog.Tables, func(t *ir.Table) *ir.Table {
		own := *m.tables[t]
		own.Name = d.Qualify(t.Name)
		if t.Profile != nil && profiles[t.Profile] == nil {
			profiles[t.Profile] = new(*t.Profile)
			profiles[t.Profile].Name = d.Qualify(t.Profile.Name)
		}
		own.Profile = profiles[t.Profile]
		return &own
	})
	d.Registers, d.registers = owned(m.source.Registers, &m.prog.Registers, func(r *ir.Register) *ir.Register {
		own := *r
		own.Name = d.Qualify(r.Name)
		return &own
	})
	d.Meters, d.meters = owned(m.source.Meters, &m.prog.Meters, func(meter *ir.Meter) *ir.Meter {
		own := *meter
		own.Name, own.Table = d.Qualify(meter.Name), d.tables[meter.Table]
		return &own
	})
	d.Choices, d.choices = owned(m.source.Choices, &m.prog.Choices, func(choice *ir.Choice) *ir.Choice {
		own := *choice
		own.Name = choice.Name + "@" + strings.Join(strings.Fields(s.Name), "_")
		return &own
	})
	d.declareInputs(m)
	for _, e := range m.source.Externs {
		if e.Instance != "" {
			own := *e
			own.Instance = d.Qualify(e.Instance)
			d.instances[e] = &own
			m.prog.Externs = append(m.prog.Externs, &own)
		}
	}
	return d
}

// owned makes a switch's own copy of each declaration, and adds it to the network's list.
func owned[T any](declared []*T, all *[]*T, own func(*T) *T) ([]*T, map[*T]*T) {
	list, byDeclared := mapped(declared, own), make(map[*T]*T, len(declared))
	for i, item := range declared {
		byDeclared[item] = list[i]
	}
	*all = append(*all, list...)
	return list, byDeclared
}

// declareInputs gives the switch its own queue depths and time stamps. The arrival port is
// the network's.
func (d *device) declareInputs(m *member) {
	supplied := slices.DeleteFunc(slices.Clone(m.source.Inputs), func(in *ir.Input) bool { return in == m.source.InPort })
	_, d.inputs = owned(supplied, &m.prog.Inputs, func(in *ir.Input) *ir.Input {
		own := *in
		own.Name, own.Slot = d.Qualify(in.Name), m.copySlot(in.Slot)
		own.Slot.Name = d.Qualify(in.Slot.Name)
		m.prog.Metadata = append(m.prog.Metadata, own.Slot)
		return &own
	})
	d.inputs[m.source.InPort] = m.prog.InPort
	d.Inputs = mapped(m.source.Inputs, func(in *ir.Input) *ir.Input { return d.inputs[in] })
}
