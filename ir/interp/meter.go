package interp

import "github.com/p4ifc/p4ifc/ir"

type bucket struct {
	meter *ir.Meter
	index int
}

// The colours that the interpreter's meters give.
const (
	green = 0
	red   = 2
)

func (sw *Switch) charge(b bucket, cost uint64) uint64 {
	burst, limited := sw.installed.Buckets[b.meter]
	if !limited {
		return green
	}
	total := sw.spent[b] + cost
	if total > uint64(burst) {
		return red
	}
	sw.spent[b] = total
	return green
}
