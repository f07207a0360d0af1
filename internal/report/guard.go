package report

import (
	"bytes"
	"io"
	"strings"
	"time"

	"github.com/p4ifc/p4ifc/p4runtime"
)

type guardEventJSON struct {
	Schema    int            `json:"schema"`
	Time      string         `json:"time"`
	Event     string         `json:"event"`
	Source    string         `json:"source"`
	Client    string         `json:"client,omitempty"`
	Listen    string         `json:"listen,omitempty"`
	Message   string         `json:"message"`
	Violation *violationJSON `json:"violation,omitempty"`
}

// GuardLog writes what the guard of a switch reports, one line of text or JSON for each event.
type GuardLog struct {
	Out     io.Writer
	Switch  string
	Options Options
}

// Ready says that the guard listens at an address.
func (l GuardLog) Ready(address string, isDryRun bool) error {
	message := "listening on " + address + " for the switch " + l.Switch
	if isDryRun {
		message += "; this is a dry run, in which everything is passed on"
	}
	return l.write(time.Now(), guardEventJSON{Event: "ready", Listen: address, Message: message})
}

// Event writes an event.
func (l GuardLog) Event(e p4runtime.GuardEvent) error {
	doc := guardEventJSON{Event: string(e.Kind), Client: e.Client, Message: e.Message}
	if e.Violation != nil {
		doc.Violation = new(Violation{l.Switch, p4runtime.Violation(*e.Violation)}.json())
	}
	return l.write(e.Time, doc)
}

func (l GuardLog) write(at time.Time, doc guardEventJSON) error {
	var buf bytes.Buffer
	if l.Options.Format == JSON {
		doc.Schema, doc.Time, doc.Source = Schema, at.Format(time.RFC3339), l.Switch
		if err := encode(&buf, doc, ""); err != nil {
			return err
		}
	} else {
		p, label := &printer{out: &buf, color: l.Options.Color}, bold
		if doc.Violation != nil {
			label = red
		}
		p.put(faint, at.Format(time.DateTime)+" ").put(label, strings.ReplaceAll(doc.Event, "-", " ")+": ")
		p.put(plain, strings.Join(strings.Fields(doc.Message), " "))
		if doc.Client != "" {
			p.put(faint, " (from "+doc.Client+")")
		}
		p.end()
	}
	_, err := l.Out.Write(buf.Bytes())
	return err
}

// Brief returns the verdict of a check in one line, with its first finding.
func Brief(c *Check) string {
	brief := string(c.Verdict) + ": " + c.Summary()
	if len(c.Findings) > 0 {
		brief += "; " + c.Findings[0].place().String() + ": " + c.Findings[0].Message()
	}
	return brief
}
