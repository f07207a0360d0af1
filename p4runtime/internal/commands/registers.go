package commands

import (
	"math/big"

	"github.com/p4ifc/p4ifc/ir/entries"
)

// A write to a register matters only to a policy that says where the register starts. One
// that the switch refuses changes nothing, and shadows nothing, so it is passed over.

func registerCommands() map[string]command {
	return map[string]command{
		"register_write": {run: (*Shell).writeRegister},
		"register_reset": {run: (*Shell).resetRegister},
	}
}

func (s *Shell) writeRegister() {
	args := s.args
	s.checkNumbers(2)
	if len(args) != 3 || s.err != nil {
		return
	}
	r, err := s.names.registers.find(args[0])
	index, isIndex := pythonInt(args[1], 10)
	value, isValue := pythonInt(args[2], 10)
	if err == nil && isIndex && isValue && value.IsInt64() && index.Sign() >= 0 && index.IsInt64() && index.Int64() < int64(r.Size) {
		s.sw.WriteRegister(r, int(index.Int64()), value)
	}
}

func (s *Shell) resetRegister() {
	args := s.rest()
	if len(args) != 1 {
		return
	}
	if r, err := s.names.registers.find(args[0]); err == nil {
		s.sw.WriteRegister(r, entries.EveryCell, new(big.Int))
	}
}
