// Package flows finds, with no labels, where each input of a program may show in what leaves.
//
// The claim is that of a check in which one source alone is secret: if two runs differ only
// in it, then what leaves differs only in the sinks that are listed for it. Where the source
// may decide whether a copy leaves, all of that copy may come and go with it.
//
// One pass over the program follows all sources at once, and knows no values but constants
// (walk.go). Where there is time, the type system is then asked about each source, and what
// it rules out is taken away (narrow.go). Both over-approximate, and so does what they share.
package flows

import (
	"cmp"
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys"
)

// Way is how a source may show in a sink. Where it may in several, the greatest counts.
type Way uint8

// The ways.
const (
	Nowhere   Way = iota
	Branch        // it only decides what is stored or sent: by a condition, a key or an index
	Computed      // it is an operand
	Unchanged     // some of its bits are copied
)

func (w Way) String() string { return [...]string{"nowhere", "branch", "computed", "unchanged"}[w] }

// Place is a source or a sink.
type Place struct {
	Name  string // as a policy or a report has it
	Group string // its header, or "standard_metadata"; else its name
}

const metadata = "standard_metadata"

// Matrix says what may show where.
type Matrix struct {
	Sources, Sinks []Place
	Outputs        []Output
	// Narrowed says that the type system has had its say, so that the policy's assumptions,
	// and the guards and sets of its contracts, count.
	Narrowed bool
	Warnings []source.Warning
	// samePlaces lacks the flows that need a second parse to find other headers than the first.
	// Those put everything everywhere, and so hide the rest. It is nil if there are none.
	samePlaces *Matrix
}

// Output is what the copies that meet one condition show.
type Output struct {
	Name string
	Ways [][]Way // by source and sink
}

// Anywhere names the output that stands in for a policy that has none.
const Anywhere = "anywhere"

// Find returns the flows of a program. Its policy may be nil, and its labels do not count.
// The error is the context's, or a fault in the policy.
func Find(ctx context.Context, p typesys.Problem) (*Matrix, error) {
	given := p.Policy != nil || p.Installed != nil
	p.Policy = unlabelled(p.Policy)
	if _, err := typesys.Validate(p.Program, p.Policy); err != nil {
		return nil, err
	}
	keeps := keepsLayout(p.Program)
	a := newAnalysis(p, keeps)
	if err := a.run(ctx); err != nil {
		return nil, err
	}
	m := a.matrix()
	if a.mixes {
		samePlaces := newAnalysis(p, true)
		if err := samePlaces.run(ctx); err != nil {
			return nil, err
		}
		m.samePlaces = samePlaces.matrix()
	}
	if err := a.narrow(ctx, m, given); err != nil || m.samePlaces == nil {
		return m, err
	}
	m.samePlaces.limitTo(m)
	return m, nil
}

// limitTo takes from m what another matrix of the same program rules out.
func (m *Matrix) limitTo(other *Matrix) {
	for i, out := range m.Outputs {
		for source, row := range out.Ways {
			for sink, way := range row {
				row[sink] = min(way, other.Outputs[i].Ways[source][sink])
			}
		}
	}
}

// places has the sources and the sinks of a program, in the order of a packet.
type places struct {
	sources []input
	sinks   []Place
	sinkOf  map[string]int

	ofField    map[*ir.Slot]*taint
	ofInput    map[*ir.Input]*taint
	ofRegister map[*ir.Register]*taint
	ofPayload  *taint
}

// input is a source. Either its region or its register is what a policy would label.
type input struct {
	Place
	region   policy.Region
	register *ir.Register
}

func newPlaces(prog *ir.Program) *places {
	p := &places{sinkOf: map[string]int{}, ofField: map[*ir.Slot]*taint{}, ofInput: map[*ir.Input]*taint{}, ofRegister: map[*ir.Register]*taint{}}
	extracted := map[*ir.Header]bool{}
	var emitted []ir.Emit
	ir.Walk(prog.Stages[0].Body, func(s ir.Stmt) {
		if extract, ok := s.(*ir.Extract); ok {
			extracted[extract.As] = true
		}
	})
	prog.Walk(func(s ir.Stmt) {
		if send, ok := s.(*ir.Send); ok {
			emitted = append(emitted, send.Emits...)
		}
	})
	for _, h := range prog.Headers {
		for _, f := range h.Fields {
			if extracted[h] {
				p.ofField[f.Slot] = p.addSource(input{Place: Place{f.Slot.Name, h.Name}, region: policy.Region{Kind: policy.Field, Slot: f.Slot, Bits: f.Slot.Bits}})
			}
		}
	}
	p.ofPayload = p.addSource(input{Place: alone(claim.SinkPayload), region: policy.Region{Kind: policy.Payload}})
	for _, in := range prog.Inputs {
		region := policy.Region{Kind: policy.Metadata, Slot: in.Slot, Bits: in.Slot.Bits}
		p.ofInput[in] = p.addSource(input{Place: Place{in.Slot.Name, metadata}, region: region})
	}
	for _, r := range prog.Registers {
		p.ofRegister[r] = p.addSource(input{Place: alone(policy.RegisterName(r)), register: r})
	}
	for _, name := range []string{claim.SinkPresence, claim.SinkPort, claim.SinkLength} {
		p.addSink(alone(name))
	}
	for _, emit := range emitted {
		for _, f := range emit.Header.Fields {
			p.addSink(Place{f.Slot.Name, emit.Header.Name})
		}
	}
	for _, name := range []string{claim.SinkPayload, claim.SinkAbort, typesys.SinkUnmodelled} {
		p.addSink(alone(name))
	}
	return p
}

func alone(name string) Place { return Place{name, name} }

func (p *places) addSource(in input) *taint {
	in.region.Name, in.region.Label = in.Name, policy.High
	p.sources = append(p.sources, in)
	return taintOf(len(p.sources) - 1)
}

func (p *places) addSink(sink Place) {
	if _, ok := p.sinkOf[sink.Name]; !ok {
		p.sinkOf[sink.Name], p.sinks = len(p.sinks), append(p.sinks, sink)
	}
}

func (a *analysis) matrix() *Matrix {
	m := &Matrix{Sinks: slices.Clone(a.sinks), Warnings: a.warnings}
	for _, in := range a.sources {
		m.Sources = append(m.Sources, in.Place)
	}
	for i, out := range a.Policy.Outputs {
		o := Output{out.Name, blank(len(m.Sources), len(m.Sinks))}
		for sink, t := range a.shown[i] {
			for source := 0; source < len(m.Sources) && t != nil; source++ {
				o.Ways[source][sink] = t.way(source)
			}
		}
		m.Outputs = append(m.Outputs, o)
	}
	return m
}

func blank(sources, sinks int) [][]Way {
	ways := make([][]Way, sources)
	for i := range ways {
		ways[i] = make([]Way, sinks)
	}
	return ways
}

// Join adds the flows of another form of the program, under the same policy.
func (m *Matrix) Join(other *Matrix) {
	if m.samePlaces != nil || other.samePlaces != nil {
		joined := &Matrix{Outputs: slices.Clone(m.Outputs)}
		for i := range joined.Outputs {
			joined.Outputs[i].Ways = nil
		}
		joined.Join(cmp.Or(m.samePlaces, m))
		joined.Join(cmp.Or(other.samePlaces, other))
		m.samePlaces = joined
	}
	sources, sinks := include(&m.Sources, other.Sources), include(&m.Sinks, other.Sinks)
	for i, out := range m.Outputs {
		ways := blank(len(m.Sources), len(m.Sinks))
		for source, row := range out.Ways {
			copy(ways[source], row)
		}
		for source, row := range other.Outputs[i].Ways {
			for sink, way := range row {
				cell := &ways[sources[source]][sinks[sink]]
				*cell = max(*cell, way)
			}
		}
		m.Outputs[i].Ways = ways
	}
	m.Narrowed = m.Narrowed && other.Narrowed
	for _, w := range other.Warnings {
		if !slices.Contains(m.Warnings, w) {
			m.Warnings = append(m.Warnings, w)
		}
	}
}

// include adds the places that a list lacks, and returns the index of each.
func include(list *[]Place, more []Place) []int {
	indexes := make([]int, len(more))
	for i, place := range more {
		if indexes[i] = slices.Index(*list, place); indexes[i] < 0 {
			indexes[i], *list = len(*list), append(*list, place)
		}
	}
	return indexes
}
