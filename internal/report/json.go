package report

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/p4ifc/p4ifc/internal/report/route"
	"github.com/p4ifc/p4ifc/ir/source"
)

type checkJSON struct {
	Schema     int            `json:"schema"`
	Verdict    Verdict        `json:"verdict"`
	Engine     Engine         `json:"engine"`
	Reason     string         `json:"reason,omitempty"`
	Program    string         `json:"program"`
	Forms      []Form         `json:"forms"`
	Trusted    []string       `json:"trusted"`
	Properties []propertyJSON `json:"properties"`
	Findings   []findingJSON  `json:"findings"`
	Warnings   []string       `json:"warnings"`
	NoContract noContractJSON `json:"no_contract"`
	Stats      *statsJSON     `json:"stats,omitempty"`
}

type noContractJSON struct {
	Tables  []string `json:"tables"`
	Externs []string `json:"externs"`
}

type findingJSON struct {
	Verdict     Verdict      `json:"verdict"`
	Kind        string       `json:"kind"`
	Output      string       `json:"output"`
	Observer    string       `json:"observer"`
	Sources     []string     `json:"sources"`
	Sinks       []string     `json:"sinks"`
	Trace       []stepJSON   `json:"trace"`
	Cause       *stepJSON    `json:"cause,omitempty"`
	Reason      string       `json:"reason,omitempty"`
	Accepted    string       `json:"accepted,omitempty"`
	Witness     *witnessJSON `json:"witness,omitempty"`
	Forms       []Form       `json:"forms"`
	Note        string       `json:"note,omitempty"`
	Miscompiled *stepJSON    `json:"miscompiled,omitempty"`
}

type stepJSON struct {
	File     string `json:"file"`
	Path     string `json:"path"`
	Line     int    `json:"line"`
	Column   int    `json:"column"`
	Text     string `json:"text"`
	Implicit bool   `json:"implicit"`
	Switch   string `json:"switch,omitempty"`
}

type witnessJSON struct {
	Runs       []runJSON `json:"runs"`
	Packet     int       `json:"packet"`
	NoContract []string  `json:"no_contract"`
	Order      []string  `json:"order,omitempty"`
	Staging    []string  `json:"staging,omitempty"`
}

type runJSON struct {
	Commands []string              `json:"commands"`
	Packets  []packetJSON          `json:"packets"`
	Observed []copyJSON            `json:"observed"`
	Cells    map[string]string     `json:"cells,omitempty"`
	Stopped  bool                  `json:"stopped,omitempty"`
	Route    []routeStepJSON       `json:"route"`
	Switches map[string]switchJSON `json:"switches,omitempty"`
	Hops     []hopJSON             `json:"hops,omitempty"`
}

type routeStepJSON struct {
	File    string     `json:"file"`
	Path    string     `json:"path"`
	Line    int        `json:"line"`
	Column  int        `json:"column"`
	Text    string     `json:"text"`
	Outcome string     `json:"outcome"`
	Kind    route.Kind `json:"kind"`
	Packet  int        `json:"packet"`
	Parts   bool       `json:"parts"`
	Switch  string     `json:"switch,omitempty"`
}

type packetJSON struct {
	Place    string            `json:"place,omitempty"`
	Port     int               `json:"port"`
	Hex      string            `json:"hex"`
	Metadata map[string]string `json:"metadata,omitempty"`
	Chance   map[string]string `json:"chance,omitempty"`
	Times    int               `json:"times,omitempty"` // if it arrives more than once in a row
}

type copyJSON struct {
	Place   string `json:"place,omitempty"`
	Port    int    `json:"port"`
	Hex     string `json:"hex"`
	Visible string `json:"visible,omitempty"`
	Packet  int    `json:"packet,omitempty"`
}

type statsJSON struct {
	Milliseconds map[string]float64 `json:"milliseconds"`
	Counts       map[string]int     `json:"counts"`
}

func (c *Check) json(buf *bytes.Buffer) error {
	doc := checkJSON{
		Schema: Schema, Verdict: c.Verdict, Engine: c.Engine, Reason: c.Reason, Program: c.Program,
		Forms: list(c.Forms), Trusted: list(c.Trusted()),
		Properties: each(c.Properties, c.propertyJSON),
		Findings:   each(c.Findings, c.findingJSON),
		Warnings:   each(c.Warnings, source.Warning.String),
		NoContract: noContractJSON{list(c.NoContract.Tables), list(c.NoContract.Externs)},
	}
	if c.Stats != nil {
		doc.Stats = &statsJSON{map[string]float64{}, map[string]int{}}
		for _, t := range c.Stats.Phases {
			doc.Stats.Milliseconds[jsonKey(t.Phase)] = milliseconds(t.Time)
		}
		for _, count := range c.Stats.Counts {
			doc.Stats.Counts[jsonKey(count.Name)] = count.N
		}
	}
	return encode(buf, doc, "  ")
}

func jsonKey(name string) string { return strings.ReplaceAll(name, " ", "_") }

func (c *Check) findingJSON(f Finding) findingJSON {
	doc := findingJSON{
		Verdict: f.Verdict(), Kind: f.Kind.String(), Output: f.Output, Observer: f.Observer, Reason: f.Reason,
		Sources: list(f.Sources), Sinks: list(f.Sinks),
		Trace: each(f.Trace, Step.json), Forms: list(f.Forms), Note: f.FormNote(),
	}
	if accepted := c.AcceptanceOf(&f); accepted != nil {
		doc.Accepted = accepted.Reason
	}
	if line := f.Miscompiled(); line != nil {
		doc.Miscompiled = new(line.json())
	}
	if line := f.Blamed(); line != nil {
		doc.Cause = new(line.json())
	}
	if w := f.Witness; w != nil {
		doc.Witness = &witnessJSON{Runs: each(w.Runs, Run.json), Packet: w.Told, NoContract: list(w.Loose), Order: w.Order, Staging: w.Staging}
		for run := range w.Runs {
			doc.Witness.Runs[run].Route = c.routeJSON(w, run)
		}
	}
	return doc
}

func (c *Check) routeJSON(w *Witness, run int) []routeStepJSON {
	return each(c.RouteOf(w, run), func(s Taken) routeStepJSON {
		return routeStepJSON{
			File: s.Pos.File, Path: s.Path, Line: s.Pos.Line, Column: s.Pos.Column, Text: s.Code,
			Outcome: s.Outcome, Kind: s.Kind, Packet: s.Packet, Parts: s.Parts, Switch: s.Switch,
		}
	})
}

func (s Step) json() stepJSON {
	return stepJSON{s.Pos.File, s.Path, s.Pos.Line, s.Pos.Column, s.Text, s.Implicit, s.Switch}
}

func (r Run) json() runJSON {
	return runJSON{
		Commands: list(r.Commands),
		Packets: each(r.Packets, func(p Packet) packetJSON {
			doc := packetJSON{Place: p.Place, Port: p.Port, Hex: hex.EncodeToString(p.Data), Metadata: decimals(p.Metadata), Chance: decimals(p.Chance)}
			if p.Repeats > 0 {
				doc.Times = p.Repeats + 1
			}
			return doc
		}),
		Observed: each(r.Observed, func(p Packet) copyJSON {
			return copyJSON{p.Place, p.Port, hex.EncodeToString(p.Data), hex.EncodeToString(p.Visible), p.Of}
		}),
		Cells: decimals(r.Cells), Stopped: r.Stopped, Switches: r.switchesJSON(), Hops: each(r.Hops, Hop.json),
	}
}

// decimals writes values as strings, since a JSON number may not hold them.
func decimals(values []Named) map[string]string {
	byName := map[string]string{}
	for _, v := range values {
		byName[v.Name] = v.Value.Big().String()
	}
	return byName
}

type auditJSON struct {
	Schema      int             `json:"schema"`
	Verdict     Verdict         `json:"verdict"`
	Violations  []violationJSON `json:"violations"`
	Undecided   []string        `json:"undecided"`
	Errors      []string        `json:"errors"`
	Warnings    []string        `json:"warnings"`
	NoContract  []string        `json:"no_contract"`
	LooseGroups []string        `json:"no_contract_groups"`
	Sources     []Source        `json:"sources"`
	Forms       []Form          `json:"forms"`
}

type violationJSON struct {
	Table  string   `json:"table"`
	Entry  string   `json:"entry"`
	Key    string   `json:"key"`
	Reason string   `json:"reason"`
	Source string   `json:"source"`
	File   string   `json:"file,omitempty"`
	Line   int      `json:"line,omitempty"`
	Row    *rowJSON `json:"row,omitempty"`
}

type rowJSON struct {
	File string `json:"file"`
	Line int    `json:"line"`
	Text string `json:"text"`
}

type changeJSON struct {
	Schema     int             `json:"schema"`
	Time       string          `json:"time"`
	Source     string          `json:"source"`
	Verdict    Verdict         `json:"verdict"`
	Violations []violationJSON `json:"violations"`
	Resolved   []violationJSON `json:"resolved"`
	Standing   int             `json:"standing"`
	Error      string          `json:"error,omitempty"`
	Seen       *Source         `json:"seen,omitempty"`
}

func (a *Audit) json(buf *bytes.Buffer) error {
	return encode(buf, auditJSON{
		Schema: Schema, Verdict: a.Verdict(), Violations: each(a.Violations, Violation.json),
		Undecided: list(a.Undecided), Errors: list(a.Errors),
		Warnings: each(a.Warnings, source.Warning.String), NoContract: list(a.NoContract),
		LooseGroups: list(a.LooseGroups), Sources: list(a.Sources), Forms: list(a.Forms),
	}, "  ")
}

func (v Violation) json() violationJSON {
	doc := violationJSON{
		Table: v.Table, Entry: v.Entry, Key: v.Key, Reason: v.Reason, Source: v.Source, File: v.Pos.File, Line: v.Pos.Line,
	}
	if v.Row != "" {
		doc.Row = &rowJSON{v.RowPos.File, v.RowPos.Line, v.Row}
	}
	return doc
}

func (c *Change) json(buf *bytes.Buffer) error {
	return encode(buf, changeJSON{
		Schema: Schema, Time: c.Time.Format(time.RFC3339), Source: c.Source, Verdict: c.verdict(),
		Violations: each(c.New, Violation.json), Resolved: each(c.Resolved, Violation.json),
		Standing: c.Standing, Error: c.Failure, Seen: c.Seen,
	}, "")
}

// each maps a list. The result is never nil, which JSON would write as null.
func each[T, U any](items []T, convert func(T) U) []U {
	converted := make([]U, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

func list[T any](items []T) []T { return append([]T{}, items...) }

func encode[T any](buf *bytes.Buffer, doc T, indent string) error {
	var raw strings.Builder
	encoder := json.NewEncoder(&raw)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	if err := encoder.Encode(doc); err != nil {
		return err
	}
	buf.WriteString(CleanJSON(raw.String()))
	return nil
}

// CleanJSON escapes the control characters that JSON allows in a string, since JSON is
// often printed on a terminal. The value stays the same.
func CleanJSON(text string) string {
	var b strings.Builder
	b.Grow(len(text))
	for _, r := range text {
		if r > '~' && isControl(r) {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
