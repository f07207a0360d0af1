package control

import "github.com/p4ifc/p4ifc/ir"

// ValueSetBits returns the width of a member of a value set, which is one number for all
// its fields.
func ValueSetBits(t *ir.Table) int {
	bits := 0
	for _, key := range t.Keys {
		bits += key.Slot.Bits
	}
	return bits
}

func valueSetKey(t *ir.Table, member ir.Value) Key {
	var k Key
	low := member.Width()
	for _, key := range t.Keys {
		low -= key.Slot.Bits
		k.Fields = append(k.Fields, Field{Value: member.Slice(low, key.Slot.Bits).Resize(WholeBytes(key.Slot.Bits))})
	}
	return k
}

// AddValue adds a member to a value set, if it lacks it. BMv2 ignores the size of the set.
func (s *Switch) AddValue(t *ir.Table, member ir.Value) error {
	k := valueSetKey(t, member)
	if _, err := s.Find(t, k); err == nil {
		return nil
	}
	_, err := s.insert(t, k, &row{Entry: ir.Entry{Pos: s.Pos, Members: []ir.Invocation{t.Default}}}, 0)
	return err
}

// RemoveValue removes a member from a value set, if it has it.
func (s *Switch) RemoveValue(t *ir.Table, member ir.Value) error {
	if handle, err := s.Find(t, valueSetKey(t, member)); err == nil {
		return s.Delete(t, handle)
	}
	return nil
}
