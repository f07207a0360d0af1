package flows

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/p4ifc/p4ifc/internal/report"
)

// The text is cut short where JSON and HTML have the rest.
const (
	sinksWidth   = 64
	maxSinkLines = 4
	noteWidth    = 100
)

// Text writes m as a table for each output.
func (m *Matrix) Text(w io.Writer) error {
	var b strings.Builder
	for _, out := range m.Outputs {
		table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
		fmt.Fprintf(table, "source\tway\tmay show at output %s in\n", report.Clean(out.Name))
		for _, r := range m.rows(out) {
			right := r.lines()
			for i := range max(len(r.Sources), len(right)) {
				fmt.Fprintf(table, "%s\t%s\n", report.Clean(lineOr(r.Sources, i, "")), lineOr(right, i, "\t"))
			}
			fmt.Fprint(table, "\t\t\n")
		}
		if err := table.Flush(); err != nil {
			return err
		}
	}
	for _, note := range m.notes() {
		b.WriteString("note: " + strings.Join(wrap(strings.Fields(note), " ", noteWidth), "\n      ") + "\n")
	}
	for line := range strings.Lines(b.String()) {
		if _, err := fmt.Fprintln(w, strings.TrimRight(line, " \n")); err != nil {
			return err
		}
	}
	return nil
}

func lineOr(lines []string, i int, blank string) string {
	if i < len(lines) {
		return lines[i]
	}
	return blank
}

// lines returns the two right columns of a row.
func (r row) lines() []string {
	if len(r.Shows) == 0 {
		return []string{Nowhere.String() + "\t"}
	}
	var all []string
	for _, s := range r.Shows {
		lines := wrap(s.Sinks, ", ", sinksWidth)
		if len(lines) > maxSinkLines {
			lines = lines[:maxSinkLines-1]
			lines = append(lines, fmt.Sprintf("and %d more", len(s.Sinks)-strings.Count(strings.Join(lines, ""), ",")))
		}
		way := s.Way.String()
		for _, line := range lines {
			all, way = append(all, way+"\t"+report.Clean(line)), ""
		}
	}
	return all
}

// wrap joins words into lines of about some width.
func wrap(words []string, separator string, width int) []string {
	var lines []string
	for _, word := range words {
		switch last := len(lines) - 1; {
		case last < 0:
			lines = []string{word}
		case len(lines[last])+len(word) < width:
			lines[last] += separator + word
		default:
			lines[last] += strings.TrimSpace(separator)
			lines = append(lines, word)
		}
	}
	return lines
}
