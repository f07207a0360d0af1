package typesys

import "github.com/p4ifc/p4ifc/ir"

// An observed register needs no rule of its own. The labels that it carries (carried.go) hold
// at all times, and a bit of it is low only if it starts low, and every Store writes a low bit
// at a low index under a low pc. Two runs then make the same stores, so the cells are equal after
// each packet. A secret that stops the switch keeps later packets from storing, and abort reports
// that as it does for any output.

// isObserved reports whether any observer sees the cells of r.
func (m *model) isObserved(r *ir.Register) bool {
	for _, out := range m.Policy.Outputs {
		if out.Register == r {
			return true
		}
	}
	return false
}

// observeRegisters notes the secrets that have got into a register that a viewer sees, in this
// typing or in earlier rounds.
func (t *typer) observeRegisters(v *viewer, earlier cellLabels) {
	for _, i := range t.registerOutputs {
		if out := t.Policy.Outputs[i]; t.lattice.Leq(out.PacketLabel(t.lattice), v.label) {
			r := array{register: out.Register}
			v.suspects.add(sink{i, out.Name}, lub(joinOfCells(earlier[r]).lub(), joinOfCells(t.carried.cells[r]).lub()))
		}
	}
}
