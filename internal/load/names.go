package load

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir"
)

// adoptNames gives the compiled form the names that only the dump records, so that one
// policy reads the same against both. It is given the result of annotatedNames.
func adoptNames(compiled, written *ir.Program, annotated map[string]string) {
	compiled.Aliases = maps.Clone(written.Aliases)
	adoptHeaders(compiled, written, annotated)
	adoptMetadata(compiled, written)
	adoptTables(compiled, written)
	adoptSignatures(compiled, written)
}

// sourceNames finds things of the written form by the names that p4c gives them when it
// flattens a struct: a.b becomes a_b.
type sourceNames[T any] map[string][]T

func flattened(name string) string { return strings.ReplaceAll(name, ".", "_") }

func (n sourceNames[T]) add(name string, item T) {
	n[flattened(name)] = append(n[flattened(name)], item)
}

// find returns the only thing that a name of the compiled form can stand for.
func (n sourceNames[T]) find(name string) (item T, ok bool) {
	if found := n[flattened(name)]; len(found) == 1 {
		return found[0], true
	}
	return item, false
}

// annotatedNames returns the names that @name gives the members of the struct of headers. The
// JSON has those, and a policy the declared ones.
func annotatedNames(dump *p4c.Dump) (names map[string]string) {
	defer p4c.Catch(new(error)) // the lowering reports a dump's faults
	names = map[string]string{}
	objects := dump.Root().List("objects")
	for _, parser := range objects {
		if parser.Kind() != "P4Parser" || len(p4c.Parameters(parser)) < 2 {
			continue
		}
		headers := p4c.Parameters(parser)[1].Get("type").Get("path").Text("name")
		for _, object := range objects {
			if object.Kind() == "Type_Struct" && object.Text("name") == headers {
				for _, member := range object.List("fields") {
					names[member.Text("name")] = member.ControlName()
				}
			}
		}
	}
	return names
}

func adoptHeaders(compiled, written *ir.Program, annotated map[string]string) {
	headers := sourceNames[*ir.Header]{}
	for _, h := range written.Headers {
		path, isShared := strings.CutPrefix(h.Name, "hdr.")
		if !isShared {
			if strings.HasPrefix(h.Name, "meta.") {
				headers.add(h.Name, h)
			}
			continue
		}
		member := path[:strings.IndexAny(path+".", ".[")]
		headers.add("hdr."+cmp.Or(annotated[member], member)+path[len(member):], h)
	}
	sameWidth := func(a, b ir.Field) bool { return a.Slot.Bits == b.Slot.Bits }
	for _, h := range compiled.Headers {
		if other, ok := headers.find(h.Name); ok && slices.EqualFunc(h.Fields, other.Fields, sameWidth) {
			h.Name, h.Valid.Name = other.Name, other.Valid.Name
			for i, f := range h.Fields {
				f.Slot.Name = other.Fields[i].Slot.Name
			}
		}
	}
}

func adoptMetadata(compiled, written *ir.Program) {
	fields := sourceNames[string]{}
	for _, slot := range written.Slots {
		if strings.HasPrefix(slot.Name, "meta.") {
			fields.add(slot.Name, slot.Name)
		}
	}
	for _, slot := range compiled.Slots {
		if name, ok := fields.find(slot.Name); ok {
			slot.Name = name
		}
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
