package interp

import "github.com/p4ifc/p4ifc/ir"

// pool is the header storage that the passes of one switch have given back, the latest last.
// Each is the slots of a pass as it ended.
type pool [][]ir.Value

func (sw *Switch) emptyPools() {
	if sw.pools == nil {
		sw.pools = make([]pool, 1)
		if net := sw.prog.Network; net != nil {
			sw.pools = make([]pool, 1<<net.At.Bits)
		}
	}
	for i := range sw.pools {
		sw.pools[i] = sw.pools[i][:0]
	}
}

// takeStorage returns what is in the header storage that a new packet or copy gets at a switch.
// BMv2 takes the one that was given back last, and fresh storage only if there is none.
func (sw *Switch) takeStorage(at int) []ir.Value {
	free := sw.pools[at]
	last := len(free) - 1
	if last < 0 {
		return sw.zeros
	}
	sw.pools[at] = free[:last]
	return free[last]
}

func (sw *Switch) giveBack(storage []ir.Value) {
	at := sw.at(storage)
	sw.pools[at] = append(sw.pools[at], storage)
}

// at returns the switch that a pass with these slots is in. It is 0 but in a network.
func (sw *Switch) at(slots []ir.Value) int {
	if net := sw.prog.Network; net != nil {
		return int(slots[net.At.ID].Uint64())
	}
	return 0
}

// switchOf returns the switch that has a port.
func (sw *Switch) switchOf(port int) int {
	if net := sw.prog.Network; net != nil {
		index, _ := net.SplitPort(port)
		return index
	}
	return 0
}

// destination returns the switch in which a copy that p makes will be.
func (sw *Switch) destination(p *pass, s *ir.Fork) int {
	if s.Link {
		return sw.switchOf(sw.prog.Network.Links[int(p.Slots[sw.prog.OutPort.ID].Uint64())])
	}
	return sw.at(p.Slots)
}
