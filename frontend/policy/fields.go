package policy

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// packetScope gives names their meaning on an arriving packet, or on a leaving copy.
type packetScope struct {
	*resolver
	arriving bool
}

// headerField is a field, with the header that has it.
type headerField struct {
	header *ir.Header
	ir.Field
}

func (s packetScope) lookup(x expr) (operand, bool) {
	switch x := x.(type) {
	case *wireExpr:
		offset, width := s.wire(x)
		requireWidth(x.node, width)
		there := &ir.Has{Bytes: ir.NewConst(ir.SizeBits, uint64(offset+width+7)/8)}
		return valueOf(x.node, &ir.Peek{Offset: offset, Bits: width}, there), true
	case *validExpr:
		return truth(x.node, s.valid(x.header)), true
	case name:
		path := s.bind(x)
		if under(path, standardMetadata) {
			return valueOf(x.node, s.metadataValue(x, path), ir.True), true
		}
		if nameable(path) {
			f := s.oneField(x, path)
			return valueOf(x.node, f.Slot, s.present(x, f.header, f.Slot, 0)), true
		}
	case *sliceExpr:
		if n, ok := x.x.(name); ok && nameable(s.bind(n)) {
			f := s.oneField(n, s.bind(n))
			lo, width := s.bounds(x, shape{name: n.text, width: f.Slot.Bits})
			return operand{node: x.node, value: ir.NewSlice(f.Slot, lo, width), present: s.present(n, f.header, f.Slot, lo)}, true
		}
	}
	return operand{}, false
}

func (s packetScope) unknown(x expr) {
	n := x.at()
	switch path := canonical(s.prog, n.text); {
	case path == "packet" || path == "payload":
		fail(n.pos, "%s is not a value; packet.bits(OFFSET, WIDTH) is", n)
	case path == headers || path == standardMetadata:
		fail(n.pos, "%s is not a value; name one of its fields", n)
	case (path == userMetadata || under(path, userMetadata)) && s.isMetadata(path):
		fail(n.pos, "%s is the program's own metadata, which is not on the wire", n)
	}
	fail(n.pos, "unknown field %q%s", n, source.Suggest(canonical(s.prog, n.text), s.knownNames()))
}

func (s packetScope) isMetadata(path string) bool {
	return slices.ContainsFunc(s.prog.Slots, func(slot *ir.Slot) bool { return slot.Name == path || under(slot.Name, path) })
}

// knownNames returns all that a misspelt field may have meant.
func (s packetScope) knownNames() []string {
	names := slices.Concat([]string{"packet", "payload"}, s.constNames, s.lets.names)
	for _, h := range s.layout.Headers {
		stack, _, _ := strings.Cut(h.Name, "[")
		names = append(names, stack, h.Name)
		for _, f := range h.Fields {
			names = append(names, f.Slot.Name)
		}
	}
	return append(names, namesOf(s.prog.Metadata, func(slot *ir.Slot) string { return slot.Name })...)
}

// wire returns the range of packet.bits.
func (r *resolver) wire(x *wireExpr) (offset, width int) {
	offset = r.integer(x.offset, 0, maxPacketBits-1, "an offset")
	return offset, r.integer(x.width, 1, maxPacketBits-offset, "the width")
}

// onWire reports whether h stands for bits of the packet on this side of the switch.
func (s packetScope) onWire(h *ir.Header) bool {
	if s.arriving {
		return s.layout.Extracted(h)
	}
	return s.layout.Emitted(h)
}

func (s packetScope) notOnWire(n name) {
	if s.arriving {
		fail(n.pos, "the parser never extracts %s; name the bits with packet.bits(OFFSET, WIDTH)", n)
	}
	fail(n.pos, "the deparser never emits %s, so it is in no packet that leaves", n)
}

// fields returns the fields on the wire of the field, header, stack, union or struct at path.
func (s packetScope) fields(n name, path string) []headerField {
	var fields []headerField
	known := false
	for _, h := range s.layout.Headers {
		whole := h.Name == path || under(h.Name, path)
		if !whole && !under(path, h.Name) {
			continue
		}
		if whole && len(h.Fields) == 0 && h.Name == path {
			fail(n.pos, "%s has no fields", n)
		}
		for _, f := range h.Fields {
			if whole || f.Slot.Name == path || under(f.Slot.Name, path) {
				known = true
				s.requireExtractOnly(n, f.Slot)
				if s.onWire(h) {
					fields = append(fields, headerField{h, f})
				}
			}
		}
	}
	switch {
	case !known && path != headers:
		s.unknown(n)
	case len(fields) == 0:
		s.notOnWire(n)
	}
	return fields
}

// requireExtractOnly keeps a name from seeming to cover packet data that it does not.
func (s packetScope) requireExtractOnly(n name, field *ir.Slot) {
	if !s.arriving {
		return
	}
	switch feed := s.layout.feed(field); {
	case feed.unnamed:
		fail(n.pos, "the parser assigns packet data to %s%s, and the name would miss those bits; "+
			"name them with packet.bits(OFFSET, WIDTH)", field.Name, placed(feed.pos))
	case feed.found:
		s.warn(n.pos, "%s means only the bits that are extracted into it, not those that the parser copies "+
			"there from another field%s", n, placed(feed.pos))
	}
}

// placed returns " (at POS)", or nothing for the architecture's own steps.
func placed(pos source.Pos) string {
	if !pos.IsValid() {
		return ""
	}
	return " (at " + pos.String() + ")"
}

// oneField returns the field at path, which must have a fixed width.
func (s packetScope) oneField(n name, path string) headerField {
	f := s.fields(n, path)[0]
	switch {
	case f.Slot.Name != path:
		fail(n.pos, "%s is not one field; name one, such as %s", n, f.Slot.Name)
	case f.Len != nil:
		fail(n.pos, "%s is a varbit, which can only be labelled whole; packet.bits(OFFSET, WIDTH) names a part", n)
	}
	return f
}

// valid returns the test that a header, or some member of a union, is there.
func (s packetScope) valid(n name) ir.Expr {
	path := s.bind(n)
	var tests []ir.Expr
	known := false
	for _, h := range s.layout.Headers {
		member, inUnion := strings.CutPrefix(h.Name, path+".")
		if h.Name != path && (!inUnion || strings.ContainsAny(member, ".[") || !nameable(path)) {
			continue
		}
		known = true
		// If only an extract makes h valid, it does not matter what the parser assigns to its fields.
		if s.layout.mayValidate(h) {
			for _, f := range h.Fields {
				s.requireExtractOnly(n, f.Slot)
			}
		}
		if s.onWire(h) {
			tests = append(tests, s.present(n, h, nil, 0))
		}
	}
	switch {
	case !known:
		all := namesOf(s.layout.Headers, func(h *ir.Header) string { return h.Name })
		fail(n.pos, "%s is not a header%s", n, source.Suggest(path, all))
	case len(tests) == 0:
		s.notOnWire(n)
	}
	return ir.Some(tests...)
}

// The fields of standard_metadata that mean something of their own in a policy.
const (
	packetLength = standardMetadata + ".packet_length"
	parserError  = standardMetadata + ".parser_error"
	egressPort   = standardMetadata + ".egress_port"
	egressSpec   = standardMetadata + ".egress_spec"
)

func (s packetScope) metadataValue(n name, path string) ir.Expr {
	switch {
	case s.arriving && path == packetLength:
		return &ir.Length{}
	case s.arriving && path == parserError && s.prog.ParserError != nil:
		return s.prog.ParserError
	case s.arriving:
		in := s.supplied(n, path)
		s.tested[in] = true
		return in.Slot
	case path == egressPort || path == egressSpec:
		return s.prog.OutPort
	}
	return s.metadata(n, path)
}

func (s packetScope) metadata(n name, path string) *ir.Slot {
	i := slices.IndexFunc(s.prog.Metadata, func(slot *ir.Slot) bool { return slot.Name == path })
	if i < 0 {
		s.unknown(n)
	}
	return s.prog.Metadata[i]
}

// supplied returns the input at path.
func (s packetScope) supplied(n name, path string) *ir.Input {
	slot := s.metadata(n, path)
	i := slices.IndexFunc(s.prog.Inputs, func(in *ir.Input) bool { return in.Slot == slot })
	if i < 0 {
		all := namesOf(s.prog.Inputs, func(in *ir.Input) string { return in.Name })
		fail(n.pos, "the switch does not supply %s with an arriving packet; it supplies %s", n, strings.Join(all, ", "))
	}
	return s.prog.Inputs[i]
}
