package flows

import (
	_ "embed"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/report"
)

//go:embed page.html
var pageTemplate string

// maxFields is the most sources or sinks that a grid shows one by one. Past it, it shows headers.
const maxFields = 100

type page struct {
	About
	Notes   []string
	Outputs []grid
}

// grid is the matrix of one output, and its rows as a list.
type grid struct {
	Name     string
	ByHeader bool
	Columns  []string
	Lines    []gridLine
	Rows     []row
}

type gridLine struct {
	Source string
	Ways   []Way
}

// HTML writes m as a page that needs no other file.
func (m *Matrix) HTML(w io.Writer, about About) error {
	p := page{About: about, Notes: m.notes()}
	for _, warning := range m.Warnings {
		p.Notes = append(p.Notes, warning.String())
	}
	for _, out := range m.Outputs {
		p.Outputs = append(p.Outputs, m.grid(out))
	}
	functions := template.FuncMap{
		"clean": report.Clean,
		"list":  func(names []string) string { return report.Clean(strings.Join(names, ", ")) },
		"mark":  func(way Way) string { return [...]string{"", "?", "ƒ", "="}[way] },
	}
	t, err := template.New("page").Funcs(functions).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// grid leaves out the sinks in which nothing shows.
func (m *Matrix) grid(out Output) grid {
	g := grid{Name: out.Name, ByHeader: max(len(m.Sources), len(m.Sinks)) > maxFields, Rows: m.rows(out)}
	name := func(place Place) string {
		if g.ByHeader && place.Group != metadata {
			return place.Group
		}
		return place.Name
	}
	columns := make([]int, len(m.Sinks))
	for sink, place := range m.Sinks {
		isShown := slices.ContainsFunc(out.Ways, func(row []Way) bool { return row[sink] != Nowhere })
		if isShown && !slices.Contains(g.Columns, name(place)) {
			g.Columns = append(g.Columns, name(place))
		}
		columns[sink] = slices.Index(g.Columns, name(place))
	}
	for source, place := range m.Sources {
		i := slices.IndexFunc(g.Lines, func(line gridLine) bool { return line.Source == name(place) })
		if i < 0 {
			i, g.Lines = len(g.Lines), append(g.Lines, gridLine{name(place), make([]Way, len(g.Columns))})
		}
		for sink, way := range out.Ways[source] {
			if way != Nowhere {
				cell := &g.Lines[i].Ways[columns[sink]]
				*cell = max(*cell, way)
			}
		}
	}
	return g
}
