package judge

import (
	"fmt"
	"strings"
)

// Label is a set of owners, one to a bit. It is at or below each of its supersets.
type Label uint8

// SecretFrom reports whether an observer may not learn what has the label.
func (l Label) SecretFrom(observer Label) bool { return l&^observer != 0 }

// NamedLabel is an element of a lattice.
type NamedLabel struct {
	Name  string
	Label Label
}

// Policy is a policy that can be both printed and judged.
type Policy struct {
	Labels     []NamedLabel // from the lowest up; the language's default if there are two
	Lets       []Cond
	Inputs     []Input
	Assumes    []Cond
	Releases   []Cond
	Ciphers    []Cipher
	Properties []Property
	// Trusted has the declarations that speak of the control plane: contracts, start sets and the
	// labels of registers. The judge does not read them. Whoever sets up a run has to keep them.
	Trusted []string
}

// Input is an input block.
type Input struct {
	When  Cond
	Lines []Line
}

// Line gives a label to Payload, Packet, packet.bits, a slice, or all fields within a name.
type Line struct {
	Bits  Term
	Label Label
}

// The names of the parts of a packet that are no fields.
const (
	Payload = "payload"
	Packet  = "packet"
)

// Cipher is a declassification to the lowest label.
type Cipher struct {
	Field, After string
	Plaintext    Term // all that the field's value depends on
	Carrier      Term // where the program emits that value, and nothing else
}

// Kind is a kind of property, as reports name it.
type Kind string

// The kinds of property.
const (
	Output  Kind = "output"
	Observe Kind = "observe"
	Never   Kind = "never"
	Reach   Kind = "reach"
)

// Property is something that gets a verdict.
type Property struct {
	Kind     Kind
	Name     string // for Observe, the register's
	From     Cond   // of Never and Reach
	To       Cond   // of those, and the condition of an Output
	Lines    []Line // of an Output
	Label    Label  // of Observe
	Accepted bool
}

// Relational reports whether the property speaks of two runs.
func (p Property) Relational() bool { return p.Kind == Output || p.Kind == Observe }

// NameOf returns the name of one of the policy's labels.
func (p *Policy) NameOf(label Label) string {
	for _, named := range p.Labels {
		if named.Label == label {
			return named.Name
		}
	}
	panic(fmt.Sprintf("the lattice has no label %b", label))
}

// String returns the policy as a file.
func (p *Policy) String() string {
	var b strings.Builder
	p.writeLattice(&b)
	for _, let := range p.Lets {
		fmt.Fprintf(&b, "let %s = %s;\n", let.Name, let.Conds[0])
	}
	for _, input := range p.Inputs {
		fmt.Fprintf(&b, "input%s", p.block(input.When, input.Lines))
	}
	for _, cond := range p.Assumes {
		fmt.Fprintf(&b, "assume %s;\n", cond)
	}
	for _, cond := range p.Releases {
		fmt.Fprintf(&b, "release %s;\n", cond)
	}
	for _, c := range p.Ciphers {
		fmt.Fprintf(&b, "declassify %s after %s : %s;\n", c.Field, c.After, p.NameOf(0))
	}
	for _, property := range p.Properties {
		p.writeProperty(&b, property)
	}
	for _, declaration := range p.Trusted {
		fmt.Fprintln(&b, declaration)
	}
	return b.String()
}

func (p *Policy) writeLattice(b *strings.Builder) {
	if len(p.Labels) <= 2 {
		return
	}
	b.WriteString("labels {")
	for i, lower := range p.Labels {
		for _, upper := range p.Labels[i+1:] {
			if !lower.Label.SecretFrom(upper.Label) {
				fmt.Fprintf(b, " %s < %s;", lower.Name, upper.Name)
			}
		}
	}
	b.WriteString(" }\n")
}

func (p *Policy) writeProperty(b *strings.Builder, property Property) {
	switch property.Kind {
	case Output:
		fmt.Fprintf(b, "output %s%s", property.Name, p.block(property.To, property.Lines))
	case Observe:
		fmt.Fprintf(b, "observe register %s : %s;\n", property.Name, p.NameOf(property.Label))
	case Never, Reach:
		fmt.Fprintf(b, "%s %s from %s to %s;\n", property.Kind, property.Name, property.From, property.To)
	}
	if property.Accepted {
		fmt.Fprintf(b, "accept %s \"known\";\n", property.Name)
	}
}

func (p *Policy) block(when Cond, lines []Line) string {
	var b strings.Builder
	if text := when.String(); text != "true" {
		b.WriteString(" when " + text)
	}
	b.WriteString(" {\n")
	for _, line := range lines {
		fmt.Fprintf(&b, "    %s : %s;\n", line.Bits, p.NameOf(line.Label))
	}
	return b.String() + "}\n"
}
