package stf

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// Result is how a test went. It passed if it has no failures.
type Result struct {
	Sent     int       // packets that went in
	Matched  int       // packets that came out as expected
	Failures []Failure // in the order of the file
	Warnings []source.Warning
}

// Failure is a packet that is missing, wrong or unexpected, or a switch that stopped.
type Failure struct {
	Pos  source.Pos // of the expect line, or of the packet line that caused it
	Msg  string
	Diff []string // lines that show the bytes
}

func (f Failure) String() string {
	return strings.Join(append([]string{f.Pos.String() + ": " + f.Msg}, f.Diff...), "\n    ")
}

// bench is a switch under test.
type bench struct {
	Result
	sw           *interp.Switch
	installed    *entries.Installed
	console      *p4runtime.Console
	reconfigured bool // since installed was last taken from console

	received map[int][]received // by port
	stopped  source.Pos         // the packet on which the switch stopped
}

type received struct {
	cause  source.Pos
	digits string
	frame  interp.Frame
}

// Run runs the test on a fresh switch. An error means that it could not be run to its end.
func (t *Test) Run() (*Result, error) {
	b := &bench{installed: &entries.Installed{}, console: p4runtime.NewConsole(t.prog), received: map[int][]received{}}
	b.sw = interp.New(t.prog, b.installed)
	for _, step := range t.steps {
		if err := step(b); err != nil {
			return nil, err
		}
	}
	switch {
	case b.stopped.IsValid() && !t.abort.IsValid():
		b.fail(b.stopped, nil, "this packet stops the switch")
	case t.abort.IsValid() && !b.stopped.IsValid():
		b.fail(t.abort, nil, "the switch did not stop")
	}
	ports := slices.Sorted(maps.Keys(t.expects))
	for _, port := range slices.Sorted(maps.Keys(b.received)) {
		switch _, mentioned := t.expects[port]; {
		case mentioned:
		case t.watchesAll:
			ports = append(ports, port)
		default:
			b.Warnings = append(b.Warnings, source.Warnf(b.received[port][0].cause,
				"a packet left on port %d, which the test does not mention; no_packet would make that a failure", port))
		}
	}
	for _, port := range ports {
		b.compare(port, t.expects[port], b.received[port])
	}
	slices.SortStableFunc(b.Failures, func(x, y Failure) int { return cmp.Compare(x.Pos.Line, y.Pos.Line) })
	return &b.Result, nil
}

func (b *bench) send(pos source.Pos, packet interp.Packet) error {
	if b.reconfigured {
		now := b.console.Installed()
		b.installed.Tables, b.installed.Groups = now.Tables, now.Groups
		b.reconfigured = false
	}
	outcome, err := b.sw.Process(packet)
	if err != nil {
		return source.Errorf(pos, "%v", err)
	}
	b.Sent++
	for _, sent := range outcome.Sent {
		sent.Slots = nil // they are most of a copy's memory
		b.received[sent.Port] = append(b.received[sent.Port], received{pos, hex.EncodeToString(sent.Data), sent.Frame})
	}
	if outcome.Aborted && !b.stopped.IsValid() {
		b.stopped = pos
	}
	return nil
}

func (b *bench) fail(pos source.Pos, diff []string, format string, args ...any) {
	b.Failures = append(b.Failures, Failure{Pos: pos, Msg: fmt.Sprintf(format, args...), Diff: diff})
}

// compare holds the packets of a port against its expectations, in order. Where their
// numbers differ, it takes a mismatch for the packet that is missing or unexpected, so
// that one fault does not make all later packets look wrong.
func (b *bench) compare(port int, want []expectation, got []received) {
	for len(want) > 0 || len(got) > 0 {
		at := -1
		if len(want) > 0 && len(got) > 0 {
			if at = want[0].mismatch(got[0].digits); at < 0 {
				b.Matched++
				want, got = want[1:], got[1:]
				continue
			}
		}
		switch {
		case len(want) > len(got):
			b.fail(want[0].pos, dump("expected", want[0].digits), "missing packet on port %d", port)
			want = want[1:]
		case len(want) < len(got):
			b.fail(got[0].cause, dump("got", got[0].digits), "unexpected packet on port %d", port)
			got = got[1:]
		default:
			b.fail(want[0].pos, diff(want[0], got[0].digits), "wrong packet on port %d, from the packet on line %d: %s",
				port, got[0].cause.Line, describe(want[0], got[0], at))
			want, got = want[1:], got[1:]
		}
	}
}

// mismatch returns the index of the first digit of a packet that breaks e, or -1.
func (e expectation) mismatch(digits string) int {
	for i := range max(len(e.digits), len(digits)) {
		if e.wrongAt(digits, i) {
			return i
		}
	}
	return -1
}

func (e expectation) wrongAt(digits string, i int) bool {
	switch {
	case i >= len(e.digits):
		return e.whole && i < len(digits)
	case i >= len(digits):
		return true
	}
	return e.digits[i] != '*' && e.digits[i] != digits[i]
}
