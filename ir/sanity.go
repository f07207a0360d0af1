package ir

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Check returns the first way in which p breaks the rules that this package's comments
// state. Such an error is a fault of the code that built p. That a read is preceded by
// a test of its bounds is checked by the interpreter, as it runs.
func (p *Program) Check() (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case malformed:
			err = r
		default:
			panic(r)
		}
	}()
	c := &checker{
		prog: p, stages: setOf(p.Stages), headers: setOf(p.Headers), tables: setOf(p.Tables),
		registers: setOf(p.Registers), meters: setOf(p.Meters), externs: setOf(p.Externs),
		inputs: setOf(p.Inputs), choices: setOf(p.Choices), seen: map[Stmt]bool{},
	}
	c.declarations()
	for _, stage := range p.Stages {
		c.stage(stage)
	}
	return nil
}

// malformed unwinds a check, whose later steps rely on the earlier ones.
type malformed struct{ error }

type checker struct {
	prog      *Program
	stages    map[*Stage]bool
	headers   map[*Header]bool
	tables    map[*Table]bool
	registers map[*Register]bool
	meters    map[*Meter]bool
	externs   map[*Extern]bool
	inputs    map[*Input]bool
	choices   map[*Choice]bool

	where   string // the declaration or stage at hand
	current Stmt
	first   bool // in the first stage
	seen    map[Stmt]bool
	exprs   map[Expr]bool // those of this stage that have passed
}

func setOf[T any](items []*T) map[*T]bool {
	set := make(map[*T]bool, len(items))
	for _, item := range items {
		set[item] = item != nil
	}
	return set
}

func (c *checker) failf(format string, args ...any) {
	where := c.where
	if c.current != nil {
		where += ": " + strings.TrimPrefix(fmt.Sprintf("%T", c.current), "*ir.")
		if origin := c.current.Source(); origin.Pos.IsValid() {
			where += " at " + origin.Pos.String()
		}
	}
	panic(malformed{fmt.Errorf("malformed IR: %s: %s", where, fmt.Sprintf(format, args...))})
}

func (c *checker) need(ok bool, fault string) {
	if !ok {
		c.failf("%s", fault)
	}
}

// anyWidth stands for a width that no rule fixes.
const anyWidth = 0

func (c *checker) width(what string, got, want int) {
	if got < 1 {
		c.failf("%s has no bits", what)
	}
	if want != anyWidth && got != want {
		c.failf("%s is %d bits wide, not %d", what, got, want)
	}
}

func (c *checker) slot(s *Slot, want int) {
	c.need(s != nil, "a slot is missing")
	if s.ID < 0 || s.ID >= len(c.prog.Slots) || c.prog.Slots[s.ID] != s {
		c.failf("slot %s is not listed under its ID", s.Name)
	}
	c.width(s.Name, s.Bits, want)
}

func distinct[T any](list []*T, set map[*T]bool) bool {
	_, hasNil := set[nil]
	return len(list) == len(set) && !hasNil
}

func (c *checker) declarations() {
	p := c.prog
	c.where = "program"
	c.need(len(p.Stages) > 0, "there is no stage")
	c.need(distinct(p.Stages, c.stages) && distinct(p.Headers, c.headers) && distinct(p.Tables, c.tables) &&
		distinct(p.Registers, c.registers) && distinct(p.Meters, c.meters) && distinct(p.Externs, c.externs) &&
		distinct(p.Inputs, c.inputs) && distinct(p.Choices, c.choices), "a list has a nil or a repeat")
	for i, s := range p.Slots {
		c.slot(s, anyWidth)
		c.need(s.ID == i, "a slot is listed twice")
	}
	for _, s := range p.Metadata {
		c.slot(s, anyWidth)
	}
	c.need(p.OutPort != nil, "there is no OutPort")
	c.slot(p.OutPort, anyWidth)
	c.need(c.inputs[p.InPort], "InPort is not a listed input")
	for _, root := range p.Aliases {
		c.need(root == "hdr" || root == "meta" || root == "standard_metadata", "an alias stands for no parameter")
	}
	c.state()
	owned := map[*Slot]bool{}
	for _, h := range p.Headers {
		c.header(h, owned)
	}
	for _, t := range p.Tables {
		if p.Network != nil { // whose switches share the key slots of their copies of a table
			owned = map[*Slot]bool{}
		}
		c.table(t, owned)
	}
}

// state checks what the switch supplies, chooses and remembers.
func (c *checker) state() {
	for _, in := range c.prog.Inputs {
		c.where = "input " + in.Name
		c.need(slices.Contains(c.prog.Metadata, in.Slot), "its slot is no field of standard_metadata")
	}
	named := map[string]bool{}
	for _, choice := range c.prog.Choices {
		c.where = "choice " + choice.Name
		c.need(choice.Name != "" && !strings.ContainsFunc(choice.Name, unicode.IsSpace), "its name is not one word")
		c.need(!named[choice.Name], "its name is not unique")
		c.width("it", choice.Bits, anyWidth)
		named[choice.Name] = true
	}
	for _, r := range c.prog.Registers {
		c.where = "register " + r.Name
		c.width("a cell", r.Bits, anyWidth)
		c.need(r.Size >= 0, "its size is negative")
	}
	for _, m := range c.prog.Meters {
		c.where = "meter " + m.Name
		c.need(m.Table == nil || c.tables[m.Table], "its table is not listed")
		c.need(m.Size >= 0, "its size is negative")
	}
	for _, e := range c.prog.Externs {
		c.where = "extern " + e.Name
		c.need(!e.Builtin || e.Instance == "", "it is built in, and has an instance")
	}
}

// own checks a slot that belongs to one header or key alone.
func (c *checker) own(s *Slot, want int, owned map[*Slot]bool) {
	c.slot(s, want)
	if owned[s] {
		c.failf("slot %s belongs to another header or key too", s.Name)
	}
	owned[s] = true
}

func (c *checker) header(h *Header, owned map[*Slot]bool) {
	c.where = "header " + h.Name
	c.own(h.Valid, 1, owned)
	varbits := 0
	for _, f := range h.Fields {
		c.own(f.Slot, anyWidth, owned)
		if f.Len != nil {
			c.own(f.Len, SizeBits, owned)
			varbits++
		}
	}
	c.need(varbits <= 1, "it has several varbits")
}

func (c *checker) table(t *Table, owned map[*Slot]bool) {
	c.where = "table " + t.Name
	for _, k := range t.Keys {
		c.own(k.Slot, anyWidth, owned)
		c.need(k.Kind <= Selector, "a key has an unknown match kind")
		c.need(!t.ValueSet || k.Kind == Exact, "a value set has a key that is not exact")
	}
	c.need(len(t.Actions) > 0, "it has no action")
	c.need(!t.ValueSet || len(t.Actions) == 1, "a value set has several actions")
	for i, a := range t.Actions {
		c.need(a != nil && a.Index == i, "an action is not listed under its index")
		for _, param := range a.Params {
			c.slot(param.Slot, anyWidth)
		}
	}
	c.invocation(t, t.Default)
	for _, e := range t.Entries {
		c.need(len(e.Matches) == len(t.Keys), "an entry does not have one match for each key")
		for i, m := range e.Matches {
			c.match(m, t.Keys[i].Slot.Bits)
			c.need(t.Keys[i].Kind != Selector || m == Any(m.A.width), "an entry matches on a selector key")
		}
		for _, member := range e.Members {
			c.invocation(t, member)
		}
	}
}

func (c *checker) invocation(t *Table, call Invocation) {
	c.need(slices.Contains(t.Actions, call.Action), "it runs an action that it does not list")
	c.need(len(call.Args) == len(call.Action.Params), "an action does not get one argument for each parameter")
	for i, arg := range call.Args {
		c.width("an argument", arg.width, call.Action.Params[i].Slot.Bits)
	}
}

func (c *checker) match(m Match, want int) {
	c.width("a match", m.A.width, want)
	c.width("a match", m.B.width, want)
	c.need(m.IsRange || And.Apply(m.A, m.B) == m.A, "a match has bits outside its mask")
}
