package bmv2

import (
	"fmt"
	"slices"
	"strings"
)

// The types in the JSON keep three traces of an @name, each of which puts a header in doubt:
//
//   - A union's type lists its members as they are declared, but its headers have their @names.
//   - A header's type keeps its own name, which is commonly made from the name of the header.
//   - Of two header types with one @name, p4c keeps the first. A constant that is assigned to a
//     field of the second still has the width of that field.

// doubtUnionMembers lists the members that a union's type calls by another member's name.
func (n *names) doubtUnionMembers(unions []*union) {
	for _, u := range unions {
		for i, h := range u.members {
			name := h.name[strings.LastIndexByte(h.name, '.')+1:]
			if name != u.names[i] && slices.Contains(u.names, name) {
				n.doubtWhole(h, fmt.Sprintf("@name has changed the names in a union, so that the JSON has its member %s as %q", u.names[i], name))
			}
		}
	}
}

// doubtByTypeNames lists each header whose type is named after nothing like it, while the type
// of another header is named after it. The headers in confirmed are known to have their own names.
func (n *names) doubtByTypeNames(own map[*header]string, headers []*header, confirmed map[string]bool) {
	for _, h := range headers {
		name := own[h]
		if name == "" || confirmed[name] || strings.Contains(strings.ToLower(h.typ.name), strings.ToLower(name)) {
			continue
		}
		for _, other := range headers {
			isUnlike := own[other] != "" && !strings.Contains(own[other], name)
			if isUnlike && (other.typ.name == name+"_t" || other.typ.name == name+"_h") {
				n.doubtWhole(h, fmt.Sprintf("@name may have changed the names of headers, since in the JSON %q has the type %s, and %q has the type %s",
					name, h.typ.name, own[other], other.typ.name))
				break
			}
		}
	}
}

// doubtByWidths lists the headers whose fields had other widths in the source than in their type.
func (n *names) doubtByWidths(p *program) {
	for _, a := range p.actions {
		for _, code := range a.primitives {
			// Only p4c quotes the source, and it writes a constant in as many bytes as its type has.
			if code.op != "assign" || code.origin.Text == "" {
				continue
			}
			target, isField := code.args[0].(field)
			value, isConstant := code.args[1].(constant)
			if !isField || !isConstant || target.header.metadata || target.isValidity() || target.typ().Varbit {
				continue
			}
			h := target.header
			sharesType := slices.ContainsFunc(p.headers, func(other *header) bool { return other != h && other.typ == h.typ })
			if sharesType && value.value.Sign() >= 0 && value.bits/8 != (target.typ().Bits+7)/8 {
				n.doubtWhole(h, fmt.Sprintf("%q gives the field another width than the JSON's type %s does, as when two header types have one @name",
					code.origin.Text, h.typ.name))
			}
		}
	}
}
