package ir

import "fmt"

// Reads returns the expressions that s itself evaluates. It leaves out those of the statements
// inside s, which [Walk] visits, and all that is not an expression: the packet's buffer and
// cursor, the cells of registers and meters, and Program.OutPort, which every Send reads.
func Reads(s Stmt) []Expr {
	switch s := s.(type) {
	case *Assign:
		return []Expr{s.Src}
	case *If:
		return []Expr{s.Cond}
	case *Apply:
		keys := make([]Expr, len(s.Table.Keys))
		for i, key := range s.Table.Keys {
			keys[i] = key.Slot
		}
		return keys
	case *Extract:
		return optional(s.VarBits)
	case *Advance:
		return []Expr{s.Bytes}
	case *Repack:
		return append(emittedSlots(s.Emits), optional(s.Limit)...)
	case *Send:
		return append(emittedSlots(s.Emits), optional(s.Limit)...)
	case *Fork:
		if s.Replicas == nil {
			return nil
		}
		return []Expr{s.Replicas.ID}
	case *Load:
		return []Expr{s.Index}
	case *Store:
		return []Expr{s.Index, s.Value}
	case *Measure:
		return append(optional(s.Index), s.Cost)
	case *Call:
		var ins []Expr
		for _, arg := range s.Args {
			ins = append(ins, arg.In...)
		}
		return ins
	case *Block, *Break, *Loop, *Rewind, *Leftover, *Supply, *Choose, *Abort:
		return nil
	}
	panic(fmt.Sprintf("ir: unexpected statement %T", s))
}

// Writes returns the slots that s itself may store in. It leaves out those of the statements
// inside s, which [Walk] visits.
//
// Three statements need not overwrite what they list. An Apply stores only the parameters of the
// action that it runs, a Call may leave an Out slot as it is, and a Fork stores in its copies.
//
// The slots of an Extract are the fields in wire order, the length of the varbit if there is one,
// and the validity bit. Those of an Apply are the parameters of each action, and then Hit.
func Writes(s Stmt) []*Slot {
	switch s := s.(type) {
	case *Assign:
		return []*Slot{s.Dst}
	case *Supply:
		return []*Slot{s.Dst}
	case *Choose:
		return []*Slot{s.Dst}
	case *Load:
		return []*Slot{s.Dst}
	case *Measure:
		return []*Slot{s.Dst}
	case *Extract:
		return s.Header.slots()
	case *Leftover:
		return append([]*Slot(nil), s.Slots...)
	case *Apply:
		return s.results()
	case *Fork:
		if s.Replicas == nil {
			return nil
		}
		return []*Slot{s.Replicas.Port, s.Replicas.Instance}
	case *Call:
		var outs []*Slot
		for _, arg := range s.Args {
			outs = append(outs, arg.Out...)
		}
		return outs
	case *If, *Block, *Break, *Loop, *Advance, *Rewind, *Repack, *Send, *Store, *Abort:
		return nil
	}
	panic(fmt.Sprintf("ir: unexpected statement %T", s))
}

// WalkReads calls visit for every expression that s itself evaluates, and every part of one.
func WalkReads(s Stmt, visit func(Expr)) {
	for _, e := range Reads(s) {
		WalkExpr(e, visit)
	}
}

func optional(e Expr) []Expr {
	if e == nil {
		return nil
	}
	return []Expr{e}
}

func emittedSlots(emits []Emit) []Expr {
	var slots []Expr
	for _, emit := range emits {
		for _, slot := range emit.Header.slots() {
			slots = append(slots, slot)
		}
	}
	return slots
}

// slots returns the fields of h, the length of its varbit if it has one, and its validity bit.
func (h *Header) slots() []*Slot {
	slots := make([]*Slot, 0, len(h.Fields)+2)
	for _, f := range h.Fields {
		slots = append(slots, f.Slot)
	}
	for _, f := range h.Fields {
		if f.Len != nil {
			slots = append(slots, f.Len)
		}
	}
	return append(slots, h.Valid)
}

func (s *Apply) results() []*Slot {
	var slots []*Slot
	for _, action := range s.Table.Actions {
		for _, param := range action.Params {
			slots = append(slots, param.Slot)
		}
	}
	if s.Hit != nil {
		slots = append(slots, s.Hit)
	}
	return slots
}
