package oracle

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// world is all that two runs have in common: the public part of the switch's
// configuration, the packets' lengths and schedules, and the random numbers. What is left to vary are
// its holes, and the packets' bits.
type world struct {
	*searcher
	run   interp.Run
	holes []hole
	pick  func(n int) int // returns a number below n

	// The externs are a function of these, and of their arguments.
	salt, secretSalt uint64
	answers          []answer
}

// hole is a secret of the switch, and the values that it may have.
type hole struct {
	values []ir.Value
	set    func(ir.Value)
}

// build returns the world that pick decides, or nil if its tables cannot meet their contracts.
func (s *searcher) build(pick func(int) int) *world {
	w := &world{searcher: s, pick: pick}
	w.run = interp.Run{Installed: &entries.Installed{}, Early: s.Policy.Named}
	for _, t := range s.tables {
		if !w.table(t) {
			return nil
		}
	}
	w.groups()
	w.state()
	if s.uses.externs {
		w.salt = uint64(pick(1 << 16))
		w.holes = append(w.holes, hole{valuesOf(2), func(v ir.Value) { w.secretSalt = v.Uint64() }})
	}
	w.packets()
	return w
}

func valuesOf(width int) []ir.Value {
	values := make([]ir.Value, 1<<width)
	for i := range values {
		values[i] = ir.Uint(width, uint64(i))
	}
	return values
}

func valuesIn(set ir.Set) []ir.Value {
	return slices.DeleteFunc(valuesOf(set[0].A.Width()), func(v ir.Value) bool { return !set.Contains(v) })
}

func (w *world) any(width int) ir.Value { return ir.Uint(width, uint64(w.pick(1<<width))) }

func (s *searcher) secret(label policy.Label) bool {
	return !s.Policy.Lattice.Leq(label, s.claim.Observer)
}

func (w *world) packets() {
	count := 1
	if w.uses.memory() {
		count = 2 + w.pick(4)/3
	}
	if w.uses.memory() && len(w.Policy.Starts) > 0 { // a register has to be counted up
		count += w.pick(2)
	}
	for range count {
		// Most of a program's paths need the longest packet, so a sample favours it.
		length := w.maxBytes - w.pick(w.maxBytes+1)
		if w.sampling && w.pick(3) > 0 {
			length = w.maxBytes
		}
		p := interp.Packet{Data: make([]byte, length), Supplied: map[*ir.Input]ir.Value{}, Schedule: w.schedule()}
		for _, choice := range w.Program.Choices {
			if p.Choices == nil {
				p.Choices = map[*ir.Choice]ir.Value{}
			}
			p.Choices[choice] = w.any(choice.Bits)
		}
		w.run.Packets = append(w.run.Packets, p)
	}
}

func (w *world) state() {
	in := w.run.Installed
	in.Registers, in.Buckets = map[*ir.Register]map[int]ir.Value{}, map[*ir.Meter]int{}
	in.Excess = map[*ir.Meter]int{}
	for _, r := range w.Program.Registers {
		cells := map[int]ir.Value{}
		in.Registers[r] = cells
		values := valuesOf(r.Bits)
		if start, bounded := w.Policy.Starts[r]; bounded {
			values = valuesIn(start.Set)
		}
		for i := range r.Size {
			if given, ok := w.Policy.Registers[r]; ok && w.secret(given.Label) {
				w.holes = append(w.holes, hole{values, func(v ir.Value) { cells[i] = v }})
			} else {
				cells[i] = values[w.pick(len(values))]
			}
		}
	}
	for _, m := range w.Program.Meters {
		in.Buckets[m] = []int{0, 1, 1, 2, w.maxBytes, 99}[w.pick(6)]
		in.Excess[m] = in.Buckets[m] % 2 // so that some meters turn yellow
	}
}

func (w *world) groups() {
	if w.Installed != nil {
		w.run.Installed.Groups = w.Installed.Groups
		return
	}
	for _, kind := range w.uses.replicas {
		for id := 1; id <= groupIDs; id++ {
			ports, named := w.Policy.Ports(kind, ir.Uint(ir.ReplicaIDBits, uint64(id)))
			if !named {
				ports = ir.Set{ir.Any(w.Program.OutPort.Bits)}
			}
			allowed, group := valuesIn(ports), &entries.Group{}
			for range []int{1, 1, 2, 0}[w.pick(4)] {
				port := allowed[w.pick(len(allowed))]
				group.Replicas = append(group.Replicas, entries.Replica{Port: int(port.Uint64()), Instance: w.pick(2)})
			}
			w.run.Installed.SetGroup(entries.GroupID{Kind: kind, ID: id}, group)
		}
	}
}

// answer is what an extern gave a call. As in interp.Packet, it serves for all passes.
type answer struct {
	packet  int
	call    *ir.Call
	read    uint64 // a hash of what the call's object has been given so far
	results map[*ir.Slot]ir.Value
}

// extern answers a call as some extern that meets its contract would.
func (w *world) extern(packet int, call *ir.Call, before interp.State) map[*ir.Slot]ir.Value {
	site := mix(mix(w.salt, uint64(packet)), uint64(call.Pos.Line))
	read := site
	for _, a := range w.answers {
		if a.packet == packet && a.call == call {
			return a.results
		}
		if name := call.Extern.Instance; name != "" && name == a.call.Extern.Instance {
			read = mix(site, a.read)
		}
	}
	for _, arg := range call.Args {
		for _, in := range arg.In {
			read = mix(read, before.Eval(in).Uint64())
		}
	}
	row, bound := w.externRow(call, &before, site)
	var results map[*ir.Slot]ir.Value
	if bound || !call.Extern.Builtin {
		results = map[*ir.Slot]ir.Value{}
		for _, out := range interp.Outs(call) {
			results[out] = ir.Uint(out.Bits, mix(read, uint64(out.ID)))
			if result, ok := row.Results[out]; ok {
				seed, values := mix(site, uint64(row.Pos.Line<<16+out.ID)), valuesIn(result.Set)
				if w.secret(result.Label) {
					seed += w.secretSalt
				}
				results[out] = values[seed%uint64(len(values))]
			}
		}
	}
	w.answers = append(w.answers, answer{packet, call, read, results})
	return results
}

// externRow returns the row as which a call acts, which depends only on the guards that hold.
func (w *world) externRow(call *ir.Call, before *interp.State, seed uint64) (policy.ExternRow, bool) {
	var rows []policy.ExternRow
	if contract := w.Policy.Externs[call]; contract != nil {
		for _, row := range contract.Rows {
			if !before.Eval(row.Guard).IsZero() {
				rows = append(rows, row)
			}
		}
	}
	if len(rows) == 0 {
		return policy.ExternRow{}, false
	}
	return rows[seed%uint64(len(rows))], true
}

func mix(a, b uint64) uint64 {
	h := (a*31 + b + 1) * 0x9e3779b97f4a7c15
	h = (h ^ h>>32) * 0xd6e8feb86659fd93
	return h ^ h>>32
}
