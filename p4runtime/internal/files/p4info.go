package files

import (
	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
)

// LoadP4Info reads a P4Info in text, JSON or binary, and checks it against prog.
func LoadP4Info(prog *ir.Program, path string) (*p4info.Schema, error) {
	data, err := source.ReadFile(path, source.MaxText)
	if err != nil {
		return nil, err
	}
	info := &configv1.P4Info{}
	if !decodeBinary(data, info) {
		text, err := source.DecodeText(path, data)
		if err != nil {
			return nil, err
		}
		// A newer p4c may write fields that we have no use for.
		if err := decodeText(path, text, info, true); err != nil {
			return nil, err
		}
	}
	if info.PkgInfo == nil && len(info.Tables)+len(info.Actions) == 0 {
		return nil, source.Errorf(source.Pos{File: path}, "this is not a P4Info; p4c writes one with --p4runtime-files")
	}
	s, err := p4info.New(prog, info)
	return s, control.At(source.Pos{File: path}, err)
}
