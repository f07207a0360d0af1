package stf

import (
	"bufio"
	"encoding/hex"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// Write writes a test that repeats a run, and expects exactly its outcomes.
func Write(w io.Writer, prog *ir.Program, run *interp.Run, outcomes []interp.Outcome) error {
	if len(outcomes) != len(run.Packets) {
		return fmt.Errorf("a run of %d packets has %d outcomes", len(run.Packets), len(outcomes))
	}
	out := writer{bufio.NewWriter(w), prog, callsOf(prog)}
	if run.Installed != nil {
		for _, t := range prog.Tables {
			out.table(t, run.Installed.Table(t))
		}
		out.groups(run.Installed.Groups)
		out.state(run.Installed)
	}
	for _, in := range prog.Inputs {
		if run.Early[in] {
			out.line(directive, "early", quoted(in.Name))
		}
	}
	for i, packet := range run.Packets {
		out.line(plain)
		out.noteRepeats(run.Packets, i)
		out.packet(packet)
		for _, sent := range outcomes[i].Sent {
			out.line(plain, "expect", strconv.Itoa(sent.Port), grouped(hex.EncodeToString(sent.Data)), "$")
		}
		if outcomes[i].Aborted && (i == 0 || !outcomes[i-1].Aborted) {
			out.line(directive, "abort")
		}
	}
	out.line(plain, "no_packet")
	return out.Flush()
}

type writer struct {
	*bufio.Writer
	prog  *ir.Program
	calls map[string][]*ir.Call
}

// dialect says who can read a line.
type dialect bool

const (
	plain     dialect = false // p4c's runner too
	directive dialect = true
)

func (w writer) line(d dialect, words ...string) {
	if d == directive {
		fmt.Fprint(w, "# "+directiveMark+" ")
	}
	fmt.Fprintln(w, strings.Join(slices.DeleteFunc(words, func(word string) bool { return word == "" }), " "))
}

// quoted returns a name as the scanner reads it.
func quoted(name string) string {
	if name == "" || isDigit(name[0]) || name[0] == '.' ||
		slices.ContainsFunc([]byte(name), func(c byte) bool { return !inName(c) }) {
		return strconv.Quote(name)
	}
	return name
}

// groups writes the CLI's own commands, but for sessions that it could give their replicas
// only by way of one more group.
func (w writer) groups(groups map[entries.GroupID]*entries.Group) {
	byCLI, sessions := &entries.Installed{}, map[int][]entries.Replica{}
	for id, group := range groups {
		if id.Kind == ir.Multicast || len(group.Replicas) == 1 && group.Replicas[0].Instance == 0 {
			byCLI.SetGroup(id, group)
		} else {
			sessions[id.ID] = group.Replicas
		}
	}
	for _, command := range p4runtime.Commands(w.prog, byCLI) {
		w.line(plain, command)
	}
	for _, id := range slices.Sorted(maps.Keys(sessions)) {
		words := []string{"session", strconv.Itoa(id)}
		for _, r := range sessions[id] {
			words = append(words, fmt.Sprintf("%d:%d", r.Port, r.Instance))
		}
		w.line(directive, words...)
	}
}

func (w writer) state(installed *entries.Installed) {
	for _, r := range w.prog.Registers {
		cells := installed.Registers[r]
		for _, index := range slices.Sorted(maps.Keys(cells)) {
			if !cells[index].IsZero() {
				w.line(plain, "register_write", quoted(r.Name), strconv.Itoa(index), cells[index].String())
			}
		}
	}
	for _, m := range w.prog.Meters {
		if burst, limited := installed.Buckets[m]; limited {
			w.line(directive, "bucket", quoted(m.Name), strconv.Itoa(burst))
		}
		if excess := installed.Excess[m]; excess > 0 {
			w.line(directive, "excess", quoted(m.Name), strconv.Itoa(excess))
		}
	}
}

// noteRepeats writes a comment ahead of the first of a row of equal packets.
func (w writer) noteRepeats(packets []interp.Packet, first int) {
	if first > 0 && reflect.DeepEqual(packets[first-1], packets[first]) {
		return
	}
	times := 1
	for first+times < len(packets) && reflect.DeepEqual(packets[first], packets[first+times]) {
		times++
	}
	if times > 2 {
		fmt.Fprintf(w, "# this packet, %d times\n", times)
	}
}

func (w writer) packet(packet interp.Packet) {
	if packet.Passes != 0 {
		w.line(directive, "passes", strconv.Itoa(packet.Passes))
	}
	for _, in := range w.prog.Inputs {
		if v := packet.Supplied[in]; !v.IsZero() && in != w.prog.InPort {
			w.line(directive, "supply", quoted(in.Name), v.String())
		}
	}
	for _, choice := range w.prog.Choices {
		if v := packet.Choices[choice]; !v.IsZero() {
			w.line(directive, "choose", quoted(choice.Name), v.String())
		}
	}
	for _, name := range slices.Sorted(maps.Keys(w.calls)) {
		for i, call := range w.calls[name] {
			if results, listed := packet.Results[call]; listed {
				w.line(directive, "result", quoted(name), strconv.Itoa(i+1), resultValues(call, results))
			}
		}
	}
	for _, d := range packet.Schedule.Delays {
		words := []string{"delay", strconv.Itoa(d.Round), strconv.Itoa(d.Point)}
		for _, hop := range d.Copy {
			words = append(words, fmt.Sprintf("%d:%d", hop.Point, hop.Replica))
		}
		w.line(directive, words...)
	}
	if packet.Schedule.LateTransmit {
		w.line(directive, "late_transmit")
	}
	w.line(plain, "packet", strconv.Itoa(packet.Port), grouped(hex.EncodeToString(packet.Data)))
}

func resultValues(call *ir.Call, results map[*ir.Slot]ir.Value) string {
	var words []string
	for _, out := range interp.Outs(call) {
		if v, stored := results[out]; stored {
			words = append(words, v.String())
		} else {
			words = append(words, "_")
		}
	}
	return strings.Join(words, " ")
}
