package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// scene sets a packet of one run beside its counterpart in the other.
type scene struct {
	Title   string
	Leaves  bool
	Packets [2]*Packet // one is nil where only the other run sends a copy
	Rows    []row      // only what matters
}

// row is one property of a scene's packets.
type row struct {
	Name    string
	Values  [2]string
	Differs bool
}

const absent = "-"

// scenes returns the packets that go in, and then the copies that tell the runs apart.
func (w *Witness) scenes() []scene {
	var scenes []scene
	count := len(w.Runs[0].Packets)
	number := func(i int) string {
		if count == 1 {
			return "packet"
		}
		return "packet " + strconv.Itoa(i+1)
	}
	for i := range min(count, w.Told+1) {
		pair := [2]*Packet{&w.Runs[0].Packets[i], &w.Runs[1].Packets[i]}
		scenes = append(scenes, scene{Title: number(i) + " in", Packets: pair, Rows: inputRows(pair)})
	}
	pairs := w.tellingCopies()
	for i, pair := range pairs {
		title := number(w.Told) + " out"
		if len(pairs) > 1 {
			title += ", copy " + strconv.Itoa(i+1)
		}
		scenes = append(scenes, scene{Title: title, Leaves: true, Packets: pair, Rows: outputRows(pair)})
	}
	if w.Runs[0].Stopped != w.Runs[1].Stopped {
		state := map[bool]string{true: "stopped", false: "running"}
		stop := newRow("switch", state[w.Runs[0].Stopped], state[w.Runs[1].Stopped])
		scenes = append(scenes, scene{Title: "afterwards", Leaves: true, Rows: []row{stop}})
	}
	return scenes
}

// tellingCopies pairs the copies that are left once those that both runs send are gone.
func (w *Witness) tellingCopies() [][2]*Packet {
	var left [2][]*Packet
	for r := range w.Runs {
		for i := range w.Runs[r].Observed {
			copied := &w.Runs[r].Observed[i]
			if copied.Of != w.Told {
				continue
			}
			if twin := slices.IndexFunc(left[0], copied.looksLike); r == 1 && twin >= 0 {
				left[0] = slices.Delete(left[0], twin, twin+1)
			} else {
				left[r] = append(left[r], copied)
			}
		}
	}
	pairs := make([][2]*Packet, max(len(left[0]), len(left[1])))
	for r := range left {
		for i, copied := range left[r] {
			pairs[i][r] = copied
		}
	}
	return pairs
}

func (p *Packet) looksLike(q *Packet) bool {
	if !p.Opaque && (p.Port != q.Port || len(p.Data) != len(q.Data)) {
		return false
	}
	for bit := range 8 * max(len(p.Data), len(q.Data)) {
		if p.differsAt(q, bit) {
			return false
		}
	}
	return true
}

// differsAt reports whether the observer sees a bit in only one packet, or two values in it.
func (p *Packet) differsAt(q *Packet, bit int) bool {
	return p.sees(bit) != q.sees(bit) || p.sees(bit) && bitAt(p.Data, bit) != bitAt(q.Data, bit)
}

func newRow(name, a, b string) row { return row{Name: name, Values: [2]string{a, b}, Differs: a != b} }

func inputRows(pair [2]*Packet) []row {
	a, b := pair[0], pair[1]
	rows := []row{newRow("port", strconv.Itoa(a.Port), strconv.Itoa(b.Port))}
	rows = append(rows, fieldRows(pair)...)
	rows = append(rows, namedRows("standard_metadata.", a.Metadata, b.Metadata)...)
	return append(rows, namedRows("", a.Chance, b.Chance)...)
}

func namedRows(prefix string, a, b []Named) []row {
	value := func(list []Named, name string) string {
		if i := slices.IndexFunc(list, func(n Named) bool { return n.Name == name }); i >= 0 {
			return list[i].Value.Show(name)
		}
		return "0"
	}
	var rows []row
	for _, n := range slices.Concat(a, b) {
		if r := newRow(prefix+n.Name, value(a, n.Name), value(b, n.Name)); !slices.Contains(rows, r) {
			rows = append(rows, r)
		}
	}
	return rows
}

func outputRows(pair [2]*Packet) []row {
	a, b := pair[0], pair[1]
	if a == nil || b == nil {
		fate := func(p *Packet) string {
			if p == nil {
				return "not seen"
			}
			return "on port " + strconv.Itoa(p.Port)
		}
		return []row{newRow("sent", fate(a), fate(b))}
	}
	port := newRow("port", strconv.Itoa(a.Port), strconv.Itoa(b.Port))
	port.Differs = port.Differs && !a.Opaque
	rows := []row{port}
	if len(a.Data) != len(b.Data) && !a.Opaque {
		rows = append(rows, newRow("length", plural(len(a.Data), "byte"), plural(len(b.Data), "byte")))
	}
	return append(rows, fieldRows(pair)...)
}

// fieldRows has the fields that differ or are needed, and the headers that one packet lacks.
func fieldRows(pair [2]*Packet) []row {
	a, b := pair[0], pair[1]
	var rows []row
	add := func(r row) {
		if !slices.Contains(rows, r) {
			rows = append(rows, r)
		}
	}
	for i, f := range a.Fields {
		twin, found := b.twin(a, i)
		switch {
		case !found:
			add(newRow(f.Header, "present", absent))
		case f.Name == Payload:
			if r, ok := payloadRow(pair, [2]Field{f, twin}); ok {
				add(r)
			}
		default:
			r := newRow(f.Name, a.format(f), b.format(twin))
			if !r.Differs && f.Offset != twin.Offset && !a.seen(f).IsZero() && a.Opaque {
				r = newRow(f.Name, fmt.Sprint("at bit ", f.Offset), fmt.Sprint("at bit ", twin.Offset))
			}
			if r.Differs || f.Needed {
				add(r)
			}
		}
	}
	for i, f := range b.Fields {
		if _, found := a.twin(b, i); !found {
			add(newRow(f.Header, absent, "present"))
		}
	}
	return rows
}

// twin returns the field of p that stands for field i of q: a header may occur twice.
func (p *Packet) twin(q *Packet, i int) (Field, bool) {
	skip := 0
	for _, f := range q.Fields[:i] {
		if f.Name == q.Fields[i].Name {
			skip++
		}
	}
	for _, f := range p.Fields {
		if f.Name == q.Fields[i].Name {
			if skip == 0 {
				return f, true
			}
			skip--
		}
	}
	return Field{}, false
}

// format writes what the observer sees of f.
func (p *Packet) format(f Field) string {
	mask, value := p.seen(f), f.bitsOf(p.Data)
	switch {
	case mask.IsZero():
		return "hidden"
	case mask != ir.Ones(f.Bits):
		return fmt.Sprintf("%s &&& %#x", ir.And.Apply(value, mask).Show(f.Name), mask.Big())
	}
	return value.Show(f.Name)
}

// payloadRow shows a few bytes from the first one that differs.
func payloadRow(pair [2]*Packet, fields [2]Field) (row, bool) {
	const window = 8
	var cells [2][]string
	for r, p := range pair {
		for at := fields[r].Offset; at+8 <= fields[r].Offset+fields[r].Bits; at += 8 {
			octet := Field{Offset: at, Bits: 8}
			cell := fmt.Sprintf("%02x", ir.And.Apply(octet.bitsOf(p.Data), p.seen(octet)).Uint64())
			if p.seen(octet).IsZero() {
				cell = "??"
			}
			cells[r] = append(cells[r], cell)
		}
	}
	first := 0
	for first < min(len(cells[0]), len(cells[1])) && cells[0][first] == cells[1][first] {
		first++
	}
	if slices.Equal(cells[0], cells[1]) {
		if !fields[0].Needed {
			return row{}, false
		}
		first = 0
	}
	show := func(all []string) string {
		switch rest := all[first:]; {
		case len(rest) == 0:
			return absent
		case len(rest) > window:
			return strings.Join(rest[:window], " ") + " ..."
		default:
			return strings.Join(rest, " ")
		}
	}
	name := Payload
	if first > 0 {
		name = fmt.Sprintf("%s from byte %d", Payload, first)
	}
	return newRow(name, show(cells[0]), show(cells[1])), true
}

// command is a line for simple_switch_CLI, and which runs have it.
type command struct {
	Text string
	Only int // 1 or 2, or 0 for both
}

// commands merges the commands of both runs, with those that both have first.
func (w *Witness) commands() []command {
	var merged []command
	var has [2]map[string]bool
	for r, run := range w.Runs {
		has[r] = map[string]bool{}
		for _, text := range run.Commands {
			has[r][text] = true
		}
	}
	for r, run := range w.Runs {
		for _, text := range run.Commands {
			if !has[1-r][text] {
				merged = append(merged, command{text, r + 1})
			} else if r == 0 {
				merged = append(merged, command{text, 0})
			}
		}
	}
	slices.SortStableFunc(merged, func(a, b command) int { return a.Only - b.Only })
	return merged
}
