package inspect

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/ir"
)

// JSON writes the summary of prog as JSON.
func JSON(w io.Writer, prog *ir.Program) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(Summarize(prog))
}

// Text writes the summary of prog for people. Names are spelt as in a policy, which also
// keeps control characters from the terminal.
func Text(w io.Writer, prog *ir.Program) error {
	var buf bytes.Buffer
	s, out := Summarize(prog), tabwriter.NewWriter(&buf, 0, 0, 2, ' ', 0)
	section(out, "Headers", s.Headers, printHeader)
	section(out, "Metadata", s.Metadata, func(w io.Writer, v Value) {
		use := "output conditions"
		if slices.Contains(s.Inputs, v) {
			use = "inputs, output conditions"
		}
		fmt.Fprintf(w, "  %s\t%s\t%s\n", policy.Spell(v.Name), v.Type(), use)
	})
	section(out, "Tables", s.Tables, printTable)
	section(out, "Registers", s.Registers, func(w io.Writer, r Register) {
		fmt.Fprintf(w, "  %s\tbit<%d>[%d]\n", policy.Spell(r.Name), r.Bits, r.Size)
	})
	section(out, "Externs", s.Externs, printExtern)
	if err := out.Flush(); err != nil {
		return err
	}
	_, err := w.Write(bytes.TrimPrefix(buf.Bytes(), []byte("\n")))
	return err
}

func section[T any](w io.Writer, title string, list []T, show func(io.Writer, T)) {
	fmt.Fprintf(w, "\n%s\n", title)
	if len(list) == 0 {
		fmt.Fprintln(w, "  none")
	}
	for _, x := range list {
		show(w, x)
	}
}

// Type returns the P4 type of v.
func (v Value) Type() string {
	base := "bit"
	switch {
	case v.Varbit:
		base = "varbit"
	case v.Signed:
		base = "int"
	}
	return fmt.Sprintf("%s<%d>", base, v.Bits)
}

func printHeader(w io.Writer, h Header) {
	fmt.Fprintf(w, "  %s%s\n", policy.Spell(h.Name), remark(!h.Input, "outputs only")+remark(!h.Output, "inputs only"))
	for _, f := range h.Fields {
		fmt.Fprintf(w, "    %s\t%s\n", policy.Spell(f.Name), f.Type())
	}
}

func printTable(w io.Writer, t Table) {
	fmt.Fprintf(w, "  %s%s\n", policy.Spell(t.Name), remark(t.ConstEntries, "const entries"))
	for _, k := range t.Keys {
		fmt.Fprintf(w, "    key\t%s : %s, %s\n", policy.Spell(k.Name), k.Type(), k.Match)
	}
	for _, a := range t.Actions {
		params := each(a.Params, func(p Value) string { return p.Type() + " " + policy.Spell(p.Name) })
		isDefault := a.Name == t.Default
		fmt.Fprintf(w, "    action\t%s(%s)%s\n", policy.Spell(a.Name), strings.Join(params, ", "),
			remark(isDefault && t.ConstDefault, "const default")+remark(isDefault && !t.ConstDefault, "default"))
	}
}

func printExtern(w io.Writer, e Extern) {
	params := each(e.Params, func(p Param) string {
		direction := ""
		switch {
		case p.Read && p.Written:
			direction = "inout "
		case p.Written:
			direction = "out "
		}
		return direction + policy.Spell(p.Name)
	})
	fmt.Fprintf(w, "  %s(%s)%s\n", policy.Spell(e.Name), strings.Join(params, ", "), remark(!e.Builtin, "no model"))
}

func remark(applies bool, text string) string {
	if !applies {
		return ""
	}
	return " (" + text + ")"
}
