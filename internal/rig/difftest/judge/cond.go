package judge

import (
	"fmt"
	"strings"
)

// Source is where a term gets its bits.
type Source string

// The sources of a term.
const (
	Number     Source = "number"
	Named      Source = "field"
	Old        Source = "old" // a field as it was on arrival
	Wire       Source = "bits"
	InPort     Source = "ingress_port"
	OutPort    Source = "egress_port"
	PacketSize Source = "packet_length"
)

// Term is an unsigned operand of up to 64 bits.
type Term struct {
	Source Source
	Name   string `json:",omitempty"` // of a field
	Offset int    `json:",omitempty"` // of bits on the wire, or of the lowest bit of a slice
	Bits   int    `json:",omitempty"`
	Sliced bool   `json:",omitempty"`
	Value  uint64 `json:",omitempty"` // a number, or what is added to any other term
}

// Constant returns a number as a term.
func Constant(value uint64) Term { return Term{Source: Number, Value: value} }

func (t Term) String() string {
	text := t.Name
	switch t.Source {
	case Number:
		return fmt.Sprint(t.Value)
	case Named:
	case Old:
		text = "old(" + t.Name + ")"
	case Wire:
		text = fmt.Sprintf("packet.bits(%d, %d)", t.Offset, t.Bits)
	case InPort, OutPort, PacketSize:
		text = "standard_metadata." + string(t.Source)
	}
	if t.Sliced {
		text += fmt.Sprintf("[%d:%d]", t.Offset+t.Bits-1, t.Offset)
	}
	if t.Value != 0 {
		text = fmt.Sprintf("(%s + %d)", text, t.Value)
	}
	return text
}

// Locate returns the bits of a frame that a field or packet.bits names. They may lie past its end.
func (t Term) Locate(f *Frame) (s Span, found bool) {
	if t.Source == Wire {
		return Span{t.Offset, t.Bits}, true
	}
	s, found = f.Fields[t.Name]
	if t.Sliced {
		s = Span{s.End() - t.Offset - t.Bits, t.Bits}
	}
	return s, found
}

// in returns the term's value, unless the frame lacks its bits.
func (t Term) in(f *Frame) (value uint64, present bool) {
	switch t.Source {
	case Number:
		return t.Value, true
	case InPort, OutPort:
		return uint64(f.Port), true
	case PacketSize:
		return uint64(len(f.Data)), true
	case Old:
		f = f.arrival
	case Named, Wire:
	}
	s, found := t.Locate(f)
	if !found || !f.has(s) {
		return 0, false
	}
	return (f.Read(s) + t.Value) & Ones(s.Bits), true
}

// Op is the operator of a condition.
type Op string

// The operators, with the members of Cond that they use.
const (
	And     Op = "&&" // Conds; true if there are none
	Or      Op = "||" // Conds; false if there are none
	Not     Op = "!"  // Conds[0]
	Equal   Op = "==" // two Terms
	Unequal Op = "!="
	Less    Op = "<"
	AtLeast Op = ">="
	InRange Op = ".."    // Terms[0] in Terms[1]..Terms[2]
	InMask  Op = "&&&"   // Terms[0] in Terms[1] &&& Terms[2]
	Valid   Op = "valid" // the header Name
	Ended   Op = "ended" // the parser, with the error Name
	Let     Op = "let"   // Conds[0], which the policy declares as Name
	// Ticked says that the clock or delay Name of standard_metadata is not 0. They count
	// microseconds, so on a real switch that holds of every packet.
	Ticked Op = "ticked"
)

// Cond is a condition on a frame.
type Cond struct {
	Op    Op
	Conds []Cond `json:",omitempty"`
	Terms []Term `json:",omitempty"`
	Name  string `json:",omitempty"`
}

// All returns a conjunction, which without operands is true.
func All(conds ...Cond) Cond { return Cond{Op: And, Conds: conds} }

// Any returns a disjunction.
func Any(conds ...Cond) Cond { return Cond{Op: Or, Conds: conds} }

// Compare returns a comparison or a test of membership.
func Compare(op Op, terms ...Term) Cond { return Cond{Op: op, Terms: terms} }

// Negated returns !c.
func (c Cond) Negated() Cond { return Cond{Op: Not, Conds: []Cond{c}} }

func (c Cond) String() string {
	switch c.Op {
	case And, Or:
		return c.joined()
	case Not:
		return "!(" + c.Conds[0].String() + ")"
	case InRange, InMask:
		return fmt.Sprintf("%s in %s %s %s", c.Terms[0], c.Terms[1], c.Op, c.Terms[2])
	case Valid:
		return c.Name + ".isValid()"
	case Ended:
		return "standard_metadata.parser_error == error." + c.Name
	case Let:
		return c.Name
	case Ticked:
		return "standard_metadata." + c.Name + " > 0"
	default:
		return fmt.Sprintf("%s %s %s", c.Terms[0], c.Op, c.Terms[1])
	}
}

func (c Cond) joined() string {
	var operands []string
	for _, operand := range c.Conds {
		operands = append(operands, operand.String())
	}
	switch len(operands) {
	case 0:
		return fmt.Sprint(c.Op == And)
	case 1:
		return operands[0]
	}
	return "(" + strings.Join(operands, " "+string(c.Op)+" ") + ")"
}

// Holds evaluates c.
func (c Cond) Holds(f *Frame) bool {
	switch c.Op {
	case And, Or:
		decisive := c.Op == Or
		for _, operand := range c.Conds {
			if operand.Holds(f) == decisive {
				return decisive
			}
		}
		return !decisive
	case Not:
		return !c.Conds[0].Holds(f)
	case Let:
		return c.Conds[0].Holds(f)
	case Valid:
		s, found := f.Headers[c.Name]
		return found && f.has(s)
	case Ended:
		return f.parserError == c.Name
	case Ticked:
		return true
	default:
		return c.compares(f)
	}
}

// compares evaluates a comparison, which is false if the frame lacks an operand.
func (c Cond) compares(f *Frame) bool {
	var values []uint64
	for _, t := range c.Terms {
		value, present := t.in(f)
		if !present {
			return false
		}
		values = append(values, value)
	}
	x, y := values[0], values[1]
	switch c.Op {
	case Equal:
		return x == y
	case Unequal:
		return x != y
	case Less:
		return x < y
	case AtLeast:
		return x >= y
	case InRange:
		return y <= x && x <= values[2]
	case InMask:
		return x&values[2] == y&values[2]
	default:
		panic("unknown operator " + c.Op)
	}
}
