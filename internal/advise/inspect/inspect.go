// Package inspect lists what a policy can name in a program.
package inspect

import (
	"slices"

	"github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/ir"
)

// Summary is what a policy can name. Its JSON form is that of "p4ifc inspect", in which
// an empty list is never null.
type Summary struct {
	Schema    int        `json:"schema"`
	Program   string     `json:"program"`
	Headers   []Header   `json:"headers"`
	Inputs    []Value    `json:"inputs"`   // the metadata that the switch supplies
	Metadata  []Value    `json:"metadata"` // the metadata that an output's condition can test
	Tables    []Table    `json:"tables"`
	Registers []Register `json:"registers"`
	Externs   []Extern   `json:"externs"`
}

// Header is a header that is on the wire.
type Header struct {
	Name   string  `json:"name"`
	Input  bool    `json:"input"`  // an input can label it
	Output bool    `json:"output"` // an output can label it
	Fields []Value `json:"fields"`
}

// Value is a field, a key or a parameter.
type Value struct {
	Name   string `json:"name"`
	Bits   int    `json:"bits"`
	Signed bool   `json:"signed,omitempty"`
	Varbit bool   `json:"varbit,omitempty"` // Bits is the most that it holds
}

// Table is a table that can have a contract.
type Table struct {
	Name         string   `json:"name"`
	Keys         []Key    `json:"keys"`
	Actions      []Action `json:"actions"`
	Default      string   `json:"default"`
	ConstDefault bool     `json:"constDefault"`
	ConstEntries bool     `json:"constEntries"`
}

// Key is a key of a table.
type Key struct {
	Value
	Expr  string `json:"expr"`
	Match string `json:"match"`
}

// Action is an action of a table.
type Action struct {
	Name   string  `json:"name"`
	Params []Value `json:"params"`
}

// Register is a register array.
type Register struct {
	Name string `json:"name"`
	Bits int    `json:"bits"`
	Size int    `json:"size"`
}

// Extern is an extern that the program calls.
type Extern struct {
	Name    string  `json:"name"`
	Builtin bool    `json:"builtin"`
	Calls   int     `json:"calls"`
	Params  []Param `json:"params"` // of the first call
}

// Param is a parameter of an extern, or its result, which is named "return".
type Param struct {
	Name    string `json:"name"`
	Read    bool   `json:"read"`
	Written bool   `json:"written"`
}

// Summarize lists what a policy for prog can name.
func Summarize(prog *ir.Program) *Summary {
	layout := policy.NewLayout(prog)
	headers := each(layout.Headers, func(h *ir.Header) Header {
		return Header{h.Name, layout.Labellable(h), layout.Emitted(h) && len(h.Fields) > 0, each(h.Fields, field)}
	})
	return &Summary{
		Schema:    1,
		Program:   prog.Name,
		Headers:   slices.DeleteFunc(headers, func(h Header) bool { return !h.Input && !h.Output }),
		Inputs:    each(prog.Inputs, func(in *ir.Input) Value { return slot(in.Slot) }),
		Metadata:  each(prog.Metadata, slot),
		Tables:    each(policy.Tables(prog), table),
		Registers: each(prog.Registers, func(r *ir.Register) Register { return Register{r.Name, r.Bits, r.Size} }),
		Externs:   each(policy.Externs(prog), extern),
	}
}

func each[From, To any](list []From, convert func(From) To) []To {
	converted := make([]To, len(list))
	for i, x := range list {
		converted[i] = convert(x)
	}
	return converted
}

func value(name string, s *ir.Slot) Value { return Value{Name: name, Bits: s.Bits, Signed: s.Signed} }

func slot(s *ir.Slot) Value { return value(s.Name, s) }

func field(f ir.Field) Value {
	v := slot(f.Slot)
	v.Varbit = f.Len != nil
	return v
}

func table(t *ir.Table) Table {
	return Table{
		Name: t.Name,
		Keys: each(t.WrittenKeys(), func(k ir.Key) Key { return Key{value(k.Name, k.Slot), k.Expr, k.Kind.String()} }),
		Actions: each(t.Actions, func(a *ir.Action) Action {
			return Action{a.Name, each(a.Params, func(p ir.Param) Value { return value(p.Name, p.Slot) })}
		}),
		Default: t.Default.Action.Name, ConstDefault: t.ConstDefault, ConstEntries: t.ConstEntries,
	}
}

func extern(e policy.Extern) Extern {
	first := e.Calls[0]
	params := each(first.Args, func(a ir.Arg) Param { return Param{a.Name, len(a.In) > 0, len(a.Out) > 0} })
	return Extern{e.Name, first.Extern.Builtin, len(e.Calls), params}
}
