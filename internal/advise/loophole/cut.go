package loophole

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/rewrite"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys"
)

// If a packet ends inside a header, BMv2 extracts none of it and goes on, and the bytes are
// payload. To label them, the parser is made to extract a stub where it would give up: the
// header's first bytes, up to one that has a secret bit. The deparser emits the stub last, and
// an output treats it as it does the payload, so that the same bytes leave as before.

func cutShort(p typesys.Problem) kind {
	headers := labelledHeaders(p, func(h *ir.Header, secret secretField) bool {
		hasVarbit := slices.ContainsFunc(h.Fields, func(f ir.Field) bool { return f.Len != nil })
		return hasVarbit || secret.offset/8+1 < h.FixedBits()/8 // a packet that has the last byte is whole
	})
	k := kind{
		suspects:   suspectsOf(headers),
		ownSecrets: true,
		message: "if a packet ends inside %[1]s, those bytes are payload, which this label misses, and they %[2]s show in an output; " +
			"label payload too, drop packets with a parser error, or assume a least packet_length",
	}
	k.meant = func(chosen []int) typesys.Problem {
		prog, pol := rewrite.Of(p.Program), relabel(p.Policy)
		stubs := map[*ir.Header]*ir.Header{}
		var inOrder []*ir.Header
		for _, i := range chosen {
			stub := newStub(prog, pol, headers[i])
			stubs[headers[i].Header], inOrder = stub, append(inOrder, stub)
		}
		extractStubs(prog.Stages[0].Body, stubs)
		emitStubs(prog, inOrder)
		for i, out := range pol.Outputs {
			pol.Outputs[i] = withStubs(out, inOrder)
		}
		return typesys.Problem{Program: prog.Program, Policy: pol.Policy, Installed: p.Installed}
	}
	return k
}

// newStub adds the stub of a header, and labels its last byte.
func newStub(prog *rewrite.Copy, pol *relabelling, h labelledHeader) *ir.Header {
	name := "$start of " + h.Name
	stub := &ir.Header{Name: name, Valid: prog.NewSlot(name+".$valid", 1)}
	first := slices.MinFunc(h.secrets, func(a, b secretField) int { return a.offset - b.offset })
	if before := first.offset / 8 * 8; before > 0 {
		stub.Fields = append(stub.Fields, ir.Field{Slot: prog.NewSlot(name+".before", before)})
	}
	last := prog.NewSlot(name+".last", 8)
	stub.Fields = append(stub.Fields, ir.Field{Slot: last})
	prog.Headers = append(prog.Headers, stub)
	for i, secret := range h.secrets {
		isAlike := func(other secretField) bool { return other.input == secret.input && other.Label == secret.Label }
		if !slices.ContainsFunc(h.secrets[:i], isAlike) {
			pol.add(h.Header, secret, policy.Region{Kind: policy.Field, Slot: last, Bits: last.Bits})
		}
	}
	return stub
}

// extractStubs changes the tests of the length that lead straight to an extract with a stub.
// There are several if the parser looks ahead first.
func extractStubs(body []ir.Stmt, stubs map[*ir.Header]*ir.Header) {
	var tests []*ir.If
	for _, s := range body {
		//ir:partial only a warning rests on this
		switch s := s.(type) {
		case *ir.If:
			extractStubs(s.Then, stubs)
			extractStubs(s.Else, stubs)
			if rejectsShortPackets(s) {
				tests = append(tests, s)
			}
		case *ir.Block:
			extractStubs(s.Body, stubs)
			tests = nil
		case *ir.Loop:
			extractStubs(s.Lap.Body, stubs)
		case *ir.Advance:
			tests = nil
		case *ir.Extract:
			for i := 0; i < len(tests) && stubs[s.As] != nil; i++ {
				tests[i].Then = slices.Insert(tests[i].Then, 0, extractIfThere(stubs[s.As]))
			}
			tests = nil
		}
	}
}

func rejectsShortPackets(s *ir.If) (found bool) {
	ir.WalkExpr(s.Cond, func(e ir.Expr) {
		_, isHas := e.(*ir.Has)
		found = found || isHas
	})
	if !found || len(s.Then) == 0 {
		return false
	}
	_, leaves := s.Then[len(s.Then)-1].(*ir.Break)
	return leaves
}

func extractIfThere(stub *ir.Header) ir.Stmt {
	there := &ir.Has{Bytes: ir.NewConst(ir.SizeBits, uint64(stub.FixedBits()/8))}
	return &ir.If{Cond: there, Then: []ir.Stmt{&ir.Extract{Header: stub, As: stub}}}
}

// emitStubs puts the stubs before the payload. A packet that is parsed again has them in its bytes.
func emitStubs(prog *rewrite.Copy, stubs []*ir.Header) {
	var emits []ir.Emit
	for _, stub := range stubs {
		emits = append(emits, ir.Emit{Header: stub})
	}
	thenInvalidate := func(s ir.Stmt) []ir.Stmt {
		body := []ir.Stmt{s}
		for _, stub := range stubs {
			body = append(body, &ir.Assign{Dst: stub.Valid, Src: ir.False})
		}
		return body
	}
	prog.Replace(func(s ir.Stmt) []ir.Stmt {
		//ir:partial only a warning rests on this
		switch s := s.(type) {
		case *ir.Send:
			return []ir.Stmt{&ir.Send{Origin: s.Origin, Emits: slices.Concat(s.Emits, emits), Limit: s.Limit}}
		case *ir.Repack:
			return thenInvalidate(&ir.Repack{Origin: s.Origin, Emits: slices.Concat(s.Emits, emits)})
		case *ir.Rewind:
			return thenInvalidate(s)
		}
		return nil
	})
}

// withStubs returns an output that gives the stubs the label of the payload.
func withStubs(out *policy.Output, stubs []*ir.Header) *policy.Output {
	changed := *out
	changed.Regions = nil
	for _, r := range out.Regions {
		changed.Regions = append(changed.Regions, r)
		for i := 0; i < len(stubs) && r.Kind == policy.Payload; i++ {
			for _, f := range stubs[i].Fields {
				field := policy.Region{Labelled: r.Labelled, Name: f.Slot.Name, Kind: policy.Field, Slot: f.Slot, Bits: f.Slot.Bits}
				changed.Regions = append(changed.Regions, field)
			}
		}
	}
	return &changed
}
