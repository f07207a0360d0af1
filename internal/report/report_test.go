package report_test

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/p4ifc/p4ifc/internal/report"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
)

const hostile = "<img src=x onerror=\"document.title='owned'\"></style><script>document.title='owned'</script>" +
	"[a](b){0}\x1b[2J\u009b\u202e\xff\nsecure: forged"

// leak returns a report in which every string that a user's file can reach is name.
func leak(name string) *report.Check {
	packet := func(last byte) report.Packet {
		return report.Packet{
			Port: 1, Data: []byte{10, 0, 0, 1, last, 7},
			Metadata: []report.Named{{Name: name, Value: ir.Uint(19, uint64(last))}},
			Fields: []report.Field{
				{Header: name, Name: "hdr.ip.dstAddr", Bits: 32, Needed: true},
				{Header: name, Name: name, Offset: 32, Bits: 8},
				{Header: name, Name: "hdr.ip.dull", Offset: 40, Bits: 8},
			},
		}
	}
	run := func(last byte) report.Run {
		return report.Run{Commands: []string{name}, Packets: []report.Packet{packet(last)}, Observed: []report.Packet{packet(last)}}
	}
	pos := source.Pos{File: name, Line: 1, Column: 2}
	suspect := report.Finding{
		Output: name, OutputPos: pos, Observer: name, Sources: []string{name}, Sinks: []string{name}, Reason: name,
		Trace: []report.Step{{Pos: pos, Path: name, Text: name, Implicit: true, Part: report.Ingress}},
	}
	witnessed := suspect
	witnessed.Reason, witnessed.Witness = "", &report.Witness{Runs: []report.Run{run(0), run(5)}, Loose: []string{name}}
	avoiding := report.Outcome{Text: name, Avoids: name, AvoidsAt: &suspect.Trace[0]}
	witnessed.Witness.Route = []report.RouteStep{{Step: suspect.Trace[0], Outcomes: []report.Outcome{avoiding, {Text: name}}, Parts: true}}
	witnessed.Forms = []report.Form{report.Compiled}
	witnessed.Disagreement = &report.Disagreement{Only: report.Compiled, Line: &suspect.Trace[0]}
	return &report.Check{
		Program: name, Policies: []string{name}, Entries: name, Verdict: report.Leak, Engine: report.Solver,
		Findings: []report.Finding{witnessed, suspect}, Warnings: []source.Warning{{Pos: pos, Msg: name}},
		NoContract: report.NoContract{Tables: []string{name}, Externs: []string{name}},
		Listings:   map[string][]string{name: {name, name}},
	}
}

// never returns leak as the breach of a never.
func never(name string) *report.Check {
	r := leak(name)
	for i := range r.Findings {
		f := &r.Findings[i]
		f.Kind, f.Sources, f.Trace, f.Disagreement = report.Never, nil, nil, nil
	}
	w := r.Findings[0].Witness
	w.Runs, w.Route[0].Outcomes, w.Route[0].Parts = w.Runs[:1], w.Route[0].Outcomes[:1], false
	return r
}

func TestNeverHasOneRun(t *testing.T) {
	for _, format := range []report.Format{report.Text, report.JSON, report.SARIF, report.HTML} {
		out := render(t, never("x"), report.Options{Format: format})
		if !strings.Contains(out, "x; skips x") || strings.Contains(out, "run 2") || strings.Contains(out, "<- secret") {
			t.Errorf("%s: %s", format, out)
		}
	}
	words := strings.Join(strings.Fields(render(t, never("x"), report.Options{Format: report.Text})), " ")
	if want := `leak: a packet gets through (never "x") packet in port 1 hdr.ip.dstAddr 10.0.0.1 standard_metadata.x 0 packet out port 1`; !strings.Contains(words, want) {
		t.Errorf("no %q in %q", want, words)
	}
}

func provedOutput(name string) []report.Property {
	return []report.Property{{Name: name, Kind: policy.OutputProperty, Verdict: report.Secure}}
}

// accepted returns a report with a property of each verdict, whose failures the policy accepts.
func accepted(name string) *report.Check {
	r := never(name)
	breach, example := r.Findings[0], r.Findings[0]
	blockedAt, openAt := source.Pos{File: name, Line: 2}, source.Pos{File: name, Line: 3}
	example.Kind, example.OutputPos = report.Reach, source.Pos{File: name, Line: 4}
	known := &policy.Acceptance{Pos: source.Pos{File: name, Line: 9}, Reason: "known " + name}
	r.Verdict = report.Accepted
	r.Findings = []report.Finding{breach, {Kind: report.Reach, Output: name, OutputPos: blockedAt, IsBlocked: true}}
	r.Properties = append(provedOutput(name),
		report.Property{Name: name, Kind: policy.NeverProperty, Pos: breach.OutputPos, Verdict: report.Leak, Accepted: known},
		report.Property{Name: name, Kind: policy.ReachProperty, Pos: blockedAt, Verdict: report.Blocked, Accepted: known},
		report.Property{Name: name, Kind: policy.NeverProperty, Pos: openAt, Verdict: report.Unknown, Reason: name, Accepted: known},
		report.Property{Name: name, Kind: policy.ReachProperty, Pos: example.OutputPos, Verdict: report.Reached, Example: &example})
	return r
}

func TestEveryFormatHasEachProperty(t *testing.T) {
	for format, counts := range map[report.Format]map[string]int{
		report.Text: {
			"output x secure never x leak accepted: known x reach x blocked accepted: known x never x unknown accepted: known x " +
				"reach x reached in on port 1, out on port 1 accepted: nothing fails but": 1,
			"this verdict is for the entries of x": 1,
		},
		report.JSON:  {`"kind": "reach", "verdict": "reached", "witness": { "runs"`: 1, `"accepted": "known x"`: 5},
		report.SARIF: {`"justification": "known x"`: 3, `"ruleId"`: 3, `"ruleId": "blocked"`: 1, `"verdict": "reached"`: 1},
		report.HTML:  {`<td><span class="pill">`: 5, `class="card reached"`: 1, `class="card blocked"`: 1},
	} {
		words := strings.Join(strings.Fields(render(t, accepted("x"), report.Options{Format: format})), " ")
		for text, want := range counts {
			if got := strings.Count(words, text); got != want {
				t.Errorf("%s has %q %d times, want %d", format, text, got, want)
			}
		}
	}
}

func violation(name string) *report.Audit {
	pos := source.Pos{File: name, Line: 3}
	return &report.Audit{
		Program: name, Sources: []report.Source{{Name: name, Unseen: name}}, LooseGroups: []string{name},
		Undecided: []string{name}, Errors: []string{name}, NoContract: []string{name},
		Violations: []report.Violation{{Source: name, Violation: p4runtime.Violation{
			Table: name, Entry: name, Pos: pos, Key: name, Reason: name, Row: name, RowPos: pos,
		}}},
	}
}

func reports(name string) map[string]report.Report {
	return map[string]report.Report{
		"leak":      leak(name),
		"never":     never(name),
		"secure":    &report.Check{Program: name, Verdict: report.Secure, Secrets: []string{name}, Properties: provedOutput(name)},
		"accepted":  accepted(name),
		"unknown":   &report.Check{Program: name, Verdict: report.Unknown, Engine: report.Types, Reason: name},
		"violation": violation(name),
		"ok":        &report.Audit{Program: name, Sources: []report.Source{{Name: name, Entries: 1}}},
	}
}

func render(t *testing.T, r report.Report, opts report.Options) string {
	t.Helper()
	var buf bytes.Buffer
	if err := report.Write(&buf, r, opts); err != nil {
		t.Fatal(err)
	}
	return buf.String()
}

func TestNamesCannotDriveATerminal(t *testing.T) {
	for verdict, r := range reports(hostile) {
		for _, format := range []report.Format{report.Text, report.JSON, report.SARIF, report.HTML} {
			out := render(t, r, report.Options{Format: format})
			for _, bad := range []string{"\x1b", "\u009b", "\u202e", "\xff", "\nsecure: forged"} {
				if strings.Contains(out, bad) {
					t.Errorf("%s as %s has %q", verdict, format, bad)
				}
			}
		}
	}
}

func TestEveryFormatSaysWhichForm(t *testing.T) {
	alone := &report.Check{Verdict: report.Secure, Forms: []report.Form{report.Written}}
	both := &report.Check{Verdict: report.Secure, Forms: []report.Form{report.Written, report.Compiled}}
	for _, format := range []report.Format{report.Text, report.JSON, report.SARIF, report.HTML} {
		opts := report.Options{Format: format}
		out := render(t, leak("x.p4"), opts)
		if !strings.Contains(out, "only the program as compiled has this leak") || !strings.Contains(out, "first departs from the source") {
			t.Errorf("%s: %s", format, out)
		}
		if !strings.Contains(render(t, alone, opts), "add --compiled") || strings.Contains(render(t, both, opts), "add --compiled") {
			t.Errorf("%s: only a proof from a dump alone trusts the back end", format)
		}
	}
}

func TestJSONKeepsNamesAndHasNoNull(t *testing.T) {
	name := strings.ToValidUTF8(hostile, "")
	var doc struct{ Findings []struct{ Output string } }
	if err := json.Unmarshal([]byte(render(t, leak(name), report.Options{Format: report.JSON})), &doc); err != nil {
		t.Fatal(err)
	}
	if doc.Findings[0].Output != name {
		t.Errorf("output = %q", doc.Findings[0].Output)
	}
	all := reports("x")
	all["test"] = &report.Test{}
	for verdict, r := range all {
		if out := render(t, r, report.Options{Format: report.JSON}); strings.Contains(out, "null") {
			t.Errorf("%s: %s", verdict, out)
		}
	}
}

func TestColourOnlyAddsEscapes(t *testing.T) {
	plain := render(t, leak("x"), report.Options{Format: report.Text})
	coloured := render(t, leak("x"), report.Options{Format: report.Text, Color: true})
	pieces := strings.Split(coloured, "\x1b[")
	for i := range pieces[1:] {
		_, pieces[i+1], _ = strings.Cut(pieces[i+1], "m")
	}
	if got := strings.Join(pieces, ""); len(pieces) == 1 || strings.Join(strings.Fields(got), " ") != strings.Join(strings.Fields(plain), " ") {
		t.Errorf("coloured:\n%s\nplain:\n%s", coloured, plain)
	}
}

func TestWitnessShowsWhatMatters(t *testing.T) {
	for name, c := range map[string]struct {
		edit       func(a, b *report.Run)
		want, lack string
	}{
		"needed field": {func(_, _ *report.Run) {}, "hdr.ip.dstAddr 10.0.0.1 10.0.0.1 x 0 5 <- secret", "dull"},
		"drop":         {func(_, b *report.Run) { b.Observed = nil }, "sent on port 1 not seen <- differs", "length"},
		"port":         {func(_, b *report.Run) { b.Observed[0].Port = 2 }, "port 1 2 <- differs", "sent"},
		"stop":         {func(_, b *report.Run) { b.Stopped = true }, "switch running stopped <- differs", "sent"},
		"hidden field": {func(a, b *report.Run) {
			a.Observed[0].Visible = []byte{255, 255, 255, 255, 255, 0}
			b.Observed[0].Visible, b.Observed[0].Data[5] = a.Observed[0].Visible, 9
		}, "x 0 5 <- differs", "dull"},
		"same copy in both": {func(a, b *report.Run) {
			same := report.Packet{Port: 77, Data: []byte{1}}
			a.Observed, b.Observed = append([]report.Packet{same}, a.Observed...), append(b.Observed, same)
		}, "x 0 5 <- differs", "77"},
		"payload": {func(a, b *report.Run) {
			a.Observed[0].Fields = []report.Field{{Header: report.Payload, Name: report.Payload, Bits: 48}}
			b.Observed[0].Fields = a.Observed[0].Fields
		}, "payload from byte 4 00 ... 05 ... <- differs", "0a"},
		"secret argument": {func(_, b *report.Run) { b.Commands = []string{"y"} }, "x <- secret, in run 1 y <- secret, in run 2", "sent"},
	} {
		r := leak("x")
		runs := r.Findings[0].Witness.Runs
		c.edit(&runs[0], &runs[1])
		out := render(t, r, report.Options{Format: report.Text})
		if words := strings.Join(strings.Fields(out), " "); !strings.Contains(words, c.want) || strings.Contains(words, c.lack) {
			t.Errorf("%s: want %q and no %q in:\n%s", name, c.want, c.lack, out)
		}
		render(t, r, report.Options{Format: report.HTML})
	}
}

func TestManyTablesTakeOneLine(t *testing.T) {
	r := &report.Check{Verdict: report.Secure, Engine: report.Types, Properties: provedOutput("out")}
	r.NoContract.Tables = strings.Split(strings.Repeat("t,", 112)+"t", ",")
	const want = "note: no contract for 113 tables: t, t, t, t, t and 108 more\n"
	if out := render(t, r, report.Options{Format: report.Text}); !strings.HasPrefix(out, want) {
		t.Errorf("got %q", out)
	}
}

func TestSARIFPaths(t *testing.T) {
	for path, want := range map[string]string{
		"/home/my src/a#1%.p4": "my%20src/a%231%25.p4", "./a:b.p4": "./a:b.p4", "/other/é.p4": "../other/%C3%A9.p4",
	} {
		out := render(t, leak(path), report.Options{Format: report.SARIF, Root: "/home"})
		if all, right := strings.Count(out, `"uri":`), strings.Count(out, `"uri": "`+want+`"`); all == 0 || right != all {
			t.Errorf("%s: %d of %d URIs are %s", path, right, all, want)
		}
	}
}

func TestSARIFMeetsItsSchema(t *testing.T) {
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	schema, err := compiler.Compile(filepath.Join(fixture.Corpus(t), "sarif-schema-2.1.0.json"))
	if err != nil {
		t.Fatal(err)
	}
	validate := func(text string) error {
		doc, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		return schema.Validate(doc)
	}
	for verdict, r := range reports(hostile) {
		out := render(t, r, report.Options{Format: report.SARIF})
		if err := validate(out); err != nil {
			t.Errorf("%s: %v", verdict, err)
		}
		if passes := verdict == "secure" || verdict == "ok"; passes != strings.Contains(out, `"results": []`) {
			t.Errorf("%s: wrong results in %s", verdict, out)
		}
		if validate(strings.Replace(out, `"level"`, `"lvl"`, 1)) == nil {
			t.Errorf("%s: the schema accepts a misspelt key", verdict)
		}
	}
}

func TestPathShowsALineOnce(t *testing.T) {
	r := leak("main.p4")
	r.Findings = r.Findings[:1]
	step := func(line, column int) report.Step {
		return report.Step{Pos: source.Pos{File: "main.p4", Line: line, Column: column}, Path: "main.p4", Text: "x = y;"}
	}
	r.Findings[0].Trace = []report.Step{step(7, 9), step(7, 5), step(8, 5)}
	if out := render(t, r, report.Options{Format: report.Text}); strings.Count(out, "x = y;") != 2 {
		t.Errorf("want lines 7 and 8 once each:\n%s", out)
	}
}
