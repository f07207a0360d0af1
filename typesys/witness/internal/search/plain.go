package search

import (
	"math/bits"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// Headers counts the headers of all packets of the first run, as they arrive.
func (w *Witness) Headers() (count int) {
	for _, outcome := range w.Outcomes[0] {
		seen := map[*ir.Header]bool{}
		for _, span := range outcome.Arrival.Fields {
			seen[span.Header] = true
		}
		count += len(seen)
	}
	return count
}

// plainerThan returns the goals of a witness that has fewer headers than w, and meets every
// preference that w meets. Without those, a packet that is cut short would pass for plain.
func (s *Search) plainerThan(w *Witness) (goals []*term.Term) {
	b := s.b
	for kind, preferred := range s.preferences {
		if !w.denied[kind] {
			goals = append(goals, b.And(preferred...))
		}
	}
	var headers []*term.Term
	for _, k := range s.enc.Packets {
		headers = append(headers, k.Headers()...)
	}
	width := bits.Len(uint(len(headers)+w.Headers())) + 1
	count := b.Int(width, 0)
	for _, present := range headers {
		count = b.Add(count, b.Resize(present, width))
	}
	return append(goals, b.Lt(count, b.Int(width, w.Headers())))
}
