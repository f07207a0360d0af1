package p4runtime

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// shell replays a file of simple_switch_CLI commands. Where the real one prints an error
// and carries on, it stops: the switch would not be what the file's author meant.
type shell struct {
	*Config
	pos  source.Pos
	args []string // what is left of the line in hand
	err  error    // its first fault
	engine
}

type command func(*shell)

func commands() map[string]command {
	all := map[string]command{
		"table_add":                     func(s *shell) { s.add(direct) },
		"table_indirect_add":            func(s *shell) { s.add(viaMember) },
		"table_indirect_add_with_group": func(s *shell) { s.add(viaGroup) },
		"table_modify":                  (*shell).modify,
		"table_delete":                  (*shell).deleteEntry,
		"table_indirect_delete":         (*shell).deleteEntry,
		"table_clear":                   (*shell).clearTable,

		"table_set_default":                     func(s *shell) { s.fallback(direct) },
		"table_indirect_set_default":            func(s *shell) { s.fallback(viaMember) },
		"table_indirect_set_default_with_group": func(s *shell) { s.fallback(viaGroup) },
		"table_reset_default":                   (*shell).resetDefault,
		"table_indirect_reset_default":          (*shell).resetDefault,

		"pvs_add":    func(s *shell) { s.valueSet(true) },
		"pvs_remove": func(s *shell) { s.valueSet(false) },
		"pvs_clear":  func(s *shell) { delete(s.tables, s.namedTable(true)) },
		"reset_state": func(s *shell) {
			warnings := s.Warnings
			*s.Config, s.engine = *NewConfig(s.prog), newEngine()
			s.Warnings = warnings
		},
	}
	addProfileCommands(all)
	addEngineCommands(all)
	for _, name := range []string{"shell", "load_new_config_file", "swap_configs", "mc_set_lag_membership"} {
		all[name] = func(s *shell) { s.fail("p4ifc cannot tell what %s does to the switch, and runs nothing", name) }
	}
	return all
}

// harmless reports whether a command only shows something, or sets what the analyses
// allow any state: counters, meters, registers, queues and the parameters of hashes.
func harmless(name string) bool {
	for _, prefix := range []string{
		"#", "show_", "get_", "set_", "counter_", "meter_", "register_", "port_", "table_dump", "act_prof_dump", "table_info",
		"table_show_actions", "table_num_entries", "table_set_timeout", "mc_dump", "mirroring_get", "pvs_get", "switch_info",
		"help", "greet", "EOF",
	} {
		if strings.HasPrefix(name, prefix) {
			return true
		}
	}
	return false
}

func (c *Config) loadCommands(name, text string) error {
	s, known := &shell{Config: c, pos: source.Pos{File: name}, engine: newEngine()}, commands()
	var last []string
	for line := range strings.Lines(text) {
		s.pos.Line++
		words := strings.Fields(line)
		if len(words) == 0 {
			// The real CLI repeats the last command, which matters if that hands out a handle.
			if len(last) == 0 || !slices.Contains([]string{"node_create", "create_member", "create_group"}, lastWords(last[0])) {
				continue
			}
			words = last
			c.Warnings = append(c.Warnings, source.Warnf(s.pos, "simple_switch_CLI repeats %s on a blank line, and so does p4ifc", last[0]))
		}
		last, s.args = words, words[1:]
		if run := known[words[0]]; run != nil {
			if run(s); len(s.args) > 0 {
				s.fail("%s has too many arguments", words[0])
			}
		} else if !harmless(words[0]) {
			s.fail("%q is no command of simple_switch_CLI%s", words[0], source.Suggest(words[0], slices.Sorted(maps.Keys(known))))
		}
		if s.err != nil {
			return at(s.pos, s.err)
		}
	}
	s.installGroups()
	return nil
}

func lastWords(command string) string {
	parts := strings.Split(command, "_")
	return strings.Join(parts[max(0, len(parts)-2):], "_")
}

// check keeps the first fault of a line, and reports whether there has been none.
func (s *shell) check(err error) bool {
	if s.err == nil {
		s.err = err
	}
	return s.err == nil
}

func (s *shell) fail(format string, args ...any) { s.check(fmt.Errorf(format, args...)) }

func (s *shell) word(what string) string {
	if len(s.args) == 0 {
		s.fail("the %s is missing", what)
		return ""
	}
	word := s.args[0]
	s.args = s.args[1:]
	return word
}

// value reads an address, or an integer as Python writes it.
func (s *shell) value(bits int, text string) ir.Value {
	var (
		v   ir.Value
		err error
	)
	octal := len(text) > 1 && text[0] == '0' && text[1] >= '0' && text[1] <= '9' && strings.Trim(text, "0") != ""
	if strings.ContainsAny(text, ".:") {
		v, err = address(bits, text)
	} else if n, ok := new(big.Int).SetString(text, 0); !ok || octal || n.Sign() < 0 {
		err = fmt.Errorf("%q is not an address or a number that simple_switch_CLI reads", text)
	} else {
		v, err = integer(bits, n)
	}
	if !s.check(err) {
		return ir.Zero(bits)
	}
	return v
}

// mask is value for a mask or a bound, which may fill the whole bytes of its field.
func (s *shell) mask(bits int, text string) ir.Value { return s.value((bits+7)/8*8, text) }

func (s *shell) number(what string, bits int) int { return int(s.value(bits, s.word(what)).Uint64()) }

// namedTable returns a table, or after a fault an empty one so that the line can be read on.
func (s *shell) namedTable(valueSet bool) *ir.Table {
	t, err := s.tableNamed(s.word("table"), valueSet)
	if !s.check(err) {
		return &ir.Table{}
	}
	return t
}

func (s *shell) action(t *ir.Table) *ir.Action {
	action, err := actionIn(t, s.word("action"))
	if !s.check(err) {
		return &ir.Action{}
	}
	return action
}

func (s *shell) invocation(action *ir.Action) []ir.Invocation {
	inv := ir.Invocation{Action: action}
	for _, param := range action.Params {
		inv.Args = append(inv.Args, s.value(param.Slot.Bits, s.word("argument "+param.Name)))
	}
	return []ir.Invocation{inv}
}

func (s *shell) arrow() {
	if len(s.args) > 0 && s.args[0] == "=>" {
		s.args = s.args[1:]
	}
}

func (s *shell) add(via reference) {
	t := s.namedTable(false)
	r := newRow(t, s.pos)
	var action *ir.Action
	if r.via = via; via == direct {
		action = s.action(t)
	}
	if via == direct && t.Profile != nil {
		s.fail("table %s has an action profile, so it needs table_indirect_add", t.Name)
	}
	for i, key := range t.Keys {
		if key.Kind != ir.Selector {
			s.key(r, i, key, s.word("key "+key.Name))
		}
	}
	if len(s.args) > 0 && s.args[0] != "=>" {
		s.fail("expected => after the keys of %s, not %q", t.Name, s.args[0])
	}
	if s.arrow(); via == direct {
		r.Members = s.invocation(action)
	} else {
		r.id = s.number("handle", 32)
	}
	if t.NeedsPriority() {
		r.prioritize(s.number("priority", 31), false)
	}
	if s.err == nil {
		s.check(s.insert(t, r))
	}
}

func (s *shell) key(r *row, i int, key ir.Key, text string) {
	bits := key.Slot.Bits
	if key.Kind == ir.Exact {
		r.Matches[i] = ir.Exactly(s.value(bits, text))
		return
	}
	separator := map[ir.MatchKind]string{ir.LPM: "/", ir.Ternary: "&&&", ir.Optional: "&&&", ir.Range: "->"}[key.Kind]
	first, second, ok := strings.Cut(text, separator)
	if !ok {
		s.fail("the %s key %s needs %s, as in 0%s0", key.Kind, key.Name, separator, separator)
	}
	switch a := s.value(bits, first); key.Kind {
	case ir.LPM:
		s.check(r.prefix(i, a, int(s.value(16, second).Uint64())))
	case ir.Range:
		hi := s.mask(bits, second)
		if hi.BitLen() > bits {
			hi = ir.Ones(bits)
		}
		r.Matches[i] = ir.Between(a, hi.Resize(bits))
	default:
		r.Matches[i] = ir.Masked(a, s.mask(bits, second).Resize(bits))
	}
}

// entryHandle reads a handle, whose top byte counts how often its number has been used.
func (s *shell) entryHandle() int { return s.number("entry handle", 32) & (1<<24 - 1) }

func (s *shell) modify() {
	t := s.namedTable(false)
	action, handle, r := s.action(t), s.entryHandle(), newRow(t, s.pos)
	s.arrow()
	if r.Members = s.invocation(action); s.err == nil {
		s.check(s.replace(t, handle, r))
	}
}

func (s *shell) deleteEntry() { s.check(s.remove(s.namedTable(false), s.entryHandle())) }

func (s *shell) clearTable() {
	contents := s.table(s.namedTable(false))
	*contents = table{byKey: map[string]int{}, fallback: contents.fallback}
}

func (s *shell) fallback(via reference) {
	t := s.namedTable(false)
	r := newRow(t, s.pos)
	if r.via = via; via == direct {
		r.Members = s.invocation(s.action(t))
	} else {
		r.id = s.number("handle", 32)
	}
	if s.err == nil {
		s.check(s.setDefault(t, r))
	}
}

func (s *shell) resetDefault() { s.check(s.setDefault(s.namedTable(false), nil)) }

// valueSet adds or removes a member, which is written as one number for all its fields.
func (s *shell) valueSet(add bool) {
	t, bits := s.namedTable(true), 0
	for _, key := range t.Keys {
		bits += key.Slot.Bits
	}
	r, v := newRow(t, s.pos), s.value(bits, s.word("value"))
	if s.err != nil {
		return
	}
	for i, key := range t.Keys {
		bits -= key.Slot.Bits
		r.Matches[i] = ir.Exactly(v.Slice(bits, key.Slot.Bits))
	}
	r.Members = []ir.Invocation{t.Default}
	if handle, present := s.table(t).byKey[identity(&r.Entry)]; add && !present {
		s.check(s.insert(t, r))
	} else if present && !add {
		s.check(s.remove(t, handle))
	}
}

var errNoHandle = errors.New("nothing has this handle")
