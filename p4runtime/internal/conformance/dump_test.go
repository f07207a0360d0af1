package conformance

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

// This file reads what the CLI prints of a switch. It shares no code with the model.

const prompt = "RuntimeCmd: "

// sessions are all that a generated list can set. Only a damaged command names the last.
var sessions = []int{0, 1, 2, 3, 32767, 10}

// dumpCommands print everything. In a dump, each follows its prompt.
func (f form) dumpCommands() []string {
	all := []string{"mc_dump"}
	for _, id := range sessions {
		all = append(all, fmt.Sprint("mirroring_get ", id))
	}
	for _, t := range f.prog.Tables {
		if t.ValueSet {
			all = append(all, "pvs_get "+t.Name)
		} else if !t.Hidden {
			all = append(all, "table_dump "+t.Name)
		}
	}
	return all
}

func (f form) parseDump(t *testing.T, dump string) *entries.Installed {
	in := &entries.Installed{}
	printed := map[string]string{}
	for section := range strings.SplitSeq(dump, prompt) {
		command, text, _ := strings.Cut(section, "\n")
		printed[command] = text
	}
	groups := parseGroups(printed["mc_dump"])
	for id, replicas := range groups {
		if id > 0 && id < 1<<16 {
			in.SetGroup(entries.GroupID{Kind: ir.Multicast, ID: id}, &entries.Group{Replicas: replicas})
		}
	}
	for _, id := range sessions {
		m := sessionLine.FindStringSubmatch(printed[fmt.Sprint("mirroring_get ", id)])
		switch session := (entries.GroupID{Kind: ir.Clone, ID: id}); {
		case m == nil:
		case m[1] != "None":
			in.SetGroup(session, &entries.Group{Replicas: []entries.Replica{{Port: number(m[1])}}})
		default:
			in.SetGroup(session, &entries.Group{Replicas: groups[number(m[2])]})
		}
	}
	for _, table := range f.prog.Tables {
		if table.ValueSet {
			parseValueSet(table, printed["pvs_get "+table.Name], in.Edit(table))
		} else if !table.Hidden {
			parseTable(t, table, printed["table_dump "+table.Name], in.Edit(table))
		}
	}
	return in
}

var (
	sessionLine = regexp.MustCompile(`port=(\S+), mgid=(\S+)\)`)
	groupLine   = regexp.MustCompile(`(?m)^mgrp\((\d+)\)|rid=(\d+)\) -> \(ports=\[(.*)\], lags`)
	keyLine     = regexp.MustCompile(`(?m)^\* .*: (EXACT|LPM|TERNARY|RANGE) +(\w+)(?:/| &&& | -> )?(\w*)$`)
	actionLine  = regexp.MustCompile(`Action entry: (\S+) - (.*)|Index: ((?:member|group)\(\d+\))`)
	memberLines = regexp.MustCompile(`Dumping member (\d+)\n(.*)`)
	groupLines  = regexp.MustCompile(`Dumping group (\d+)\nMembers: \[(.*)\]`)
	rankLine    = regexp.MustCompile(`Priority: (\d+)`)
)

// number reads digits that a pattern has matched, as the 32 bits in which they were sent.
func number(digits string) int {
	n, _ := strconv.ParseInt(digits, 10, 64)
	return int(int32(n))
}

func list(text string) []string { return strings.Fields(strings.ReplaceAll(text, ",", " ")) }

func hexValue(digits string) ir.Value {
	n, _ := new(big.Int).SetString(digits, 16)
	return ir.Big(4*len(digits), n)
}

func parseGroups(text string) map[int][]entries.Replica {
	groups, id := map[int][]entries.Replica{}, 0
	for _, m := range groupLine.FindAllStringSubmatch(text, -1) {
		if m[1] != "" {
			id = number(m[1])
			groups[id] = nil
		}
		for _, port := range list(m[3]) {
			groups[id] = append(groups[id], entries.Replica{Port: number(port), Instance: number(m[2]) & 0xffff})
		}
	}
	return groups
}

func parseValueSet(t *ir.Table, text string, contents *entries.Table) {
	for digits := range strings.FieldsSeq(text) {
		e := ir.Entry{Matches: make([]ir.Match, len(t.Keys)), Members: []ir.Invocation{t.Default}}
		low := 0
		for i := len(t.Keys) - 1; i >= 0; i-- {
			e.Matches[i] = ir.Exactly(hexValue(digits).Slice(low, t.Keys[i].Slot.Bits))
			low += t.Keys[i].Slot.Bits
		}
		contents.Entries = append(contents.Entries, e)
	}
}

func parseTable(t *testing.T, table *ir.Table, text string, contents *entries.Table) {
	text, fallback, ok := strings.Cut(text, "Dumping default entry")
	if !ok {
		t.Fatalf("the dump of %s is cut short: %s", table.Name, text)
	}
	text, profile, _ := strings.Cut(text, "MEMBERS")
	indirect := map[string][]ir.Invocation{}
	members := func(text string) []ir.Invocation {
		m := actionLine.FindStringSubmatch(text)
		if m == nil {
			return []ir.Invocation{table.Default}
		} else if m[3] != "" {
			return indirect[m[3]]
		}
		return []ir.Invocation{invocation(table, m[1], list(m[2]))}
	}
	for _, m := range memberLines.FindAllStringSubmatch(profile, -1) {
		indirect["member("+m[1]+")"] = members(m[2])
	}
	for _, m := range groupLines.FindAllStringSubmatch(profile, -1) {
		for _, member := range list(m[2]) {
			indirect["group("+m[1]+")"] = append(indirect["group("+m[1]+")"], indirect["member("+member+")"]...)
		}
	}
	contents.Entries, contents.Default = nil, members(fallback)
	for _, entry := range strings.Split(text, "Dumping entry")[1:] {
		e := parseKey(table, entry)
		e.Members = members(entry)
		contents.Entries = append(contents.Entries, e)
	}
}

func invocation(t *ir.Table, name string, args []string) ir.Invocation {
	var call ir.Invocation
	for _, action := range t.Actions {
		if action.Name == name {
			call.Action = action
		}
	}
	for i, arg := range args {
		call.Args = append(call.Args, hexValue(arg).Resize(call.Action.Params[i].Slot.Bits))
	}
	return call
}

func parseKey(t *ir.Table, entry string) ir.Entry {
	var e ir.Entry
	fields := keyLine.FindAllStringSubmatch(entry, -1)
	for _, key := range t.Keys {
		bits := key.Slot.Bits
		if key.Kind == ir.Selector {
			e.Matches = append(e.Matches, ir.Any(bits))
			continue
		}
		kind, value, second := fields[0][1], hexValue(fields[0][2]), fields[0][3]
		fields = fields[1:]
		m := ir.Exactly(value.Resize(bits))
		switch kind {
		case "LPM":
			e.Rank = number(second)
			m = ir.Masked(m.A, ir.Prefix(value, e.Rank).B.Resize(bits))
		case "TERNARY":
			m = ir.Masked(m.A, hexValue(second).Resize(bits))
		case "RANGE":
			m = ir.Between(m.A, ir.Uint(bits, uint64(hexValue(second).Clamp(1<<bits-1))))
		}
		e.Matches = append(e.Matches, m)
	}
	if m := rankLine.FindStringSubmatch(entry); m != nil {
		e.Rank = -number(m[1])
	} else if t.NeedsPriority() {
		e.Rank = -negativePriority
	}
	return e
}

// negativePriority is the only one that is generated, since the CLI prints none.
const negativePriority = -2
