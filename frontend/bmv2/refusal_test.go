package bmv2_test

import (
	"errors"
	"regexp"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir/source"
)

// fault is the template with some code, and then with a piece of its text replaced.
type fault struct {
	name     string
	code     code
	old, new string
	argument string // of the default action
	want     string
}

func (f fault) json(t *testing.T) string {
	json := f.code.json(t)
	if !strings.Contains(json, f.old) {
		t.Fatalf("the template has no %s", f.old)
	}
	if f.argument != "" {
		json = strings.Replace(json, `"action_data": []`, `"action_data": ["`+f.argument+`"]`, 1)
	}
	return strings.Replace(json, f.old, f.new, 1)
}

// unloadable has files that simple_switch refuses, or dies of at its first packet.
// TestOnRealSwitch confirms each.
var unloadable = []fault{
	{name: "unknown primitive", code: does(call("teleport")), want: `it has no primitive "teleport"`},
	{name: "too few parameters", code: does(call("add", a, b)), want: "add takes 3 parameters, not 2"},
	{name: "unknown field", code: does(call("assign", field("h.z"), b)), want: `there is no field "z"`},
	{name: "unknown header", code: does(call("add_header", named("header", "z"))), want: `there is no header "z"`},
	{name: "unknown step", code: parses(call("rewind")), want: `a parser has no operation "rewind"`},
	{name: "boolean parameter", code: computes(unary("d2b", a)), want: "a primitive cannot take a boolean"},
	{name: "missing argument", code: does(call("assign", a, typed("runtime_data", "0"))), want: "the action has no parameter 0"},
	{name: "register in a parser", code: parses(call("set", a, typed("expression", cell))), want: `there is no register "r"`},
	{name: "case of another width", code: code{keys: []string{a}, cases: []string{transition("hexstr", "0x0007", "null", "last")}},
		want: "0x0007 has 2 bytes, but the key has 1"},
	{name: "two headers of one name", old: `"name": "other"`, new: `"name": "h"`, want: `there are two of the header "h"`},
	{name: "header of odd bits", old: `["high", 3]`, new: `["high", 4]`, want: "9 bits, which are not whole bytes"},
	{name: "unknown hash", old: "crc16", new: "md5", want: `it has no hash function "md5"`},
	{name: "no standard field", old: `"egress_port"`, new: `"exit_port"`, want: "it has no standard_metadata.egress_port"},
	{name: "negative default", old: `"runtime_data": []`, new: `"runtime_data": [{"name": "x", "bitwidth": 8}]`, argument: "-0x1",
		want: "this argument of act is negative"},
	{name: "enum with one number twice", old: `"parse_vsets":`, new: `"enums": [{"name": "e", "entries": [["x", 1], ["y", 1]]}], "parse_vsets":`,
		want: "two members of this enum have the number 1"},
	{name: "selector table without a selector", old: `"type": "simple"`, new: `"type": "indirect_ws", "act_prof_name": "p"`, want: "has no selector"},
	{name: "wide lpm key", old: `"exact", "type": "simple", "max_size": 4, "with_counters": false, "support_timeout": false,
        "key": [`, new: `"lpm", "type": "simple", "max_size": 4, "key": [{"match_type": "lpm", "target": ["h", "b"]}, ` +
		strings.Repeat(`{"match_type": "exact", "target": ["h", "a"]}, `, 63), want: "have 65 bytes, and the switch allows 64"},
	{name: "unknown next table", old: `{"act": null}`, new: `{"act": "u"}`, want: `there is no table or condition "u"`},
}

// notFollowed has files that are not JSON, or of which p4ifc cannot say what the switch does.
var notFollowed = []fault{
	{name: "bad JSON", old: `"headers":`, new: `"headers"`, want: `^main.json:10:13: bad JSON`},
	{name: "cut short", old: "  ]\n}", new: "  ]\n", want: "the JSON is cut short"},
	{name: "deep", old: `"mask": null`, new: `"mask": ` + strings.Repeat("[", 20000), want: "nests deeper than the limit"},
	{name: "newer format", old: "{", new: `{"__meta__": {"version": [2, 99]},`, want: "this JSON has version 2.99"},
	{name: "unknown key", old: `"max_size": 4`, new: `"max_size": 4, "mirror": 1`, want: `does not know what "mirror" means`},
	{name: "PSA", old: `"name": "parser"`, new: `"name": "ingress_parser"`, want: "this is a program for PSA"},
	{name: "wide field", old: `["high", 3]`, new: `["high", 1000003]`, want: "1000003 is not between 0 and the limit"},
	{name: "circle", old: `{"act": null}`, new: `{"act": "t"}`, want: "goes round in a circle"},
	{name: "unknown operator", code: computes(binary(a, "**", b)), want: `unknown operator "\*\*"`},
	{name: "number for a boolean", code: decides(unary("not", a)), want: "what BMv2 does with them is undefined"},
	{name: "computed jump", code: does(call("_jump", a)), want: "the target of a jump"},
}

func TestRefusals(t *testing.T) {
	for reason, faults := range map[string][]fault{"simple_switch cannot load this JSON: .*": unloadable, "": notFollowed} {
		for _, test := range faults {
			t.Run(test.name, func(t *testing.T) {
				_, err := bmv2.Parse("main.json", []byte(test.json(t)))
				if !errors.As(err, new(*source.Error)) || !regexp.MustCompile(reason+test.want).MatchString(err.Error()) {
					t.Errorf("got error %v, want %s", err, reason+test.want)
				}
			})
		}
	}
}

// FuzzParse edits a real file, so that most inputs get past the scanner to the lowering.
func FuzzParse(f *testing.F) {
	files := []string{string(fixture.Read(f, ownPrograms+"copies"+suffix)), string(fixture.Read(f, ownPrograms+"language"+suffix))}
	for _, test := range behaviours {
		files = append(files, test.json(f))
	}
	var scalars [][][]int
	for _, file := range files {
		scalars = append(scalars, regexp.MustCompile(`[:,\[] ?("[^"]*"|\w+)[,\]}\n]`).FindAllStringSubmatchIndex(file, -1))
	}
	f.Add(uint8(0), uint16(0), uint16(0), "")
	f.Add(uint8(1), uint16(900), uint16(903), "")
	f.Add(uint8(9), uint16(100), uint16(0), a)
	f.Fuzz(func(t *testing.T, which uint8, at, from uint16, text string) {
		file, places := files[int(which)%len(files)], scalars[int(which)%len(files)]
		target, copied := places[int(at)%len(places)], places[int(from)%len(places)]
		if text == "" {
			text = file[copied[2]:copied[3]]
		}
		for _, input := range []string{file[:target[2]] + text + file[target[3]:], text} {
			bmv2.Is([]byte(input))
			if _, err := bmv2.Parse("main.json", []byte(input)); err != nil && !errors.As(err, new(*source.Error)) {
				t.Errorf("an error without a position: %v", err)
			}
		}
	})
}
