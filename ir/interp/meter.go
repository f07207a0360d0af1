package interp

import "github.com/p4ifc/p4ifc/ir"

type bucket struct {
	meter *ir.Meter
	index int
	peak  bool // each index has a committed bucket and a peak bucket
}

// The colours that the interpreter's meters give.
const (
	green  = 0
	yellow = 1
	red    = 2
)

// charge is the two-rate three-colour marker of RFC 2698, without refills.
func (sw *Switch) charge(meter *ir.Meter, index int, cost uint64) uint64 {
	burst, limited := sw.installed.Buckets[meter]
	switch {
	case !limited:
		return green
	case !sw.take(bucket{meter, index, true}, cost, burst+sw.installed.Excess[meter]):
		return red
	case !sw.take(bucket{meter, index, false}, cost, burst):
		return yellow
	}
	return green
}

// take takes cost from a bucket of some size if that much is left, and reports whether it was.
func (sw *Switch) take(b bucket, cost uint64, size int) bool {
	total := sw.spent[b] + cost
	if total > uint64(size) {
		return false
	}
	sw.spent[b] = total
	return true
}
