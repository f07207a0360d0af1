package commands

import (
	"math/big"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

func tableCommands() map[string]command {
	return map[string]command{
		"table_add":           {run: (*Shell).add},
		"table_modify":        {run: (*Shell).modify},
		"table_delete":        {run: func(s *Shell) { s.deleteEntry(control.Direct) }},
		"table_clear":         {run: (*Shell).clearTable},
		"table_set_default":   {run: (*Shell).setDefault},
		"table_reset_default": {run: func(s *Shell) { s.resetDefault(control.Direct) }},

		// The second time, the entry is refused but its member is counted as used once more.
		"table_indirect_add":                    {run: func(s *Shell) { s.addIndirect(control.Member) }, cumulative: true},
		"table_indirect_add_with_group":         {run: func(s *Shell) { s.addIndirect(control.Group) }, cumulative: true},
		"table_indirect_delete":                 {run: func(s *Shell) { s.deleteEntry(control.Member) }},
		"table_indirect_set_default":            {run: func(s *Shell) { s.setDefaultIndirect(control.Member) }},
		"table_indirect_set_default_with_group": {run: func(s *Shell) { s.setDefaultIndirect(control.Group) }},
		"table_indirect_reset_default":          {run: func(s *Shell) { s.resetDefault(control.Member) }},

		"pvs_add":    {run: func(s *Shell) { s.changeValueSet(s.sw.AddValue) }},
		"pvs_remove": {run: func(s *Shell) { s.changeValueSet(s.sw.RemoveValue) }},
		"pvs_clear":  {run: (*Shell).clearValueSet},
	}
}

// tableFor reads the name of a table whose entries can be of some kind.
func (s *Shell) tableFor(kind control.TargetKind) *ir.Table {
	t := s.table()
	switch {
	case kind == control.Direct && t.Profile != nil:
		s.refuse("table %s has an action profile, so it needs the table_indirect commands", t.Name)
	case kind != control.Direct && t.Profile == nil:
		s.refuse("table %s has no action profile", t.Name)
	case kind == control.Group && !t.Profile.Selector:
		s.refuse("table %s has no action selector", t.Name)
	}
	return t
}

// priority takes the last argument, if t needs a priority.
func (s *Shell) priority(t *ir.Table) *big.Int {
	if !t.NeedsPriority() {
		return new(big.Int)
	}
	last := ""
	if len(s.args) > 0 {
		last = s.args[len(s.args)-1]
		s.args = s.args[:len(s.args)-1]
	}
	n, ok := pythonInt(last, 10)
	if !ok {
		s.refuse("the priority is missing: an entry of %s ends in a decimal one", t.Name)
		return new(big.Int)
	}
	return n
}

// keyWords takes the words before the arrow, and the arrow. If there is none, the CLI
// takes the last word for it.
func (s *Shell) keyWords() (words []string, hasArrow bool) {
	if len(s.args) == 0 {
		s.die("the key and the => are missing")
		return nil, false
	}
	arrow := slices.Index(s.args, "=>")
	hasArrow = arrow >= 0
	if !hasArrow {
		arrow = len(s.args) - 1
	}
	words = s.args[:arrow]
	s.args = s.args[arrow+1:]
	return words, hasArrow
}

func (s *Shell) add() {
	s.need("table", "action", "key")
	t := s.table()
	action := s.action("table "+t.Name, t)
	priority := s.priority(t)
	words, hasArrow := s.keyWords()
	keys := control.MatchKeys(t)
	switch {
	case len(words) == len(keys):
	case !hasArrow:
		s.refuse("simple_switch_CLI needs => after the keys of %s, also for an action without arguments", t.Name)
	default:
		s.refuse("table %s has %d keys, not %d", t.Name, len(keys), len(words))
	}
	if t.NeedsPriority() && len(s.args) == len(s.widths(action))-1 {
		s.refuse("the priority is missing, or an argument of %s", action.Name)
	}
	target := control.Target{Call: s.call(action)}
	s.addEntry(t, s.key(keys, words, priority), target)
}

func (s *Shell) addIndirect(kind control.TargetKind) {
	s.need("table", "key")
	t := s.tableFor(kind)
	priority := s.priority(t)
	words, _ := s.keyWords()
	if len(s.args) != 1 {
		s.refuse("%s needs => and one handle after the keys", s.command)
	}
	handle := s.decimal("handle", s.word())
	key := s.key(control.MatchKeys(t), words, priority)
	s.addEntry(t, key, control.Target{Kind: kind, Handle: s.send("handle", handle, 32)})
}

func (s *Shell) addEntry(t *ir.Table, key control.Key, target control.Target) {
	if s.err == nil {
		_, s.err = s.sw.Add(t, key, target)
	}
}

// call reads the rest of a line as the arguments of an action.
func (s *Shell) call(action *ir.Action) control.Call {
	widths := s.widths(action)
	switch given := len(s.args); {
	case given == len(widths):
	case len(widths) < len(action.Params):
		s.refuse("simple_switch_CLI takes %s for an action with %d parameters, as the program also calls it outside a table", action.Name, len(widths))
	case given < len(action.Params):
		s.refuse("%s lacks its argument %s", action.Name, action.Params[given].Name)
	default:
		s.refuse("%s has too few or too many arguments: %s takes %d", s.command, action.Name, len(widths))
	}
	call := control.Call{Action: action.Name, Args: make([]ir.Value, 0, len(widths))}
	for _, bits := range widths {
		if arg := s.value(s.word(), bits); bits > 0 {
			call.Args = append(call.Args, arg)
		}
	}
	return call
}

// widths returns those that the CLI takes the parameters of an action to have.
func (s *Shell) widths(action *ir.Action) []int {
	widths, known := s.sw.Program.ActionWidths[action.Name]
	if !known {
		for _, param := range action.Params {
			widths = append(widths, param.Slot.Bits)
		}
	}
	return widths
}

// callAfterHandle is call where an arrow may come first. The CLI looks for that arrow
// even if the line has ended.
func (s *Shell) callAfterHandle(action *ir.Action) control.Call {
	if len(s.args) == 0 {
		s.die("%s needs => or an argument after the handle", s.command)
	} else if s.args[0] == "=>" {
		s.word()
	}
	return s.call(action)
}

func (s *Shell) key(keys []ir.Key, words []string, priority *big.Int) control.Key {
	k := control.Key{Fields: make([]control.Field, 0, len(keys))}
	for i, word := range words {
		if i == len(keys) {
			s.die("the table has %d keys, not %d", len(keys), len(words))
			break
		}
		k.Fields = append(k.Fields, s.field(keys[i], word))
	}
	k.Priority = s.send("priority", priority, 32)
	k.Written = k.Priority
	return k
}

var separators = map[ir.MatchKind]string{ir.LPM: "/", ir.Ternary: "&&&", ir.Optional: "&&&", ir.Range: "->"}

func (s *Shell) field(key ir.Key, text string) control.Field {
	bits := key.Slot.Bits
	if key.Kind == ir.Exact {
		v := s.value(text, bits)
		if bits == 1 && v.BitLen() > 1 {
			// The low bit counts for a field, but any bit for the match kind valid of P4-14.
			s.giveUp("key %s: %s does not fit in 1 bit", key.Name, text)
		}
		return control.Field{Value: v}
	}
	separator := separators[key.Kind]
	first, second, found := strings.Cut(text, separator)
	if !found || strings.Contains(second, separator) {
		s.refuse("the %s key %s needs one %s, as in 0%s0", key.Kind, key.Name, separator, separator)
	}
	field := control.Field{Value: s.value(first, bits)}
	if key.Kind == ir.LPM {
		field.Length = s.prefixLength(second)
		return field
	}
	field.Second = s.value(second, bits)
	if key.Kind == ir.Range && field.Value.Cmp(field.Second) > 0 {
		s.refuse("key %s: the range %s is empty", key.Name, text)
	}
	return field
}

func (s *Shell) prefixLength(text string) int {
	length, ok := pythonInt(text, 10)
	if !ok {
		s.die("the prefix length %q is not a decimal number", text)
		return 0
	}
	return s.send("prefix length", length, 32)
}

func (s *Shell) modify() {
	s.need("table", "action", "entry handle")
	t := s.table()
	action := s.action("table "+t.Name, t)
	number := s.decimal("entry handle", s.word())
	target := control.Target{Call: s.callAfterHandle(action)}
	handle := control.Handle(s.send("entry handle", number, 32))
	if s.err == nil {
		s.err = s.sw.Modify(t, handle, target)
	}
}

func (s *Shell) deleteEntry(kind control.TargetKind) {
	s.exactly("table", "entry handle")
	t := s.tableFor(kind)
	if handle := s.numbers("entry handle")[0]; s.err == nil {
		s.err = s.sw.Delete(t, control.Handle(handle))
	}
}

func (s *Shell) clearTable() {
	s.exactly("table")
	if t := s.table(); s.err == nil {
		s.sw.Clear(t)
	}
}

func (s *Shell) setDefault() {
	s.need("table", "action")
	t := s.table()
	if call := s.call(s.action("table "+t.Name, t)); s.err == nil {
		s.err = s.sw.SetDefault(t, control.Target{Call: call})
	}
}

func (s *Shell) setDefaultIndirect(kind control.TargetKind) {
	s.exactly("table", "handle")
	t := s.tableFor(kind)
	if handle := s.numbers("handle")[0]; s.err == nil {
		s.err = s.sw.SetDefault(t, control.Target{Kind: kind, Handle: handle})
	}
}

func (s *Shell) resetDefault(kind control.TargetKind) {
	s.exactly("table")
	if t := s.tableFor(kind); s.err == nil {
		s.sw.ResetDefault(t)
	}
}

// valueSet reads the name of a value set. The CLI passes on what was typed, so the switch
// refuses a suffix.
func (s *Shell) valueSet() *ir.Table {
	name := s.word()
	t, err := s.names.valueSets.find(name)
	if !s.check(err) {
		return &ir.Table{}
	}
	if name != t.Name {
		s.refuse("the switch needs the whole name of value set %s", t.Name)
	}
	return t
}

func (s *Shell) changeValueSet(change func(*ir.Table, ir.Value) error) {
	s.exactly("value set", "value")
	t := s.valueSet()
	bits := control.ValueSetBits(t)
	member := s.integer(s.word(), bits, bits)
	if s.err != nil {
		return
	}
	s.err = change(t, member)
	if !sendsMembersOf(t) {
		s.sw.MarkUnknown(t)
		s.sw.Warnf("simple_switch_CLI 1.15 sends a byte too many for a value of %d bits, which stops the switch or never matches, "+
			"so value set %s may hold anything", bits, t.Name)
	}
}

// sendsMembersOf reports whether the CLI sends the members of a value set as they are. It counts
// their bytes with a division that leaves a fraction, which is right only for some widths.
func sendsMembersOf(t *ir.Table) bool { return control.ValueSetBits(t)%8 == 1 }

func (s *Shell) clearValueSet() {
	s.exactly("value set")
	if t := s.valueSet(); s.err == nil {
		s.sw.Clear(t)
	}
}
