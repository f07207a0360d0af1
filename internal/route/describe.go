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
		Origin: s.originOf(c), Stage: c.first.Stage, Kind: c.first.kind, Packet: c.first.packet, Parts: c.first.parts(),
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
		outcome.Text = s.outcome(e)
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
		for _, r := range slices.Concat(e.reads, e.control.reads) {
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

// transitionOf returns where two runs part in a parse, or else the transition that a guard
// rests on, or else the last one, or else the last step.
func (s *slicer) transitionOf(c candidate) ir.Origin {
	var lastSelect, lastStep ir.Origin
	for _, e := range c.first.inner {
		isSelect := e.isBranch() && !s.isCheck(e)
		switch {
		case isSelect && (e.parts() || e == s.transitions[c.first] && !c.first.parts()):
			return e.origin()
		case isSelect:
			lastSelect = e.origin()
		case e.origin().Pos.IsValid() && e.isBranch():
			lastStep = e.origin()
		}
	}
	return cmp.Or(lastSelect, lastStep)
}

// isCheck reports whether a branch of a parser tests for an error.
func (s *slicer) isCheck(e *event) (found bool) {
	branch, ok := e.Stmt.(*ir.If)
	if !ok {
		return false
	}
	ir.Walk(branch.Then, func(inner ir.Stmt) {
		_, isBreak := inner.(*ir.Break)
		found = found || !isBreak
	})
	return found
}

func (s *slicer) outcome(e *event) string {
	switch stmt := e.Stmt.(type) {
	case *ir.Block:
		return "states " + strings.Join(states(e), " > ")
	case *ir.If:
		return strings.Join(s.facts(e), ", ")
	case *ir.Apply:
		return lookupOutcome(e)
	case *ir.Assign:
		return s.assigned(e, stmt)
	case *ir.Load:
		if e.earlier != nil && e.earlier.packet != e.packet {
			return fmt.Sprintf("reads %s, which packet %d wrote", e.Values[0].Show(""), e.earlier.packet+1)
		} else if e.earlier == nil {
			return fmt.Sprintf("reads %s, as the register starts", e.Values[0].Show(""))
		}
		return "reads " + e.Values[0].Show("")
	case *ir.Store:
		return fmt.Sprintf("writes %s to cell %s", e.Values[1].Show(""), e.Values[0].Show(""))
	case *ir.Measure:
		return "the meter is " + [...]string{"green", "yellow", "red", "red"}[e.Values[0].Uint64()]
	case *ir.Fork:
		return copyOutcome(e, stmt)
	}
	return "the switch stops"
}

// maxStates bounds the states that a parse is shown with.
const maxStates = 8

// states names the states of a parse, and how it ended.
func states(parse *event) []string {
	names, end := []string{"start"}, "accept"
	for i, e := range parse.inner {
		if e.kind == ParserError {
			end = "error"
		}
		jump, ok := e.Stmt.(*ir.Break)
		if !ok {
			continue
		}
		entersLoop := false
		if i+1 < len(parse.inner) {
			_, entersLoop = parse.inner[i+1].Stmt.(*ir.Loop)
		}
		if name, isState := strings.CutPrefix(jump.Block.Name, "to "); isState && !entersLoop {
			names = append(names, lastName(name))
		}
	}
	if len(names) > maxStates {
		names = slices.Concat(names[:2], []string{"..."}, names[len(names)-maxStates+3:])
	}
	return append(names, end)
}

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
			case !isTemporary(r.slot) || r.lookup() != nil:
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
	if header, isValidity := validityOf(r.slot); isValidity {
		if r.value.IsZero() {
			return header + " is not valid"
		}
		return header + " is valid"
	}
	if name := s.Errors[r.value.Uint64()]; r.slot == s.parserError && name != "" {
		return nameOf(r.slot) + " is " + name
	}
	return nameOf(r.slot) + " is " + short(r.value, r.slot.Name)
}

// short returns a value, without the middle of one that would fill the line.
func short(v ir.Value, name string) string {
	const longest, kept = 40, 10
	text := v.Show(name)
	if len(text) > longest {
		return text[:kept] + "..." + text[len(text)-kept:]
	}
	return text
}

func lastName(dotted string) string { return dotted[strings.LastIndexByte(dotted, '.')+1:] }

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
		args = append(args, param.Name+"="+short(call.Args[i], param.Name))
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
		return s.fact(read{slot: assign.Dst, value: e.Values[0]}) + ", which undoes the drop"
	}
	return s.fact(read{slot: assign.Dst, value: e.Values[0]})
}

func (s *slicer) errorOutcome(e *event) string {
	code := e.Values[0].Uint64()
	text := "error " + cmp.Or(s.Errors[code], strconv.FormatUint(code, 10))
	if has := lengthTest(e); has != nil {
		text += fmt.Sprintf(": the packet has %d bytes", e.Length)
		if bytes, isConstant := ir.ConstValue(has.Bytes); isConstant {
			text += fmt.Sprintf(", and this needs %d", e.Cursor+int(bytes.Uint64()))
		}
	}
	// Users expect a reject to drop the packet.
	return text + "; ingress still runs"
}

// lengthTest returns the test of the packet's length that led to a parser's error, or nil.
func lengthTest(e *event) (found *ir.Has) {
	if e.control == nil {
		return nil
	}
	if branch, ok := e.control.Stmt.(*ir.If); ok && branch.Origin == e.origin() {
		ir.WalkExpr(branch.Cond, func(x ir.Expr) {
			if has, ok := x.(*ir.Has); ok {
				found = has
			}
		})
	}
	return found
}

func (s *slicer) needsLength(e *event) bool {
	if e.kind == ParserError {
		return lengthTest(e) != nil
	}
	return e.isBranch() && slices.ContainsFunc(named(e), func(r read) bool { return r.slot == s.packetLength })
}

func copyOutcome(e *event, fork *ir.Fork) string {
	if fork.Replicas == nil {
		return nextPass(fork) + ": another pass starts"
	}
	name := map[ir.ReplicaKind]string{ir.Multicast: "multicast group ", ir.Clone: "clone session "}[fork.Replicas.Kind]
	name += e.Values[0].Show("")
	if len(e.replicas) == 0 {
		return name + " makes no copy"
	}
	var ports []string
	for _, replica := range e.replicas {
		ports = append(ports, strconv.Itoa(replica.Port))
	}
	return name + " makes a copy for port " + strings.Join(cut(ports), ", ")
}

// avoids says what a step kept from happening, and where that is.
func (s *slicer) avoids(e *event) (what string, at ir.Origin) {
	a := s.avoidedBy(e)
	if len(a.numbers) == 0 || e.kind == Parser {
		return "", ir.Origin{}
	}
	what = "the drop"
	if a.scrubbed != nil {
		header, isValidity := validityOf(a.scrubbed)
		switch {
		case isValidity:
			what = "the change to the validity of " + header
		case isTemporary(a.scrubbed):
			what = "the call"
		default:
			what = "the write to " + nameOf(a.scrubbed)
		}
	}
	target := s.nodes[a.numbers[len(a.numbers)-1]]
	// An action's lines say less than the table or the branch that would have run it.
	for n := target; n.branch >= 0; n = s.nodes[n.branch] {
		switch branch := s.nodes[n.branch].stmt.(type) {
		case *ir.Apply:
			if n.branch == e.number {
				return what + " in " + lastName(branch.Table.Actions[n.arm].Name) + "()", ir.Origin{}
			}
			return what + " in table " + lastName(branch.Table.Name), ir.Origin{}
		case *ir.If:
			if isElsewhere(target.stmt, branch) && !target.inAction && n.branch != e.number && !isPartOfCall(branch) {
				return what, branch.Origin
			}
		}
		if !n.inAction {
			break
		}
	}
	return what, *target.stmt.Source()
}

// isElsewhere reports whether a statement in the arm of a branch is of an action that it calls.
func isElsewhere(inner ir.Stmt, branch *ir.If) bool {
	pos := inner.Source().Pos
	return branch.Pos.IsValid() && (pos.File != branch.Pos.File || pos.Line < branch.Pos.Line)
}

// choosesPortAfter reports whether the packet got its port only because a branch went as it did.
func (s *slicer) choosesPortAfter(branch *event) bool {
	for _, store := range s.portStores {
		for e := store.control; e != nil; e = e.control {
			if e == branch || e == branch.twin {
				return true
			}
		}
	}
	return false
}

// avoidedBy returns what a guard avoided. A branch that leads to the choice of a port is in
// the slice for that, and may have avoided a drop too.
func (s *slicer) avoidedBy(e *event) avoidance {
	a, isGuard := s.avoided[e]
	if !isGuard && e.twin != nil {
		a, isGuard = s.avoided[e.twin]
	}
	if !isGuard && e.kind == Branch && s.choosesPortAfter(e) {
		a.numbers = s.drops.passedBy(e)
	}
	return a
}
