package oracle

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// place is a copy that a packet may have, and the number of its last meeting point.
type place struct {
	copy interp.Path
	end  int
}

// placesOf returns the first copies that a packet can have, breadth first, with two replicas for a group.
func placesOf(prog *ir.Program) []place {
	const maxPlaces = 12
	stages, places := []*ir.Stage{prog.Stages[0]}, []place{{}}
	for i := 0; i < len(stages) && len(places) <= maxPlaces; i++ {
		points := stages[i].MeetingPoints()
		ir.Walk(stages[i].Body, func(s ir.Stmt) {
			fork, ok := s.(*ir.Fork)
			for replica := 0; ok && (replica == 0 || replica == 1 && fork.Replicas != nil); replica++ {
				point, _ := points.Of(fork)
				path := append(slices.Clip(places[i].copy), interp.Hop{Point: point, Replica: replica})
				stages, places = append(stages, fork.Stage), append(places, place{path, fork.Stage.MeetingPoints().End()})
			}
		})
	}
	return places[1:]
}

// schedule picks an order for the copies of one packet, where the order can matter.
func (w *world) schedule() (s interp.Schedule) {
	if len(w.places) < 2 || !w.uses.memory() && (!w.uses.aborts || !w.sampling) {
		return s
	}
	for range []int{0, 1, 1, 2}[w.pick(4)] {
		at := w.places[w.pick(len(w.places))]
		s.Delays = append(s.Delays, interp.Delay{Copy: at.copy, Point: w.pick(at.end + 1), Round: 1 + w.pick(2)})
	}
	s.LateTransmit = w.pick(2) == 1
	return s
}
