package commands

import (
	"fmt"
	"maps"
	"math/big"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

// Write returns the lines that set a fresh simple_switch up as installed.
func Write(prog *ir.Program, installed *entries.Installed) []string {
	if installed == nil {
		return nil
	}
	s := &script{members: map[*ir.Profile]int{}, groups: map[*ir.Profile]int{}}
	for _, t := range prog.Tables {
		s.table(t, installed.Table(t))
	}
	s.replication(installed)
	for _, r := range prog.Registers {
		cells := installed.Registers[r]
		for _, index := range slices.Sorted(maps.Keys(cells)) {
			s.line("register_write", r.Name, strconv.Itoa(index), cellNumber(cells[index]).String())
		}
	}
	for _, m := range prog.Meters {
		if burst, limited := installed.Buckets[m]; limited {
			s.meter(m, burst, installed)
		}
	}
	return s.lines
}

// Check returns why simple_switch_CLI cannot run the lines of Write, or nil if it can.
func Check(prog *ir.Program, installed *entries.Installed) error {
	for _, t := range prog.Tables {
		if t.ValueSet && len(installed.Table(t).Entries) > 0 && !sendsMembersOf(t) {
			return fmt.Errorf("pvs_add of version 1.15 sends a byte too many for value set %s, which can stop the switch", t.Name)
		}
	}
	shell := NewShell(control.New(prog))
	for _, line := range Write(prog, installed) {
		if err := shell.Run(source.Pos{}, line); err != nil && !control.IsRedundant(err) {
			return err
		}
	}
	return nil
}

// CheckRegisters is Check for the writes to registers, which a Shell passes over if they fail.
func CheckRegisters(prog *ir.Program, installed *entries.Installed) error {
	registers := newNames(prog).registers
	for _, r := range prog.Registers {
		cells := installed.Registers[r]
		for _, index := range slices.Sorted(maps.Keys(cells)) {
			if _, err := registers.find(r.Name); err != nil {
				return err
			}
			if !cellNumber(cells[index]).IsInt64() {
				return fmt.Errorf("cell %d of register %s needs %v, and only signed numbers of 64 bits can be written", index, r.Name, cells[index])
			}
		}
	}
	return nil
}

// cellNumber returns the number that stores v in a register. Thrift carries a signed number of
// 64 bits, which the switch extends to the width of the cell, so a large value has to be negative.
func cellNumber(v ir.Value) *big.Int {
	n := v.Big()
	negative := new(big.Int).Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(v.Width())))
	if !n.IsInt64() && negative.IsInt64() {
		return negative
	}
	return n
}

// script counts the handles that a fresh switch gives out.
type script struct {
	lines           []string
	members, groups map[*ir.Profile]int
	nodes           int
}

func (s *script) line(words ...string) {
	s.lines = append(s.lines, strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "" }), " "))
}

func (s *script) table(t *ir.Table, contents *entries.Table) {
	switch {
	case t.IsDefault(contents.Default):
	case t.Profile != nil:
		suffix, handle := s.indirect(t, contents.Default)
		s.line("table_indirect_set_default"+suffix, t.Name, handle)
	case len(contents.Default) > 0:
		s.line("table_set_default", t.Name, contents.Default[0].Action.Name, arguments(contents.Default[0]))
	}
	if slices.EqualFunc(contents.Entries, t.Entries, ir.Entry.Equal) {
		return
	}
	if len(t.Entries) > 0 {
		s.line("table_clear", t.Name)
	}
	// In the CLI the smallest priority wins, and of a tie the entry that came first.
	var ranks []int
	for _, e := range contents.Entries {
		ranks = append(ranks, -e.Rank)
	}
	slices.Sort(ranks)
	ranks = slices.Compact(ranks)
	for _, e := range contents.Entries {
		priority := ""
		if t.NeedsPriority() {
			order, _ := slices.BinarySearch(ranks, -e.Rank)
			priority = strconv.Itoa(order + 1)
		}
		s.entry(t, e, priority)
	}
}

func (s *script) entry(t *ir.Table, e ir.Entry, priority string) {
	switch {
	case t.ValueSet:
		joined := ir.Zero(0)
		for _, m := range e.Matches {
			joined = ir.Concat.Apply(joined, m.A)
		}
		s.line("pvs_add", t.Name, joined.String())
	case t.Profile != nil:
		suffix, handle := s.indirect(t, e.Members)
		s.line("table_indirect_add"+suffix, t.Name, matches(t, e), "=>", handle, priority)
	case len(e.Members) > 0:
		s.line("table_add", t.Name, e.Members[0].Action.Name, matches(t, e), "=>", arguments(e.Members[0]), priority)
	}
}

// indirect creates a member or a group, and returns its handle with the ending of the
// commands that take one.
func (s *script) indirect(t *ir.Table, members []ir.Invocation) (suffix, handle string) {
	p := t.Profile
	first := s.members[p]
	for _, call := range members {
		s.line("act_prof_create_member", p.Name, call.Action.Name, arguments(call))
		s.members[p]++
	}
	if len(members) == 1 || !p.Selector {
		return "", strconv.Itoa(first)
	}
	handle = strconv.Itoa(s.groups[p])
	s.groups[p]++
	s.line("act_prof_create_group", p.Name)
	for i := range members {
		s.line("act_prof_add_member_to_group", p.Name, strconv.Itoa(first+i), handle)
	}
	return "_with_group", handle
}

func matches(t *ir.Table, e ir.Entry) string {
	k, _ := control.KeyOf(t, e)
	var words []string
	for i, key := range control.MatchKeys(t) {
		field := k.Fields[i]
		value := field.Value.Resize(key.Slot.Bits)
		switch key.Kind {
		case ir.Exact:
			words = append(words, literal(key.Name, value))
		case ir.LPM:
			words = append(words, literal(key.Name, value)+"/"+strconv.Itoa(field.Length))
		case ir.Range:
			words = append(words, value.String()+"->"+field.Second.String())
		default:
			words = append(words, literal(key.Name, value)+"&&&"+field.Second.String())
		}
	}
	return strings.Join(words, " ")
}

func arguments(call ir.Invocation) string {
	words := make([]string, len(call.Args))
	for i, arg := range call.Args {
		words[i] = literal(call.Action.Params[i].Name, arg)
	}
	return strings.Join(words, " ")
}

// literal writes what looks like an address as one, which the CLI reads by its width.
func literal(name string, v ir.Value) string {
	name = strings.ToLower(name)
	address := slices.ContainsFunc([]string{"addr", "mac", "dst", "src"}, func(w string) bool { return strings.Contains(name, w) })
	switch {
	case !address || v.IsZero() && v.Width() != 32:
	case v.Width() == 32:
		return netip.AddrFrom4([4]byte(v.Bytes())).String()
	case v.Width() == 48:
		return net.HardwareAddr(v.Bytes()).String()
	}
	return v.String()
}

func (s *script) replication(installed *entries.Installed) {
	spare := 1 << 15 // counts down to groups that serve only a session
	for _, id := range control.GroupIDs(installed) {
		replicas, number := installed.Groups[id].Replicas, strconv.Itoa(id.ID)
		backing := entries.GroupID{Kind: ir.Multicast, ID: control.SessionGroups + id.ID}
		switch {
		case id.Kind == ir.Multicast:
			s.group(number, replicas)
		case installed.Groups[backing] != nil && control.BacksSession(installed, backing):
			s.line("mirroring_add_mc", number, strconv.Itoa(backing.ID))
		case len(replicas) == 1 && replicas[0].Instance == 0 && !installed.Groups[id].ViaGroup:
			s.line("mirroring_add", number, strconv.Itoa(replicas[0].Port))
		default:
			spare--
			for installed.Groups[entries.GroupID{Kind: ir.Multicast, ID: spare}] != nil {
				spare--
			}
			s.group(strconv.Itoa(spare), replicas)
			s.line("mirroring_add_mc", number, strconv.Itoa(spare))
		}
	}
}

func (s *script) group(number string, replicas []entries.Replica) {
	s.line("mc_mgrp_create", number)
	for _, r := range replicas {
		s.line("mc_node_create", strconv.Itoa(r.Instance), strconv.Itoa(r.Port))
		s.line("mc_node_associate", number, strconv.Itoa(s.nodes))
		s.nodes++
	}
}

// meter gives each bucket a burst, and a rate of one unit in some twenty minutes.
func (s *script) meter(m *ir.Meter, burst int, installed *entries.Installed) {
	rates := fmt.Sprintf("0.000000001:%d 0.000000001:%d", burst, burst+installed.Excess[m])
	if m.Table == nil {
		s.line("meter_array_set_rates", m.Name, rates)
		return
	}
	for handle := range installed.Table(m.Table).Entries {
		s.line("meter_set_rates", m.Name, strconv.Itoa(handle), rates)
	}
}
