package report

import (
	"bytes"
	"fmt"

	"github.com/p4ifc/p4ifc/frontend/stf"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Test is how an STF test went.
type Test struct {
	stf.Result
	Forms  []Form // those that were run; the result is that of the last
	Reason string // why it did not finish
}

// Verdict returns OK if the test finished without a failure.
func (t *Test) Verdict() Verdict {
	switch {
	case t.Reason != "":
		return Unknown
	case len(t.Failures) > 0:
		return Failed
	}
	return OK
}

// Summary says in one phrase what the verdict means.
func (t *Test) Summary() string {
	if t.Reason != "" {
		return t.Reason
	}
	summary := fmt.Sprintf("%s in, %d out as expected", plural(t.Sent, "packet"), t.Matched)
	if len(t.Failures) > 0 {
		summary += ", " + plural(len(t.Failures), "failure")
	}
	return summary
}

func (t *Test) text(p *printer) {
	for _, f := range t.Failures {
		p.put(bold, f.Pos.String()+": ").put(red, "failed: ").put(plain, f.Msg).end()
		for _, line := range f.Diff {
			p.put(plain, "  "+line).end()
		}
	}
	p.verdict(t.Verdict(), t.Summary())
}

type testJSON struct {
	Schema   int           `json:"schema"`
	Verdict  Verdict       `json:"verdict"`
	Reason   string        `json:"reason,omitempty"`
	Forms    []Form        `json:"forms"`
	Sent     int           `json:"sent"`
	Matched  int           `json:"matched"`
	Failures []failureJSON `json:"failures"`
	Warnings []string      `json:"warnings"`
}

type failureJSON struct {
	File    string   `json:"file"`
	Line    int      `json:"line"`
	Message string   `json:"message"`
	Diff    []string `json:"diff"`
}

func (t *Test) json(buf *bytes.Buffer) error {
	failures := each(t.Failures, func(f stf.Failure) failureJSON {
		return failureJSON{f.Pos.File, f.Pos.Line, f.Msg, list(f.Diff)}
	})
	warnings := each(t.Warnings, source.Warning.String)
	return encode(buf, testJSON{Schema, t.Verdict(), t.Reason, list(t.Forms), t.Sent, t.Matched, failures, warnings}, "  ")
}
