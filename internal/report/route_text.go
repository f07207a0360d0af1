package report

import (
	"cmp"
	"slices"
	"strings"
)

// A route is printed as three columns if all of it fits the terminal. Otherwise each step has
// its outcome on a line of its own, and what is still too long is wrapped or cut.

const stepIndent = "    "

func (c *Check) routeText(p *printer, f *Finding) {
	lines := c.routeLines(f)
	layout := newRouteLayout(lines, p.columns())
	for i, line := range lines {
		if i == 0 {
			p.end()
		}
		if line.Title != "" {
			p.put(bold, "  route of "+line.Title).end()
		} else if i == 0 {
			p.put(bold, "  route").end()
		}
		if layout.fits {
			layout.putBeside(p, line)
		} else {
			putBelow(p, line)
		}
	}
}

// routeLayout is the widths of a route's first two columns.
type routeLayout struct {
	place, code int
	fits        bool
}

func newRouteLayout(lines []routeLine, width int) routeLayout {
	// Longer code pushes its own outcome to the right, and no other.
	const alignedCode = 44
	var l routeLayout
	for _, line := range lines {
		l.place = max(l.place, columns(line.Place)+2)
		if code := columns(line.Code); code <= alignedCode {
			l.code = max(l.code, code)
		}
	}
	l.fits = !slices.ContainsFunc(lines, func(line routeLine) bool {
		return slices.ContainsFunc(line.results(), func(result string) bool { return l.start(line)+columns("  -> "+result) > width })
	})
	return l
}

// start returns the column at which the code of a step ends.
func (l routeLayout) start(line routeLine) int {
	return len(stepIndent) + l.place + max(l.code, columns(line.Code))
}

func (l routeLayout) putBeside(p *printer, line routeLine) {
	p.put(plain, stepIndent).cell(faint, line.Place+":", l.place).cell(plain, line.Code, l.code)
	for n, result := range line.results() {
		if n > 0 {
			p.cell(plain, "", l.start(line))
		}
		p.put(line.style(), "  -> "+result).end()
	}
}

func putBelow(p *printer, line routeLine) {
	place := line.Place
	if columns(place) > p.columns()*2/3 {
		place = line.Short
	}
	p.put(plain, stepIndent).put(faint, place+": ")
	p.put(plain, clip(line.Code, p.columns()-len(stepIndent)-columns(place+": "))).end()
	const indent = stepIndent + stepIndent
	for _, result := range line.results() {
		arrow := "-> "
		for _, part := range Wrap(strings.Fields(result), " ", p.columns()-len(indent+arrow)) {
			p.put(plain, indent).put(line.style(), arrow+part).end()
			arrow = "   "
		}
	}
}

// results returns what came of a step, in a phrase for each run that it differs in.
func (line routeLine) results() []string {
	results := each(line.Outcomes, runOutcome.String)
	if line.Parts {
		results[len(results)-1] += "  <- " + runsPart
	}
	return results
}

func (line routeLine) style() style {
	if line.Parts || line.IsBlamed {
		return yellow
	}
	return cyan
}

// DefaultWidth is the width of text that does not go to a terminal.
const DefaultWidth = 120

func (p *printer) columns() int { return cmp.Or(p.width, DefaultWidth) }

// clip cuts code to a width, but leaves enough to recognize it by.
func clip(code string, width int) string {
	const least, mark = 24, " ..."
	runes := []rune(code)
	if width = max(width, least); len(runes) > width {
		return string(runes[:width-len(mark)]) + mark
	}
	return code
}

// Wrap joins words into lines of at most some width. A longer word has a line of its own.
func Wrap(words []string, separator string, width int) []string {
	var lines []string
	ending := strings.TrimSpace(separator)
	for _, word := range words {
		switch last := len(lines) - 1; {
		case last < 0:
			lines = []string{word}
		case columns(lines[last]+separator+word+ending) <= width:
			lines[last] += separator + word
		default:
			lines[last] += ending
			lines = append(lines, word)
		}
	}
	return lines
}
