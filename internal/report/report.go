// Package report holds what a command found, as plain data, and writes it as
// text, JSON, SARIF or HTML. It decides nothing.
package report

import (
	"bytes"
	"fmt"
	"io"
)

// Schema is the version of the JSON reports.
const Schema = 1

// Verdict is the answer of a command.
type Verdict string

// A check is Secure, Accepted, Leak, Blocked or Unknown, and only a property is Reached. An
// audit is OK, Violated or Unknown, and a test OK, Failed or Unknown.
const (
	Secure   Verdict = "secure"
	Leak     Verdict = "leak"
	Unknown  Verdict = "unknown"
	OK       Verdict = "ok"
	Violated Verdict = "violation"
	Failed   Verdict = "failed"
	Reached  Verdict = "reached"
	Blocked  Verdict = "blocked"
	Accepted Verdict = "accepted"
)

// Passes reports whether v lets a build go on: all holds, but for what the policy accepts.
func (v Verdict) Passes() bool { return v == Secure || v == Accepted || v == OK }

// Format is a way to write a report.
type Format string

// The formats.
const (
	Text  Format = "text"
	JSON  Format = "json"
	SARIF Format = "sarif"
	HTML  Format = "html"
)

// Options say how to write a report.
type Options struct {
	Format  Format
	Color   bool   // for Text
	Width   int    // of the terminal, for Text; 0 for DefaultWidth
	Version string // of p4ifc
	Root    string // the absolute folder to which SARIF's paths are relative
}

// Report is a *Check, an *Audit or a *Test.
type Report interface {
	text(*printer)
	json(*bytes.Buffer) error
}

// document is a report that has the other two formats too.
type document interface {
	sarif(*sarifRun)
	html(*bytes.Buffer, Options) error
}

// Write writes r to w, in one piece or not at all.
func Write(w io.Writer, r Report, opts Options) error {
	var buf bytes.Buffer
	var err error
	switch doc, isDocument := r.(document); {
	case opts.Format == Text:
		r.text(&printer{out: &buf, color: opts.Color, width: opts.Width})
	case opts.Format == JSON:
		err = r.json(&buf)
	case opts.Format == SARIF && isDocument:
		err = writeSARIF(&buf, doc, opts)
	case opts.Format == HTML && isDocument:
		err = doc.html(&buf, opts)
	default:
		err = fmt.Errorf("this report has no format %q", opts.Format)
	}
	if err != nil {
		return err
	}
	_, err = w.Write(buf.Bytes())
	return err
}
