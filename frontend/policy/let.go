package policy

import (
	"errors"
	"slices"

	"github.com/p4ifc/p4ifc/ir/source"
)

// A let is a macro: its text is resolved anew at each use, in the scope of that use. So the same
// let speaks of the arriving packet in a "from", of the leaving copy in a "to", and of keys in a table.

type letDecl struct {
	name name
	cond expr
}

// lets are the named conditions of a policy.
type lets struct {
	byName map[string]letDecl
	names  []string
	used   map[string]bool
	open   []string // those that are being expanded, outermost first
}

func (p *parser) letDecl() letDecl {
	d := letDecl{name: p.word("the name of the condition")}
	p.expect("=")
	d.cond = p.expr()
	p.expect(";")
	return d
}

func (r *resolver) declareLets(decls []letDecl) {
	r.lets = lets{byName: map[string]letDecl{}, used: map[string]bool{}}
	for _, d := range decls {
		if first, dup := r.lets.byName[d.name.text]; dup {
			fail(d.name.pos, "condition %s is already declared, at %s", d.name, first.name.pos)
		}
		if c := r.consts[d.name.text]; c != nil {
			fail(d.name.pos, "%s is already the name of a constant, at %s", d.name, c.name.pos)
		}
		r.lets.byName[d.name.text] = d
		r.lets.names = append(r.lets.names, d.name.text)
	}
}

// warnOfUnusedLets names the lets that were never resolved, and so never checked either.
func (r *resolver) warnOfUnusedLets() {
	for _, text := range r.lets.names {
		if !r.lets.used[text] {
			r.warn(r.lets.byName[text].name.pos, "condition %s is never used", text)
		}
	}
}

// expand resolves the text of d where use stands.
func (e evaluator) expand(use name, d letDecl) operand {
	switch _, both := e.scope.lookup(use); {
	case both:
		fail(use.pos, "%s is both a condition and a name in the program; rename the condition", use)
	case slices.Contains(e.lets.open, use.text):
		fail(use.pos, "condition %s is defined in terms of itself", use)
	case len(e.lets.open) == maxDepth:
		fail(use.pos, "conditions are nested deeper than the limit of %d", maxDepth)
	}
	// Lets that each use the one before twice would else make a condition of any size.
	e.spend(use.pos, len(d.cond.at().text))
	e.lets.used[use.text] = true
	if len(e.lets.open) == 0 {
		defer nameTheUse(use)
	}
	e.lets.open = append(e.lets.open, use.text)
	o := e.operand(d.cond)
	e.lets.open = e.lets.open[:len(e.lets.open)-1]
	o.node = use.node
	return o
}

// nameTheUse, when deferred, adds to an error in the text of a let where that was used.
func nameTheUse(use name) {
	r := recover()
	if r == nil {
		return
	}
	var fault *source.Error
	if b, ok := r.(bailout); ok && errors.As(b.err, &fault) {
		fail(fault.Pos, "%s (where %s is used, at %s)", fault.Msg, use, use.pos)
	}
	panic(r)
}
