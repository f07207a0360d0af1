package flows

import (
	"encoding/json"
	"io"

	"github.com/p4ifc/p4ifc/internal/report"
)

// About says what a matrix is of.
type About struct {
	Program  string        `json:"program"`
	Forms    []report.Form `json:"forms"`
	Policies []string      `json:"policies,omitempty"`
	Entries  string        `json:"entries,omitempty"`
}

type matrixJSON struct {
	Schema int `json:"schema"`
	About
	Narrowed bool         `json:"narrowed"`
	Notes    []string     `json:"notes"`
	Warnings []string     `json:"warnings"`
	Outputs  []outputJSON `json:"outputs"`
}

type outputJSON struct {
	Name  string     `json:"name"`
	Flows []flowJSON `json:"flows"`
}

type flowJSON struct {
	Source    string   `json:"source"`
	Unchanged []string `json:"unchanged"`
	Computed  []string `json:"computed"`
	Branch    []string `json:"branch"`
}

// JSON writes m with an element for each output and source.
func (m *Matrix) JSON(w io.Writer, about About) error {
	doc := matrixJSON{Schema: report.Schema, About: about, Narrowed: m.Narrowed, Notes: m.notes(), Warnings: []string{}}
	for _, warning := range m.Warnings {
		doc.Warnings = append(doc.Warnings, warning.String())
	}
	for _, out := range m.Outputs {
		o := outputJSON{Name: out.Name}
		for source, place := range m.Sources {
			names := func(way Way) []string {
				names := []string{}
				for _, sink := range m.shownIn(out, source, way) {
					names = append(names, sink.Name)
				}
				return names
			}
			o.Flows = append(o.Flows, flowJSON{place.Name, names(Unchanged), names(Computed), names(Branch)})
		}
		doc.Outputs = append(doc.Outputs, o)
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(doc)
}
