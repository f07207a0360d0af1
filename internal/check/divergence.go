package check

// The two forms of a program have different temporaries, branches and tables, so their
// traces of one run cannot be held against each other step by step. Each is reduced to its
// effects, which both must show alike: what each line changes in the named fields, the
// writes to registers, and the answers of tables. The first effect that only one has is on
// the line that p4c changed, if the other form ran that line too. If it did not, the forms
// took different ways at the last branch that both came to.

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/pass/replay"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// replayed is what one form of the program did in a run.
type replayed struct {
	prog *ir.Program
	*replay.History
}

func newReplayed(prog *ir.Program, run *interp.Run, outcomes []interp.Outcome) replayed {
	return replayed{prog, replay.New(prog, run, outcomes)}
}

// effect is what a step did to a field, register or table, in one pass of a packet.
type effect struct {
	subject
	outcome string
	event   *replay.Event
}

type subject struct {
	pass int
	name string
}

// history is what one form did with one packet.
type history struct {
	events  []*replay.Event
	effects []effect
}

// divergence returns the code at which two forms first act differently in a run, or nothing.
func divergence(written, compiled replayed) ir.Origin {
	fields := sharedFields(written.prog, compiled.prog)
	for i := range written.Packets {
		w, c := newHistory(written.Packets[i].Events, fields), newHistory(compiled.Packets[i].Events, fields)
		inW, inC := w.firstUnmatched(c), c.firstUnmatched(w)
		switch {
		case inW == len(w.effects) && inC == len(c.effects):
		case inW == len(w.effects), inC < len(c.effects) && (inC < inW || c.entryAt(inC).Pos.IsValid()):
			return c.blame(inC, w)
		default:
			return w.blame(inW, c)
		}
	}
	return ir.Origin{}
}

// sharedFields returns the names of the headers' and the metadata's fields that both forms have.
func sharedFields(a, b *ir.Program) map[string]bool {
	widths := map[string]int{}
	for _, slot := range a.Slots {
		if root, _, _ := strings.Cut(slot.Name, "."); root == "hdr" || root == "meta" || root == "standard_metadata" {
			widths[slot.Name] = slot.Bits
		}
	}
	shared := map[string]bool{}
	for _, slot := range b.Slots {
		shared[slot.Name] = shared[slot.Name] || widths[slot.Name] == slot.Bits
	}
	return shared
}

func newHistory(events []*replay.Event, fields map[string]bool) *history {
	h := &history{events: events}
	for _, e := range events {
		add := func(name, outcome string) {
			if e.Stmt.Source().Pos.IsValid() {
				h.effects = append(h.effects, effect{subject{e.Pass, name}, outcome, e})
			}
		}
		//ir:partial The effect of any other statement is what it stores.
		switch s := e.Stmt.(type) {
		case *ir.Store:
			add("register "+s.Register.Name, fmt.Sprint(e.Values[0].Big(), e.Values[1].Big()))
		case *ir.Apply:
			if call := e.Lookup.Call; !s.Table.Hidden && call.Action != nil {
				add("table "+s.Table.Name, fmt.Sprint(e.Lookup.Entry != nil, call.Action.Name, call.Args))
			}
		case *ir.Fork, *ir.Call: // what they store is not the doing of a line that p4c could change
		default:
			for _, store := range e.Stores {
				if old := store.Replaces; fields[old.Slot.Name] && store.Value != old.Value {
					add(old.Slot.Name, store.Value.String())
				}
			}
		}
	}
	return h
}

// firstUnmatched returns the index of the first effect that other does not have in its
// turn on that subject, or the number of effects.
func (h *history) firstUnmatched(other *history) int {
	pending := map[subject][]string{}
	for _, e := range other.effects {
		pending[e.subject] = append(pending[e.subject], e.outcome)
	}
	for i, e := range h.effects {
		outcomes := pending[e.subject]
		if len(outcomes) == 0 || outcomes[0] != e.outcome {
			return i
		}
		pending[e.subject] = outcomes[1:]
	}
	return len(h.effects)
}

// entryAt returns the program's own entry that an effect hit, or nothing.
func (h *history) entryAt(i int) ir.Origin {
	if lookup := h.effects[i].event.Lookup; lookup != nil && lookup.Entry != nil {
		return ir.Origin{Pos: lookup.Entry.Pos}
	}
	return ir.Origin{}
}

// blame returns the code that made an effect differ from what other did.
func (h *history) blame(i int, other *history) ir.Origin {
	at := h.effects[i].event
	if other.cameTo(at) {
		return cmp.Or(h.entryAt(i), *at.Stmt.Source())
	}
	for _, step := range slices.Backward(h.events[:at.Turn]) {
		_, isIf := step.Stmt.(*ir.If)
		if (isIf || step.Lookup != nil) && other.cameTo(step) {
			return *step.Stmt.Source()
		}
	}
	return ir.Origin{}
}

// cameTo reports whether h applied the table of a step of the other form, or else ran its line.
func (h *history) cameTo(to *replay.Event) bool {
	pos := to.Stmt.Source().Pos
	return pos.IsValid() && slices.ContainsFunc(h.events, func(step *replay.Event) bool {
		if step.Pass != to.Pass {
			return false
		}
		if to.Lookup != nil {
			return step.Lookup != nil && step.Lookup.Table.Name == to.Lookup.Table.Name
		}
		other := step.Stmt.Source().Pos
		return other.Line == pos.Line && filepath.Base(other.File) == filepath.Base(pos.File)
	})
}
