package p4c

import (
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
)

// applied returns the table that n applies, if it is such a call.
func (l *Lowerer) applied(n Node) Node {
	if n.Kind() != "MethodCallExpression" {
		return Node{}
	}
	method := n.Get("method")
	if method.Kind() != "Member" || method.Get("member").decoded() != "apply" || method.Get("expr").Kind() != "PathExpression" {
		return Node{}
	}
	if decl := l.Declaration(method.Get("expr")); decl.Kind() == "P4Table" {
		return decl
	}
	return Node{}
}

// property returns a property of a table, which may be absent.
func property(table Node, name string) Node {
	for _, p := range table.Get("properties").List("properties") {
		if p.Get("name").decoded() == name {
			return p
		}
	}
	return Node{}
}

func keyElements(table Node) []Node { return property(table, "key").Opt("value").List("keyElements") }

func actionList(table Node) []Node { return property(table, "actions").Opt("value").List("actionList") }

// callee returns the action that a call, or a bare name, refers to.
func (l *Lowerer) callee(n Node) Node {
	if n.Kind() == "MethodCallExpression" {
		n = n.Get("method")
	}
	action := l.Declaration(n)
	if action.Kind() != "P4Action" {
		n.Fail("an action is needed here")
	}
	return action
}

// listed returns the place in a table's list of the action that n calls or names.
func (l *Lowerer) listed(table, n Node) int {
	action := l.callee(n)
	i := slices.IndexFunc(actionList(table), func(element Node) bool { return l.callee(element.Get("expression")) == action })
	if i < 0 {
		n.Fail("%s is not an action of %s", action.ControlName(), table.ControlName())
	}
	return i
}

// applyResult says what is wanted of an apply, and tableResult is where that is.
type (
	applyResult struct{ hit, run bool }
	tableResult struct{ hit, run *ir.Slot }
)

func (l *Lowerer) apply(n Node, want applyResult) (result tableResult) {
	// p4test's mid-end wraps plain statements in tables that only run their default action.
	fallback := property(n, "default_action")
	if n.Annotated("hidden") && len(keyElements(n)) == 0 && fallback.Flag("isConstant") && want == (applyResult{}) {
		call := fallback.Get("value").Get("expression")
		l.callAction(l.callee(call), call)
		return result
	}
	table := l.table(n)
	l.lowerKeys(n, table)
	if want.hit {
		result.hit = l.Temp("hit", 1)
	}
	if want.run {
		result.run = l.Temp("action_run", bits.Len(uint(len(table.Actions))))
	}
	s := &ir.Apply{Table: table, Hit: result.hit}
	elements := actionList(n)
	l.branches++
	for i, action := range table.Actions {
		s.Arms = append(s.Arms, l.Capture(func() {
			if want.run {
				l.Store(result.run, ir.NewConst(result.run.Bits, uint64(i)))
			}
			if i < len(elements) {
				l.arm(elements[i].Get("expression"), action)
			}
		}))
	}
	l.branches--
	l.arch.Implement(s, l.attached(n))
	l.Emit(s)
	result.hit = s.Hit
	return result
}

func (l *Lowerer) arm(call Node, action *ir.Action) {
	next := 0
	l.inline(l.callee(call), call, func(param, arg Node) *Object {
		t := l.TypeOf(param.Get("type"))
		switch {
		case direction(param) == "" && t.Bits == 0:
			return ScalarOf(ir.NewConst(0, 0))
		case direction(param) == "":
			next++
			return typed(action.Params[next-1].Slot, t.Signed)
		}
		return l.copyIn(param, arg)
	})
}

// attached returns the extern instances that a table's properties name.
func (l *Lowerer) attached(table Node) map[string]*Instance {
	instances := map[string]*Instance{}
	for _, p := range table.Get("properties").List("properties") {
		switch name := p.Text("name"); name {
		case "key", "actions", "default_action", "entries", "size", "support_timeout", "largest_priority_wins", "priority_delta":
		case "implementation", "counters", "meters":
			instances[name] = l.instance(p.Get("value").Get("expression"), p)
		default:
			l.Warn("BMv2 ignores the property %s of table %s, and so does p4ifc", name, table.ControlName())
		}
	}
	return instances
}

// table returns the table that n declares. Its key slots are made when it is first applied.
func (l *Lowerer) table(n Node) *ir.Table {
	if t := l.tables[n]; t != nil {
		return t
	}
	t := &ir.Table{Name: n.ControlName(), Pos: n.Pos(), Hidden: n.Annotated("hidden")}
	l.tables[n], l.Program.Tables = t, append(l.Program.Tables, t)
	if size := property(n, "size"); size.Exists() {
		t.Size = l.Int(size.Get("value").Get("expression"), 1<<40)
	}
	for _, element := range actionList(n) {
		t.Actions = append(t.Actions, l.action(element, len(t.Actions)))
	}
	if fallback := property(n, "default_action"); fallback.Exists() && !property(n, "implementation").Exists() {
		t.Default, t.ConstDefault = l.invocation(n, fallback.Get("value").Get("expression")), fallback.Flag("isConstant")
		return t
	}
	// p4c discards the default action of a table with a profile, so a miss does nothing.
	i := slices.IndexFunc(t.Actions, func(a *ir.Action) bool { return a.Name == "NoAction" })
	if i < 0 {
		i, t.Actions = len(t.Actions), append(t.Actions, &ir.Action{Name: "NoAction", Index: len(t.Actions), DefaultOnly: true})
	}
	t.Default.Action = t.Actions[i]
	return t
}

func (l *Lowerer) action(element Node, index int) *ir.Action {
	decl := l.callee(element.Get("expression"))
	a := &ir.Action{
		Name: decl.ControlName(), Index: index,
		TableOnly: element.Annotated("tableonly"), DefaultOnly: element.Annotated("defaultonly"),
	}
	for _, param := range decl.List("parameters") {
		if direction(param) != "" {
			continue
		}
		t := l.TypeOf(param.Get("type"))
		if t.Kind != Scalar {
			param.Fail("the control plane can only pass numbers to an action")
		}
		if t.Bits > 0 {
			slot := l.Program.NewSlot(param.ControlName(), t.Bits)
			slot.Signed = t.Signed
			a.Params = append(a.Params, ir.Param{Name: slot.Name, Slot: slot})
		}
	}
	return a
}

// invocation lowers a default action, or that of an entry.
func (l *Lowerer) invocation(table, call Node) ir.Invocation {
	inv := ir.Invocation{Action: l.tables[table].Actions[l.listed(table, call)]}
	params := l.callee(call).List("parameters")
	for i, arg := range Ordered(call, params) {
		if t := l.TypeOf(params[i].Get("type")); direction(params[i]) == "" && t.Bits > 0 {
			if !arg.Exists() {
				call.Fail("this call lacks an argument")
			}
			inv.Args = append(inv.Args, l.literal(arg, t.Bits))
		}
	}
	return inv
}

func (l *Lowerer) literal(n Node, bits int) ir.Value {
	v, ok := ir.ConstValue(l.fit(l.Expr(n), bits))
	if !ok {
		n.Fail("a constant is needed here")
	}
	return v
}

// lowerKeys stores the keys of a table in their slots.
func (l *Lowerer) lowerKeys(n Node, t *ir.Table) {
	first := t.Keys == nil
	var quirk ir.Expr
	for i, element := range keyElements(n) {
		expr := element.Get("expression")
		restore := l.at(expr, element)
		o := l.value(expr)
		if first {
			t.Keys = append(t.Keys, l.key(element, o))
		}
		value := l.Scalar(o)
		if valid, zeroed := l.keyValidity(expr); valid != nil {
			if quirk == nil {
				quirk = l.Choose("stale-key:"+t.Name, 1, true)
			}
			stale, zero := value, ir.NewConst(value.Width(), 0)
			if !zeroed {
				stale, zero = zero, stale
			}
			value = ir.NewMux(valid, value, ir.NewMux(quirk, stale, zero))
		}
		l.Store(t.Keys[i].Slot, value)
		restore()
	}
	if entries := property(n, "entries"); first && entries.Exists() && !property(n, "implementation").Exists() {
		l.lowerEntries(n, t, entries)
	}
}

// keyValidity returns the validity of the header that a key is read from, if there is
// one, and whether BMv2 looks up 0 in place of what an invalid one holds.
func (l *Lowerer) keyValidity(key Node) (valid ir.Expr, zeroed bool) {
	zeroed = true
	switch key.Kind() {
	case "BAnd":
		if key.Get("right").Kind() == "Constant" {
			key = key.Get("left")
		} else if key.Get("left").Kind() == "Constant" {
			key = key.Get("right")
		}
	case "Slice":
		key, zeroed = key.Get("e0"), false
	}
	if key.Kind() != "Member" || l.freeIndex(key).Exists() || key.Get("expr").Kind() == "MethodCallExpression" {
		return nil, false
	}
	if owner := l.place(key).Owner; owner != nil {
		return owner.Valid, zeroed
	}
	return nil, false
}

func (l *Lowerer) key(element Node, o *Object) ir.Key {
	kinds := []ir.MatchKind{ir.Exact, ir.LPM, ir.Ternary, ir.Range, ir.Optional, ir.Selector}
	kind := element.Get("matchType").pathName()
	i := slices.IndexFunc(kinds, func(k ir.MatchKind) bool { return k.String() == kind })
	if i < 0 {
		element.Fail("v1model has no match kind %s", printable(kind))
	}
	key := ir.Key{Kind: kinds[i], Expr: l.keyText(element.Get("expression"), l.Scalar(o))}
	if key.Name = key.Expr; element.Annotated("name") {
		key.Name = element.ControlName()
	}
	key.Slot = l.Temp("key", o.Type.Bits)
	key.Slot.Name, key.Slot.Signed = "key "+key.Name, o.Type.Signed
	return key
}

// keyText returns a key as a policy would write it.
func (l *Lowerer) keyText(n Node, e ir.Expr) string {
	if slot, ok := e.(*ir.Slot); ok && !strings.HasPrefix(slot.Name, "$") {
		if header, ok := strings.CutSuffix(slot.Name, ".$valid"); ok {
			return header + ".isValid()"
		}
		return slot.Name
	}
	// On a line with a quote in it, p4c gives the whole key element.
	_, text := n.source()
	text, _, _ = strings.Cut(text, " : ")
	if root, rest, ok := strings.Cut(text, "."); ok && l.Program.Aliases[root] != "" {
		return l.Program.Aliases[root] + "." + rest
	}
	return text
}

// Choose emits a public choice, and returns its value.
func (l *Lowerer) Choose(name string, bits int, quirk bool) ir.Expr {
	name = strings.ReplaceAll(name, " ", "_")
	if l.choices[name]++; l.choices[name] > 1 {
		name += "#" + strconv.Itoa(l.choices[name])
	}
	s := &ir.Choose{Dst: l.Temp("choice", bits), Choice: &ir.Choice{Name: name, Bits: bits, Quirk: quirk}}
	l.Program.Choices = append(l.Program.Choices, s.Choice)
	l.Emit(s)
	return s.Dst
}

// valueSet emits a lookup in a value set, and returns whether it holds the keys.
func (l *Lowerer) valueSet(n Node, keys []*Object) ir.Expr {
	t := l.tables[n]
	if t == nil {
		t = &ir.Table{Name: n.ControlName(), Pos: n.Pos(), ValueSet: true, ConstDefault: true, Size: l.Int(n.Get("size"), 1<<40)}
		t.Actions = []*ir.Action{{Name: "NoAction"}}
		t.Default.Action = t.Actions[0]
		for _, key := range keys {
			text := l.keyText(Node{}, key.Expr)
			t.Keys = append(t.Keys, ir.Key{Name: "f" + strconv.Itoa(len(t.Keys)), Expr: text, Slot: l.Temp("key", key.Type.Bits)})
		}
		l.tables[n], l.Program.Tables = t, append(l.Program.Tables, t)
	}
	if !slices.EqualFunc(t.Keys, keys, func(k ir.Key, o *Object) bool { return k.Slot.Bits == o.Type.Bits }) {
		n.Fail("this value set is used with keys of different shapes")
	}
	for i, key := range keys {
		l.Store(t.Keys[i].Slot, key.Expr)
	}
	s := &ir.Apply{Table: t, Hit: l.Temp("hit", 1), Arms: make([][]ir.Stmt, 1)}
	l.Emit(s)
	return s.Hit
}
