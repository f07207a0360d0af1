package typesys_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/limits"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/typesys"
)

// The cheaper methods for large programs lose precision, but not all of it.
func TestProofsThatSurviveCoarseSettings(t *testing.T) {
	const flags = "if p[0:0] { x = 1 }; if p[1:1] { y = 1 }; if p[2:2] { z = s; j = 1 }; if p[3:3] { i = 1 }; "
	for _, tc := range []struct {
		name, code string
		budget     int
		change     func(*limits.Limits)
	}{
		{"a larger budget is tried after forced merges", flags + "if x == 1 && y == 0 && i && !j { a = z }", 0,
			func(l *limits.Limits) { l.SmallProgram = 0 }},
		{"the search for stored values passes over the least budget",
			"if p[0:0] { x = 1 }; if p[1:1] { y = 1; z = 7 }; if x == 1 && y == 0 { r[0] = z }; x = r[0]; if x != 0 { a = s }\npolicy: register r in 0;", 0,
			func(l *limits.Limits) { l.SmallProgram = 0 }},
		{"a merge keeps a slice a copy", "x = b[3:0]; if b < 99 { y = 1 } else { y = 2 }; a = y; z = b[3:0]; if x != z { a = s }", 1, nil},
		{"a merge joins the values", "if p == 1 { x = 1 } else { x = 3 }; if x == 2 { a = s }", 1, nil},
		{"entries too intricate to rank still bound their keys",
			"apply(acl, p); if x == 7 && p != 77 { a = s }\ninstalled: entry(acl, 77, 1, set(7)); entry(acl, mask(2, 3), 2, put(7))", 0,
			func(l *limits.Limits) { l.TableNodes, l.EntryNodes = 1, 0 }},
		{"too many outcomes are joined only past the limit",
			"apply(acl, p); if x == 1 && p != 1 { a = s }\ninstalled: entry(acl, 1, 1, set(1)); entry(acl, 2, 1, set(2)); entry(acl, 3, 1, set(3))", 0,
			func(l *limits.Limits) { l.Outcomes = 1 }},
		{"a large table keeps the arguments that are tested",
			"apply(acl, p); if x == 3 { a = s }\ninstalled: entry(acl, 1, 1, set(1)); entry(acl, 2, 1, set(2))", 0,
			func(l *limits.Limits) { l.ExactEntries = 0 }},
		{"too many groups are joined only past the limit",
			"multicast(egress, p)\negress: if p == 1 && port != 3 || port == 6 { a = s }; send()\ninstalled: multicast(1, 3); multicast(2, 4); multicast(3, 5)", 0,
			func(l *limits.Limits) { l.FanOuts = 2 }},
		{"a condition that is not split on leaves room for one that adds no case",
			"if p != 1 { a = b }\npolicy: input when hdr.h.p == 1 { hdr.h.b : high; } release hdr.h.a == 1;\noutput: hdr.h.s, hdr.h.b : high;", 0,
			func(l *limits.Limits) { l.InputCases = 2 }},
		{"a merge over budget keeps the labels apart", flags + "if !j { a = z }\npolicy: assume hdr.h.isValid();", 2, nil},
		{"a merge over budget keeps what decides the output",
			"if p[0:0] { x = 1 }; if p[1:1] { y = 1 }; if p[2:2] { z = s; i = 1 }; if x == 1 && y == 1 { b = 1 }; port = i; a = z\nwhen: standard_metadata.egress_port == 0", 2, nil},
		{"a merge keeps two slots copies", "if p == 1 { x = b; y = x } else { x = a; y = x }; if x != y { a = s }", 1, nil},
		{"a merge keeps a secret apart that only an invalid header has", "if p == 1 { g = 1 } else { c = s }; if b == 1 { x = 1 }; if g { a = c }", 1, nil},
		{"a merge keeps what both buffers start with",
			"if p == 1 { b = 1; repack() } else { b = 2; repack() }; x = peek(24); if x == 3 { a = s }\npolicy: assume hdr.h.isValid();\noutput: packet : high; hdr.h.a : low;", 1, nil},
		{"an arm keeps a few more states apart than the budget",
			"if p < 4 && b < 4 { x = p + b; if a == 1 { if x == 6 && p != 3 { a = s } } }\npolicy: assume hdr.h.isValid();", 2,
			func(l *limits.Limits) { l.LooseStates = 8 }},
		{"a full link joins the states that have values in common",
			"forward(1, 2); if inport == 1 { if p == 1 { b = 200 } else if p == 2 { b = a & 1 } else { b = a & 3 }; p = 0; a = b } else if b == 200 && a == 1 { p = s }" +
				"\nlinks: link(1, 2)\npolicy: at hosts { assume hdr.h.isValid(); }", 32, nil},
		{"a summary of a loop keeps a value that does not grow",
			"if y == 3 { a = s }\nparse: take(h); y = 1; if p == 1 { y = 2 }; for { if !has(1) { break }; advance(1) }", 2, nil},
	} {
		t.Run(tc.name, func(t *testing.T) {
			opts := typesys.Options{Budget: tc.budget, Limits: eagerToMerge()}
			if tc.change != nil {
				tc.change(opts.Limits)
			}
			if flows := typeCase(t, rules.Parse(t, "typed:\n\t"+tc.code), opts).Flows; len(flows) > 0 {
				t.Errorf("false alarm: %v may reach %v", flows[0].Sources, flows[0].Sinks)
			}
		})
	}
}

func TestConditionWithTooManyCasesCountsAsAForcedMerge(t *testing.T) {
	c := rules.Parse(t, "leak:\n\tif p[0:0] ^ p[1:1] ^ p[2:2] ^ p[3:3] ^ p[4:4] { abort() }; a = s")
	roomy := (*limits.Limits)(nil).OrDefault()
	for budget, forced := range map[int]bool{4: true, 64: false} {
		if stats := typeCase(t, c, typesys.Options{Budget: budget, Limits: &roomy}).Stats; (stats.ForcedMerges > 0) != forced {
			t.Errorf("with a budget of %d, %d merges are forced", budget, stats.ForcedMerges)
		}
	}
}
