package report

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/internal/report/route"
	"github.com/p4ifc/p4ifc/ir/source"
)

// RouteStep is a step that decided the fate of a packet.
type RouteStep struct {
	Step
	Kind      route.Kind
	Condition string    // as in route.Step
	Packet    int       // the index of the packet that takes it
	Outcomes  []Outcome // one for each run; without a Text for a run that does not get here
	Parts     bool      // the runs go different ways from here
	IsCause   bool      // it did most to let the packet through
}

// Outcome is what came of a step in one run.
type Outcome struct {
	Text         string
	IsTest, Held bool       // as in route.Outcome
	Avoids       string     // what the step kept from happening, if anything
	AvoidsAt     *Step      // where that is, if Avoids does not say
	InstalledAt  source.Pos // as in route.Outcome
	Switch       string     // in a network
}

const runsPart = "the runs part here"

// Taken is a step as one run took it, in words.
type Taken struct {
	RouteStep
	Code, Outcome string
}

// RouteOf returns the steps that one run of a witness takes.
func (c *Check) RouteOf(w *Witness, run int) []Taken {
	var taken []Taken
	for _, s := range w.Route {
		if s.Outcomes[run].Text != "" {
			s.Switch = s.Outcomes[run].Switch
			taken = append(taken, Taken{s, c.code(s), c.outcome(s, run)})
		}
	}
	return taken
}

// packetTitle names a packet, if there are several.
func (w *Witness) packetTitle(packet int) string {
	title := "packet"
	if len(w.Runs[0].Packets) > 1 {
		title += " " + strconv.Itoa(packet+1)
	} else if w.times(packet) == "" {
		return ""
	}
	if times := w.times(packet); times != "" {
		return title + times + "; the last time"
	}
	return title
}

// code returns the line of a step, or its condition if the line does not show that.
func (c *Check) code(s RouteStep) string {
	line := strings.TrimSpace(c.line(s.Step))
	showsTest := keyword
	if line == s.Text {
		showsTest = wholeTest
	}
	if s.Condition != "" && !showsTest.MatchString(line) {
		return "if (" + s.Condition + ")"
	}
	return line
}

var (
	keyword   = regexp.MustCompile(`\b(if|switch|for)\b|\?`)
	wholeTest = regexp.MustCompile(`\w.*[(=<>]`) // more than a name or an operator
)

// outcome says in one phrase what came of a step in a run.
func (c *Check) outcome(s RouteStep, run int) string {
	o := s.Outcomes[run]
	text := o.Text
	if truth := strconv.FormatBool(o.Held); o.IsTest && text != truth && c.showsWhatIsTested(s) {
		text = truth + ": " + text
	}
	if o.InstalledAt.IsValid() {
		text += ", installed at " + o.InstalledAt.String()
	}
	if o.Avoids == "" {
		return text
	}
	text += "; skips " + o.Avoids
	switch at := o.AvoidsAt; {
	case at == nil || at.Pos.Line == 0 || at.Path == s.Path && at.Pos.Line == s.Pos.Line:
		return text
	case at.Path == s.Path:
		return fmt.Sprintf("%s at line %d", text, at.Pos.Line)
	default:
		return fmt.Sprintf("%s at %s:%d", text, filepath.Base(at.Path), at.Pos.Line)
	}
}

// showsWhatIsTested reports whether the code of s has just the condition that the step tests.
// p4c turns "if (!a)" round, and splits a condition that applies a table.
func (c *Check) showsWhatIsTested(s RouteStep) bool {
	squeeze := func(code string) string { return strings.Join(strings.Fields(code), "") }
	code := squeeze(c.code(s))
	return strings.Contains(code, "if("+squeeze(s.Text)+")") || code == "if("+squeeze(s.Condition)+")"
}

// cause says what came of the step that the headline points at, if that is one of the route.
func (c *Check) cause(f *Finding) string {
	for i, s := range f.Witness.Route {
		if f.Blamed() == &f.Witness.Route[i].Step {
			return c.outcome(s, slices.IndexFunc(s.Outcomes, func(o Outcome) bool { return o.Text != "" }))
		}
	}
	return ""
}

// routeLine is a step as text and HTML show it, for all runs at once.
type routeLine struct {
	Title           string // of the packet, at its first step
	Place, Short    string // Short lacks the folder
	Code            string
	Outcomes        []runOutcome
	Parts, IsBlamed bool
}

// runOutcome is an outcome, and which runs have it.
type runOutcome struct {
	Run  int // 1 or 2, or 0 for all
	Text string
}

func (c *Check) routeLines(f *Finding) []routeLine {
	w := f.Witness
	lines := make([]routeLine, len(w.Route))
	hasParted := false
	for i, s := range w.Route {
		line := routeLine{Place: s.place().String(), Short: filepath.Base(s.place().String()), Code: shorten(c.code(s)), IsBlamed: f.Blamed() == &w.Route[i].Step}
		if at := s.switches(); at != "" {
			line.Place, line.Short = at+" "+line.Place, at+" "+line.Short
		}
		if i == 0 || s.Packet != w.Route[i-1].Packet {
			line.Title, hasParted = w.packetTitle(s.Packet), false
		}
		line.Parts = s.Parts && !hasParted
		hasParted = hasParted || s.Parts
		for run, o := range s.Outcomes {
			if o.Text != "" {
				line.Outcomes = append(line.Outcomes, runOutcome{run + 1, c.outcome(s, run)})
			}
		}
		if all := line.Outcomes; len(all) == len(w.Runs) && all[0].Text == all[len(all)-1].Text {
			line.Outcomes = []runOutcome{{Text: all[0].Text}}
		}
		lines[i] = line
	}
	return lines
}

// switches names the switch at which the runs take a step, or the two. It is empty but in a network.
func (s RouteStep) switches() string {
	names := slices.DeleteFunc(each(s.Outcomes, func(o Outcome) string { return o.Switch }), func(name string) bool { return name == "" })
	return strings.Join(slices.Compact(names), "/")
}

func (o runOutcome) String() string {
	if o.Run == 0 {
		return o.Text
	}
	return fmt.Sprintf("run %d: %s", o.Run, o.Text)
}
