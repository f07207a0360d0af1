package server

import (
	"errors"
	"math/big"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir/entries"
)

// register notes a write. BMv2's server refuses all of these, but others take them, so its
// value must be in the start set, and yet it does not count as giving the cell that value.
func (w writer) register(e *p4v1.RegisterEntry) error {
	r := w.schema.Registers[e.GetRegisterId()]
	if r == nil || w.observed { // what a read shows, the program may have stored
		return nil
	}
	value := new(big.Int)
	switch data := e.GetData().GetData().(type) {
	case *p4v1.P4Data_Bitstring:
		value.SetBytes(data.Bitstring)
	case *p4v1.P4Data_Bool:
		if data.Bool {
			value.SetInt64(1)
		}
	case nil:
	default:
		return errors.New("a register of BMv2 holds only bit strings")
	}
	index := entries.EveryCell
	if e.GetIndex() != nil {
		index = int(e.GetIndex().GetIndex())
	}
	w.Switch.NoteRefusedWrite(r, index, value)
	return nil
}
