package claim

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// sinks names the differences between two views.
func (c Claim) sinks(output *policy.Output, a, b *interp.Outcome) []string {
	if a.Aborted != b.Aborted && c.Watches(output) {
		return []string{SinkAbort}
	}
	if output.Register != nil {
		return []string{output.Name}
	}
	left, right := Unmatched(c.Sights(output, a), c.Sights(output, b))
	if len(left) != len(right) {
		return []string{SinkPresence}
	}
	var sinks names
	for i := range left {
		for _, name := range differences(left[i], right[i]) {
			sinks.add(name)
		}
	}
	return sinks
}

// Unmatched returns the copies of each run that have no twin that looks the same in the other.
func Unmatched(a, b []Sight) (left, right []Sight) {
	right = slices.Clone(b)
	for _, s := range a {
		code := s.encode()
		if twin := slices.IndexFunc(right, func(t Sight) bool { return t.encode() == code }); twin >= 0 {
			right = slices.Delete(right, twin, twin+1)
		} else {
			left = append(left, s)
		}
	}
	return left, right
}

// differences compares two copies field by field, so that a header that comes or goes
// does not accuse all that it shifts. Only if that finds nothing does it go by position.
func differences(a, b Sight) []string {
	var found names
	if a.Framed && a.Port != b.Port {
		found.add(SinkPort)
	}
	if a.Framed && len(a.Data) != len(b.Data) {
		found.add(SinkLength)
	}
	if string(a.appendBits(nil, 0)) == string(b.appendBits(nil, 0)) {
		return found
	}
	for _, span := range slices.Concat(a.Fields, b.Fields) {
		if name := span.Slot.Name; a.field(name) != b.field(name) {
			found.add(name)
		}
	}
	if string(a.appendBits(nil, a.Payload)) != string(b.appendBits(nil, b.Payload)) {
		found.add(SinkPayload)
	}
	if len(found) > 0 {
		return found
	}
	for offset := range 8 * max(len(a.Data), len(b.Data)) {
		for _, s := range []Sight{a, b} {
			if s.Visible.Has(offset) && a.bit(offset) != b.bit(offset) {
				found.add(s.nameAt(offset))
			}
		}
	}
	return found
}

// bit returns '0' or '1', or 0 for a bit that is hidden or past the end.
func (s Sight) bit(offset int) byte {
	switch {
	case !s.Visible.Has(offset):
		return 0
	case Mask(s.Data).Has(offset):
		return '1'
	}
	return '0'
}

// field returns the visible bits that were emitted from the named field.
func (s Sight) field(name string) string {
	var bits []byte
	for _, span := range s.Fields {
		for i := 0; i < span.Bits && span.Slot.Name == name; i++ {
			if bit := s.bit(span.Offset + i); bit != 0 {
				bits = append(bits, bit)
			}
		}
	}
	return string(bits)
}

func (s Sight) nameAt(offset int) string {
	for _, span := range s.Fields {
		if offset < span.Offset+span.Bits {
			return span.Slot.Name
		}
	}
	return SinkPayload
}
