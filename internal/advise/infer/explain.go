package infer

// The comments above a row say what it rules out, and why.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// reasons returns comments that say what a row rules out, and which leaks that stops.
func (s *search) reasons(sub *subject, keys valueset.Set, r restriction) []string {
	var flows []string
	ruledOut := map[string][]string{}
	for _, a := range sub.actions {
		left := s.Intersect(keys, r[a])
		// The later causes are those of the second phase, which are the more exact.
		for _, c := range slices.Backward(s.causes) {
			if c.action != a || s.Intersect(left, c.set) == valueset.Empty {
				continue
			}
			flow := describe(c.leak)
			if ruledOut[flow] == nil {
				flows = append(flows, flow)
			}
			for _, what := range s.ruledOut(a, keys, s.resultsOf(a, s.Intersect(keys, r[a]))) {
				if !slices.Contains(ruledOut[flow], what) {
					ruledOut[flow] = append(ruledOut[flow], what)
				}
			}
			left = s.Minus(left, c.set)
		}
	}
	var lines []string
	for _, flow := range flows {
		lines = append(lines, comment("Rules out "+some(ruledOut[flow])+", which would "+flow+".")...)
	}
	return lines
}

func (s *search) ruledOut(a *action, keys, results valueset.Set) []string {
	if a.table != nil {
		return s.calls(a, results, s.plainArgument)
	}
	kind := "multicast group"
	if a.kind == ir.Clone {
		kind = "clone session"
	}
	return []string{fmt.Sprintf("that %s %s sends a copy to port %s", kind, s.values(a.keys[0], keys), s.values(a.args[0], results))}
}

// plainArgument is argument for a reader. Where the program drops the top bits of an argument, a
// row needs masks, but a comment can name the bits that count.
func (s *search) plainArgument(x *axis, decisions valueset.Set) string {
	whole := s.argument(x, decisions)
	if !strings.Contains(whole, "&&&") {
		return whole
	}
	first, _, _ := s.Split(decisions)
	low := &axis{name: x.name, at: first, bits: x.at + x.bits - first}
	if low.bits == x.bits {
		return whole
	}
	low.spelt = fmt.Sprintf("%s[%d:0]", x.spelt, low.bits-1)
	return s.argument(low, decisions)
}

// whyConfined returns the comment for a table that is held to its entries. l may be nil.
func whyConfined(l *leak) string {
	if l == nil {
		return "Keeps to what the entries do, as no proof was found without that."
	}
	return "Keeps to what the entries do. Other entries could " + describe(l) + "."
}

// whyZoned returns the comment for a table that keeps the packets of some nevers in their zones.
func whyZoned(nevers []*policy.Output) string {
	names := namesOf(nevers, func(out *policy.Output) string { return out.Name })
	return "Keeps the packets of never " + some(names) + " to their own ports and identifiers."
}

// describe says what a leak does, after "would".
func describe(l *leak) string {
	if l.Output.IsNever() {
		return "let a packet break never " + l.Output.Name
	}
	if l.Output.Register != nil {
		return fmt.Sprintf("show %s in %s", some(l.Sources), l.Output.Name)
	}
	sinks := namesOf(l.Sinks, func(sink string) string {
		return cmp.Or(map[string]string{
			claim.SinkPresence: "the presence of a packet", claim.SinkAbort: "a stop of the switch",
			claim.SinkPort: "the port", claim.SinkLength: "the length", claim.SinkPayload: "the payload",
		}[sink], sink)
	})
	if slices.ContainsFunc(l.Sources, func(source string) bool { return slices.Contains(l.Sinks, source) }) {
		return fmt.Sprintf("show %s at output %s", some(l.Sources), l.Output.Name)
	}
	return fmt.Sprintf("show %s in %s at output %s", some(l.Sources), some(sinks), l.Output.Name)
}

// some lists the first few of some words.
func some(words []string) string {
	const few = 3
	if len(words) > few+1 {
		words = append(words[:few:few], fmt.Sprint(len(words)-few, " more"))
	}
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

// comment wraps text in line comments. No name in it can end one.
func comment(text string) []string {
	lines := []string{"//"}
	for _, word := range strings.Fields(text) {
		if len(lines[len(lines)-1])+len(word) >= lineWidth {
			lines = append(lines, "//")
		}
		lines[len(lines)-1] += " " + word
	}
	return lines
}
