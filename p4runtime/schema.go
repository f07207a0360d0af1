package p4runtime

import (
	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/files"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
)

// Schema ties the numbers of a P4Info to a program that it has been checked against.
type Schema struct{ schema p4info.Schema }

// LoadP4Info reads a P4Info in text, JSON or binary, and checks it against prog.
func LoadP4Info(prog *ir.Program, path string) (*Schema, error) {
	return wrapSchema(files.LoadP4Info(prog, path))
}

// NewSchema checks that info describes prog, or lists how they differ.
func NewSchema(prog *ir.Program, info *configv1.P4Info) (*Schema, error) {
	return wrapSchema(p4info.New(prog, info))
}

func wrapSchema(schema *p4info.Schema, err error) (*Schema, error) {
	if err != nil {
		return nil, err
	}
	return &Schema{*schema}, nil
}
