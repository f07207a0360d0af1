package search

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
)

// This file turns a model into two runs of the interpreter. They contain only what the model uses: its
// packets, and the entries, groups and register cells that those packets look up.

// runs returns those of the solver's model.
func (s *Search) runs() [2]*interp.Run {
	var runs [2]*interp.Run
	for side := range runs {
		runs[side] = &interp.Run{Installed: &entries.Installed{}, Early: s.enc.Policy.Named}
		for _, k := range s.enc.Packets {
			runs[side].Packets = append(runs[side].Packets, s.packet(k, side))
		}
		s.installGroups(runs[side].Installed)
		s.installState(runs[side].Installed, side)
	}
	used := s.tablesOfModel()
	s.installTables(runs, used)
	for s.usesLargeGroup() && s.noteOtherReplicas(runs, used) {
		s.installTables(runs, used)
	}
	if s.enc.Output.IsNever() {
		runs[1] = runs[0]
	}
	return runs
}

// witness returns the runs as a witness, or why the judge refuses them.
func (s *Search) witness(runs [2]*interp.Run) (*Witness, error) {
	refutation, err := s.enc.Claim().Refute(s.enc.Output, runs)
	if err != nil {
		return nil, err
	}
	if err := s.admit(runs); err != nil {
		return nil, err
	}
	w := &Witness{Runs: runs, Refutation: *refutation}
	for side, run := range runs { // packets after the one that tells add nothing
		run.Packets = run.Packets[:w.Packet+1]
		w.Outcomes[side] = w.Outcomes[side][:w.Packet+1]
	}
	return w, nil
}

func (s *Search) packet(k *encode.Packet, side int) interp.Packet {
	m, prog := s.enc.Solver, s.enc.Program
	p := interp.Packet{Data: make([]byte, m.Value(k.Wire[side].Length).Uint64()), Schedule: s.scheduleOfModel(k)}
	for i := range p.Data {
		p.Data[i] = byte(m.Value(k.Wire[side].At(encode.At(s.b, i))).Uint64())
	}
	for _, in := range prog.Inputs {
		if v := m.Value(k.Inputs[in.Slot][side]); in == prog.InPort {
			p.Port = int(v.Uint64())
		} else if !v.IsZero() || v != m.Value(k.Inputs[in.Slot][1-side]) {
			put(&p.Supplied, in, v)
		}
	}
	for _, choice := range prog.Choices {
		if t := s.choices[choiceKey{k, choice}]; t != nil && !m.Value(t).IsZero() {
			put(&p.Choices, choice, m.Value(t))
		}
	}
	for _, call := range k.Calls {
		if call.Side == side && !call.Modelled && m.Holds(call.When) {
			results := map[*ir.Slot]ir.Value{}
			for i, out := range interp.Outs(call.Stmt) {
				results[out] = m.Value(call.Results[i])
			}
			put(&p.Results, call.Stmt, results)
		}
	}
	return p
}

func (s *Search) installGroups(in *entries.Installed) {
	m := s.enc.Solver
	for _, use := range s.groups {
		if !m.Holds(use.when) {
			continue
		}
		id, group := entries.GroupID{Kind: use.kind, ID: int(m.Value(use.id).Uint64())}, &entries.Group{}
		for _, r := range use.replicas {
			if m.Holds(r.Exists) {
				group.Replicas = append(group.Replicas,
					entries.Replica{Port: int(m.Value(r.Port).Uint64()), Instance: int(m.Value(r.Instance).Uint64())})
			}
		}
		if use.installed {
			group = s.enc.Installed.Groups[id]
		}
		if group != nil && len(group.Replicas) > 0 {
			in.SetGroup(id, group)
		}
	}
}

// listedCells is the size up to which a register that may not start at 0 has all its cells
// written for a witness. Of a larger one, only those are that the runs read.
const listedCells = 64

func (s *Search) installState(in *entries.Installed, side int) {
	m := s.enc.Solver
	set := func(r *ir.Register, index int, v ir.Value) {
		if index < r.Size && !v.IsZero() {
			cells := in.Registers[r]
			put(&cells, index, v)
			put(&in.Registers, r, cells)
		}
	}
	for r, start := range s.enc.Policy.Starts {
		for index := 0; index < r.Size && r.Size <= listedCells; index++ {
			set(r, index, usualStart(start.Set))
		}
	}
	for _, use := range s.cellUses {
		set(use.register, m.Value(use.index).Clamp(use.register.Size), m.Value(use.initial[side]))
	}
	for _, meter := range s.enc.Program.Meters {
		if setup, used := s.meters[meter]; used && m.Holds(setup.limited) {
			put(&in.Buckets, meter, int(m.Value(setup.burst).Uint64()))
			if excess := int(m.Value(setup.excess).Uint64()); excess > 0 {
				put(&in.Excess, meter, excess)
			}
		}
	}
}
