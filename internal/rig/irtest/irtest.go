// Package irtest builds a small switch directly in the IR, for tests that must not depend
// on the front end.
package irtest

import (
	"encoding/hex"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// Switch parses a header of one byte and, if that starts with a 1, another. Its ingress
// is for a test to fill.
type Switch struct {
	*ir.Program
	Ingress     *ir.Stage
	First, Next *ir.Header
	Kind, Tag   *ir.Slot // hdr.first, 4 bits each
	Extra       *ir.Slot // hdr.next, 8 bits
	Depth       *ir.Input
}

// New returns a switch whose ingress is empty.
func New() *Switch {
	s := &Switch{Program: &ir.Program{Name: "test.p4"}, Ingress: &ir.Stage{Name: "ingress"}}
	s.InPort, s.Depth, s.OutPort = s.input("ingress_port", 9), s.input("enq_qdepth", 19), s.NewSlot("port", 9)
	s.Kind, s.Tag, s.Extra = s.NewSlot("hdr.first.kind", 4), s.NewSlot("hdr.first.tag", 4), s.NewSlot("hdr.next.extra", 8)
	s.First, s.Next = s.Header("hdr.first", s.Kind, s.Tag), s.Header("hdr.next", s.Extra)
	extract := func(h *ir.Header, then ...ir.Stmt) ir.Stmt {
		return If(&ir.Has{Bytes: Size(1)}, append([]ir.Stmt{&ir.Extract{Header: h, As: h}}, then...)...)
	}
	s.Stages = []*ir.Stage{{Name: "arrival", Body: []ir.Stmt{
		&ir.Supply{Dst: s.InPort.Slot, Input: s.InPort},
		&ir.Supply{Dst: s.Depth.Slot, Input: s.Depth, Early: true},
		extract(s.First, If(Is(s.Kind, 1), extract(s.Next))),
		&ir.Fork{Stage: s.Ingress, InPlace: true},
	}}, s.Ingress}
	return s
}

func (s *Switch) input(name string, width int) *ir.Input {
	in := &ir.Input{Name: name, Slot: s.NewSlot("standard_metadata."+name, width)}
	s.Inputs, s.Metadata = append(s.Inputs, in), append(s.Metadata, in.Slot)
	return in
}

// Header adds a header.
func (s *Switch) Header(name string, fields ...*ir.Slot) *ir.Header {
	h := &ir.Header{Name: name, Valid: s.NewSlot(name+".$valid", 1)}
	for _, slot := range fields {
		h.Fields = append(h.Fields, ir.Field{Slot: slot})
	}
	s.Headers = append(s.Headers, h)
	return h
}

// Do adds statements to ingress.
func (s *Switch) Do(body ...ir.Stmt) { s.Ingress.Body = append(s.Ingress.Body, body...) }

// Send returns a statement that emits both headers.
func (s *Switch) Send() *ir.Send {
	return &ir.Send{Emits: []ir.Emit{{Header: s.First}, {Header: s.Next}}}
}

// Table adds a table with one key, and applies it to a value in ingress. Its default
// action, "Ingress.skip", does nothing, and "Ingress.set" stores a port and a tag.
func (s *Switch) Table(name string, kind ir.MatchKind, key *ir.Slot) *ir.Table {
	port, tag := s.NewSlot(name+".port", s.OutPort.Bits), s.NewSlot(name+".tag", s.Tag.Bits)
	t := &ir.Table{
		Name: name,
		Keys: []ir.Key{{Name: key.Name, Expr: key.Name, Kind: kind, Slot: s.NewSlot(name+".key", key.Bits)}},
		Actions: []*ir.Action{
			{Name: "Ingress.skip"},
			{Name: "Ingress.set", Index: 1, Params: []ir.Param{{Name: "port", Slot: port}, {Name: "tag", Slot: tag}}},
		},
	}
	t.Default, s.Tables = ir.Invocation{Action: t.Actions[0]}, append(s.Tables, t)
	s.Do(Set(t.Keys[0].Slot, key), &ir.Apply{Table: t, Arms: [][]ir.Stmt{nil, {Set(s.OutPort, port), Set(s.Tag, tag)}}})
	return t
}

// Sets returns the call of a table's "set" action.
func Sets(t *ir.Table, port, tag uint64) []ir.Invocation {
	params := t.Actions[1].Params
	args := []ir.Value{ir.Uint(params[0].Slot.Bits, port), ir.Uint(params[1].Slot.Bits, tag)}
	return []ir.Invocation{{Action: t.Actions[1], Args: args}}
}

// Register adds a register of two cells, as wide as the tag.
func (s *Switch) Register(name string) *ir.Register {
	r := &ir.Register{Name: name, Bits: s.Tag.Bits, Size: 2}
	s.Registers = append(s.Registers, r)
	return r
}

// Call adds an extern with no model, and a call of it that maps in to the tag.
func (s *Switch) Call(name string, in ir.Expr) *ir.Call {
	call := &ir.Call{
		Extern: &ir.Extern{Name: name},
		Args:   []ir.Arg{{Name: "x", In: []ir.Expr{in}}, {Name: "y", Out: []*ir.Slot{s.Tag}}},
	}
	s.Externs = append(s.Externs, call.Extern)
	s.Do(call)
	return call
}

// Replicate ends ingress with a copy for each replica of group or session 1, which is
// sent with its instance as the tag.
func (s *Switch) Replicate(kind ir.ReplicaKind) {
	instance := s.NewSlot("instance", ir.ReplicaIDBits)
	egress := &ir.Stage{Name: "egress", Body: []ir.Stmt{Set(s.Tag, instance), s.Send()}}
	s.Stages = append(s.Stages, egress)
	s.Do(&ir.Fork{Stage: egress, Replicas: &ir.Replicas{
		Kind: kind, ID: ir.NewConst(ir.ReplicaIDBits, 1), Port: s.OutPort, Instance: instance,
	}})
}

// Set returns an assignment, with src cut or extended to fit.
func Set(dst *ir.Slot, src ir.Expr) *ir.Assign {
	return &ir.Assign{Dst: dst, Src: ir.Resize(src, dst.Bits)}
}

// If returns a conditional without an else.
func If(cond ir.Expr, then ...ir.Stmt) *ir.If { return &ir.If{Cond: cond, Then: then} }

// Is returns the test that x is n.
func Is(x ir.Expr, n uint64) ir.Expr { return ir.NewBinary(ir.Eq, x, ir.NewConst(x.Width(), n)) }

// Size returns a constant length or index.
func Size(n uint64) ir.Expr { return ir.NewConst(ir.SizeBits, n) }

// Hex returns the bytes that digits spell, which spaces may part.
func Hex(digits string) []byte {
	data, err := hex.DecodeString(strings.ReplaceAll(digits, " ", ""))
	if err != nil {
		panic(err)
	}
	return data
}
