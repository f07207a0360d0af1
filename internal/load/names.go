package load

import (
	"maps"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/text/flat"
	"github.com/p4ifc/p4ifc/ir"
)

// HasCompiledNames reports whether some names of headers come from a JSON alone, without a dump to correct them.
func (l *Loaded) HasCompiledNames() bool {
	if l.Network != nil {
		return slices.ContainsFunc(l.Network.Programs, (*Loaded).HasCompiledNames)
	}
	return l.IsCompiled && l.Written == nil
}

// adoptNames gives the compiled form the names that only the dump records, so that one
// policy reads the same against both.
func adoptNames(compiled, written *ir.Program) {
	compiled.Aliases, compiled.Doubts = maps.Clone(written.Aliases), slices.Clone(written.Doubts)
	adoptMetadata(compiled, written)
	adoptHeaders(compiled, written)
	adoptTables(compiled, written)
	adoptSignatures(compiled, written)
}

// pairUp returns the twin of each compiled item that has one. Twins have the same key, and both
// forms list those with one key in the same order: a.b_c and a_b.c are flattened to one name.
func pairUp[T comparable](compiled, written []T, key func(T) string) map[T]T {
	sides := map[string][2][]T{}
	for side, items := range [][]T{compiled, written} {
		for _, item := range items {
			lists := sides[key(item)]
			lists[side] = append(lists[side], item)
			sides[key(item)] = lists
		}
	}
	twins := map[T]T{}
	for _, lists := range sides {
		for i := 0; i < len(lists[0]) && len(lists[0]) == len(lists[1]); i++ {
			twins[lists[0][i]] = lists[1][i]
		}
	}
	return twins
}

func adoptHeaders(compiled, written *ir.Program) {
	twins := pairUp(compiled.Headers, written.Headers, func(h *ir.Header) string { return h.Compiled })
	for _, h := range compiled.Headers {
		switch twin := twins[h]; {
		case strings.HasPrefix(h.Name, "$"): // a local, which no policy can name
		case twin == nil || len(twin.Fields) != len(h.Fields):
			compiled.Doubts = append(compiled.Doubts, ir.Doubt{
				Name: h.Name, Members: true,
				Reason: "the dump has no header that is compiled to that name; name the bits with packet.bits(OFFSET, WIDTH)",
			})
		case !slices.EqualFunc(h.Fields, twin.Fields, sameWidth):
			compiled.Doubts = append(compiled.Doubts, ir.Doubt{
				Name: twin.Name, Members: true,
				Reason: "p4c has given its fields other widths, as it does when two header types have one @name; " +
					"give each type its own, or name the bits with packet.bits(OFFSET, WIDTH)",
			})
		default:
			h.Name, h.Valid.Name = twin.Name, twin.Valid.Name
			for i, f := range h.Fields {
				f.Slot.Name = twin.Fields[i].Slot.Name
			}
		}
	}
}

// sameWidth passes over varbits, whose greatest length the JSON rounds to whole bytes.
func sameWidth(a, b ir.Field) bool {
	return a.Len != nil && b.Len != nil || a.Slot.Bits == b.Slot.Bits
}

func adoptMetadata(compiled, written *ir.Program) {
	metadata := func(prog *ir.Program) []*ir.Slot {
		return slices.DeleteFunc(slices.Clone(prog.Slots), func(s *ir.Slot) bool { return !strings.HasPrefix(s.Name, "meta.") })
	}
	for slot, twin := range pairUp(metadata(compiled), metadata(written), func(s *ir.Slot) string { return flat.Of(s.Name) }) {
		slot.Name = twin.Name
	}
}

// adoptTables gives each key its expression as written, by which a contract may name it, and
// each key and parameter its sign, by which a contract may give it negative values. It gives
// each action its scope.
func adoptTables(compiled, written *ir.Program) {
	tables := map[string]*ir.Table{}
	for _, t := range written.Tables {
		tables[t.Name] = t
	}
	for _, t := range compiled.Tables {
		other := tables[t.Name]
		if other == nil || t.Hidden {
			continue
		}
		t.MayBeUnlisted = other.Hidden
		adoptKeys(t, other)
		for _, action := range t.Actions {
			i := slices.IndexFunc(other.Actions, func(a *ir.Action) bool { return a.Name == action.Name })
			if i < 0 || len(other.Actions[i].Params) != len(action.Params) {
				continue
			}
			action.Scope = other.Actions[i].Scope
			for j, param := range action.Params {
				param.Slot.Signed = other.Actions[i].Params[j].Slot.Signed
			}
		}
	}
}

// adoptKeys pairs the keys that entries match in their order, and then those of a selector,
// which the JSON lists apart and without names.
func adoptKeys(compiled, written *ir.Table) {
	for _, ofSelector := range []bool{false, true} {
		keysOf := func(t *ir.Table) (keys []*ir.Key) {
			for i, key := range t.Keys {
				if (key.Kind == ir.Selector) == ofSelector && !key.Presence {
					keys = append(keys, &t.Keys[i])
				}
			}
			return keys
		}
		keys, others := keysOf(compiled), keysOf(written)
		if !slices.EqualFunc(keys, others, func(a, b *ir.Key) bool { return a.Slot.Bits == b.Slot.Bits }) {
			continue
		}
		for i, key := range keys {
			key.Name, key.Expr, key.Slot.Signed = others[i].Name, others[i].Expr, others[i].Slot.Signed
		}
	}
}

// adoptSignatures names the parameters of the program's own externs, and limits what each
// call reads and writes to what their directions allow. The JSON has neither.
func adoptSignatures(compiled, written *ir.Program) {
	calls := map[overload]*ir.Call{}
	written.Walk(func(s ir.Stmt) {
		if call, ok := s.(*ir.Call); ok && !call.Extern.Builtin {
			calls[overloadOf(call)] = call
		}
	})
	compiled.Walk(func(s ir.Stmt) {
		call, ok := s.(*ir.Call)
		if !ok || call.Extern.Builtin {
			return
		}
		declared := calls[overloadOf(call)]
		if declared == nil {
			return
		}
		for i, param := range declared.Args[:overloadOf(call).arity] {
			arg := &call.Args[i]
			arg.Name = param.Name
			if len(param.In) == 0 && len(param.Out) > 0 {
				arg.In = nil
			}
			if len(param.Out) == 0 && len(param.In) > 0 {
				arg.Out = nil
			}
		}
	})
}

// overload tells apart the externs of one name.
type overload struct {
	name  string
	arity int
}

// overloadOf leaves out the arguments that a front end adds, whose names start with "$".
func overloadOf(call *ir.Call) overload {
	added := slices.IndexFunc(call.Args, func(arg ir.Arg) bool { return strings.HasPrefix(arg.Name, "$") })
	if added < 0 {
		added = len(call.Args)
	}
	return overload{call.Extern.Name, added}
}
