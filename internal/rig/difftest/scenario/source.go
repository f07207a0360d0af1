package scenario

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
)

// sections has the parts of a program that vary.
type sections struct {
	types, members, metadata, globals lines
	parserLocals                      lines
	ingressLocals, ingress            lines
	egressLocals, egress              lines
	afterStamp                        lines
	recirculateIf                     string // a condition at the end of egress
}

const skeleton = `#include <core.p4>
#include <v1model.p4>

error { Malformed }
header stamp_t { bit<8> present; }
%s
struct headers_t {
    stamp_t stamp;
%s}
struct meta_t {
    @field_list(1) bit<8> laps;
%s}
%s
parser P(packet_in pkt, out headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
%s}
control V(inout headers_t hdr, inout meta_t meta) { apply { } }
control I(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
%s    apply {
%s    }
}
control E(inout headers_t hdr, inout meta_t meta, inout standard_metadata_t sm) {
%s    apply {
%s    }
}
control C(inout headers_t hdr, inout meta_t meta) { apply { } }
control D(packet_out pkt, in headers_t hdr) {
    apply {
        pkt.emit(hdr.stamp);
%s    }
}
V1Switch(P(), V(), I(), E(), C(), D()) main;
`

func (g *generator) source() string {
	c := g.code
	for _, v := range g.metadata {
		c.metadata.add("bit<%d> %s;", v.bits, v.member)
	}
	var emits lines
	for _, h := range g.emitted {
		emits.add("pkt.emit(%s);", h.name)
	}
	return fmt.Sprintf(skeleton,
		slices.Concat(g.headerTypes(), c.types).indented(0), c.members.indented(1), c.metadata.indented(1), c.globals.indented(0),
		slices.Concat(c.parserLocals, g.parser()).indented(1),
		c.ingressLocals.indented(1), c.ingress.indented(2),
		c.egressLocals.indented(1), slices.Concat(c.egress, g.stamp(), c.afterStamp).indented(2),
		emits.indented(2))
}

func (l lines) indented(depth int) string {
	var b strings.Builder
	for _, line := range l {
		b.WriteString(strings.Repeat("    ", depth) + line + "\n")
	}
	return b.String()
}

func (g *generator) headerTypes() lines {
	var types lines
	declared := map[string]bool{}
	for _, h := range slices.Concat(g.extracted(), g.added) {
		if declared[h.typ] || len(h.fields) == 0 {
			continue
		}
		declared[h.typ] = true
		var fields lines
		for _, f := range h.fields {
			fields.add("%sbit<%d> %s;", f.annotation, f.bits, f.member)
		}
		types.add("header %s { %s }", h.typ, strings.Join(fields, " "))
	}
	return types
}

// parser prints the states that the judge follows.
func (g *generator) parser() lines {
	headers := g.extracted()
	names := []string{"start"}
	for i, h := range headers[1:] {
		names = append(names, fmt.Sprint("state", i+1))
		if h.state != "" {
			names[i+1] = h.state
		}
	}
	names = append(names, "accept")
	var parser lines
	for i, state := range g.states() {
		parser.add("state %s {", names[i])
		if h := headers[i]; h.extract != "" {
			parser.add("    %s", h.extract)
		} else {
			parser.add("    pkt.extract(%s);", h.name)
		}
		if state.Verify != nil {
			parser.add("    verify(%s, error.%s);", state.Verify, judge.FailedVerify)
		}
		parser.add("    transition %s", transition(state, names))
		parser.add("}")
	}
	return parser
}

func transition(state judge.State, names []string) string {
	if len(state.Cases) == 0 {
		return names[state.Default] + ";"
	}
	var cases lines
	for _, value := range slices.Sorted(maps.Keys(state.Cases)) {
		cases.add("%d: %s;", value, names[state.Cases[value]])
	}
	return fmt.Sprintf("select(%s) { %s default: %s; }", state.Select, strings.Join(cases, " "), names[state.Default])
}

// stamp returns the end of egress, where a copy that leaves gets its judge.Stamp.
func (g *generator) stamp() lines {
	var bits lines
	for _, h := range g.emitted {
		bits.add("(bit<1>) %s.isValid()", h.name)
	}
	if unused := 8 - len(g.emitted); unused > 0 {
		bits.add("%dw0", unused)
	}
	stamp := lines{"hdr.stamp.setValid();", fmt.Sprintf("%s = %s;", judge.Stamp, strings.Join(bits, " ++ "))}
	if g.code.recirculateIf == "" {
		return stamp
	}
	again := lines{"meta.laps = meta.laps + 1;", "hdr.stamp.setInvalid();", "recirculate_preserving_field_list(1);"}
	return branch(g.code.recirculateIf, again, stamp)
}

// branch returns an if statement.
func branch(cond string, then, otherwise lines) lines {
	all := lines{"if (" + cond + ") {"}
	for _, line := range then {
		all.add("    %s", line)
	}
	if len(otherwise) > 0 {
		all.add("} else {")
	}
	for _, line := range otherwise {
		all.add("    %s", line)
	}
	return append(all, "}")
}
