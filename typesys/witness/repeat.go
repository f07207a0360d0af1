package witness

import (
	"reflect"

	"github.com/p4ifc/p4ifc/ir/interp"
)

// fewestFolded is the number of equal packets in a row from which they are shown as one.
const fewestFolded = 5

// Folded is a leak in which each long row of equal packets is one packet: "this packet, n times".
// The outcome of such a packet is that of the last of its row.
type Folded struct {
	*Leak
	// Times has, for each packet, how often it arrives.
	Times []int
}

// Fold returns l with its rows of equal packets folded. Its Leak is l itself if there are none.
func (l *Leak) Fold() Folded {
	var kept, times []int
	for first, count := 0, len(l.Runs[0].Packets); first < count; {
		end := first + 1
		for end < count && l.samePackets(first, end) {
			end++
		}
		if end-first < fewestFolded {
			end = first + 1
		}
		kept, times = append(kept, end-1), append(times, end-first)
		first = end
	}
	if len(kept) == len(l.Runs[0].Packets) {
		return Folded{l, times}
	}
	folded := *l
	for side, run := range l.Runs {
		shorter := *run
		shorter.Packets, folded.Outcomes[side] = nil, nil
		for _, i := range kept {
			shorter.Packets = append(shorter.Packets, run.Packets[i])
			folded.Outcomes[side] = append(folded.Outcomes[side], l.Outcomes[side][i])
		}
		folded.Runs[side] = &shorter
	}
	if l.Runs[0] == l.Runs[1] {
		folded.Runs[1] = folded.Runs[0]
	}
	folded.Packet = len(kept) - 1 // a witness ends with the packet that tells
	return Folded{&folded, times}
}

// Explicable reports whether f has few enough steps for their dependences to be worked out. A packet
// that goes round thousands of times has not.
func (f Folded) Explicable() bool {
	const mostSteps = 100_000 // of each run
	steps := 0
	for _, outcomes := range f.Outcomes {
		for _, outcome := range outcomes {
			steps += len(outcome.Steps)
		}
	}
	return steps <= 2*mostSteps
}

func (l *Leak) samePackets(i, j int) bool {
	return reflect.DeepEqual(l.Runs[0].Packets[i], l.Runs[0].Packets[j]) && reflect.DeepEqual(l.Runs[1].Packets[i], l.Runs[1].Packets[j])
}

// Unfold returns runs that are like those of f, with each packet as often as it arrives.
func (f Folded) Unfold(runs [2]*interp.Run) [2]*interp.Run {
	var whole [2]*interp.Run
	for side, run := range runs {
		longer := *run
		longer.Packets = nil
		for i, packet := range run.Packets {
			for range f.Times[i] {
				longer.Packets = append(longer.Packets, packet)
			}
		}
		whole[side] = &longer
	}
	if runs[0] == runs[1] {
		whole[1] = whole[0]
	}
	return whole
}
