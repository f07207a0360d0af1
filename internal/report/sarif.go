package report

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// The types below are the part of SARIF 2.1.0 that we write.

type sarifLog struct {
	Schema  string      `json:"$schema"`
	Version string      `json:"version"`
	Runs    []*sarifRun `json:"runs"`
}

type sarifRun struct {
	Tool struct {
		Driver sarifDriver `json:"driver"`
	} `json:"tool"`
	Invocations [1]sarifInvocation `json:"invocations"`
	ColumnKind  string             `json:"columnKind"`
	Results     []sarifResult      `json:"results"`
	Properties  struct {
		Verdict    Verdict        `json:"verdict"`
		Properties []propertyJSON `json:"properties,omitempty"`
		Forms      []Form         `json:"forms,omitempty"`
		Omitted    int            `json:"omittedResults,omitempty"`
	} `json:"properties"`

	root string
}

type sarifDriver struct {
	Name           string      `json:"name"`
	Version        string      `json:"version,omitempty"`
	InformationURI string      `json:"informationUri"`
	Rules          []sarifRule `json:"rules"`
}

type sarifInvocation struct {
	Successful    bool                `json:"executionSuccessful"`
	Notifications []sarifNotification `json:"toolExecutionNotifications,omitempty"`
}

type sarifNotification struct {
	Level     string          `json:"level"`
	Message   sarifMessage    `json:"message"`
	Locations []sarifLocation `json:"locations,omitempty"`
}

type sarifResult struct {
	RuleID       string             `json:"ruleId"`
	RuleIndex    rule               `json:"ruleIndex"`
	Level        string             `json:"level"`
	Message      sarifMessage       `json:"message"`
	Locations    []sarifLocation    `json:"locations,omitempty"`
	Related      []sarifLocation    `json:"relatedLocations,omitempty"`
	CodeFlows    []sarifCodeFlow    `json:"codeFlows,omitempty"`
	Suppressions []sarifSuppression `json:"suppressions,omitempty"`
	Fingerprints map[string]string  `json:"partialFingerprints"`
	Properties   *findingJSON       `json:"properties,omitempty"`
}

type sarifSuppression struct {
	Kind          string         `json:"kind"`
	Status        string         `json:"status"`
	Justification string         `json:"justification"`
	Location      *sarifLocation `json:"location,omitempty"`
}

type sarifCodeFlow struct {
	Message     *sarifMessage     `json:"message,omitempty"`
	ThreadFlows []sarifThreadFlow `json:"threadFlows"`
}

type sarifThreadFlow struct {
	Locations []sarifFlowLocation `json:"locations"`
}

type sarifFlowLocation struct {
	Location sarifLocation `json:"location"`
	Kinds    []string      `json:"kinds,omitempty"`
}

type sarifLocation struct {
	Physical struct {
		Artifact struct {
			URI  string `json:"uri"`
			Base string `json:"uriBaseId"`
		} `json:"artifactLocation"`
		Region *sarifRegion `json:"region,omitempty"`
	} `json:"physicalLocation"`
	Message *sarifMessage `json:"message,omitempty"`
}

type sarifRegion struct {
	StartLine   int `json:"startLine"`
	StartColumn int `json:"startColumn,omitempty"`
}

type sarifMessage struct {
	Text string `json:"text"`
}

func writeSARIF(buf *bytes.Buffer, r document, opts Options) error {
	run := &sarifRun{root: opts.Root, ColumnKind: "unicodeCodePoints", Results: []sarifResult{}}
	run.Tool.Driver = sarifDriver{"p4ifc", opts.Version, "https://github.com/p4ifc/p4ifc", sarifRules()}
	run.Invocations[0].Successful = true
	r.sarif(run)
	run.capResults()
	const schema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
	return encode(buf, sarifLog{schema, "2.1.0", []*sarifRun{run}}, "  ")
}

func (c *Check) sarif(run *sarifRun) {
	run.Properties.Verdict, run.Properties.Forms = c.Verdict, c.Forms
	for i := range c.Findings {
		run.addFinding(c, &c.Findings[i])
	}
	run.Properties.Properties = each(c.Properties, c.propertyJSON)
	// An undecided property with no result would read as a pass.
	for _, p := range c.Properties {
		if c.isSilent(&p) {
			run.suppress(run.add(unknownRule, p.Title()+": "+p.Reason, p.Pos, p.Name), p.Accepted)
		}
	}
	if c.Verdict == Unknown && len(run.Results) == 0 {
		run.add(unknownRule, c.Reason, source.Pos{File: c.Program}, c.Program)
	}
	for _, w := range c.Warnings {
		run.notify("warning", w.Msg, w.Pos)
	}
	for _, name := range slices.Concat(c.NoContract.Tables, c.NoContract.Externs) {
		run.notify("note", name+" has no contract", source.Pos{})
	}
	for _, trusted := range c.Trusted() {
		run.notify("note", trusted, source.Pos{})
	}
}

func (run *sarifRun) addFinding(c *Check, f *Finding) {
	broken, message := unknownRule, f.Message()
	switch {
	case f.Witness != nil:
		broken = leakRule
		if cause := c.cause(f); cause != "" {
			message += "; here, " + cause
		}
		if advice := f.Witness.Advice(); advice != "" {
			message += "; " + advice
		}
	case f.IsBlocked:
		broken = blockedRule
	case f.Reason != "":
		message += "; " + f.Reason
	}
	if note := f.FormNote(); note != "" {
		message += "; " + note
	}
	result := run.add(broken, message, f.place(), slices.Concat([]string{f.Output, f.Observer}, f.Sources, f.Sinks)...)
	result.Properties = new(c.findingJSON(*f))
	run.suppress(result, c.AcceptanceOf(f))
	if line := f.Miscompiled(); line != nil {
		result.Related = run.locate(line.place(), miscompiled)
	}
	if f.Kind == Flow {
		result.addFlow("the path of the secret", run.traceFlow(f))
	}
	if f.Witness != nil {
		for i := range f.Witness.Runs {
			result.addFlow(fmt.Sprintf("the route of run %d", i+1), run.routeFlow(c, f.Witness, i))
		}
	}
}

// suppress marks a result as one that the policy accepts, unless accepted is nil.
func (run *sarifRun) suppress(result *sarifResult, accepted *policy.Acceptance) {
	if accepted == nil {
		return
	}
	suppression := sarifSuppression{Kind: "inSource", Status: "accepted", Justification: Clean(accepted.Reason)}
	if at := run.locate(accepted.Pos, ""); len(at) > 0 {
		suppression.Location = &at[0]
	}
	result.Suppressions = []sarifSuppression{suppression}
}

func (result *sarifResult) addFlow(title string, locations []sarifFlowLocation) {
	if len(locations) > 0 {
		result.CodeFlows = append(result.CodeFlows, sarifCodeFlow{&sarifMessage{title}, []sarifThreadFlow{{locations}}})
	}
}

func (run *sarifRun) traceFlow(f *Finding) []sarifFlowLocation {
	var flow []sarifFlowLocation
	for _, step := range f.Trace {
		if step.Implicit {
			flow = run.visit(flow, step.place(), "implicit flow: "+step.Text, "taint", "branch")
		} else {
			flow = run.visit(flow, step.place(), cmp.Or(step.Text, "carries the secret"), "taint")
		}
	}
	return run.visit(flow, f.OutputPos, fmt.Sprintf("output %s, which %s observes", f.Output, f.Observer))
}

func (run *sarifRun) routeFlow(c *Check, w *Witness, i int) []sarifFlowLocation {
	var flow []sarifFlowLocation
	for _, step := range c.RouteOf(w, i) {
		text := step.Outcome
		if step.Parts {
			text += "; " + runsPart
		}
		if title := w.packetTitle(step.Packet); title != "" {
			text = title + ": " + text
		}
		flow = run.visit(flow, step.place(), text)
	}
	return flow
}

// visit adds a place to a code flow, if it is known.
func (run *sarifRun) visit(flow []sarifFlowLocation, pos source.Pos, text string, kinds ...string) []sarifFlowLocation {
	for _, location := range run.locate(pos, text) {
		flow = append(flow, sarifFlowLocation{location, kinds})
	}
	return flow
}

func (a *Audit) sarif(run *sarifRun) {
	run.Properties.Verdict = a.Verdict()
	for _, v := range a.Violations {
		message := fmt.Sprintf("%s: %s: %s: %s", v.Source, v.Table, v.Entry, v.Reason)
		if v.Key != "" {
			message += ", for " + v.Key
		}
		place := cmp.Or(v.Pos, v.RowPos, source.Pos{File: a.Program})
		result := run.add(violationRule, message, place, v.Source, v.Table, v.Entry)
		result.Related = run.locate(v.RowPos, "breaks "+v.Row)
	}
	for _, reason := range a.Undecided {
		run.add(unknownRule, reason, source.Pos{File: a.Program}, reason)
	}
	for _, failure := range a.Errors {
		run.Invocations[0].Successful = false
		run.notify("error", failure, source.Pos{})
	}
	for _, w := range a.Warnings {
		run.notify("warning", w.Msg, w.Pos)
	}
	for _, note := range a.notes() {
		run.notify("note", note, source.Pos{})
	}
}

// add appends a result, which keeps its identity while lines move.
func (run *sarifRun) add(broken rule, message string, place source.Pos, identity ...string) *sarifResult {
	described := run.Tool.Driver.Rules[broken]
	sum := sha256.Sum256([]byte(strings.Join(identity, "\x00")))
	run.Results = append(run.Results, sarifResult{
		RuleID: described.ID, RuleIndex: broken, Level: described.Configuration.Level,
		Message: plainMessage(message), Locations: run.locate(place, ""),
		Fingerprints: map[string]string{"p4ifc/v1": hex.EncodeToString(sum[:16])},
	})
	return &run.Results[len(run.Results)-1]
}

func (run *sarifRun) notify(level, message string, pos source.Pos) {
	invocation := &run.Invocations[0]
	invocation.Notifications = append(invocation.Notifications,
		sarifNotification{level, plainMessage(message), run.locate(pos, "")})
}

// plainMessage keeps a viewer from reading "[x](y)" as a link, or "{0}" as a placeholder.
func plainMessage(text string) sarifMessage {
	text = strings.NewReplacer("{", "{{", "}", "}}").Replace(Clean(text))
	if strings.Contains(text, "](") {
		text = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`).Replace(text)
	}
	return sarifMessage{text}
}

// locate returns the one location of pos, or none.
func (run *sarifRun) locate(pos source.Pos, message string) []sarifLocation {
	if !pos.IsValid() {
		return nil
	}
	path := filepath.Clean(pos.File)
	if relative, err := filepath.Rel(run.root, path); err == nil && filepath.IsAbs(path) {
		path = relative
	}
	var location sarifLocation
	location.Physical.Artifact.URI = (&url.URL{Path: filepath.ToSlash(path)}).String()
	location.Physical.Artifact.Base = "%SRCROOT%"
	if pos.Line > 0 {
		location.Physical.Region = &sarifRegion{pos.Line, pos.Column}
	}
	if message != "" {
		location.Message = new(plainMessage(message))
	}
	return []sarifLocation{location}
}
