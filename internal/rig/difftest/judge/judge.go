// Package judge decides from the bytes that a switch took and sent whether it broke a policy.
//
// It is a second implementation of docs/policy.md and docs/guarantee.md, and is worth having
// only while it shares nothing with the first. So it reads neither a policy's text nor a
// program. The generator builds a Policy, which is printed for p4ifc, and a Layout, which
// says where it has put each field.
package judge

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

// Judge holds the runs of one program against one policy.
type Judge struct {
	Layout Layout
	Policy *Policy
}

// mark sets or clears, in a mask as long as the frame, the bits that a line of a block names.
func mark(mask []byte, f *Frame, bits Term, set bool) {
	var spans []Span
	switch {
	case bits.Name == Packet:
		spans = []Span{{0, 8 * len(mask)}}
	case bits.Name == Payload:
		spans = []Span{{f.payload, 8 * len(mask)}}
	case bits.Source == Wire || bits.Sliced:
		if s, found := bits.Locate(f); found {
			spans = []Span{s}
		}
	default:
		for name, s := range f.Fields {
			if Within(name, bits.Name) {
				spans = append(spans, s)
			}
		}
	}
	for _, s := range spans {
		for offset := s.Offset; offset < min(s.End(), 8*len(mask)); offset++ {
			setBit(mask, offset, set)
		}
	}
}

// Secrets returns a mask of the bits of an arrival that the observer may not learn.
func (j Judge) Secrets(arrival *Frame, observer Label) []byte {
	mask := make([]byte, len(arrival.Data))
	for _, input := range j.Policy.Inputs {
		for _, line := range input.Lines {
			if line.Label.SecretFrom(observer) && input.When.Holds(arrival) {
				mark(mask, arrival, line.Bits, true)
			}
		}
	}
	return mask
}

// Assumed reports whether a packet meets every assumption.
func (j Judge) Assumed(packet realswitch.Packet) bool {
	return All(j.Policy.Assumes...).Holds(j.Layout.Arriving(packet))
}

// Indistinguishable returns an error unless the claim speaks of two packets in the same place of two runs.
func (j Judge) Indistinguishable(first, second realswitch.Packet, observer Label) error {
	if !j.Assumed(first) || !j.Assumed(second) {
		return errors.New("an assumption does not hold")
	}
	if first.Port != second.Port || len(first.Data) != len(second.Data) {
		return errors.New("the ports or the lengths differ")
	}
	a, b := j.Layout.Arriving(first), j.Layout.Arriving(second)
	public := slices.Clone(j.Policy.Releases)
	for _, input := range j.Policy.Inputs {
		public = append(public, input.When)
	}
	for _, cond := range public {
		if cond.Holds(a) != cond.Holds(b) {
			return fmt.Errorf("%s holds of only one", cond)
		}
	}
	secretInA, secretInB := j.Secrets(a, observer), j.Secrets(b, observer)
	for i := range a.Data {
		if (a.Data[i]^b.Data[i])&^(secretInA[i]&secretInB[i]) != 0 {
			return fmt.Errorf("byte %d differs in a bit that is not secret in both", i)
		}
	}
	return nil
}

// SameCiphertexts reports whether the declassified fields get the same values for two packets.
// A proof speaks only of such pairs, though a witness need not be one.
func (j Judge) SameCiphertexts(first, second realswitch.Packet) bool {
	a, b := j.Layout.Arriving(first), j.Layout.Arriving(second)
	for _, c := range j.Policy.Ciphers {
		x, _ := c.Plaintext.in(a)
		y, _ := c.Plaintext.in(b)
		if x != y {
			return false
		}
	}
	return true
}

// Breach returns the index of the first packet that goes from a never's or a reach's first
// condition to its second.
func (j Judge) Breach(p Property, packets []realswitch.Packet, result realswitch.Result) (index int, found bool) {
	for i, fate := range result.Fates {
		arrival := j.Layout.Arriving(packets[i])
		if !p.From.Holds(arrival) {
			continue
		}
		for _, sent := range fate.Sent {
			if p.To.Holds(j.Layout.Leaving(sent, arrival)) {
				return i, true
			}
		}
	}
	return 0, false
}

// Views returns what an observer sees of an output or an observed register, for each packet
// of a run. Two views are equal just if the observer cannot tell them apart.
func (j Judge) Views(p Property, observer Label, packets int, result realswitch.Result) []string {
	views := make([]string, packets)
	if !p.showsAnything(observer) {
		return views
	}
	for i := range views {
		switch {
		case i >= len(result.Fates) || result.Fates[i].Stopped:
			views[i] = "stopped"
		case p.Kind == Observe:
			views[i] = result.Cells[i][p.Name]
		default:
			views[i] = j.copiesSeen(p, observer, result.Fates[i].Sent)
		}
	}
	return views
}

func (p Property) showsAnything(observer Label) bool {
	if p.Kind == Observe {
		return !p.Label.SecretFrom(observer)
	}
	return p.showsFrame(observer) || slices.ContainsFunc(p.Lines, func(line Line) bool { return !line.Label.SecretFrom(observer) })
}

// showsFrame reports whether the observer sees each copy's port and length.
func (p Property) showsFrame(observer Label) bool {
	for _, line := range slices.Backward(p.Lines) {
		if line.Bits.Name == Packet {
			return !line.Label.SecretFrom(observer)
		}
	}
	return true
}

func (j Judge) copiesSeen(p Property, observer Label, sent []realswitch.Packet) string {
	var seen []string
	for _, packet := range sent {
		f := j.Layout.Leaving(packet, nil)
		if !p.To.Holds(f) {
			continue
		}
		bits := j.bitsSeen(p, observer, f)
		if p.showsFrame(observer) {
			seen = append(seen, fmt.Sprintf("port %d, %d bytes: %s", f.Port, len(f.Data), bits))
		} else if bits != "" {
			seen = append(seen, bits)
		}
	}
	slices.Sort(seen) // the order of copies is outside the claim
	return strings.Join(seen, "; ")
}

// bitsSeen spells a copy up to its last visible bit. A hidden byte is "..", and one that
// is partly hidden has its mask after "&".
func (j Judge) bitsSeen(p Property, observer Label, f *Frame) string {
	visible := slices.Repeat([]byte{0xff}, len(f.Data))
	for _, line := range p.Lines {
		mark(visible, f, line.Bits, !line.Label.SecretFrom(observer))
	}
	// A ciphertext may differ, so it is no evidence of a leak.
	data := slices.Clone(f.Data)
	for _, c := range j.Policy.Ciphers {
		mark(data, f, c.Carrier, false)
	}
	var b strings.Builder
	for i, mask := range visible {
		switch mask {
		case 0:
			b.WriteString(".. ")
		case 0xff:
			fmt.Fprintf(&b, "%02x ", data[i])
		default:
			fmt.Fprintf(&b, "%02x&%02x ", data[i]&mask, mask)
		}
	}
	return strings.TrimRight(b.String(), ". ")
}
