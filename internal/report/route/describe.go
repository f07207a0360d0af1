package route

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// describe puts a step of the slice in words.
func (s *slicer) describe(c candidate) Step {
	step := Step{
		Origin: s.originOf(c), Stage: c.first.Stage, Kind: c.first.kind, Packet: c.first.Packet, Parts: c.first.parts(),
		Outcomes: make([]Outcome, len(c.events)),
	}
	if branch, ok := c.first.Stmt.(*ir.If); ok {
		step.Condition = condition(branch.Cond)
	}
	for i, e := range c.events {
		if e == nil {
			continue
		}
		outcome := &step.Outcomes[i]
		outcome.Text, outcome.InstalledAt = s.outcome(e), installedAt(e, s.witness.Runs[i].Installed)
		outcome.Pass = e.Pass
		if e.kind == Branch {
			outcome.IsTest, outcome.Held = true, !e.Values[0].IsZero()
		}
		if !step.Parts {
			outcome.Avoids, outcome.AvoidsAt = s.avoids(e)
		}
		step.NeedsLength = step.NeedsLength || s.needsLength(e)
	}
	return step
}

// originOf returns the code of a step. The switch's own steps get the code that led to them.
func (s *slicer) originOf(c candidate) ir.Origin {
	e := c.first
	switch e.kind {
	case Parser:
		return s.transitionOf(c)
	case Copy:
		for _, r := range slices.Concat(e.reads, cmp.Or(e.control, e).reads) {
			if r.writer != nil && r.writer.origin().Pos.IsValid() {
				return r.writer.origin()
			}
		}
	}
	for e != nil && !e.origin().Pos.IsValid() {
		e = e.before
	}
	if e == nil {
		return ir.Origin{}
	}
	return e.origin()
}

func (s *slicer) outcome(e *event) string {
	//ir:partial classify gives no other statement a kind, but Abort.
	switch stmt := e.Stmt.(type) {
	case *ir.Block:
		return "states " + strings.Join(states(e), " > ")
	case *ir.If:
		return strings.Join(s.facts(e), ", ")
	case *ir.Apply:
		if e.revives {
			return lookupOutcome(e) + undoesTheDrop
		}
		return lookupOutcome(e)
	case *ir.Assign:
		return s.assigned(e, stmt)
	case *ir.Load:
		return s.loadOutcome(e, stmt)
	case *ir.Store:
		return fmt.Sprintf("writes %s to cell %s", s.cellValue(stmt.Register, e.Values[1]), e.Values[0].Show(""))
	case *ir.Measure:
		return "the meter is " + [...]string{"green", "yellow", "red", "red"}[e.Values[0].Uint64()]
	case *ir.Fork:
		return copyOutcome(e, stmt)
	}
	return "the switch stops"
}

const undoesTheDrop = ", which undoes the drop"

// maxFacts bounds the values that are shown for one branch, and the arguments for one action.
const maxFacts = 3

// facts says what the variables held that decided a branch. That is right even where p4c has
// turned the condition round.
func (s *slicer) facts(branch *event) []string {
	var all []string
	for _, r := range named(branch) {
		if fact := s.fact(r); !slices.Contains(all, fact) {
			all = append(all, fact)
		}
	}
	if len(all) == 0 {
		return []string{strconv.FormatBool(!branch.Values[0].IsZero())}
	}
	return cut(all)
}

func cut(items []string) []string {
	if len(items) > maxFacts {
		return append(items[:maxFacts:maxFacts], "...")
	}
	return items
}

// named returns the reads of e, with each of a temporary replaced by those that decided it.
func named(e *event) []read {
	var reads []read
	seen := map[*event]bool{}
	var add func(e *event)
	add = func(e *event) {
		if e == nil || seen[e] {
			return
		}
		seen[e] = true
		for _, r := range e.reads {
			switch {
			case !isTemporary(r.slot) || r.lookup() != nil || r.writer != nil && r.writer.kind == State:
				reads = append(reads, r)
			case r.writer != nil && len(r.writer.reads) == 0 && r.writer.control != e.control:
				add(r.writer.control)
			default:
				add(r.writer)
			}
		}
	}
	add(e)
	return reads
}

func (s *slicer) fact(r read) string {
	if lookup := r.lookup(); lookup != nil {
		return lastName(lookup.Lookup.Table.Name) + ": " + lookupOutcome(lookup)
	}
	if r.writer != nil && r.writer.kind == State && isTemporary(r.slot) {
		if load, ok := r.writer.Stmt.(*ir.Load); ok {
			return lastName(load.Register.Name) + " holds " + s.cellValue(load.Register, r.value)
		}
		return s.outcome(r.writer)
	}
	if header, isValidity := validityOf(r.slot); isValidity {
		if r.value.IsZero() {
			return header + " is not valid"
		}
		return header + " is valid"
	}
	if name := s.Errors[r.value.Uint64()]; r.slot == s.parserError && name != "" {
		return nameOf(r.slot) + " is " + name
	}
	return nameOf(r.slot) + " is " + short(r.value, r.slot.Name, r.slot.Signed)
}

// short returns a value, without the middle of one that would fill the line.
func short(v ir.Value, name string, signed bool) string {
	const longest, kept = 40, 10
	text := v.Show(name)
	if signed {
		text = v.ShowSigned()
	}
	if len(text) > longest {
		return text[:kept] + "..." + text[len(text)-kept:]
	}
	return text
}

func lastName(dotted string) string { return dotted[strings.LastIndexByte(dotted, '.')+1:] }

// cellValue writes a value of a register, which is signed if the program reads it as that.
func (s *slicer) cellValue(r *ir.Register, v ir.Value) string {
	if s.signedRegisters[r] {
		return v.ShowSigned()
	}
	return v.Show("")
}

func (s *slicer) loadOutcome(e *event, load *ir.Load) string {
	text := "reads " + s.cellValue(load.Register, e.Values[0])
	switch {
	case e.earlier == nil && s.witness.HasRepeats:
		return text // an earlier time of a repeated packet may have written it
	case e.earlier == nil:
		return text + ", as the register starts"
	case e.earlier.Packet != e.Packet:
		return fmt.Sprintf("%s, which packet %d wrote", text, e.earlier.Packet+1)
	}
	return text
}

func lookupOutcome(e *event) string {
	answer, call := "hit: ", e.Lookup.Call
	if e.Lookup.Entry == nil {
		answer = "miss: "
	}
	if call.Action == nil || call.Action.Implicit {
		return answer + "no action"
	}
	var args []string
	for i, param := range call.Action.Params {
		args = append(args, param.Name+"="+short(call.Args[i], param.Name, param.Slot.Signed))
	}
	return answer + lastName(call.Action.Name) + "(" + strings.Join(cut(args), ", ") + ")"
}

func (s *slicer) assigned(e *event, assign *ir.Assign) string {
	switch {
	case e.kind == ParserError:
		return s.errorOutcome(e)
	case s.isDrop(assign):
		return "marks the packet to be dropped"
	case e.earlier != nil:
		return s.fact(read{slot: assign.Dst, value: e.Values[0]}) + undoesTheDrop
	}
	return s.fact(read{slot: assign.Dst, value: e.Values[0]})
}

func (s *slicer) needsLength(e *event) bool {
	if e.kind == ParserError {
		return lengthTest(e) != nil
	}
	return e.isBranch() && slices.ContainsFunc(named(e), func(r read) bool { return r.slot == s.packetLength })
}

func copyOutcome(e *event, fork *ir.Fork) string {
	if fork.Link {
		return "sent on to the next switch"
	}
	if fork.Replicas == nil {
		return nextPass(fork) + ": another pass starts"
	}
	name := map[ir.ReplicaKind]string{ir.Multicast: "multicast group ", ir.Clone: "clone session "}[fork.Replicas.Kind]
	name += e.Values[0].Resize(ir.ReplicaIDBits).Show("") // without the switch, in a network
	if len(e.Replicas) == 0 {
		return name + " makes no copy"
	}
	var ports []string
	for _, replica := range e.Replicas {
		ports = append(ports, strconv.Itoa(replica.Port))
	}
	return name + " makes a copy for port " + strings.Join(cut(ports), ", ")
}
