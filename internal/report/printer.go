package report

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"
)

// style is the parameter of an ANSI colour sequence.
type style string

const (
	plain  style = ""
	bold   style = "1"
	faint  style = "2"
	red    style = "1;31"
	green  style = "1;32"
	yellow style = "1;33"
	cyan   style = "36"
)

func (v Verdict) style() style {
	switch v {
	case Secure, Reached, OK:
		return green
	case Unknown, Accepted:
		return yellow
	}
	return red
}

// printer writes text reports. All text goes through put, which cleans it.
type printer struct {
	out   *bytes.Buffer
	color bool
	width int // of the terminal; 0 if there is none
}

func (p *printer) put(s style, text string) *printer {
	if p.color && s != plain && text != "" {
		fmt.Fprintf(p.out, "\x1b[%sm%s\x1b[0m", s, Clean(text))
	} else {
		p.out.WriteString(Clean(text))
	}
	return p
}

// cell puts text, and pads it to the width of its column.
func (p *printer) cell(s style, text string, width int) *printer {
	return p.put(s, text).put(plain, strings.Repeat(" ", max(0, width-columns(text))))
}

func (p *printer) end() {
	p.out.Truncate(len(bytes.TrimRight(p.out.Bytes(), " ")))
	p.out.WriteByte('\n')
}

func (p *printer) note(indent, text string) {
	p.put(plain, indent).put(cyan, "note: ").put(plain, text).end()
}

func (p *printer) verdict(v Verdict, summary string) {
	p.put(v.style(), string(v)+": ").put(plain, summary).end()
}

func columns(text string) int { return utf8.RuneCountInString(Clean(text)) }
