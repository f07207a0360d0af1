package encode

import "github.com/p4ifc/p4ifc/typesys/sat/term"

// Headers returns, for each header that the first run may extract on arrival, whether it does.
func (k *Packet) Headers() []*term.Term {
	var present []*term.Term
	for _, h := range k.enc.Program.Headers {
		if valid := k.onArrival(0, h.Valid); valid != k.b.False {
			present = append(present, valid)
		}
	}
	return present
}
