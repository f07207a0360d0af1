package report

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// SwitchSetup is what one switch of a network holds in a run.
type SwitchSetup struct {
	Name     string
	Commands []string // for simple_switch_CLI
}

// Hop is one arrival of a copy of a packet at a switch.
type Hop struct {
	Switch string
	From   string // the host or switch that sent it; "" for a port with no link
	Packet Packet // as this switch parses it; its Of is the packet that entered the network
	Exits  []Exit
}

// Exit is a copy that a switch sends.
type Exit struct {
	Port int
	To   string // as Hop.From
}

// where names the place of a packet: its port, or in a network its host or its switch's port.
func (p *Packet) where() string {
	if p.Place != "" {
		return p.Place
	}
	return "port " + strconv.Itoa(p.Port)
}

// placeRow returns the row that says where two packets enter or leave.
func placeRow(a, b *Packet) row {
	if a.Place != "" {
		return newRow("at", a.Place, b.Place)
	}
	return newRow("port", strconv.Itoa(a.Port), strconv.Itoa(b.Port))
}

// hopList is the hops of one run, or of both if they read alike.
type hopList struct {
	Title string
	Lines []hopLine
}

// hopLine is a hop in words, or with only Skipped a number of hops that are left out.
type hopLine struct {
	Packet, In, Parsed, Out string
	Skipped                 int
}

// maxHops bounds the hops that are shown of one run. JSON has all.
const maxHops = 14

func (w *Witness) hopLists() []hopList {
	var lists []hopList
	for r, run := range w.Runs {
		var lines []hopLine
		for _, hop := range run.Hops {
			lines = append(lines, hop.line(len(run.Packets) > 1))
		}
		if len(lines) == 0 {
			return nil
		}
		if r > 0 && slices.Equal(abridged(lines), lists[0].Lines) {
			lists[0].Title = "hops"
			continue
		}
		lists = append(lists, hopList{fmt.Sprintf("hops of run %d", r+1), abridged(lines)})
	}
	if len(w.Runs) == 1 {
		lists[0].Title = "hops"
	}
	return lists
}

func abridged(lines []hopLine) []hopLine {
	if len(lines) <= maxHops+1 {
		return lines
	}
	return slices.Concat(lines[:maxHops/2], []hopLine{{Skipped: len(lines) - maxHops}}, lines[len(lines)-maxHops/2:])
}

func (h Hop) line(numbered bool) hopLine {
	port := func(number int) string { return fmt.Sprintf("%s[%d]", h.Switch, number) }
	line := hopLine{In: port(h.Packet.Port), Out: "sends nothing"}
	if numbered {
		line.Packet = "packet " + strconv.Itoa(h.Packet.Of+1) + ": "
	}
	if h.From != "" {
		line.In = h.From + " -> " + line.In
	}
	headers := slices.Compact(each(h.Packet.Fields, func(f Field) string { return strings.TrimPrefix(f.Header, "hdr.") }))
	line.Parsed = strings.Join(append([]string{plural(len(h.Packet.Data), "byte") + ":"}, enumerate(stackRanges(headers), maxListedNames)), " ")
	if len(h.Exits) > 0 {
		line.Out = strings.Join(each(h.Exits, func(e Exit) string {
			if e.To == "" {
				return port(e.Port) + ", which has no link"
			}
			return port(e.Port) + " -> " + e.To
		}), "; ")
	}
	return line
}

// stackRanges writes the elements of a stack that follow each other as one name, such as tags[0..2].
func stackRanges(headers []string) []string {
	var names []string
	for i := 0; i < len(headers); {
		stack, index, _ := strings.Cut(headers[i], "[")
		first, err := strconv.Atoi(strings.TrimSuffix(index, "]"))
		n := 1
		for err == nil && i+n < len(headers) && headers[i+n] == fmt.Sprintf("%s[%d]", stack, first+n) {
			n++
		}
		if n > 1 {
			names = append(names, fmt.Sprintf("%s[%d..%d]", stack, first, first+n-1))
		} else {
			names = append(names, headers[i])
		}
		i += n
	}
	return names
}

func hopsText(p *printer, w *Witness) {
	for _, list := range w.hopLists() {
		p.end()
		p.put(bold, "  "+list.Title).end()
		in, parsed := 0, 0
		for _, line := range list.Lines {
			in, parsed = max(in, columns(line.Packet+line.In)), max(parsed, columns(line.Parsed))
		}
		for _, line := range list.Lines {
			if line.Skipped > 0 {
				p.put(faint, fmt.Sprintf("%s... %d more hops", stepIndent, line.Skipped)).end()
				continue
			}
			p.put(plain, stepIndent).cell(plain, line.Packet+line.In, in+3).cell(faint, line.Parsed, parsed+3).put(cyan, line.Out).end()
		}
	}
}

type switchJSON struct {
	Commands []string `json:"commands"`
}

type hopJSON struct {
	Switch string            `json:"switch"`
	Packet int               `json:"packet"`
	From   string            `json:"from,omitempty"`
	Port   int               `json:"port"`
	Hex    string            `json:"hex"`
	Fields map[string]string `json:"fields"`
	Sent   []exitJSON        `json:"sent"`
}

type exitJSON struct {
	Port int    `json:"port"`
	To   string `json:"to,omitempty"`
}

func (r Run) switchesJSON() map[string]switchJSON {
	byName := map[string]switchJSON{}
	for _, s := range r.Switches {
		byName[s.Name] = switchJSON{list(s.Commands)}
	}
	return byName
}

func (h Hop) json() hopJSON {
	var fields []Named
	for _, f := range h.Packet.Fields {
		if f.Name != Payload {
			fields = append(fields, Named{Name: f.Name, Value: f.bitsOf(h.Packet.Data)})
		}
	}
	return hopJSON{
		Switch: h.Switch, Packet: h.Packet.Of, From: h.From, Port: h.Packet.Port, Hex: hex.EncodeToString(h.Packet.Data),
		Fields: decimals(fields), Sent: each(h.Exits, func(e Exit) exitJSON { return exitJSON(e) }),
	}
}

// allCommands returns the commands of a run. In a network, each starts with its switch.
func (r *Run) allCommands() []string {
	all := slices.Clone(r.Commands)
	for _, s := range r.Switches {
		all = append(all, each(s.Commands, func(command string) string { return s.Name + ": " + command })...)
	}
	return all
}
