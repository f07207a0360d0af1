package netoracle

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Trip is what p4ifc predicts of one packet that enters a network.
type Trip struct {
	Packet Frame
	Hops   []Frame // what links deliver, in order
	Leaves []Frame // what is sent to hosts, and to ports with no link
	// Endless has what is sent on links but not delivered, since it would go round for ever.
	Endless []Frame
}

// ReadTrips reads the packets.txt of a run, as p4ifc check --witness writes it.
func ReadTrips(run string) ([]Trip, error) {
	path := filepath.Join(run, "packets.txt")
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var trips []Trip
	for line := range strings.Lines(string(text)) {
		var verb string
		var f Frame
		// A packet may be empty.
		if n, err := fmt.Sscanf(line, "%s %s %d %x", &verb, &f.Switch, &f.Number, &f.Data); n < 3 {
			return nil, fmt.Errorf("%s: %q: %w", path, line, err)
		}
		switch last := len(trips) - 1; {
		case verb == "packet":
			trips = append(trips, Trip{Packet: f})
		case verb == "hop" && last >= 0:
			trips[last].Hops = append(trips[last].Hops, f)
		case verb == "expect" && last >= 0:
			trips[last].Leaves = append(trips[last].Leaves, f)
		case verb == "endless" && last >= 0:
			trips[last].Endless = append(trips[last].Endless, f)
		default:
			return nil, fmt.Errorf("%s: unexpected line %q", path, line)
		}
	}
	return trips, nil
}

// Follow sends the packets of some trips, and delivers their copies in the order that they give.
// It is an error unless the devices send exactly what the trips say, on links too.
func (w Wiring) Follow(devices map[string]Device, trips []Trip) ([]Fate, error) {
	var fates []Fate
	for i, trip := range trips {
		fate, err := w.carry(devices, trip.Packet, w.orderOf(trip))
		if err != nil {
			return nil, fmt.Errorf("packet %d: %w", i+1, err)
		}
		var sent, predicted []string
		for _, c := range fate.Sent {
			sent = append(sent, c.String())
		}
		for _, f := range slices.Concat(trip.Leaves, trip.Endless) {
			predicted = append(predicted, f.String())
		}
		for _, f := range trip.Hops {
			predicted = append(predicted, Frame{w[f.Port], f.Data}.String())
		}
		slices.Sort(sent)
		slices.Sort(predicted)
		if fate.Endless = len(trip.Endless) > 0; fate.Cut != fate.Endless || !slices.Equal(sent, predicted) {
			return nil, fmt.Errorf("packet %d, %v: the switches send\n%q\nand not\n%q", i+1, trip.Packet, sent, predicted)
		}
		fates = append(fates, fate)
	}
	return fates, nil
}

func (w Wiring) orderOf(trip Trip) order {
	return func(hops int, flying []Copy) int {
		if hops >= len(trip.Hops) {
			return -1
		}
		hop := trip.Hops[hops]
		return slices.IndexFunc(flying, func(c Copy) bool { return w[c.Port] == hop.Port && slices.Equal(c.Data, hop.Data) })
	}
}
