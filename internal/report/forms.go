package report

import (
	"fmt"
	"strings"
)

// Form is a form of a program.
type Form string

// The forms.
const (
	Written  Form = "written"  // p4c's dump, from before its back end
	Compiled Form = "compiled" // the JSON that BMv2 loads
)

func describeForms(forms []Form) string {
	return strings.Join(each(forms, func(f Form) string { return "as " + string(f) }), " and ")
}

// Disagreement is what is known of a finding that only one of two forms has.
type Disagreement struct {
	Only Form
	// Predicted says that the compiled form was not read, but told from the dump and the
	// known faults of p4c.
	Predicted bool
	// Undecided says that the other form may have it too: its check has left that output open.
	Undecided bool
	// Line, if set, is where the witness first makes the two forms act differently.
	Line *Step
}

// Miscompiled returns the line that p4c compiled to something else, or nil.
func (f *Finding) Miscompiled() *Step {
	if f.Disagreement == nil {
		return nil
	}
	return f.Disagreement.Line
}

const miscompiled = "the compiled code first departs from the source here"

// FormNote says which form has f, if both were read and only one does.
func (f *Finding) FormNote() string {
	if line := f.Miscompiled(); line != nil {
		return fmt.Sprintf("%s; the compiled code first departs from the source at %s", f.onlyIn(), line.place())
	}
	return f.onlyIn()
}

func (f *Finding) onlyIn() string {
	d := f.Disagreement
	if d == nil {
		return ""
	}
	has, lacks := "as written", "as compiled"
	if d.Predicted {
		lacks = "as p4c is known to compile it"
	}
	if d.Only == Compiled {
		has, lacks = lacks, has
	}
	switch {
	case d.Undecided:
		return fmt.Sprintf("found only in the program %s; %s, this output is undecided", has, lacks)
	case f.IsBlocked:
		return fmt.Sprintf("a miscompilation: only the program %s blocks this, not the program %s", has, lacks)
	case f.Kind == Reach:
		return fmt.Sprintf("a packet gets through the program %s; only the program %s is undecided", lacks, has)
	case f.Witness == nil:
		return fmt.Sprintf("only the program %s has this flow, not the program %s", has, lacks)
	}
	return fmt.Sprintf("a miscompilation: only the program %s has this leak, not the program %s", has, lacks)
}

func (c *Check) disagreementText(p *printer, f *Finding) {
	if f.Disagreement != nil {
		p.note("  ", f.onlyIn())
	}
	if line := f.Miscompiled(); line != nil {
		p.note("  ", miscompiled+":")
		p.put(plain, "    ").put(faint, line.place().String()+": ").put(plain, shorten(c.line(*line))).end()
	}
}
