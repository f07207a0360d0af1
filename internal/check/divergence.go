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

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// trace is what one form of the program did in a run.
type trace struct {
	prog     *ir.Program
	outcomes []interp.Outcome
}

// effect is what a step did to a field, register or table, in one pass of a packet.
type effect struct {
	subject
	outcome string
	step    int
}

type subject struct {
	pass int
	name string
}

// history is what one form did with one packet.
type history struct {
	steps   []interp.Step
	effects []effect
}

// divergence returns the code at which two forms first act differently in a run, or nothing.
func divergence(written, compiled trace) ir.Origin {
	fields := sharedFields(written.prog, compiled.prog)
	for i := range written.outcomes {
		w, c := newHistory(written.outcomes[i].Steps, fields), newHistory(compiled.outcomes[i].Steps, fields)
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

func newHistory(steps []interp.Step, fields map[string]bool) *history {
	h := &history{steps: steps}
	held := map[*ir.Slot]ir.Value{}
	for i, step := range steps {
		add := func(name, outcome string) {
			if step.Stmt.Source().Pos.IsValid() {
				h.effects = append(h.effects, effect{subject{step.Pass, name}, outcome, i})
			}
		}
		for j, slot := range stored(step) {
			value := step.Values[j]
			if fields[slot.Name] && value != held[slot].Resize(slot.Bits) {
				add(slot.Name, value.String())
			}
			held[slot] = value
		}
		//ir:partial The others have no effect that both forms must show alike.
		switch s := step.Stmt.(type) {
		case *ir.Store:
			add("register "+s.Register.Name, fmt.Sprint(step.Values[0].Big(), step.Values[1].Big()))
		case *ir.Apply:
			if call := step.Lookup.Call; !s.Table.Hidden && call.Action != nil {
				add("table "+s.Table.Name, fmt.Sprint(step.Lookup.Entry != nil, call.Action.Name, call.Args))
			}
		}
	}
	return h
}

// stored returns the slots that have the values of a step.
func stored(step interp.Step) []*ir.Slot {
	//ir:partial The values of the other steps are what they store.
	switch step.Stmt.(type) {
	case *ir.Apply, *ir.Fork, *ir.Call:
		return nil
	}
	slots := ir.Writes(step.Stmt)
	return slots[:min(len(slots), len(step.Values))]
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
	if lookup := h.steps[h.effects[i].step].Lookup; lookup != nil && lookup.Entry != nil {
		return ir.Origin{Pos: lookup.Entry.Pos}
	}
	return ir.Origin{}
}

// blame returns the code that made an effect differ from what other did.
func (h *history) blame(i int, other *history) ir.Origin {
	at := h.effects[i].step
	if other.cameTo(h.steps[at]) {
		return cmp.Or(h.entryAt(i), *h.steps[at].Stmt.Source())
	}
	for _, step := range slices.Backward(h.steps[:at]) {
		_, isIf := step.Stmt.(*ir.If)
		if (isIf || step.Lookup != nil) && other.cameTo(step) {
			return *step.Stmt.Source()
		}
	}
	return ir.Origin{}
}

// cameTo reports whether h applied the table of a step of the other form, or else ran its line.
func (h *history) cameTo(to interp.Step) bool {
	pos := to.Stmt.Source().Pos
	return pos.IsValid() && slices.ContainsFunc(h.steps, func(step interp.Step) bool {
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
