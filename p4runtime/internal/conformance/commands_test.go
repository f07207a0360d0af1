package conformance

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

var passive = []string{
	"register_write cells 1 7", "register_write cells 4294967296 7", "register_write cells 0 9223372036854775808", "register_read cells",
	"register_write nothing 0 0", "counter_reset hits", "set_queue_depth 2147483648", "set_queue_depth 500", "show_tables",
	"table_dump routes", "table_dump_entry_from_key routes 1/x", "table_dump_entry_from_key routes 1/8", "mirroring_get 1", "mc_dump",
}

func isPassive(command string) bool {
	return slices.Contains(passive, command)
}

// command returns a line for the CLI.
func (g *generator) command() string {
	var words []string
	switch n, profiled := g.IntN(20), g.withProfile(); {
	case n < 5 && profiled != nil:
		words = g.profileCommand(profiled)
	case n < 14:
		words = g.tableCommand(pick(g, g.tables...))
	case n < 18:
		words = g.engineCommand()
	case n < 19:
		words = []string{pick(g, "pvs_add", "pvs_add", "pvs_add", "pvs_remove"), g.name(pick(g, "MyParser.marked", "MyParser.pairs")), g.literal(g.value(pick(g, 9, 17)))}
	case g.oneIn(12):
		return pick(g, "reset_state", "pvs_clear MyParser.marked")
	default:
		return pick(g, passive...)
	}
	if g.faulty() {
		words = g.damage(words)
	}
	return strings.Join(words, pick(g, " ", " ", " ", "\t", "  "))
}

// damage drops, repeats or replaces a word.
func (g *generator) damage(words []string) []string {
	i := 1 + g.IntN(len(words)-1)
	switch g.IntN(4) {
	case 0:
		return slices.Delete(words, i, i+1)
	case 1:
		return slices.Insert(words, i, words[i])
	case 2:
		return append(words, "#", "why")
	}
	words[i] = pick(g, "x", "=>", "0x1", "01", "1_0", "+1", "1.2.3", "1.2.3.256", "4294967296", "1/", "1/1/1", "|")
	return words
}

// name returns a name, or its last part.
func (g *generator) name(full string) string {
	if g.oneIn(4) {
		return full[strings.LastIndex(full, ".")+1:]
	}
	return full
}

func (g *generator) literal(v ir.Value) string {
	switch bits := v.Width(); {
	case g.faulty():
		wider := ir.Concat.Apply(ir.Ones(1), v).Big()
		return pick(g, wider.String(), "-1", "0"+v.Big().String(), "10.0.0.1", "0:0:0:0:0:1", "::1", "010.0.0.02", "0x_1")
	case bits == 32 && g.oneIn(2), bits == 128 && g.oneIn(2):
		ip, _ := netip.AddrFromSlice(v.Bytes())
		return ip.String()
	case bits == 48 && g.oneIn(2):
		return net.HardwareAddr(v.Bytes()).String()
	}
	return fmt.Sprintf(pick(g, "%d", "%d", "%#x", "%#X", "0b%b", "0o%o"), v.Big())
}

func (g *generator) handle() string { return fmt.Sprint(pick(g, 0, 0, 0, 1, 1, 2, 3)) }

func (g *generator) entryHandle() string { return fmt.Sprint(pick(g, 0, 0, 1, 2, 1<<24, 1<<24+1)) }

func (g *generator) keyWords(t *ir.Table) []string {
	var words []string
	for _, key := range control.MatchKeys(t) {
		bits := key.Slot.Bits
		word := g.literal(g.value(bits))
		switch key.Kind {
		case ir.LPM:
			length := g.prefixLength(bits)
			if g.faulty() {
				length = pick(g, -1, bits+1)
			}
			word += fmt.Sprint("/", length)
		case ir.Ternary, ir.Optional:
			word += "&&&" + g.literal(g.value(bits))
		case ir.Range:
			word += "->" + g.literal(pick(g, ir.Ones(bits), ir.Ones(control.WholeBytes(bits)), g.value(bits)))
		}
		words = append(words, word)
	}
	return words
}

func (g *generator) argumentWords(action *ir.Action) []string {
	var words []string
	for _, param := range action.Params {
		word := g.argument(param).Big().String()
		if g.oneIn(4) {
			word = g.literal(g.argument(param))
		}
		words = append(words, word)
	}
	return words
}

func (g *generator) priorityWords(t *ir.Table) []string {
	if !t.NeedsPriority() {
		return nil
	}
	return []string{fmt.Sprint(pick(g, 0, 1, 1, 2, 1<<31-2, 1<<31-1, negativePriority))}
}

func (g *generator) tableCommand(t *ir.Table) []string {
	name, action := g.name(t.Name), g.action(t)
	if g.oneIn(25) {
		return []string{"table_clear", name}
	}
	if (t.Profile != nil) != g.faulty() {
		switch suffix := pick(g, "", "_with_group"); g.IntN(8) {
		case 0:
			return []string{"table_indirect_delete", name, g.entryHandle()}
		case 1:
			return pick(g, []string{"table_indirect_set_default" + suffix, name, g.handle()}, []string{"table_indirect_reset_default", name})
		default:
			return slices.Concat([]string{"table_indirect_add" + suffix, name}, g.keyWords(t), []string{"=>", g.handle()}, g.priorityWords(t))
		}
	}
	switch g.IntN(12) {
	case 0, 1:
		return []string{"table_delete", name, g.entryHandle()}
	case 2:
		return slices.Concat([]string{"table_modify", name, g.name(action.Name), g.entryHandle()}, g.maybeArrow(), g.argumentWords(action))
	case 3:
		return append([]string{"table_set_default", name, g.name(action.Name)}, g.argumentWords(action)...)
	case 4:
		return []string{pick(g, "table_reset_default", "table_indirect_reset_default"), name}
	}
	return slices.Concat([]string{"table_add", name, g.name(action.Name)}, g.keyWords(t), []string{"=>"}, g.argumentWords(action), g.priorityWords(t))
}

func (g *generator) maybeArrow() []string { return pick(g, nil, []string{"=>"}, []string{"=>"}) }

func (g *generator) profileCommand(t *ir.Table) []string {
	prefix, owner, action := "act_prof_", g.name(t.Profile.Name), g.action(t)
	if g.oneIn(8) {
		prefix, owner = "table_indirect_", g.name(t.Name)
	}
	switch g.IntN(16) {
	case 0, 1, 2, 3:
		return append([]string{prefix + "create_member", owner, g.name(action.Name)}, g.argumentWords(action)...)
	case 4:
		return slices.Concat([]string{prefix + "modify_member", owner, g.name(action.Name), g.handle()}, g.maybeArrow(), g.argumentWords(action))
	case 5, 6:
		return []string{prefix + "delete_member", owner, g.handle()}
	case 7, 8:
		return []string{prefix + "create_group", owner}
	case 9:
		return []string{prefix + "delete_group", owner, g.handle()}
	case 10:
		return []string{prefix + "remove_member_from_group", owner, g.handle(), g.handle()}
	}
	return []string{prefix + "add_member_to_group", owner, g.handle(), g.handle()}
}

func (g *generator) portWords() []string {
	var words []string
	for _, i := range g.Perm(6)[:g.IntN(4)] {
		words = append(words, []string{"0", "1", "2", "12", "100", "511"}[i])
	}
	if g.faulty() {
		words = append(words, pick(g, "1", "-1", "512", "599"))
	}
	return words
}

func (g *generator) engineCommand() []string {
	group, session := fmt.Sprint(pick(g, 1, 1, 1, 2, 2, 32769)), fmt.Sprint(pick(g, sessions[:len(sessions)-1]...))
	if g.faulty() {
		group, session = pick(g, "0", "-1", "65537"), pick(g, "32768", "32769", "-1")
	}
	switch g.IntN(20) {
	case 0, 1, 2:
		return []string{"mc_mgrp_create", group}
	case 3:
		return []string{"mc_mgrp_destroy", group}
	case 4, 5, 6, 7:
		return append([]string{"mc_node_create", pick(g, "0", "1", "7", "70000", "-1")}, g.portWords()...)
	case 8:
		return append([]string{"mc_node_update", g.handle()}, g.portWords()...)
	case 9:
		return []string{"mc_node_destroy", g.handle()}
	case 10:
		return []string{"mc_node_dissociate", group, g.handle()}
	case 11:
		return []string{"mirroring_add", session, pick(g, "0", "2", "12", "511")}
	case 12, 13:
		return []string{"mirroring_add_mc", session, group}
	case 14:
		return []string{"mirroring_delete", session}
	}
	return []string{"mc_node_associate", group, g.handle()}
}
