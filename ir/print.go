package ir

import (
	"bufio"
	"fmt"
	"io"
	"path"
	"strings"
)

// Print writes p for people to read: its declarations, then its stages, with the source
// line of each statement. Slots that share a name are told apart by their IDs.
func (p *Program) Print(w io.Writer) error {
	pr := &printer{w: bufio.NewWriter(w), names: names{}, blocks: map[*Block]string{}}
	for _, s := range p.Slots {
		pr.names[s.Name]++
	}
	pr.line(nil, "program %s", p.Name)
	pr.declarations(p)
	for _, stage := range p.Stages {
		pr.line(nil, "")
		pr.nest(nil, "stage "+stage.Name, stage.Body)
	}
	return pr.w.Flush()
}

type printer struct {
	names
	w      *bufio.Writer
	depth  int
	blocks map[*Block]string
}

func (pr *printer) line(origin *Origin, format string, args ...any) {
	fmt.Fprint(pr.w, strings.Repeat("  ", pr.depth))
	fmt.Fprintf(pr.w, format, args...)
	if origin != nil && origin.Pos.IsValid() {
		fmt.Fprintf(pr.w, "  // %s:%d", path.Base(origin.Pos.File), origin.Pos.Line)
	}
	fmt.Fprintln(pr.w)
}

func (pr *printer) declarations(p *Program) {
	inHeader := map[*Slot]bool{}
	for _, h := range p.Headers {
		inHeader[h.Valid] = true
		pr.line(nil, "header %s { %s }", h.Name, joined(h.Fields, " ", func(f Field) string {
			inHeader[f.Slot], inHeader[f.Len] = true, true
			kind := "bit"
			if f.Len != nil {
				kind = "varbit"
			}
			return fmt.Sprintf("%s<%d> %s;", kind, f.Slot.Bits, strings.TrimPrefix(f.Slot.Name, h.Name+"."))
		}))
	}
	for _, s := range p.Slots {
		if !inHeader[s] {
			pr.line(nil, "bit<%d> %s", s.Bits, pr.slot(s))
		}
	}
	for _, r := range p.Registers {
		pr.line(nil, "register<%d> %s[%d]", r.Bits, r.Name, r.Size)
	}
	for _, m := range p.Meters {
		if m.Table != nil {
			pr.line(nil, "meter %s of table %s", m.Name, m.Table.Name)
		} else {
			pr.line(nil, "meter %s[%d]", m.Name, m.Size)
		}
	}
	for _, t := range p.Tables {
		pr.table(t)
	}
}

func (pr *printer) table(t *Table) {
	kind := "table"
	if t.ValueSet {
		kind = "value_set"
	}
	pr.line(&Origin{Pos: t.Pos}, "%s %s {", kind, t.Name)
	pr.depth++
	for _, k := range t.Keys {
		pr.line(nil, "key %s : %s", pr.slot(k.Slot), k.Kind)
	}
	for _, a := range t.Actions {
		pr.line(nil, "action %s", pr.signature(a))
	}
	if t.Profile != nil {
		pr.line(nil, "profile %s", t.Profile.Name)
	}
	if t.ConstEntries {
		pr.line(nil, "const entries")
	}
	for _, e := range t.Entries {
		pr.line(nil, "entry %s", e)
	}
	if t.ConstDefault {
		pr.line(nil, "const default %s", t.Default)
	} else {
		pr.line(nil, "default %s", t.Default)
	}
	pr.depth--
	pr.line(nil, "}")
}

func (pr *printer) signature(a *Action) string {
	return a.Name + "(" + joined(a.Params, ", ", func(p Param) string { return pr.slot(p.Slot) }) + ")"
}

func (pr *printer) body(body []Stmt) {
	pr.depth++
	for _, s := range body {
		pr.stmt(s)
	}
	pr.depth--
}

func (pr *printer) nest(origin *Origin, head string, body []Stmt) {
	if len(body) == 0 {
		pr.line(origin, "%s {}", head)
		return
	}
	pr.line(origin, "%s {", head)
	pr.body(body)
	pr.line(nil, "}")
}

func (pr *printer) stmt(s Stmt) {
	origin := s.Source()
	switch s := s.(type) {
	case *If:
		pr.line(origin, "if %s {", pr.expr(s.Cond))
		pr.body(s.Then)
		if len(s.Else) > 0 {
			pr.line(nil, "} else {")
			pr.body(s.Else)
		}
		pr.line(nil, "}")
	case *Block:
		pr.blocks[s] = fmt.Sprintf("%s.%d", s.Name, len(pr.blocks))
		pr.nest(origin, "block "+pr.blocks[s], s.Body)
	case *Loop:
		pr.nest(origin, "loop", []Stmt{s.Lap})
	case *Apply:
		pr.apply(s)
	case *Fork:
		pr.nest(origin, pr.fork(s), s.Setup)
	case *Call:
		pr.nest(origin, "call "+s.Extern.Name+"("+joined(s.Args, "; ", pr.arg)+")", s.Model)
	default:
		pr.line(origin, "%s", pr.simple(s))
	}
}

func (pr *printer) apply(s *Apply) {
	hit := ""
	if s.Hit != nil {
		hit = pr.slot(s.Hit) + " = "
	}
	pr.line(&s.Origin, "%sapply %s {", hit, s.Table.Name)
	pr.depth++
	for i, arm := range s.Arms {
		pr.nest(nil, pr.signature(s.Table.Actions[i]), arm)
	}
	pr.depth--
	pr.line(nil, "}")
}

func (pr *printer) fork(s *Fork) string {
	head := "fork " + s.Stage.Name
	if s.InPlace {
		head += " in place"
	}
	if s.Link {
		head += " over a link"
	}
	if r := s.Replicas; r != nil {
		head += fmt.Sprintf(" for %s, %s in %s(%s)", pr.slot(r.Port), pr.slot(r.Instance), r.Kind, pr.expr(r.ID))
	}
	return head
}

func (pr *printer) arg(a Arg) string {
	s := a.Name + ":"
	if len(a.In) > 0 {
		s += " in " + joined(a.In, ", ", pr.expr)
	}
	if len(a.Out) > 0 {
		s += " out " + joined(a.Out, ", ", pr.slot)
	}
	return s
}

// simple returns a statement that has no others in it.
func (pr *printer) simple(s Stmt) string {
	switch s := s.(type) {
	case *Assign:
		return pr.slot(s.Dst) + " = " + pr.expr(s.Src)
	case *Break:
		return "break " + pr.blocks[s.Block]
	case *Extract:
		return "extract " + s.Header.Name + pr.clause(" with varbit ", s.VarBits) + alias(s)
	case *Advance:
		return "advance " + pr.expr(s.Bytes)
	case *Rewind:
		return "rewind"
	case *Repack:
		return "repack " + emitted(s.Emits) + pr.clause(" cut to ", s.Limit)
	case *Send:
		return "send " + emitted(s.Emits) + pr.clause(" cut to ", s.Limit)
	case *Leftover:
		return "leftover " + joined(s.Slots, ", ", pr.slot)
	case *Supply:
		if s.Early {
			return pr.slot(s.Dst) + " = supply early " + s.Input.Name
		}
		return pr.slot(s.Dst) + " = supply " + s.Input.Name
	case *Choose:
		return pr.slot(s.Dst) + " = choose " + s.Choice.Name
	case *Load:
		return fmt.Sprintf("%s = %s[%s]", pr.slot(s.Dst), s.Register.Name, pr.expr(s.Index))
	case *Store:
		return fmt.Sprintf("%s[%s] = %s", s.Register.Name, pr.expr(s.Index), pr.expr(s.Value))
	case *Measure:
		return pr.slot(s.Dst) + " = measure " + s.Meter.Name + pr.clause(" at ", s.Index) + pr.clause(" cost ", s.Cost)
	case *Abort:
		if s.Unmodelled != "" {
			return "unmodelled: " + s.Unmodelled
		}
		return "abort"
	}
	return fmt.Sprintf("%T", s)
}

// clause returns e after its keyword, or nothing if e is nil.
func (pr *printer) clause(keyword string, e Expr) string {
	if e == nil {
		return ""
	}
	return keyword + pr.expr(e)
}

func alias(s *Extract) string {
	if s.As == s.Header || s.As == nil {
		return ""
	}
	return " as " + s.As.Name
}

func emitted(emits []Emit) string {
	return "[" + joined(emits, ", ", func(e Emit) string { return e.Header.Name }) + "]"
}
