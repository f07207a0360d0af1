package guard

import (
	"time"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/p4runtime/internal/audit"
)

// Event is something that the guard's operator should know.
type Event struct {
	Time      time.Time
	Kind      EventKind
	Client    string // the address of the one whose request is refused
	Message   string
	Update    *p4v1.Update     // the one that is refused, or nil
	Violation *audit.Violation // nil unless a contract is, or would be, broken
}

// EventKind says what an event is about.
type EventKind string

// The kinds of event.
const (
	Refused     EventKind = "refused"      // an update, a pipeline or a whole request
	WouldRefuse EventKind = "would-refuse" // the same in a dry run
	Violated    EventKind = "violation"    // the switch breaks a contract already, or runs a program that it must not
	Bypassed    EventKind = "bypass"       // something has come to the switch by another way
	Unreadable  EventKind = "unreadable"   // the switch cannot be read, so writes are refused
	Readable    EventKind = "readable"     // it has been read, after it could not be
)

func (g *guard) report(e Event) {
	g.reporting.Lock()
	defer g.reporting.Unlock()
	e.Time = time.Now()
	g.Report(e)
}

// refuses reports a refusal, and whether it is to be carried out.
func (g *guard) refuses(c *call, e Event) bool {
	e.Kind, e.Client = Refused, c.client()
	if g.DryRun {
		e.Kind = WouldRefuse
	}
	g.report(e)
	return !g.DryRun
}
