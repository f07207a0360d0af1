package policy

import (
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir/policy"
)

// acceptDecl parses the rest of: accept NAME "REASON";
func (p *parser) acceptDecl(start token) acceptDecl {
	d := acceptDecl{pos: start.pos, name: p.word("the name of an output, a never or a reach")}
	reason, err := strconv.Unquote(p.tok.text)
	if p.tok.kind != quoted || err != nil || strings.TrimSpace(reason) == "" {
		fail(p.tok.pos, `expected a reason in quotes, found %s, as in: accept %s "not fixed yet";`, p.tok, d.name)
	}
	p.next()
	p.expect(";")
	d.reason = reason
	return d
}

// accepts marks the properties that are known to fail. It runs once they are all resolved.
func (r *resolver) accepts(decls []acceptDecl) {
	var names []string
	properties := map[string]*policy.Output{}
	for _, out := range r.pol.Outputs {
		names = append(names, out.Name)
		properties[out.Name] = out
	}
	for _, d := range decls {
		out := properties[d.name.text]
		if out == nil {
			fail(d.name.pos, "the policy has no output, never or reach named %s%s", d.name, hint(d.name.text, names, "it has"))
		}
		if out.Accepted != nil {
			fail(d.name.pos, "%s is already accepted, at %s", d.name, out.Accepted.Pos)
		}
		out.Accepted = &policy.Acceptance{Pos: d.pos, Reason: d.reason}
	}
}
