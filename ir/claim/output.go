package claim

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// View is what the observer sees of one packet at one output. Views are compared with ==.
type View struct {
	Aborted bool
	Copies  int    // how many are seen
	sights  string // their encodings, sorted
	cells   string // of an observed register
}

// Sight is a copy that the observer sees.
type Sight struct {
	*interp.Copy
	Visible Mask // as long as the copy
	Framed  bool // the port and the length are visible too
}

// Sights returns the copies that the observer sees at an output, in the order of sending.
// Those of a never are the ones that break it.
func (c Claim) Sights(output *policy.Output, outcome *interp.Outcome) []Sight {
	if output.IsNever() && !outcome.Arrival.Holds(output.From) {
		return nil
	}
	var sights []Sight
	for i := range outcome.Sent {
		if sight, seen := c.sight(output, &outcome.Sent[i]); seen {
			sights = append(sights, sight)
		}
	}
	return sights
}

func (c Claim) sight(output *policy.Output, sent *interp.Copy) (Sight, bool) {
	if !sent.Holds(output.When) {
		return Sight{}, false
	}
	s := Sight{Copy: sent, Visible: make(Mask, len(sent.Data)), Framed: !c.secret(output.PacketLabel(c.Policy.Lattice))}
	s.Visible.fill(0, 8*len(sent.Data), true)
	for i := range output.Regions {
		s.Visible.mark(&sent.Frame, &output.Regions[i], !c.secret(output.Regions[i].Label))
	}
	return s, s.Framed || !s.Visible.empty()
}

// Observe returns the multiset of what the observer sees of the copies at an output, and
// whether the switch has stopped.
func (c Claim) Observe(output *policy.Output, outcome *interp.Outcome) View {
	switch {
	case output.IsNever():
		return View{Copies: len(c.Sights(output, outcome))}
	case output.Register != nil:
		return View{Aborted: outcome.Aborted && c.Watches(output), cells: c.encodeCells(output, outcome)}
	}
	codes := make([]string, 0, 4)
	for i := range outcome.Sent {
		if sight, seen := c.sight(output, &outcome.Sent[i]); seen {
			codes = append(codes, sight.encode())
		}
	}
	slices.Sort(codes)
	return View{Aborted: outcome.Aborted && c.Watches(output), Copies: len(codes), sights: strings.Join(codes, "")}
}

// looksDifferent reports whether the observer is sure to tell two outcomes apart. Where a copy
// goes round for ever, the counts are not known, so some sight must be missing from one altogether.
func (c Claim) looksDifferent(output *policy.Output, a, b *interp.Outcome) bool {
	if !a.Endless && !b.Endless || output.Register != nil { // the laps that are not run use no register
		return c.Observe(output, a) != c.Observe(output, b)
	}
	distinct := func(outcome *interp.Outcome) []string {
		var codes []string
		for _, sight := range c.Sights(output, outcome) {
			codes = append(codes, sight.encode())
		}
		slices.Sort(codes)
		return slices.Compact(codes)
	}
	return !slices.Equal(distinct(a), distinct(b))
}

// Watches reports whether an output shows the observer any part of a packet. If it shows
// none, the observer cannot notice there that the switch has stopped. A never has no observer.
func (c Claim) Watches(output *policy.Output) bool {
	if output.IsNever() {
		return false
	}
	return !c.secret(output.PacketLabel(c.Policy.Lattice)) ||
		slices.ContainsFunc(output.Regions, func(r policy.Region) bool { return !c.secret(r.Label) })
}

// encode returns all that is seen of s and nothing else, in a form that says where it ends.
func (s Sight) encode() string {
	code := make([]byte, 0, 64)
	if s.Framed {
		code = binary.AppendUvarint(binary.AppendUvarint(code, uint64(s.Port)), uint64(len(s.Data)))
	}
	return string(s.appendBits(code, 0))
}

// appendBits appends the visible bits from a byte on, and where they are.
func (s Sight) appendBits(code []byte, from int) []byte {
	from = min(from, len(s.Data))
	mask := bytes.TrimRight(s.Visible[from:], "\x00")
	code = append(binary.AppendUvarint(code, uint64(len(mask))), mask...)
	for i, visible := range mask {
		code = append(code, s.Data[from+i]&visible)
	}
	return code
}
