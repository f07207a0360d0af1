package pairing

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir/source"
)

// place is a position in any file. It is zero for code that p4c made up.
type place struct{ line, column int }

func placeOf(pos source.Pos) place { return place{pos.Line, pos.Column} }

// quoteOf returns what an object of the JSON quotes of the source.
func quoteOf(object gjson.Result) p4c.Fragment {
	info := object.Get("source_info")
	if !info.IsObject() {
		return p4c.Fragment{}
	}
	pos := source.Pos{File: info.Get("filename").Str, Line: int(info.Get("line").Int()), Column: int(info.Get("column").Int()) + 1}
	return p4c.Fragment{Pos: pos, Text: info.Get("source_fragment").Str}
}

// isUsers reports whether pos is in the program's own files. p4c's differ between its versions.
func isUsers(pos source.Pos) bool {
	name := filepath.Base(pos.File)
	return pos.IsValid() && name != "core.p4" && name != "v1model.p4"
}

// letters returns a fragment without what the two files escape or cut differently.
func letters(fragment string) string {
	return strings.Map(func(r rune) rune {
		if r <= ' ' || r > '~' || r == '\\' {
			return -1
		}
		return r
	}, strings.ReplaceAll(fragment, `\t`, ""))
}

// compareQuotes looks for each quote of the JSON in the dump.
func (c *comparison) compareQuotes(dump *p4c.Dump) {
	inDump := map[place][]string{}
	for _, q := range c.quotes {
		inDump[placeOf(q.Pos)] = nil
	}
	wanted := func(line, column int) bool {
		_, isQuoted := inDump[place{line, column}]
		return isQuoted
	}
	for _, f := range dump.FragmentsAt(wanted) {
		inDump[placeOf(f.Pos)] = append(inDump[placeOf(f.Pos)], f.Text)
	}
	for _, q := range c.quotes {
		texts := inDump[placeOf(q.Pos)]
		same := func(text string) bool { return letters(text) == letters(q.Text) }
		if !slices.Contains(texts, q.Text) && isUsers(q.Pos) && !slices.ContainsFunc(texts, same) {
			c.differs(q.Pos, "it has `%s` where the dump does not", strings.TrimSpace(q.Text))
		}
	}
}

// compareCode looks for the statements of the dump's controls in the JSON.
func (c *comparison) compareCode() {
	if !c.json["pipelines"].Get("0.source_info").Exists() {
		return // the quotes have been stripped
	}
	var statements []p4c.Node
	for _, control := range c.declared("P4Control") {
		statements = c.appendStatements(statements, control.Get("body"))
		for _, action := range ofKind(control.List("controlLocals"), "P4Action") {
			if _, isUsed := c.actions[action.ControlName()]; isUsed {
				statements = c.appendStatements(statements, action.Get("body"))
			}
		}
	}
	positions := make([]source.Pos, len(statements))
	for i, s := range statements {
		positions[i] = quotedPart(s).Pos()
	}
	moved := c.movedCode(positions)
	for i, s := range statements {
		pos := positions[i]
		code := c.code[placeOf(pos)]
		if len(code) == 0 {
			if isUsers(pos) && leavesCode(s) {
				c.differs(pos, "it lacks a statement that the dump has")
			}
			continue
		}
		for _, operand := range operands(s) {
			// In an action, the JSON knows an if by its keyword. Then code is that of another file.
			c.needNumbers(pos, operand, code, c.code[placeOf(s.Pos())], moved)
		}
		if len(code) == 1 && !c.sameChecksum(s, gjson.Parse(code[0])) {
			c.differs(pos, "its checksum covers other fields")
		}
		if len(code) == 1 && s.Kind() == "IfStatement" {
			c.needOrderings(pos, s.Get("condition"), code[0])
		}
	}
}

var ordering = regexp.MustCompile(`"op"\s*:\s*"[<>]=?"`)

// needOrderings counts the <, <=, > and >= of a condition, whose quote ends with its first line.
func (c *comparison) needOrderings(pos source.Pos, condition p4c.Node, json string) {
	written, sure := c.orderings(condition)
	if sure && written != len(ordering.FindAllString(json, -1)) {
		c.differs(pos, "its condition has other comparisons")
	}
}

// orderings is sure of its count if e only joins comparisons of names and constants.
func (c *comparison) orderings(e p4c.Node) (count int, sure bool) {
	defer c.descend(e)()
	switch e.Kind() {
	case "Member", "PathExpression", "Constant":
		return 0, !e.Has("expr") || e.Get("expr").Kind() != "ArrayIndex"
	case "Lss", "Leq", "Grt", "Geq":
		count = 1
	case "LAnd", "LOr", "Equ", "Neq":
	default:
		return 0, false
	}
	left, leftSure := c.orderings(e.Get("left"))
	right, rightSure := c.orderings(e.Get("right"))
	return count + left + right, leftSure && rightSure && !c.folds(e)
}

// sameChecksum compares the fields of a checksum, whose quote ends with its first line.
// Any other statement passes.
func (c *comparison) sameChecksum(s p4c.Node, compiled gjson.Result) bool {
	args := arguments(s.Opt("methodCall"))
	if len(args) < 2 || !compiled.Get("calculation").Exists() {
		return true
	}
	var fields []p4c.Node
	for _, component := range args[1].List("components") {
		field := cmp.Or(component.Opt("expression"), component)
		if field.Kind() != "Member" || field.Opt("type").Kind() != "Type_Bits" {
			return true // the back end takes it apart
		}
		fields = append(fields, field)
	}
	inputs := byName(c.json["calculations"].Array())[compiled.Get("calculation").Str].Get(`input.#(type!="payload")#`).Array()
	return len(fields) == 0 || slices.EqualFunc(fields, inputs, func(field p4c.Node, input gjson.Result) bool { return c.mentions(input.Raw, field) })
}

// appendStatements appends the assignments, calls and if statements in s, but for those that
// the back end may find dead.
func (c *comparison) appendStatements(list []p4c.Node, s p4c.Node) []p4c.Node {
	defer c.descend(s)()
	switch s.Kind() {
	case "AssignmentStatement", "MethodCallStatement":
		list = append(list, s)
	case "IfStatement":
		if !c.folds(s.Get("condition")) {
			list = c.appendStatements(append(list, s), s.Get("ifTrue"))
			list = c.appendStatements(list, s.Opt("ifFalse"))
		}
	case "BlockStatement":
		for _, inner := range s.List("components") {
			if inner.Kind() == "ExitStatement" || inner.Kind() == "ReturnStatement" {
				break
			}
			list = c.appendStatements(list, inner)
		}
	case "SwitchStatement":
		for _, arm := range s.List("cases") {
			list = c.appendStatements(list, arm.Opt("statement"))
		}
	}
	return list
}

// quotedPart returns the node by whose position the JSON knows a statement.
func quotedPart(s p4c.Node) p4c.Node {
	if s.Kind() == "IfStatement" {
		return s.Get("condition")
	}
	return s
}

// movedCode returns the JSON's code that is not at one of the statements. The back end moves
// parts of an expression there.
func (c *comparison) movedCode(statements []source.Pos) []string {
	taken := map[place]bool{}
	for _, pos := range statements {
		if pos.IsValid() {
			taken[placeOf(pos)] = true
		}
	}
	var moved []string
	for at, code := range c.code {
		if !taken[at] {
			moved = append(moved, code...)
		}
	}
	return moved
}

// leavesCode reports whether the back end always turns s into code that quotes it. It makes
// none for apply, emit, or the call of a direct counter or meter.
func leavesCode(s p4c.Node) bool {
	if s.Kind() != "MethodCallStatement" {
		return s.Kind() == "AssignmentStatement"
	}
	method := s.Get("methodCall").Get("method")
	if method.Kind() == "Member" {
		return slices.Contains([]string{"setValid", "setInvalid", "push_front", "pop_front", "write"}, method.Text("member"))
	}
	return slices.Contains([]string{
		"mark_to_drop", "hash", "random", "truncate", "clone", "clone_preserving_field_list",
		"resubmit_preserving_field_list", "recirculate_preserving_field_list", "update_checksum", "verify_checksum",
	}, pathName(method))
}

// operands returns the expressions of s whose constants stay as they are.
func operands(s p4c.Node) []p4c.Node {
	switch s.Kind() {
	case "IfStatement":
		return []p4c.Node{s.Get("condition")}
	case "AssignmentStatement":
		// What is stored in a slice is shifted into its place.
		if s.Get("left").Kind() != "Slice" {
			return []p4c.Node{s.Get("right")}
		}
	case "MethodCallStatement":
		if method := s.Get("methodCall").Get("method"); method.Kind() == "Member" && method.Text("member") == "write" {
			return arguments(s.Get("methodCall"))
		}
	}
	return nil
}

func arguments(call p4c.Node) []p4c.Node {
	var values []p4c.Node
	for _, arg := range call.List("arguments") {
		values = append(values, arg.Get("expression"))
	}
	return values
}

// needNumbers looks for the constants of an expression in pieces of the JSON. It passes over
// negative ones, and the operators that the back end rewrites.
func (c *comparison) needNumbers(pos source.Pos, e p4c.Node, json ...[]string) {
	defer c.descend(e)()
	switch e.Kind() {
	case "Constant":
		n := e.Number("value")
		has := func(text string) bool { return hasNumber(text, strings.TrimLeft(n.Text(16), "0")) }
		if n.Sign() >= 0 && !slices.ContainsFunc(json, func(texts []string) bool { return slices.ContainsFunc(texts, has) }) {
			c.differs(pos, "it has another number where the dump has %v", n)
		}
	case "LNot":
		c.needNumbers(pos, e.Get("expr"), json...)
	case "Equ", "Neq", "Lss", "Leq", "Grt", "Geq", "LAnd", "LOr", "Add", "Sub", "Mul", "BAnd", "BOr", "BXor":
		if !c.folds(e) {
			c.needNumbers(pos, e.Get("left"), json...)
			c.needNumbers(pos, e.Get("right"), json...)
		}
	}
}

// folds reports whether the back end may turn e into a constant.
func (c *comparison) folds(e p4c.Node) bool {
	defer c.descend(e)()
	switch kind := e.Kind(); {
	case kind == "Constant", kind == "BoolLiteral", kind == "TypeNameExpression":
		return true
	case kind == "LAnd", kind == "LOr":
		return c.folds(e.Get("left")) || c.folds(e.Get("right"))
	case e.Has("left"):
		return c.folds(e.Get("right")) && c.folds(e.Get("left"))
	case e.Has("e0"): // a slice, or ?:
		return c.folds(e.Get("e0"))
	}
	return e.Has("expr") && c.folds(e.Get("expr"))
}

// hasNumber reports whether a piece of JSON has the hex string with some digits after its zeros.
func hasNumber(json, digits string) bool {
	for {
		_, rest, found := strings.Cut(json, `"0x`)
		if !found {
			return false
		}
		var number string
		if number, json, _ = strings.Cut(rest, `"`); strings.EqualFold(strings.TrimLeft(number, "0"), digits) {
			return true
		}
	}
}
