package report

import (
	"bytes"
	"cmp"
	_ "embed"
	"html/template"
	"maps"
	"slices"
	"strings"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
)

// page is what the template gets. The template escapes markup, and "clean" control characters.
type page struct {
	Verdict          Verdict
	Summary, Version string
	Program          string
	Forms            string
	Policies         []string
	Entries          []string
	Style            template.CSS

	Properties []Property
	Findings   []findingView
	Examples   []findingView // of the reaches
	Proof      *pipeline
	Network    *picture // of a proof
	Violations []Violation
	Notes      []string
	NoContract []string
	Stats      *Stats
}

type findingView struct {
	*Finding
	Number   int
	Label    string
	Accepted string // the reason, if the policy accepts it
	Place    string
	Code     string // of the line that is blamed
	Changed  string // the miscompiled line
	Pipeline *pipeline
	Lists    []string // of the sources and sinks that the headline leaves out
	Scenes   []sceneView
	Network  *picture
	Hops     []hopList
	Route    []routeLine
	Listings []listing
	// IsUntouched says that no line carries a secret. The listings then have only the line that is blamed.
	IsUntouched bool
	Commands    []command
}

type sceneView struct {
	scene
	Diagrams []diagram
}

func (p *page) write(buf *bytes.Buffer, opts Options) error {
	p.Version, p.Style = opts.Version, template.CSS(pageStyle)
	code := func(line string) string { return escape(line, "\t") }
	functions := template.FuncMap{"clean": Clean, "code": code, "milliseconds": milliseconds}
	t, err := template.New("page").Funcs(functions).Parse(pageTemplate)
	if err != nil {
		return err
	}
	var raw strings.Builder
	if err := t.Execute(&raw, p); err != nil {
		return err
	}
	buf.WriteString(CleanLines(raw.String()))
	return nil
}

func (c *Check) html(buf *bytes.Buffer, opts Options) error {
	p := &page{
		Verdict: c.Verdict, Summary: c.Summary(), Program: c.Program, Policies: c.Policies, Stats: c.Stats,
		Forms: describeForms(c.Forms), Notes: c.Trusted(), Properties: c.Properties,
		NoContract: slices.Concat(c.NoContract.Tables, c.NoContract.Externs),
	}
	if c.Entries != "" {
		p.Entries = []string{c.Entries}
	}
	if claims := c.provedClaims(); c.Verdict.Passes() && claims != "" {
		p.Proof = newPipeline(Wire, nil, c.Secrets, claims)
		if c.Network != nil {
			p.Network = c.Network.draw(nil)
		}
	}
	if note := c.sharedReason(); note != "" {
		p.Notes = append(p.Notes, note)
	}
	for _, w := range c.Warnings {
		p.Notes = append(p.Notes, w.String())
	}
	for i := range c.Findings {
		p.Findings = append(p.Findings, c.view(&c.Findings[i], i+1))
	}
	for i, example := range c.examples() {
		p.Examples = append(p.Examples, c.view(example, len(c.Findings)+i+1))
	}
	return p.write(buf, opts)
}

func (c *Check) view(f *Finding, number int) findingView {
	v := findingView{
		Finding: f, Number: number, Label: f.label(), Place: f.place().String(), Lists: f.unabridged(),
	}
	if accepted := c.AcceptanceOf(f); accepted != nil && f.Verdict() != Reached {
		v.Accepted = accepted.Reason
	}
	if line := f.Blamed(); line != nil && f.Kind != Reach {
		v.Code = shorten(c.line(*line))
	}
	trace := f.Trace
	if f.Witness != nil && f.isUntouched() {
		trace = nil
	}
	if f.Kind == Flow {
		v.Pipeline = newPipeline(f.Enters, trace, f.Sources, "leaves in "+cmp.Or(enumerate(f.sinks(), 1), "a packet"))
		v.Pipeline.Flows = true
		if blamed := f.Blamed(); blamed != nil {
			v.Pipeline.Stations[blamed.Part].IsBlamed = true
		}
	} else {
		trace = nil
	}
	v.IsUntouched, v.Listings = len(trace) == 0, c.listings(trace, f.Blamed())
	if line := f.Miscompiled(); line != nil {
		v.Changed = shorten(c.line(*line))
	}
	if f.Witness == nil {
		return v
	}
	v.Commands, v.Route = f.Witness.commands(), c.routeLines(f)
	if c.Network != nil {
		v.Network, v.Hops = c.Network.draw(f), f.Witness.hopLists()
	}
	for _, s := range f.Witness.scenes() {
		shown := sceneView{scene: s}
		for run := range f.Witness.Runs {
			if s.Packets != [2]*Packet{} {
				shown.Diagrams = append(shown.Diagrams, newDiagram(s.Packets, run))
			}
		}
		v.Scenes = append(v.Scenes, shown)
	}
	return v
}

func (a *Audit) html(buf *bytes.Buffer, opts Options) error {
	p := &page{
		Verdict: a.Verdict(), Summary: a.Summary(), Program: a.Program, Policies: a.Policies, Entries: a.sourceNames(),
		Violations: a.Violations, NoContract: a.NoContract, Notes: slices.Concat(a.Errors, a.Undecided, a.notes()),
	}
	for _, w := range a.Warnings {
		p.Notes = append(p.Notes, w.String())
	}
	return p.write(buf, opts)
}

// listing is the lines of one file around the steps of a flow.
type listing struct {
	Path  string
	Found bool // else the lines are only the compiler's fragments
	Lines []listingLine
}

type listingLine struct {
	Number   int
	Text     string
	Steps    []int // the numbers of the steps on it
	Implicit bool
	AfterGap bool
	IsBlamed bool // the headline points at it
}

// listings has a listing for each file of a trace, in the order of first use. The line that is
// blamed, which may be nil, is in them even if it carries no secret.
func (c *Check) listings(trace []Step, blamed *Step) []listing {
	steps := slices.Clone(trace)
	if blamed != nil {
		steps = append(steps, *blamed)
	}
	var all []listing
	for _, step := range steps {
		if !slices.ContainsFunc(all, func(l listing) bool { return l.Path == step.Path }) {
			all = append(all, c.listing(step.Path, steps, len(trace)))
		}
	}
	return all
}

// listing quotes the steps that are in one file. The first few are the trace, and one more is blamed.
func (c *Check) listing(path string, steps []Step, traced int) listing {
	const context = 3
	file := c.Listings[path]
	lines := map[int]*listingLine{}
	for i, step := range steps {
		if step.Path != path {
			continue
		}
		at, number := step.Pos.Line, step.Pos.Line
		if at == 0 || step.Reworded {
			// Such steps come first, in their order.
			at, number = slices.Index(steps, step)-len(steps), 0
		}
		for n := max(1, at-context); number > 0 && n <= min(at+context, len(file)); n++ {
			lines[n] = cmp.Or(lines[n], &listingLine{Number: n, Text: file[n-1]})
		}
		lines[at] = cmp.Or(lines[at], &listingLine{Number: number, Text: step.Text})
		if i == traced {
			lines[at].IsBlamed = true
			continue
		}
		lines[at].Steps = append(lines[at].Steps, i+1)
		lines[at].Implicit = lines[at].Implicit || step.Implicit
	}
	l := listing{Path: path, Found: file != nil}
	for i, n := range slices.Sorted(maps.Keys(lines)) {
		lines[n].AfterGap = i > 0 && lines[n-1] == nil
		l.Lines = append(l.Lines, *lines[n])
	}
	return l
}
