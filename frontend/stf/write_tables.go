package stf

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

func (w writer) table(t *ir.Table, contents *entries.Table) {
	if !t.IsDefault(contents.Default) {
		w.line(t.Profile != nil || len(contents.Default) != 1, "setdefault", quoted(t.Name), members(contents.Default))
	}
	if slices.EqualFunc(contents.Entries, t.Entries, ir.Entry.Equal) {
		return
	}
	if len(t.Entries) > 0 {
		w.line(directive, "clear", quoted(t.Name))
	}
	// A rank can be any number, and a priority only a small one.
	var ranks []int
	for _, e := range contents.Entries {
		ranks = append(ranks, e.Rank)
	}
	slices.Sort(ranks)
	ranks = slices.Compact(ranks)
	for _, e := range contents.Entries {
		priority := ""
		if t.NeedsPriority() {
			order, _ := slices.BinarySearch(ranks, e.Rank)
			priority = strconv.Itoa(order + 1)
		}
		w.entry(t, e, priority)
	}
}

func (w writer) entry(t *ir.Table, e ir.Entry, priority string) {
	d := dialect(t.ValueSet || t.Profile != nil || len(t.Entries) > 0 || len(e.Members) != 1)
	words := []string{"add", quoted(t.Name), priority}
	for i, k := range t.Keys {
		if k.Kind != ir.Selector {
			text, needs := match(k.Kind, e.Matches[i])
			words, d = append(words, quoted(k.Name)+":"+text), d || needs
		}
	}
	if !t.ValueSet {
		words = append(words, members(e.Members))
	}
	w.line(d, words...)
}

func match(kind ir.MatchKind, m ir.Match) (string, dialect) {
	width := m.A.Width()
	switch {
	case kind == ir.Exact:
		return m.A.String(), plain
	case m.IsRange:
		return m.A.String() + "->" + m.B.String(), directive
	case kind == ir.LPM && width%8 == 0:
		return fmt.Sprintf("0x%x/%d", m.A.Bytes(), ones(m.B)), plain
	case kind == ir.Ternary || kind == ir.Optional:
		return wildcarded(m), plain
	}
	return m.A.String() + "&&&" + m.B.String(), directive
}

// wildcarded spells a masked value in hexadecimal digits if its mask allows, else in bits.
func wildcarded(m ir.Match) string {
	spell := func(bits int) (string, bool) {
		var digits strings.Builder
		for lo := (m.A.Width() - 1) / bits * bits; lo >= 0; lo -= bits {
			n := min(bits, m.A.Width()-lo)
			switch m.B.Slice(lo, n) {
			case ir.Zero(n):
				digits.WriteByte('*')
			case ir.Ones(n):
				digits.WriteString(strconv.FormatUint(m.A.Slice(lo, n).Uint64(), 16))
			default:
				return "", false
			}
		}
		return digits.String(), true
	}
	if digits, ok := spell(4); ok {
		return "0x" + digits
	}
	digits, _ := spell(1)
	return "0b" + digits
}

func members(group []ir.Invocation) string {
	var calls []string
	for _, call := range group {
		var args []string
		for i, param := range call.Action.Params {
			args = append(args, quoted(param.Name)+":"+call.Args[i].String())
		}
		calls = append(calls, quoted(call.Action.Name)+"("+strings.Join(args, ", ")+")")
	}
	if len(calls) == 1 {
		return calls[0]
	}
	return "{ " + strings.Join(calls, " ") + " }"
}
