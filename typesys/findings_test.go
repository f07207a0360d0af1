package typesys_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/internal/rig/rules"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys"
)

// These tests are about what a result says besides its verdict. The solver relies on the suspect
// arrivals, the carried labels and the stored values, and reports on the rest.

// finding is a case in the format of package rules, without its first line, and what is found in it.
type finding struct{ name, code, want string }

func expectFindings(t *testing.T, describe func(rules.Case, *typesys.Result) []string, findings []finding) {
	t.Helper()
	for _, f := range findings {
		t.Run(f.name, func(t *testing.T) {
			c := rules.Parse(t, "unproved:\n\t"+f.code)
			if got := strings.Join(describe(c, typeCase(t, c, typesys.Options{})), "; "); got != f.want {
				t.Errorf("got  %s\nwant %s", got, f.want)
			}
		})
	}
}

// eachFlow makes a description of a result from one of a flow.
func eachFlow(describe func(typesys.Flow) string) func(rules.Case, *typesys.Result) []string {
	return func(_ rules.Case, r *typesys.Result) (lines []string) {
		for _, f := range r.Flows {
			lines = append(lines, describe(f))
		}
		return lines
	}
}

const twoSecrets = "\ninput: hdr.h.s, hdr.h.b : high;\noutput: hdr.h.s, hdr.h.b : high;"

func TestSourcesAndSinks(t *testing.T) {
	describe := func(f typesys.Flow) string {
		return fmt.Sprintf("%v to %v at %s", f.Sources, slices.Sorted(slices.Values(f.Sinks)), f.Output.Name)
	}
	// Two secrets share a flow only if they take the same steps.
	const eachAlone = "[hdr.h.s] to [hdr.h.a] at out; [hdr.h.b] to [hdr.h.a] at out"
	expectFindings(t, eachFlow(describe), []finding{
		{"two fields", "a = s; p = s", "[hdr.h.s] to [hdr.h.a hdr.h.p] at out"},
		{"the port", "port = s", "[hdr.h.s] to [port] at out"},
		{"a drop", "if s == 1 { send() }", "[hdr.h.s] to [presence] at out"},
		{"a stop", "if s == 1 { abort() }", "[hdr.h.s] to [abort] at out"},
		{"a shift shows as the length alone", "send(s)", "[hdr.h.s] to [length] at out"},
		{"a shift, where the length is hidden", "g = s[0:0]\noutput: packet : high; payload : low;", "[hdr.h.s] to [payload] at out"},
		{"two secrets on one line", "a = s + b; p = b + s" + twoSecrets, "[hdr.h.s hdr.h.b] to [hdr.h.a hdr.h.p] at out"},
		{"two secrets on two lines", "a = s\n\tp = b" + twoSecrets, "[hdr.h.s] to [hdr.h.a] at out; [hdr.h.b] to [hdr.h.p] at out"},
		{"two secrets side by side in one slot", "x = cat(s[3:0], b[3:0]); a = x[3:0]" + twoSecrets, "[hdr.h.b] to [hdr.h.a] at out"},
		{"a secret from each arm", "if p == 1 { x = s } else { x = b }; a = x" + twoSecrets, eachAlone},
		{"two nested branches", "if s == 1 { if b == 1 { a = 1 } }" + twoSecrets, eachAlone},
		{"a second secret after some laps", "a = x\nparse: take(h); x = s; for { if !has(1) { break }; advance(1); y = y + 1; if y == 12 { x = x + b } }" + twoSecrets,
			"[hdr.h.s hdr.h.b] to [hdr.h.a] at out"},
		{"a second secret decides about a late round", "x = x + 1; if x == 20 { send() }; if x == 1 && s == 1 || x == 12 && b == 1 || x != 1 && x != 12 { next(ingress) }" + twoSecrets,
			"[hdr.h.s hdr.h.b] to [presence] at out"},
		{"a second secret comes through a register", "a = r[0]; x = q[0]; r[0] = s + x; q[0] = b" + twoSecrets, eachAlone},
		{"two secrets decide about one link", "forward(1, 2, 3, 4); forward(3, 4); if inport == 1 && s == 1 || inport == 3 && b == 1 { port = 0 }" +
			"\nlinks: link(1, 2); link(2, 3); link(3, 4)" + twoSecrets, "[hdr.h.s hdr.h.b] to [presence] at out"},
		{"two secrets each pick a thread", "port = s; fork(egress); port = 1; fork(egress)\negress: port = b; next(again)\nagain: a = r[0]; r[0] = p; port = 1; send()" +
			"\nthreads: pool(2, egress); pool(2, again)" + twoSecrets, eachAlone},
		{"one of two outputs", "if p == 1 { a = s }\nwhen: hdr.h.p == 2\npolicy: output first when hdr.h.p == 1 { hdr.h.s : high; }", "[hdr.h.s] to [hdr.h.a] at first"},
		{"each of two outputs", "if p == 1 { a = s } else { b = s }\nwhen: hdr.h.p == 2\npolicy: output first when hdr.h.p == 1 { hdr.h.s : high; }",
			"[hdr.h.s] to [hdr.h.a] at first; [hdr.h.s] to [hdr.h.b] at out"},
		{"a register", "a = r[0]\npolicy: register r : high;", "[register r] to [hdr.h.a] at out"},
		{"an argument", "apply(acl, p); a = x\npolicy: table acl { otherwise -> set(value : high) | put(value : high); }", "[acl.set(value)] to [hdr.h.a] at out"},
		{"a result", "a = fn(p)\npolicy: extern fn { otherwise -> (result : high); }", "[fn(result)] to [hdr.h.a] at out"},
		{"an observed register", "r[0] = s; q[0] = p\npolicy: observe register q : low; observe register r : low;", "[hdr.h.s] to [register r] at register r"},
		{"code that is not modelled", "unmodelled()\npolicy: input { hdr.h.p : low; }" + twoSecrets, "[hdr.h.s hdr.h.b] to [anything] at out"},
		{"code that is not modelled, and no secret", "unmodelled()\ninput: hdr.h.s : low;", ""},
		{"a never", "b = 2\npolicy: never reach from true to hdr.h.b == 2;", "[] to [presence] at reach"},
		{"a never that is not modelled", "unmodelled()\npolicy: never reach from true to hdr.h.b == 2;", "[] to [anything] at reach"},
	})
}

// Each step is a stage, a line in it, and a question mark if it branches on the secret.
func TestTraces(t *testing.T) {
	describe := func(f typesys.Flow) string {
		line := f.Sinks[0] + ":"
		for _, step := range f.Trace {
			line += fmt.Sprintf(" %s%d", step.Stage.Name, step.Pos.Line)
			if step.Implicit {
				line += "?"
			}
		}
		return line
	}
	expectFindings(t, eachFlow(describe), []finding{
		{"copies", "x = s\n\ty = p\n\ta = x", "hdr.h.a: parse1 ingress1 ingress3"},
		{"a branch", "if s == 1 {\n\ta = 1\n\t}", "hdr.h.a: parse1 ingress1? ingress2"},
		{"a line that copies and then branches", "x = s; if x == 1 { y = 1 }\n\ta = y", "hdr.h.a: parse1 ingress1? ingress2"},
		{"the shorter of two ways, on the left", "x = s\n\ty = x\n\ta = s + y", "hdr.h.a: parse1 ingress3"},
		{"the shorter of two ways, on the right", "x = s\n\ty = x\n\ta = y + s", "hdr.h.a: parse1 ingress3"},
		{"the shorter of two ways to a comparison", "x = s\n\ty = x\n\ta = y < s", "hdr.h.a: parse1 ingress3"},
		{"the shorter way of two arms", "x = s\n\tif p == 1 {\n\ta = x\n\t} else {\n\ta = s\n\t}", "hdr.h.a: parse1 ingress5"},
		{"the nearer of two sinks", "x = s\n\tp = x\n\ta = s", "hdr.h.a: parse1 ingress3"},
		{"the first of two sinks that are as near", "a = s\n\tp = s", "hdr.h.p: parse1 ingress2"},
		{"each secret has its own way", "x = s\n\ty = b\n\ta = x + y" + twoSecrets, "hdr.h.a: parse1 ingress1 ingress3; hdr.h.a: parse1 ingress2 ingress3"},
		{"a register", "a = r[0]\n\tr[0] = s", "hdr.h.a: parse1 ingress2 ingress1"},
		{"a meter", "a = meter(0, 1)\n\tx = meter(0, s)", "hdr.h.a: parse1 ingress2 ingress1"},
		{"an object", "a = object(0)\n\tx = object(s)", "hdr.h.a: parse1 ingress2 ingress1"},
		{"a later stage", "x = s; next(egress)\negress: a = x; send()", "hdr.h.a: parse1 ingress1 egress1"},
		{"a stop", "if s == 1 {\n\tabort()\n\t}", "abort: parse1 ingress1? ingress2"},
	})
}

func TestSuspectArrivals(t *testing.T) {
	const blocks = "\npolicy: input when hdr.h.p == 1 { hdr.h.b : high; } release hdr.h.a == 2;\noutput: hdr.h.s, hdr.h.b : high;"
	// The description lists the values of p and a, of 1 and 2, that meet the condition.
	describe := func(c rules.Case, r *typesys.Result) (suspects []string) {
		fields := c.Program.Headers[0].Fields
		for _, values := range [][2]uint64{{1, 1}, {1, 2}, {2, 1}, {2, 2}} {
			cond := r.Flows[0].Arrivals
			cond = rewrite.Substitute(cond, c.Program.Headers[0].Valid, ir.True)
			cond = rewrite.Substitute(cond, fields[1].Slot, ir.NewConst(8, values[0]))
			cond = rewrite.Substitute(cond, fields[2].Slot, ir.NewConst(8, values[1]))
			if holds, _ := ir.ConstValue(cond); !holds.IsZero() {
				suspects = append(suspects, fmt.Sprint(values))
			}
		}
		return suspects
	}
	expectFindings(t, describe, []finding{
		{"every packet", "a = s" + blocks, "[1 1]; [1 2]; [2 1]; [2 2]"},
		{"where a block holds", "a = b" + blocks, "[1 1]; [1 2]"},
		{"where it fails", "if p != 1 { a = s }" + blocks, "[2 1]; [2 2]"},
		{"where a release holds too", "if a == 2 { a = b }" + blocks, "[1 2]"},
		{"not those that leak to another output", "if p == 1 { a = s; port = 1 } else { a = s; port = 2 }" + blocks +
			"\npolicy: output first when standard_metadata.egress_port == 1 { hdr.h.s, hdr.h.b : high; }", "[1 1]; [1 2]"},
	})
}

func TestCarriedLabels(t *testing.T) {
	describe := func(_ rules.Case, r *typesys.Result) (names []string) {
		carried := r.Carried[r.Flows[0].Observer]
		for register := range carried.Registers {
			names = append(names, register.Name)
		}
		for meter := range carried.Meters {
			names = append(names, meter.Name)
		}
		for slot := range carried.Leftovers {
			names = append(names, slot.Name)
		}
		names = slices.AppendSeq(names, maps.Keys(carried.Instances))
		slices.Sort(names)
		return names
	}
	expectFindings(t, describe, []finding{
		{"registers", "a = r[0]; b = q[0]; r[0] = s; q[0] = p", "r"},
		{"a meter", "a = meter(0, s)", "meter"},
		{"stale fields", "leftover(c, d); a = c + d; c = p; d = s", "hdr.g.d"},
		{"an object", "a = object(s)", "object"},
		{"state that no secret reaches", "leftover(c); x = object(p); y = meter(0, 1); z = r[0]; a = s + c + x + y + z", ""},
	})
}

func TestStoredValues(t *testing.T) {
	describe := func(c rules.Case, r *typesys.Result) (parts []string) {
		for _, part := range r.Stored[c.Program.Registers[0]] {
			var values []uint64
			for n := range uint64(256) {
				if part.Values.Contains(ir.Uint(8, n)) {
					values = append(values, n)
				}
			}
			parts = append(parts, fmt.Sprintf("cells %d..%d: %d values in %d..%d", part.First, part.Last, len(values), values[0], values[len(values)-1]))
		}
		return parts
	}
	const start = "cells 0..255: 1 values in 5..5"
	expectFindings(t, describe, []finding{
		{"no start set", "big[1] = 7", ""},
		{"no store", "a = big[1]\npolicy: register big in 5;", start},
		{"one cell", "big[3] = 7\npolicy: register big in 5;", start + "; cells 3..3: 1 values in 7..7"},
		{"a range of cells", "big[p & 3 | 4] = b & 6\npolicy: register big in 5; assume hdr.h.isValid();", start + "; cells 4..7: 4 values in 0..6"},
		{"a store that no packet reaches", "if p == 1 { big[3] = 7 }\npolicy: register big in 5; assume hdr.h.p == 2;", start},
		{"a count up to a bound", "x = big[0]; if x < 100 { big[0] = x + 1 }\npolicy: register big in 5;", start + "; cells 0..0: 95 values in 6..100"},
		{"a count down to a bound", "x = big[0]; if x > 100 { big[0] = x - 1 }\npolicy: register big in 200;",
			"cells 0..255: 1 values in 200..200; cells 0..0: 100 values in 100..199"},
	})
}

func TestWaysThroughANetwork(t *testing.T) {
	const triangle = "\nlinks: link(1, 2); link(2, 3); link(1, 3)"
	expectFindings(t, eachFlow(func(f typesys.Flow) string { return fmt.Sprint(f.Ways) }), []finding{
		{"a switch that is alone", "a = s", "[]"},
		{"one way", "forward(1, 2, 3); a = s" + triangle, "[[0 1 2]]"},
		{"the shorter way first", "forward(1, 2, 3); forward(3, 1); a = s" + triangle, "[[2 0] [0 1 2]]"},
		{"not a way that is safe", "forward(1, 2, 3); forward(3, 1); if inport == 3 { a = s }" + triangle, "[[2 0]]"},
		{"a never", "forward(1, 2, 3)" + triangle + "\npolicy: never reach from h1 to h3;", "[[0 1 2]]"},
	})
}

func TestWarnings(t *testing.T) {
	describe := func(_ rules.Case, r *typesys.Result) (messages []string) {
		for _, w := range r.Warnings {
			messages = append(messages, w.Msg)
		}
		return messages
	}
	expectFindings(t, describe, []finding{
		{"a never of no packet", "a = 1\npolicy: never none from hdr.h.p == 1 to true; assume hdr.h.p == 2;",
			"no packet meets the first condition of never none, so it says nothing"},
		{"a reach of no packet", "a = 1\npolicy: reach none from hdr.h.p == 1 to true; assume hdr.h.p == 2;",
			"no packet meets the first condition of reach none, so it cannot hold"},
		{"a never under empty assumptions", "a = 1\npolicy: never none from true to true; assume hdr.h.p == 1 && hdr.h.p == 2;",
			"no packet meets the assumptions, so the claim is empty"},
		{"a never that some packet meets", "a = 1\npolicy: never some from hdr.h.p == 1 to hdr.h.a == 2;", ""},
		{"rows that apply", "apply(acl, p); x = fn(p)\npolicy: table acl { key == 1 -> set(); } extern fn { data == 1 -> (result : low); }", ""},
		{"a row of an extern that does not", "x = fn(2)\npolicy: extern fn { data == 1 -> (result : low); }", "this row of the contract for fn can never apply"},
		{"a contract that needs entries", "apply(acl, p)\ntables: constDefault(acl)\npolicy: table acl { key == 1 -> set(); }",
			"this row does not allow skip, the const default action of acl, so it holds only while each of its keys hits an entry"},
	})
}

func TestWhetherATypingNeedsPacketsToWaitForEachOther(t *testing.T) {
	expectFindings(t, func(_ rules.Case, r *typesys.Result) []string { return []string{fmt.Sprint(r.Sequential)} }, []finding{
		{"no secret bears on the order", "a = r[0]; r[0] = p", "false"},
		{"a secret drop", "if s == 1 { send() }", "true"},
		{"in one input case only", "if p == 1 && s == 1 { send() }\npolicy: release hdr.h.p == 1;", "true"},
		{"packets are said to overlap", "if s == 1 { send() }\npackets: overlap", "false"},
	})
}

func TestUnmodelledPlaces(t *testing.T) {
	describe := func(_ rules.Case, r *typesys.Result) (lines []string) {
		for _, place := range r.Unmodelled {
			lines = append(lines, fmt.Sprint(place.Pos.Line))
		}
		return slices.Compact(lines)
	}
	const code = "if p == 1 { unmodelled() }\n\tif p == 2 { abort() }\n\tif p == 3 { unmodelled() }"
	expectFindings(t, describe, []finding{
		{"an output", code, "1; 3"},
		{"a never", code + "\npolicy: never reach from hdr.h.p == 3 to true;", "3"},
	})
}

func TestDestinations(t *testing.T) {
	for _, f := range []finding{
		{"each port has its own", "if inport == 1 { port = 2 }; if inport == 2 { port = mux(p == 1, 1, 3) }", "[[2] [1 3] []]"},
		{"two sends", "port = 1; send(); port = inport; send()", "[[1] [1 2] [1 3]]"},
		{"a port that an assumption excludes", "port = 1\npolicy: assume standard_metadata.ingress_port != 2;", "[[1] [] [1]]"},
		{"assumptions that no packet meets", "port = 1\npolicy: assume hdr.h.p == 1 && hdr.h.p == 2;", "[[] [] []]"},
		{"a register", "x = r[0]; port = x; r[0] = 3\npolicy: register r in 1;", "[[1 3] [1 3] [1 3]]"},
		{"code that is not modelled", "if inport == 2 { unmodelled() }", "[[] [1 2 3] []]"},
	} {
		t.Run(f.name, func(t *testing.T) {
			c := rules.Parse(t, "unproved:\n\tinport = supply(inport); "+f.code)
			if got, err := typesys.Destinations(t.Context(), c.Problem, []int{1, 2, 3}); err != nil || fmt.Sprint(got) != f.want {
				t.Errorf("got %v (%v), want %s", got, err, f.want)
			}
		})
	}
}

func TestContractThatNoSwitchKeepsGivesNoResult(t *testing.T) {
	c := rules.Parse(t, "typed:\n\tapply(acl, p)\ntables: constDefault(acl)\npolicy: table acl { otherwise -> set(); }")
	if result, err := typesys.Check(t.Context(), c.Problem, typesys.Options{}); err == nil {
		t.Errorf("Check gives %+v", result)
	}
	if ports, err := typesys.Destinations(t.Context(), c.Problem, []int{1}); err == nil {
		t.Errorf("Destinations gives %v", ports)
	}
}

// cancelledLater is a context that is cancelled once it has been looked at some number of times.
type cancelledLater struct {
	context.Context
	cancel    context.CancelFunc
	looksLeft atomic.Int64
}

func (c *cancelledLater) Done() <-chan struct{} {
	if c.looksLeft.Add(-1) < 0 {
		c.cancel()
	}
	return c.Context.Done()
}

// A typing that is cut short has not found all flows, so it may not give a result.
func TestCancelledTypingGivesNoResult(t *testing.T) {
	for name, code := range map[string]string{
		"an output":  "x = r[0]; if x == 1 { a = s }; r[0] = 1\npolicy: register r in 0;",
		"a never":    "if p == 1 { b = 2 }\npolicy: never reach from true to hdr.h.b == 2;",
		"a network":  "forward(1, 2); a = s\nlinks: link(1, 2)",
		"two rounds": "x = x + 1; if x < 3 { next(ingress) } else { a = s; send() }",
	} {
		t.Run(name, func(t *testing.T) {
			c := rules.Parse(t, "leak:\n\t"+code)
			for looks := int64(0); ; looks += 1 + looks/8 {
				ctx := &cancelledLater{}
				ctx.Context, ctx.cancel = context.WithCancel(t.Context())
				ctx.looksLeft.Store(looks)
				result, err := typesys.Check(ctx, c.Problem, typesys.Options{})
				if ctx.Err() == nil {
					return
				}
				if result != nil || !errors.Is(err, context.Canceled) {
					t.Fatalf("cancelled at look %d, Check gives %+v and the error %v", looks, result, err)
				}
			}
		})
	}
}

func TestStatsCountTheWork(t *testing.T) {
	const code = "if p == 1 { x = 1 }; if p == 2 { x = 2 }; if x == 3 { a = s }\npolicy: assume hdr.h.isValid(); release hdr.h.b == 1;"
	stats := typeCase(t, rules.Parse(t, "typed:\n\t"+code), typesys.Options{Budget: 16}).Stats
	if stats.Typing <= 0 || stats.Check <= 0 {
		t.Errorf("typing took %v, and the check of the outputs %v", stats.Typing, stats.Check)
	}
	stats.Typing, stats.Check = 0, 0
	if want := (typesys.Stats{InputCases: 2, FinalStates: 6, PeakStates: 3, Budget: 16}); stats != want {
		t.Errorf("got %+v, want %+v", stats, want)
	}
}
