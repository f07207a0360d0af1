package report

import (
	"fmt"
	"strings"
)

// A diagram is drawn as in an RFC, with each header on rows of its own.
const (
	rowBits = 32
	// A field longer than this shows only its first row, and the first that differ.
	maxFieldRows = 4
)

// diagram is the packet of one run.
type diagram struct {
	Caption string
	Headers []headerView
}

type headerView struct {
	Name  string
	Cells []cell
}

// cell is the part of a field that is on one row.
type cell struct {
	Name, Value, Title string
	Width              int
	Bits               []bitView // none where rows are left out
	Differs, Hidden    bool
}

type bitView struct{ Set, Differs bool }

// newDiagram draws the packet of run r, and marks the bits in which the other run's differs.
func newDiagram(pair [2]*Packet, r int) diagram {
	p := pair[r]
	if p == nil {
		return diagram{Caption: fmt.Sprintf("run %d: nothing is seen", r+1)}
	}
	d := diagram{Caption: fmt.Sprintf("run %d: %s, %s", r+1, p.where(), plural(len(p.Data), "byte"))}
	if pair[0] == pair[1] {
		d.Caption = fmt.Sprintf("%s, %s", p.where(), plural(len(p.Data), "byte"))
	}
	start := 0
	for i, f := range p.Fields {
		if i == 0 || f.Header != p.Fields[i-1].Header {
			d.Headers, start = append(d.Headers, headerView{Name: f.Header}), f.Offset
		}
		header := &d.Headers[len(d.Headers)-1]
		header.Cells = append(header.Cells, fieldCells(p, f, start, differences(p, pair[1-r], i))...)
	}
	return d
}

// differences returns whether each visible bit of field i of p is another in q.
func differences(p, q *Packet, i int) func(bit int) bool {
	if q == nil {
		return func(int) bool { return false }
	}
	f := p.Fields[i]
	twin, found := q.twin(p, i)
	return func(bit int) bool {
		there := twin.Offset + bit - f.Offset
		lacks := !found || there >= twin.Offset+twin.Bits
		return p.sees(bit) && (lacks || bitAt(p.Data, bit) != bitAt(q.Data, there))
	}
}

// fieldCells cuts a field at the ends of the rows of a header that begins at start.
func fieldCells(p *Packet, f Field, start int, differs func(bit int) bool) []cell {
	var cells []cell
	name, value := strings.TrimPrefix(f.Name, f.Header+"."), plural(f.Bits/8, "byte")
	long := f.Bits > maxFieldRows*rowBits
	if !long {
		value = p.format(f)
	}
	for at, end := f.Offset, f.Offset+f.Bits; at < end; {
		c := cell{Name: name, Title: f.Name + " = " + value, Width: min(end-at, rowBits-(at-start)%rowBits), Hidden: true}
		for bit := at; bit < at+c.Width; bit++ {
			c.Bits = append(c.Bits, bitView{bitAt(p.Data, bit), differs(bit)})
			c.Differs, c.Hidden = c.Differs || differs(bit), c.Hidden && !p.sees(bit)
		}
		at += c.Width
		switch {
		case !long || len(cells) == 0 || c.Width < rowBits && f.Name != Payload || c.Differs && len(cells) < 2*maxFieldRows:
			cells = append(cells, c)
		case cells[len(cells)-1].Bits != nil:
			cells = append(cells, cell{Name: "⋯", Title: c.Title, Width: rowBits, Hidden: c.Hidden})
		}
	}
	widest := 0
	for i, c := range cells {
		if c.Width > cells[widest].Width {
			widest = i
		}
	}
	if f.Bits > 4 { // else the bits say it, and the name needs the room
		cells[widest].Value = value
	}
	return cells
}
