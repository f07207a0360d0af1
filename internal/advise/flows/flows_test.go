package flows_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/advise/flows"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

func find(t *testing.T, p typesys.Problem) *flows.Matrix {
	t.Helper()
	m, err := flows.Find(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func indexOf(places []flows.Place, name string) int {
	return slices.IndexFunc(places, func(p flows.Place) bool { return p.Name == name })
}

func way(m *flows.Matrix, output int, source, sink string) flows.Way {
	if indexOf(m.Sinks, sink) < 0 {
		return flows.Nowhere
	}
	return m.Outputs[output].Ways[indexOf(m.Sources, source)][indexOf(m.Sinks, sink)]
}

func TestWays(t *testing.T) {
	const depth = "standard_metadata.enq_qdepth"
	for _, c := range []struct {
		example, policy, source, sink string
		want                          flows.Way
	}{
		{"congestion", "", "hdr.ethernet.dstAddr", "hdr.ethernet.srcAddr", flows.Unchanged},
		{"congestion", "", "hdr.ipv4.ttl", "hdr.ipv4.hdrChecksum", flows.Computed},
		{"congestion", "", depth, "hdr.ipv4.ecn", flows.Branch},
		{"congestion", "", depth, claim.SinkPresence, flows.Nowhere},
		{"congestion", "", "hdr.ipv4.dstAddr", claim.SinkPort, flows.Branch},
		{"congestion", "", "hdr.ethernet.etherType", claim.SinkLength, flows.Branch},
		{"congestion", "", "payload", "payload", flows.Unchanged},
		{"congestion", "examples/congestion/policy.ifc", depth, "hdr.ipv4.ecn", flows.Nowhere},
		{"congestion-bug", "examples/congestion/policy.ifc", depth, "hdr.ipv4.ecn", flows.Branch},
		{"congestion", "assume hdr.ipv4.dstAddr in 10.0.0.0/8;", depth, "hdr.ipv4.ecn", flows.Nowhere},
		{"mri", "", "standard_metadata.deq_qdepth", "hdr.swtraces[0].qdepth", flows.Unchanged},
		{"mri", "table swtrace { otherwise -> NoAction(); }", "standard_metadata.deq_qdepth", "hdr.swtraces[0].qdepth", flows.Nowhere},
	} {
		p := typesys.Problem{Program: fixture.Program(t, "examples/"+c.example)}
		if c.policy != "" {
			p.Policy = fixture.Policy(t, p.Program, c.policy)
		}
		if got := way(find(t, p), 0, c.source, c.sink); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

// TestListsEveryWitness holds the flows of the leaking cases against what their witnesses show.
func TestListsEveryWitness(t *testing.T) {
	for _, c := range fixture.Cases(t) {
		if c.Secure || strings.Contains(c.Dir, "chain") {
			continue
		}
		t.Run(c.Name(), func(t *testing.T) {
			prog := fixture.Program(t, c.Dir)
			p := typesys.Problem{Program: prog, Policy: fixture.Policy(t, prog, c.Policy)}
			typed, err := typesys.Check(t.Context(), p, typesys.Options{})
			if err != nil {
				t.Fatal(err)
			}
			solved, err := witness.Solve(t.Context(), p, typed, witness.Options{Leaks: 1})
			if err != nil {
				t.Fatal(err)
			}
			m := find(t, p)
			for _, v := range solved.Verdicts {
				for _, leak := range v.Leaks {
					requireListed(t, m, leak)
				}
			}
		})
	}
}

func requireListed(t *testing.T, m *flows.Matrix, leak *witness.Leak) {
	t.Helper()
	output := slices.IndexFunc(m.Outputs, func(out flows.Output) bool { return out.Name == leak.Output.Name })
	// A secret argument, a slice or a range of the packet is no source here.
	if output < 0 || slices.ContainsFunc(leak.Sources, func(source string) bool { return indexOf(m.Sources, source) < 0 }) {
		return
	}
	for _, sink := range leak.Sinks {
		if !slices.ContainsFunc(leak.Sources, func(source string) bool {
			return way(m, output, source, sink) != flows.Nowhere || way(m, output, source, claim.SinkPresence) != flows.Nowhere
		}) {
			t.Errorf("%v shows in %s, which is not listed", leak.Sources, sink)
		}
	}
}

func TestHTMLEscapesNames(t *testing.T) {
	place := flows.Place{Name: "<script>\x1b", Group: "<script>"}
	m := &flows.Matrix{
		Sources: []flows.Place{place}, Sinks: []flows.Place{place},
		Outputs: []flows.Output{{Name: place.Name, Ways: [][]flows.Way{{flows.Computed}}}},
	}
	var page strings.Builder
	if err := m.HTML(&page, flows.About{Program: place.Name}); err != nil {
		t.Fatal(err)
	}
	if got := page.String(); strings.Contains(got, "<script") || strings.Contains(got, "\x1b") || !strings.Contains(got, `<td class="computed"`) {
		t.Error(got)
	}
}

func TestSwitch(t *testing.T) {
	m := find(t, typesys.Problem{Program: fixture.Program(t, filepath.Join(fixture.Corpus(t), "large", "switch.ir.json.gz"))})
	for sink, place := range m.Sinks {
		got := m.Outputs[0].Ways[indexOf(m.Sources, "standard_metadata.enq_qdepth")][sink]
		if isReport := place.Name == "hdr.int_q_occupancy_header.q_occupancy0"; isReport != (got != flows.Nowhere) {
			t.Errorf("the queue depth shows in %s: %s", place.Name, got)
		}
	}
}

func TestFieldsComeBackAsThemselvesOnlyInTheSameLayout(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*irtest.Switch) ir.Stmt
		want   flows.Way
	}{
		"a field that the parser ignores": {func(s *irtest.Switch) ir.Stmt { return irtest.Set(s.Tag, irtest.Size(0)) }, flows.Nowhere},
		"a field that it branches on":     {func(s *irtest.Switch) ir.Stmt { return irtest.Set(s.Kind, irtest.Size(1)) }, flows.Unchanged},
		"a header's validity":             {func(s *irtest.Switch) ir.Stmt { return irtest.Set(s.Next.Valid, irtest.Size(0)) }, flows.Unchanged},
	} {
		s := irtest.New()
		arrival := s.Stages[0]
		parser := &ir.Block{Name: "parser", Body: []ir.Stmt{arrival.Body[2]}}
		arrival.Body[2] = parser
		again := &ir.Stage{Name: "again", Body: []ir.Stmt{parser, s.Send()}}
		s.Stages = append(s.Stages, again)
		s.Do(c.change(s), &ir.Fork{Stage: again, Setup: []ir.Stmt{
			&ir.Repack{Emits: s.Send().Emits}, irtest.Set(s.First.Valid, irtest.Size(0)), irtest.Set(s.Next.Valid, irtest.Size(0)),
		}})
		m := find(t, typesys.Problem{Program: s.Program})
		if got := way(m, 0, claim.SinkPayload, s.Extra.Name); got != c.want {
			t.Errorf("after a change to %s, the payload shows in a header: %s, want %s", name, got, c.want)
		}
		var text strings.Builder
		if err := m.Text(&text, flows.TextOptions{Width: 200}); err != nil {
			t.Fatal(err)
		}
		if says := strings.Contains(text.String(), "parsed again with other headers"); says != (c.want != flows.Nowhere) {
			t.Errorf("after a change to %s, the text is:\n%s", name, &text)
		}
	}
}
