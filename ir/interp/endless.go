package interp

import (
	"bytes"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// A copy that comes to the same port with the same bytes again, and has met no register or meter on
// its way round, will do so for ever. Its further laps send nothing new, so they are not run.
// The copy has to come round twice, since what the first lap leaves in header storage may change the second.

// lap is a copy as it has crossed a link.
type lap struct {
	data    []byte
	slots   []ir.Value
	touches int // how often state had been used by then
	before  *lap
}

// closesLoop notes that p has crossed a link, and reports whether it goes round for ever.
func (sw *Switch) closesLoop(p *pass) bool {
	now := &lap{p.Data, sw.values.clone(p.Slots), len(sw.accesses) + sw.charges, p.lap}
	p.lap = now
	repeats := 0
	for earlier := now.before; earlier != nil && earlier.touches == now.touches; earlier = earlier.before {
		if bytes.Equal(earlier.data, now.data) && slices.Equal(earlier.slots, now.slots) {
			repeats++
		}
	}
	return repeats >= 2
}
