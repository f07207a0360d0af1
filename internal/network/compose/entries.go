package compose

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// Join returns what is installed in the network of prog, given what each of its switches has.
// The tables of a switch with a nil go by their contracts, and if all do, the result is nil.
func Join(prog *ir.Program, each []*entries.Installed) *entries.Installed {
	all, known := &entries.Installed{}, false
	for index, s := range prog.Network.Switches {
		if each[index] == nil || each[index].RegistersUnseen {
			all.Unseen = append(all.Unseen, s.Registers...)
		}
		if each[index] == nil {
			for _, t := range s.Tables {
				all.Edit(t).Unknown = true
			}
			continue
		}
		known = true
		move(each[index], all, objectsOf(s.Program), objects{s.Tables, s.Registers, s.Meters})
		for id, group := range each[index].Groups {
			all.SetGroup(entries.GroupID{Kind: id.Kind, ID: prog.Network.Group(index, id.ID)}, group)
		}
	}
	if !known {
		return nil
	}
	return all
}

// Split returns what each switch has of what is installed in the network of prog, over the
// switch's own program.
func Split(prog *ir.Program, all *entries.Installed) []*entries.Installed {
	each := make([]*entries.Installed, len(prog.Network.Switches))
	for index, s := range prog.Network.Switches {
		each[index] = &entries.Installed{}
		if all != nil {
			move(all, each[index], objects{s.Tables, s.Registers, s.Meters}, objectsOf(s.Program))
		}
	}
	if all == nil {
		return each
	}
	for id, group := range all.Groups {
		if index, local := prog.Network.SplitGroup(id.ID); index < len(each) {
			each[index].SetGroup(entries.GroupID{Kind: id.Kind, ID: local}, group)
		}
	}
	return each
}

// objects are the declarations of one switch that the control plane fills.
type objects struct {
	tables    []*ir.Table
	registers []*ir.Register
	meters    []*ir.Meter
}

func objectsOf(prog *ir.Program) objects { return objects{prog.Tables, prog.Registers, prog.Meters} }

// move installs in dst what src has for some objects, under the objects that correspond to them.
func move(src, dst *entries.Installed, from, to objects) {
	for i, t := range from.tables {
		if contents := src.Tables[t]; contents != nil {
			put(&dst.Tables, to.tables[i], contentsOf(to.tables[i], contents))
		}
	}
	for i, r := range from.registers {
		if cells := src.Registers[r]; cells != nil {
			put(&dst.Registers, to.registers[i], cells)
		}
		for _, write := range src.Writes {
			if write.Register == r {
				write.Register = to.registers[i]
				dst.Writes = append(dst.Writes, write)
			}
		}
	}
	for i, meter := range from.meters {
		if burst, limited := src.Buckets[meter]; limited {
			put(&dst.Buckets, to.meters[i], burst)
		}
		if excess, turnsYellow := src.Excess[meter]; turnsYellow {
			put(&dst.Excess, to.meters[i], excess)
		}
	}
}

func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

// contentsOf returns the contents of a table, for a copy t of that table.
func contentsOf(t *ir.Table, contents *entries.Table) *entries.Table {
	own := *contents
	own.Entries, own.Default = entriesOf(t, contents.Entries), invocationsOf(t, contents.Default)
	own.Faults = mapped(contents.Faults, func(fault entries.Fault) entries.Fault {
		fault.Entry.Members = invocationsOf(t, fault.Entry.Members)
		return fault
	})
	return &own
}

func entriesOf(t *ir.Table, all []ir.Entry) []ir.Entry {
	return mapped(all, func(e ir.Entry) ir.Entry {
		e.Members = invocationsOf(t, e.Members)
		return e
	})
}

func invocationsOf(t *ir.Table, calls []ir.Invocation) []ir.Invocation {
	return mapped(calls, func(call ir.Invocation) ir.Invocation { return invocationOf(t, call) })
}

func invocationOf(t *ir.Table, call ir.Invocation) ir.Invocation {
	if call.Action != nil {
		call.Action = t.Actions[call.Action.Index]
	}
	return call
}
