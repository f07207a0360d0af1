package p4runtime

import (
	"regexp"
	"slices"

	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime/internal/commands"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/updates"
)

// Admit returns why the switch refuses these contents of a table from any client, or nil.
func Admit(prog *ir.Program, t *ir.Table, contents *entries.Table) error {
	return control.Admit(prog, t, contents)
}

// Staging says what it takes to set a switch up, beyond running the lines of [Commands].
type Staging struct {
	// Entries, if set, is why simple_switch_CLI cannot install the tables, groups and sessions.
	Entries error
	// P4Info and Write then do so over P4Runtime, in the text format, unless they are empty.
	P4Info, Write string
	// Registers, if set, is why simple_switch_CLI cannot write the registers. BMv2's P4Runtime
	// server writes none.
	Registers error
}

// Stage puts the lines of [Commands] through the model of simple_switch_CLI and the switch.
func Stage(prog *ir.Program, installed *entries.Installed) Staging {
	if installed == nil {
		return Staging{}
	}
	entriesAlone := *installed
	entriesAlone.Registers = nil
	s := Staging{Entries: commands.Check(prog, &entriesAlone), Registers: commands.CheckRegisters(prog, installed)}
	// BMv2's P4Runtime server cannot fill a value set.
	isFilledValueSet := func(t *ir.Table) bool { return t.ValueSet && len(installed.Table(t).Entries) > 0 }
	if s.Entries == nil || slices.ContainsFunc(prog.Tables, isFilledValueSet) {
		return s
	}
	if info, request, err := updates.Write(prog, installed); err == nil {
		s.P4Info, s.Write = stableText(info), stableText(request)
	}
	return s
}

// extraSpace matches the space that prototext adds at random after a field's name.
var extraSpace = regexp.MustCompile(`(?m)^(\s*\w+:) +`)

func stableText(m proto.Message) string {
	return extraSpace.ReplaceAllString(prototext.Format(m), "$1 ")
}
