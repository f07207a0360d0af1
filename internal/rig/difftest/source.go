package difftest

import (
	"fmt"
	"strings"
)

// piece is some P4 source, as a tree that the shrinker can prune.
type piece struct {
	text     string
	children []*piece
	closing  string
	optional bool // the program may still compile without it
	removed  bool
}

func line(format string, args ...any) *piece { return &piece{text: fmt.Sprintf(format, args...)} }

// stmt is line for a piece that can be removed.
func stmt(format string, args ...any) *piece {
	p := line(format, args...)
	p.optional = true
	return p
}

// braces returns a heading, and children in braces.
func braces(heading string, children ...*piece) *piece {
	return &piece{text: heading + " {", children: children, closing: "}"}
}

// group returns pieces that can be removed together.
func group(children ...*piece) *piece { return &piece{children: children, optional: true} }

func (p *piece) String() string {
	var b strings.Builder
	p.write(&b, "")
	return b.String()
}

func (p *piece) write(b *strings.Builder, indent string) {
	if p == nil || p.removed {
		return
	}
	inner := indent
	if p.text != "" {
		b.WriteString(indent + p.text + "\n")
		inner += "    "
	}
	for _, child := range p.children {
		child.write(b, inner)
	}
	if p.closing != "" {
		b.WriteString(indent + p.closing + "\n")
	}
}

// removable returns the outermost optional pieces below p that are still there.
func (p *piece) removable() []*piece {
	var all []*piece
	for _, child := range p.children {
		switch {
		case child == nil || child.removed:
		case child.optional:
			all = append(all, child)
		default:
			all = append(all, child.removable()...)
		}
	}
	return all
}
