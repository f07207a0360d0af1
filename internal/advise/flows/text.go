package flows

import (
	"fmt"
	"io"
	"strings"

	"github.com/p4ifc/p4ifc/internal/report"
)

// TextOptions say how much of a matrix is written as text.
type TextOptions struct {
	Width int
	All   bool // else the text is cut short where JSON and HTML have the rest
}

const (
	maxRows     = 20
	maxRowLines = 2 // of one list
	wayWidth    = len("    unchanged  ")
)

// Text writes a paragraph for each group of sources that show alike.
func (m *Matrix) Text(w io.Writer, opts TextOptions) error {
	var b strings.Builder
	shown, notes := m, m.notes()
	if m.samePlaces != nil && !opts.All {
		shown, notes = m.samePlaces, append([]string{reparsed}, notes...)
	}
	for _, out := range shown.Outputs {
		if out.Name == Anywhere {
			b.WriteString("Each source, and what it can show in:\n\n")
		} else {
			fmt.Fprintf(&b, "Each source, and what it can show in at output %s:\n\n", report.Clean(out.Name))
		}
		rows := shown.rows(out)
		for i, r := range rows {
			if i == maxRows && !opts.All {
				fmt.Fprintf(&b, "... and %d more groups of sources; --all lists them\n\n", len(rows)-i)
				break
			}
			r.text(&b, opts)
		}
	}
	for _, note := range notes {
		b.WriteString("note: " + strings.Join(report.Wrap(strings.Fields(note), " ", opts.Width-len("note: ")), "\n      ") + "\n")
	}
	_, err := io.WriteString(w, b.String())
	return err
}

const reparsed = "Not listed: a packet can be parsed again with other headers than before, " +
	"and then any of its bytes may show in any field. --all lists those flows too."

func (r row) text(b *strings.Builder, opts TextOptions) {
	for _, line := range list(r.Sources, opts.Width, opts.All) {
		b.WriteString(line + "\n")
	}
	if len(r.Shows) == 0 {
		fmt.Fprintf(b, "    %s\n", Nowhere)
	}
	for _, s := range r.Shows {
		way := "    " + s.Way.String()
		for _, line := range list(s.Sinks, opts.Width-wayWidth, opts.All) {
			fmt.Fprintf(b, "%-*s%s\n", wayWidth, way, line)
			way = ""
		}
	}
	b.WriteString("\n")
}

// list wraps some names. Unless all are wanted, it counts those that would take too many lines.
func list(names []string, width int, all bool) []string {
	cleaned := make([]string, len(names))
	for i, name := range names {
		cleaned[i] = report.Clean(name)
	}
	lines := report.Wrap(cleaned, ", ", width)
	for kept := len(names) - 1; !all && len(lines) > maxRowLines && kept > 0; kept-- {
		lines = report.Wrap(append(cleaned[:kept:kept], fmt.Sprintf("and %d more", len(names)-kept)), ", ", width)
	}
	return lines
}
