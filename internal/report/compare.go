package report

// Text and HTML show a witness as a table with a column for each run. It has a scene for each
// packet that arrives and for each copy that tells the runs apart, and a row for each field that
// differs or that the leak needs. Fields are compared by name, so that a header which only one
// run has does not make all that follows it differ.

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
	Public  bool // it is no secret, even if it differs
}

// Remark says why a row of s stands out, or is empty.
func (s scene) Remark(r row) string {
	switch {
	case !r.Differs || r.Public:
		return ""
	case s.Leaves:
		return "differs"
	}
	return "secret"
}

const absent = "-"

// scenes returns the packets that go in, and then the copies that tell the runs apart.
func (w *Witness) scenes() []scene {
	var scenes []scene
	runs := w.pair()
	count := len(runs[0].Packets)
	number := func(i int) string {
		if count == 1 {
			return "packet"
		}
		return "packet " + strconv.Itoa(i+1)
	}
	for i := range min(count, w.Told+1) {
		pair := [2]*Packet{&runs[0].Packets[i], &runs[1].Packets[i]}
		scenes = append(scenes, scene{Title: number(i) + " in" + w.times(i), Packets: pair, Rows: inputRows(pair)})
	}
	pairs := w.tellingCopies()
	for i, pair := range pairs {
		title := number(w.Told) + " out" + w.lastTime(w.Told)
		if len(pairs) > 1 {
			title += ", copy " + strconv.Itoa(i+1)
		}
		scenes = append(scenes, scene{Title: title, Leaves: true, Packets: pair, Rows: outputRows(pair)})
	}
	afterwards := namedRows("", runs[0].Cells, runs[1].Cells)
	if runs[0].Stopped != runs[1].Stopped {
		row := newRow("switch", "running", "stopped")
		if runs[0].Stopped {
			row = newRow("switch", "stopped", "running")
		}
		afterwards = append(afterwards, row)
	}
	if len(afterwards) > 0 {
		scenes = append(scenes, scene{Title: "afterwards", Leaves: true, Rows: afterwards})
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
	if len(w.Runs) == 1 {
		left[1] = left[0]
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
	if !p.Opaque && (p.Port != q.Port || p.Place != q.Place || len(p.Data) != len(q.Data)) {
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
	rows := []row{placeRow(a, b)}
	if a.NeedsLength || len(a.Data) != len(b.Data) {
		rows = append(rows, newRow("length", plural(len(a.Data), "byte"), plural(len(b.Data), "byte")))
	}
	const manyPasses = 64 // which a route cannot all show
	if max(a.Passes, b.Passes) >= manyPasses {
		passes := newRow("passes through a stage", strconv.Itoa(a.Passes), strconv.Itoa(b.Passes))
		passes.Public = true
		rows = append(rows, passes)
	}
	rows = append(rows, fieldRows(pair)...)
	rows = append(rows, namedRows("standard_metadata.", a.Metadata, b.Metadata)...)
	return append(rows, namedRows("", a.Chance, b.Chance)...)
}

func namedRows(prefix string, a, b []Named) []row {
	value := func(list []Named, like Named) ir.Value {
		if i := slices.IndexFunc(list, func(n Named) bool { return n.Name == like.Name }); i >= 0 {
			return list[i].Value
		}
		return ir.Zero(like.Value.Width())
	}
	var rows []row
	for _, n := range slices.Concat(a, b) {
		values := [2]ir.Value{value(a, n), value(b, n)}
		r := newRow(prefix+n.Name, values[0].Show(n.Name), values[1].Show(n.Name))
		if r.isWide() {
			r = bytesRow(r.Name, [2][]string{octets(values[0], ir.Ones(values[0].Width())), octets(values[1], ir.Ones(values[1].Width()))})
		}
		r.Public = n.Public
		if !n.Spare && !slices.Contains(rows, r) {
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
			if p.Place != "" {
				return "to " + p.Place
			}
			return "on " + p.where()
		}
		return []row{newRow("sent", fate(a), fate(b))}
	}
	port := placeRow(a, b)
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
			if r := bytesRow(Payload, [2][]string{a.octets(f), b.octets(twin)}); r.Differs || f.Needed {
				add(r)
			}
		default:
			r := newRow(f.Name, a.format(f), b.format(twin))
			if r.isWide() {
				r = bytesRow(f.Name, [2][]string{a.octets(f), b.octets(twin)})
			}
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
	case f.Signed:
		return value.ShowSigned()
	}
	return value.Show(f.Name)
}

// isWide reports whether the first value of r could push the second off the screen.
func (r row) isWide() bool {
	const widest = 26
	return max(len(r.Values[0]), len(r.Values[1])) > widest
}

func (p *Packet) octets(f Field) []string { return octets(f.bitsOf(p.Data), p.seen(f)) }

// octets writes each byte of a value, as far as it is seen.
func octets(value, seen ir.Value) []string {
	var cells []string
	masks := seen.Bytes()
	for i, octet := range value.Bytes() {
		if masks[i] == 0 {
			cells = append(cells, "??")
		} else {
			cells = append(cells, fmt.Sprintf("%02x", octet&masks[i]))
		}
	}
	return cells
}

// bytesRow shows a few bytes of two long values: those that differ, or else the first that are not 0.
func bytesRow(name string, cells [2][]string) row {
	const window = 8
	a, b := cells[0], cells[1]
	first, end := 0, max(len(a), len(b))
	if slices.Equal(a, b) {
		first = max(0, slices.IndexFunc(a, func(cell string) bool { return cell != "00" }))
	} else {
		for first < min(len(a), len(b)) && a[first] == b[first] {
			first++
		}
		for len(a) == len(b) && a[end-1] == b[end-1] {
			end--
		}
	}
	end = min(end, first+window)
	show := func(all []string) string {
		switch {
		case first >= len(all):
			return absent
		case end < len(all):
			return strings.Join(all[first:end], " ") + " ..."
		}
		return strings.Join(all[first:], " ")
	}
	if first > 0 {
		name = fmt.Sprintf("%s from byte %d", name, first)
	}
	return row{Name: name, Values: [2]string{show(a), show(b)}, Differs: !slices.Equal(a, b)}
}
