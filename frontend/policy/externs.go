package policy

import (
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// Extern is an extern that a policy can name, with its calls. Overloads share a name.
type Extern struct {
	Name  string
	Calls []*ir.Call // never empty
}

// Externs returns the externs that prog calls, in the order of their first calls.
func Externs(prog *ir.Program) []Extern {
	var externs []Extern
	prog.Walk(func(s ir.Stmt) {
		c, ok := s.(*ir.Call)
		if !ok {
			return
		}
		i := slices.IndexFunc(externs, func(e Extern) bool { return e.Name == c.Extern.Name })
		if i < 0 {
			i = len(externs)
			externs = append(externs, Extern{Name: c.Extern.Name})
		}
		externs[i].Calls = append(externs[i].Calls, c)
	})
	return externs
}

// extern resolves a contract once for each call, whose arguments and widths are its own.
func (r *resolver) extern(d contractDecl) {
	e := find(d.name, "extern", "the program", Externs(r.prog), func(e Extern) string { return e.Name })
	if first := r.pol.Externs[e.Calls[0]]; first != nil {
		fail(d.name.pos, "extern %s already has a contract, at %s", e.Name, first.Pos)
	}
	for _, c := range e.Calls {
		r.spend(d.pos, len(d.rows))
		s := callScope{r, c}
		contract := &policy.ExternContract{Pos: d.pos}
		guards, _ := r.guards(d, s)
		for i, written := range d.rows {
			resolved := policy.ExternRow{Pos: written.pos, Guard: guards[i], Results: s.results(written.calls[0].args)}
			contract.Rows = append(contract.Rows, resolved)
		}
		r.pol.Externs[c] = contract
	}
}

// callScope gives the rows of an extern's contract the arguments of one call.
type callScope struct {
	*resolver
	call *ir.Call
}

// param returns the argument that a path starts with, and the member of it that the rest names.
func (s callScope) param(path string) (param ir.Arg, member string, ok bool) {
	for _, a := range s.call.Args {
		if a.Name == path || under(path, a.Name) {
			return a, path[len(a.Name):], true
		}
	}
	return ir.Arg{}, "", false
}

// isMember reports whether x is the given member of a header or struct, such as ".ttl".
// Every scalar is the member "".
func isMember(x ir.Expr, member string) bool {
	slot, ok := x.(*ir.Slot)
	return member == "" || ok && strings.HasSuffix(slot.Name, member)
}

func members[T ir.Expr](scalars []T, member string) []T {
	return slices.DeleteFunc(slices.Clone(scalars), func(x T) bool { return !isMember(x, member) })
}

func (s callScope) lookup(x expr) (operand, bool) {
	n, isName := x.(name)
	param, member, ok := s.param(n.text)
	if !isName || !ok {
		return operand{}, false
	}
	values := members(param.In, member)
	switch {
	case len(param.In) == 0:
		fail(n.pos, "%s does not read %s, so a guard cannot test it", s.call.Extern.Name, param.Name)
	case len(values) != 1:
		fail(n.pos, "%s is not one value in %s", n, s.describe())
	}
	return valueOf(n.node, values[0], ir.True), true
}

func (s callScope) unknown(x expr) {
	n := x.at()
	params := namesOf(s.call.Args, func(a ir.Arg) string { return a.Name })
	fail(n.pos, "%s is not a parameter of %s%s", n, s.call.Extern.Name, hint(n.text, params, "it has"))
}

func (s callScope) describe() string { return "the call of " + s.call.Extern.Name + placed(s.call.Pos) }

func (s callScope) results(args []arg) map[*ir.Slot]policy.Type {
	results := map[*ir.Slot]policy.Type{}
	for _, a := range args {
		for _, slot := range s.written(a) {
			if _, dup := results[slot]; dup {
				fail(a.name.pos, "%s is given two types in %s", a.name, s.describe())
			}
			results[slot] = s.argType(a, slotShape(a.name.text, slot))
		}
	}
	return results
}

// written returns the slots that a gives a type.
func (s callScope) written(a arg) []*ir.Slot {
	param, member, ok := s.param(a.name.text)
	if !ok {
		s.unknown(a.name)
	}
	slots := members(param.Out, member)
	switch {
	case len(param.Out) == 0:
		fail(a.name.pos, "%s does not write %s; a guard can test it", s.call.Extern.Name, param.Name)
	case len(slots) != 1 && (member != "" || a.set != nil):
		fail(a.name.pos, "%s is not one value in %s", a.name, s.describe())
	}
	return slots
}
