package report

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Text reports are cut short where JSON has the rest.
const (
	maxSteps    = 20
	maxCommands = 20
	maxNames    = 5
	maxLine     = 160

	maxListedNames = 40
)

func (c *Check) text(p *printer) {
	for i := range c.Findings {
		c.findingText(p, &c.Findings[i])
		p.end()
	}
	if examples := c.examples(); len(c.Properties) == 1 && len(examples) == 1 {
		c.findingText(p, examples[0])
		p.end()
	}
	if note := c.sharedReason(); note != "" {
		p.note("", note)
	}
	noContractText(p, "table", c.NoContract.Tables)
	noContractText(p, "extern", c.NoContract.Externs)
	for _, trusted := range c.Trusted() {
		p.note("", trusted)
	}
	if c.Stats != nil {
		c.Stats.text(p)
	}
	c.propertiesText(p)
	p.verdict(c.Verdict, c.Summary())
}

func noContractText(p *printer, kind string, names []string) {
	switch len(names) {
	case 0:
	case 1:
		p.note("", fmt.Sprintf("no contract for %s %s", kind, names[0]))
	default:
		p.note("", fmt.Sprintf("no contract for %s: %s", plural(len(names), kind), enumerate(names, maxNames)))
	}
}

func (c *Check) findingText(p *printer, f *Finding) {
	if place := f.place(); place.IsValid() {
		p.put(bold, place.String()+": ")
	}
	p.put(f.Verdict().style(), f.label()+": ").put(bold, f.Message()).end()
	if accepted := c.AcceptanceOf(f); accepted != nil && f.Verdict() != Reached {
		p.note("  ", "accepted: "+accepted.Reason)
	}
	for _, phrase := range f.unabridged() {
		p.note("  ", phrase)
	}
	c.disagreementText(p, f)
	if f.Witness == nil {
		if f.Kind == Flow || len(f.Trace) > 0 {
			c.traceText(p, f, "  ")
		}
		if f.Reason != "" {
			p.note("  ", f.Reason)
		}
		return
	}
	p.end()
	scenesText(p, f.Witness)
	hopsText(p, f.Witness)
	c.routeText(p, f)
	if f.Kind == Flow {
		p.end()
		p.put(bold, "  path").end()
		c.traceText(p, f, "    ")
	}
	commandsText(p, f.Witness.commands())
	for _, note := range f.Witness.Notes() {
		p.end()
		p.note("  ", note)
	}
	if advice := f.Witness.Advice(); advice != "" && f.Kind != Reach {
		p.end()
		p.note("  ", advice)
	}
}

func (f *Finding) label() string {
	if v := f.Verdict(); v != Unknown {
		return string(v)
	}
	return "unproved " + f.Kind.String()
}

const untouched = "no line of the program carries the secret"

func (c *Check) traceText(p *printer, f *Finding, indent string) {
	if len(f.Trace) == 0 || f.Witness != nil && f.isUntouched() {
		p.put(plain, indent+untouched).end()
		return
	}
	// One statement may take several steps, which would read alike.
	trace := slices.CompactFunc(slices.Clone(f.Trace), func(a, b Step) bool {
		return a.Path == b.Path && a.Pos.Line == b.Pos.Line && a.Implicit == b.Implicit && c.line(a) == c.line(b)
	})
	width := 0
	for _, step := range trace {
		width = max(width, columns(step.site())+2)
	}
	skipped := len(trace) - maxSteps
	for i, step := range trace {
		if at := i - maxSteps/2; skipped > 1 && 0 <= at && at < skipped {
			if at == 0 {
				p.put(faint, fmt.Sprintf("%s... %d more lines", indent, skipped)).end()
			}
			continue
		}
		remark := ""
		if step.Implicit {
			remark = "  <- implicit flow"
		}
		code := clip(shorten(c.line(step)), p.columns()-len(indent)-width-len(remark))
		p.put(plain, indent).cell(faint, step.site()+":", width).put(plain, code).put(yellow, remark)
		p.end()
	}
}

// site returns the position of a step, after its switch if it has one.
func (s Step) site() string { return strings.TrimSpace(s.Switch + " " + s.place().String()) }

func shorten(line string) string {
	runes := []rune(strings.TrimSpace(line))
	if len(runes) > maxLine {
		return string(runes[:maxLine]) + " ..."
	}
	return string(runes)
}

func scenesText(p *printer, w *Witness) {
	scenes, heads := w.scenes(), [2]string{"run 1", "run 2"}
	if len(w.Runs) == 1 {
		heads = [2]string{}
	}
	nameWidth, widths := 0, [2]int{len(heads[0]), len(heads[1])}
	for _, s := range scenes {
		nameWidth = max(nameWidth, columns(s.Title)-2)
		for _, r := range s.Rows {
			nameWidth = max(nameWidth, columns(r.Name))
			widths = [2]int{max(widths[0], columns(r.Values[0])), max(widths[1], columns(r.Values[1]))}
		}
	}
	const gap = 3
	for i, s := range scenes {
		p.cell(bold, "  "+s.Title, 4+nameWidth+gap)
		if i == 0 {
			p.cell(bold, heads[0], widths[0]+gap).put(bold, heads[1])
		}
		p.end()
		for _, r := range s.Rows {
			look, remark := plain, s.Remark(r)
			if remark != "" && s.Leaves {
				look, remark = red, "<- "+remark
			} else if remark != "" {
				look, remark = yellow, "<- "+remark
			}
			p.put(plain, "    ").cell(look, r.Name, nameWidth+gap)
			for run := range w.Runs {
				p.cell(look, r.Values[run], widths[run]+gap)
			}
			p.put(look, remark).end()
		}
	}
}

func commandsText(p *printer, commands []command) {
	if len(commands) == 0 {
		return
	}
	p.end()
	p.put(bold, "  entries").end()
	// What only one run has is a secret, so it is never cut.
	shared := 0
	for _, c := range commands {
		if c.Only != 0 {
			p.put(plain, "    "+c.Text).put(yellow, "  <- secret, in run "+strconv.Itoa(c.Only)).end()
			continue
		}
		shared++
		if shared <= maxCommands {
			p.put(plain, "    "+c.Text).end()
		}
	}
	if shared > maxCommands {
		p.put(faint, fmt.Sprintf("    ... %d more; --witness DIR writes them all", shared-maxCommands)).end()
	}
}

func (s *Stats) text(p *printer) {
	width := 18
	for _, t := range s.Phases {
		width = max(width, len(t.Phase+" time"))
	}
	for _, t := range s.Phases {
		p.cell(faint, t.Phase+" time", width).put(plain, fmt.Sprintf("%10.2f ms", milliseconds(t.Time))).end()
	}
	for _, c := range s.Counts {
		p.cell(faint, c.Name, width).put(plain, fmt.Sprintf("%10d", c.N)).end()
	}
}

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }

func (a *Audit) text(p *printer) {
	for _, v := range a.Violations {
		v.text(p)
		p.end()
	}
	noContractText(p, "table", a.NoContract)
	for _, note := range a.notes() {
		p.note("", note)
	}
	if a.Verdict() == Violated {
		for _, reason := range a.Undecided {
			p.note("", reason)
		}
	}
	p.verdict(a.Verdict(), a.Summary())
}

func (v *Violation) text(p *printer) {
	p.put(bold, v.place().String()+": ").put(red, "violation: ").put(bold, v.Table+": "+v.Reason).end()
	const width = 12
	p.cell(faint, "  entry", width).put(plain, v.Entry).end()
	if v.Key != "" {
		p.cell(faint, "  for key", width).put(plain, v.Key).end()
	}
	if v.Row != "" {
		p.cell(faint, "  breaks", width).put(plain, v.RowPos.String()+": "+v.Row).end()
	}
}

// WriteChange writes c as text, or as JSON on one line.
func WriteChange(w io.Writer, c *Change, opts Options) error {
	var buf bytes.Buffer
	if opts.Format != JSON {
		c.text(&printer{out: &buf, color: opts.Color})
	} else if err := c.json(&buf); err != nil {
		return err
	}
	_, err := w.Write(buf.Bytes())
	return err
}

func (c *Change) text(p *printer) {
	for _, v := range c.New {
		v.text(p)
	}
	for _, v := range c.Resolved {
		p.put(bold, v.place().String()+": ").put(green, "resolved: ").put(plain, v.Table+": "+v.Entry).end()
	}
	p.put(faint, c.Time.Format(time.DateTime)+" ").put(bold, c.Source+": ").verdict(c.verdict(), c.summary())
}
