package pairing

import (
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/frontend/p4c"
)

// compareDeclarations compares header types, tables, registers and the deparser.
func (c *comparison) compareDeclarations() {
	types := byName(c.json["header_types"].Array())
	for _, header := range c.declared("Type_Header") {
		// The JSON has only the types that are used.
		if compiled := types[header.ControlName()]; compiled.Exists() {
			c.compareHeader(header, compiled.Get("fields").Array())
		}
	}
	tables := maps.Clone(c.tables)
	instances := c.declared("Declaration_Instance")
	for _, control := range c.declared("P4Control") {
		locals := control.List("controlLocals")
		instances = append(instances, ofKind(locals, "Declaration_Instance")...)
		for _, table := range ofKind(locals, "P4Table") {
			compiled, listed := tables[table.ControlName()]
			switch {
			case table.Annotated("hidden"):
			case compiled.Exists():
				c.compareTable(table, compiled, locals)
			case !listed && c.applies(control, table):
				c.differs(table.Pos(), "it has no table %s", table.ControlName())
			}
			delete(tables, table.ControlName())
		}
		c.compareDeparser(control)
	}
	for _, name := range slices.Sorted(maps.Keys(tables)) {
		// A table that p4c makes up has no key, but for that of a switch statement.
		if table := tables[name]; table.Get("key.0").Exists() && !table.Get("entries").Exists() {
			c.differs(quoteOf(table).Pos, "it has a table %s, and the dump does not", name)
		}
	}
	registers := byName(c.json["register_arrays"].Array())
	for _, instance := range instances {
		compiled, args := registers[instance.ControlName()], arguments(instance)
		if compiled.Exists() && len(args) == 1 && isOtherNumber(args[0], compiled.Get("size")) {
			c.differs(instance.Pos(), "its register %s has another size", instance.ControlName())
		}
	}
}

// isOtherNumber reports whether e is a constant, and not the JSON's number.
func isOtherNumber(e p4c.Node, number gjson.Result) bool {
	return e.Kind() == "Constant" && e.Number("value").Int64() != number.Int()
}

func (c *comparison) compareHeader(header p4c.Node, compiled []gjson.Result) {
	fields := header.List("fields")
	// The back end pads a header that only holds metadata.
	if n := len(compiled); n > len(fields) && strings.HasPrefix(compiled[n-1].Get("0").Str, "_padding") {
		compiled = compiled[:n-1]
	}
	same := len(fields) == len(compiled)
	for i := 0; same && i < len(fields); i++ {
		name, typ := compiled[i].Get("0").Str, fields[i].Get("type")
		same = name == fields[i].Text("name") || name == fields[i].ControlName()
		if same && typ.Kind() == "Type_Bits" {
			same = typ.Number("size").Int64() == compiled[i].Get("1").Int()
		}
	}
	if !same {
		c.differs(header.Pos(), "its header type %s has other fields", header.ControlName())
	}
}

// applies reports whether a statement of a control applies a table. The back end drops the others.
func (c *comparison) applies(control, table p4c.Node) bool {
	return slices.ContainsFunc(c.appendStatements(nil, control.Get("body")), func(s p4c.Node) bool {
		return pathName(s.Opt("methodCall").Opt("method").Opt("expr")) == table.Text("name")
	})
}

// compareTable compares a table of a control that has some local declarations.
func (c *comparison) compareTable(table p4c.Node, compiled gjson.Result, locals []p4c.Node) {
	// These are what the JSON has only for a table with that property.
	const defaultSize = 1024
	unexplained := map[string]bool{
		"key": compiled.Get("key.0").Exists(), "entries": compiled.Get("entries.0").Exists(),
		"size": compiled.Get("max_size").Int() != defaultSize && !compiled.Get("entries").Exists(),
	}
	for _, property := range table.List("properties") {
		delete(unexplained, property.Text("name"))
		value, same := property.Get("value"), true
		switch property.Text("name") {
		case "key":
			same = sameKeys(value.List("keyElements"), compiled.Get("key").Array())
		case "actions":
			same = sameActions(value.List("actionList"), compiled.Get("actions").Array(), locals)
		case "size":
			size := value.Get("expression")
			// The back end takes a size of 0 for none, and a list of entries sets its own.
			same = !isOtherNumber(size, compiled.Get("max_size")) || compiled.Get("entries").Exists() || size.Number("value").Sign() == 0
		case "default_action":
			same = c.sameDefault(value.Get("expression"), compiled, locals)
		case "entries":
			same = c.sameEntries(value.List("entries"), compiled.Get("entries").Array())
		}
		if !same {
			c.differs(property.Pos(), "its table %s differs in `%s`", table.ControlName(), property.Text("name"))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(unexplained)) {
		if unexplained[name] {
			c.differs(table.Pos(), "its table %s differs in `%s`", table.ControlName(), name)
		}
	}
}

func sameKeys(keys []p4c.Node, compiled []gjson.Result) bool {
	// A selector's keys go to its profile.
	keys = slices.DeleteFunc(keys, func(key p4c.Node) bool { return pathName(key.Get("matchType")) == "selector" })
	return slices.EqualFunc(keys, compiled, func(key p4c.Node, other gjson.Result) bool {
		kind, otherKind := pathName(key.Get("matchType")), other.Get("match_type").Str
		sameKind := kind == otherKind || kind == "optional" && otherKind == "ternary" || otherKind == "valid"
		named := key.Annotated("name") && other.Get("name").Exists()
		return sameKind && (!named || key.ControlName() == strings.TrimPrefix(other.Get("name").Str, "."))
	})
}

// actionName returns the control-plane name of the local action that e calls or names, or "".
func actionName(e p4c.Node, locals []p4c.Node) string {
	if e.Kind() == "MethodCallExpression" {
		e = e.Get("method")
	}
	name := pathName(e)
	for _, local := range locals {
		if local.Text("name") == name {
			return local.ControlName()
		}
	}
	return ""
}

// isAction reports whether a name from actionName may be that of an action of the JSON.
func isAction(name string, compiled gjson.Result) bool {
	return name == "" || name == strings.TrimPrefix(compiled.Str, ".")
}

func sameActions(actions []p4c.Node, compiled []gjson.Result, locals []p4c.Node) bool {
	return slices.EqualFunc(actions, compiled, func(action p4c.Node, other gjson.Result) bool {
		return isAction(actionName(action.Get("expression"), locals), other)
	})
}

func (c *comparison) sameDefault(call p4c.Node, table gjson.Result, locals []p4c.Node) bool {
	entry := table.Get("default_entry")
	if !entry.Exists() {
		return true // a table with a profile has none
	}
	for _, arg := range arguments(call) {
		c.needNumbers(call.Pos(), arg, []string{entry.Raw})
	}
	id, names := entry.Get("action_id").Int(), table.Get("actions").Array()
	i := slices.IndexFunc(table.Get("action_ids").Array(), func(other gjson.Result) bool { return other.Int() == id })
	return i < 0 || i >= len(names) || isAction(actionName(call, locals), names[i])
}

func (c *comparison) sameEntries(entries []p4c.Node, compiled []gjson.Result) bool {
	if len(entries) != len(compiled) {
		return false
	}
	for i, entry := range entries {
		for _, value := range append(entry.Get("keys").List("components"), arguments(entry.Get("action"))...) {
			c.needNumbers(entry.Pos(), value, []string{compiled[i].Raw})
		}
	}
	return true
}

// compareDeparser compares the headers that a control emits, if it emits any.
func (c *comparison) compareDeparser(control p4c.Node) {
	var emitted []p4c.Node
	for _, s := range ofKind(c.appendStatements(nil, control.Get("body")), "MethodCallStatement") {
		call := s.Get("methodCall")
		if isCallOf(call, "emit") {
			emitted = append(emitted, arguments(call)...)
		}
	}
	if len(emitted) == 0 {
		return
	}
	order := c.json["deparsers"].Get("0.order").Array()
	if !slices.EqualFunc(emitted, order, func(header p4c.Node, other gjson.Result) bool { return c.mentions(other.Str, header) }) {
		c.differs(control.Pos(), "its deparser emits other headers")
	}
}

// isCallOf reports whether a call is one of a method of packet_in or packet_out.
func isCallOf(call p4c.Node, name string) bool {
	method := call.Opt("method")
	if method.Kind() != "Member" || method.Text("member") != name {
		return false
	}
	typ := method.Get("expr").Opt("type")
	return typ.Has("name") && (typ.Text("name") == "packet_in" || typ.Text("name") == "packet_out")
}

// mentions reports whether a piece of the JSON may name the header or field e.
func (c *comparison) mentions(json string, e p4c.Node) bool {
	if e.Kind() != "Member" || e.Get("expr").Kind() == "TypeNameExpression" {
		return true
	}
	name := e.Text("member")
	if name == "next" || name == "last" || name == "lastIndex" || c.renamed[name] {
		return true
	}
	// The back end takes a final _16 for a number that it gave to a name itself, and may drop it.
	if stem, isNumbered := strings.CutSuffix(strings.TrimRight(name, "0123456789"), "_"); isNumbered {
		name = stem
	}
	return strings.Contains(json, name)
}

// renamedFields returns the fields that an annotation gives another name in the JSON.
func (c *comparison) renamedFields() map[string]bool {
	renamed := map[string]bool{}
	for _, typ := range slices.Concat(c.declared("Type_Struct"), c.declared("Type_Header"), c.declared("Type_HeaderUnion")) {
		for _, field := range typ.List("fields") {
			if field.Annotated("name") {
				renamed[field.Text("name")] = true
			}
		}
	}
	return renamed
}
