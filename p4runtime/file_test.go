package p4runtime_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime"
)

func load(prog *ir.Program, schema *p4runtime.Schema, text string) (*p4runtime.Config, error) {
	c := p4runtime.NewConfig(prog)
	return c, c.Load("entries", []byte(text), schema)
}

func edgeRouter(t testing.TB) (*ir.Program, *p4runtime.Schema) {
	prog := fixture.Program(t, edge)
	return prog, fixture.Must(p4runtime.LoadP4Info(prog, fixture.Path(edge, "main.p4info.txtpb")))(t)
}

func writeRequest(t testing.TB, name string) *p4v1.WriteRequest {
	request := &p4v1.WriteRequest{}
	if err := prototext.Unmarshal(fixture.Must(os.ReadFile(fixture.Path(edge, name+".write.txtpb")))(t), request); err != nil {
		t.Fatal(err)
	}
	return request
}

// driftedCommands are the drifted entries for the CLI, whose priorities run the other way.
const driftedCommands = `# the edge router
act_prof_create_member ecmp forward 1
act_prof_create_member ecmp forward 10
act_prof_create_member ecmp forward 0xb
act_prof_create_group ecmp
act_prof_add_member_to_group ecmp 2 0
act_prof_add_member_to_group ecmp 1 0
table_indirect_add_with_group routes 0.0.0.0/0 => 0
table_indirect_add routes 192.168.0.0/17 => 0

table_add acl mirror 0&&&0 192.168.0.0&&&255.255.0.0 80->80 => 6
table_add acl forward 0&&&0 0&&&0 80->80 => 12 5
table_add bridge forward 0:1a:2b:3c:4d:5a => 19
table_modify bridge forward 0 2
table_add bridge forward 00:00:00:00:00:01 => 19
table_delete bridge 1
table_set_default MyIngress.bridge forward 15
mc_mgrp_create 1
mc_node_create 1 1 2 12
mc_node_associate 1 0
mirroring_add 100 10
register_write r 0 1
`

func TestEveryFormatGivesTheSameViolations(t *testing.T) {
	prog, schema := edgeRouter(t)
	files := map[string]string{"CLI": driftedCommands}
	for name, m := range map[string]proto.Message{
		"write": writeRequest(t, "drifted"), "read": &p4v1.ReadResponse{Entities: recorded(t, "drifted").Entities},
	} {
		files[name+" text"], files[name+" JSON"] = prototext.Format(m), protojson.Format(m)
		files[name+" binary"] = string(fixture.Must(proto.Marshal(m))(t))
	}
	files["BOM and CRLF"] = "\ufeff" + strings.ReplaceAll(files["write text"], "\n", "\r\n")
	files["UTF-16"] = "\xff\xfe" + strings.Join(strings.Split(driftedCommands, ""), "\x00") + "\x00"
	for name, text := range files {
		t.Run(name, func(t *testing.T) {
			for _, v := range wantViolations(t, prog, edge+"policy.ifc", fixture.Must(load(prog, schema, text))(t), drifted...) {
				if v.Pos.File != "entries" || (v.Pos.Line == 0) != strings.HasSuffix(name, "binary") {
					t.Errorf("%s is placed at %s", v.Entry, v.Pos)
				}
			}
		})
	}
}

func TestP4InfoFormats(t *testing.T) {
	prog := fixture.Program(t, edge)
	for _, suffix := range []string{"txtpb", "json", "bin"} {
		schema := fixture.Must(p4runtime.LoadP4Info(prog, fixture.Path(edge, "main.p4info."+suffix)))(t)
		wantViolations(t, prog, edge+"policy.ifc", fixture.Must(p4runtime.LoadFile(prog, fixture.Path(edge, "good.write.txtpb"), schema))(t))
	}
	_, err := p4runtime.LoadP4Info(prog, fixture.Path("examples/congestion/main.p4info.txtpb"))
	wantError(t, err, "(?s)another program.*ipv4_lpm is only in the P4Info")
}

func TestTranslationToAStringIsNoOtherProgram(t *testing.T) {
	info := recorded(t, "good").Config.GetP4Info()
	key := info.GetTables()[1].GetMatchFields()[0]
	key.Bitwidth, key.TypeName = 0, &configv1.P4NamedType{Name: "mac_t"}
	_, err := p4runtime.NewSchema(fixture.Program(t, edge), info)
	wantError(t, err, "(?s)^BMv2 does not support.*dstAddr of table MyIngress.bridge is translated to a string")
}

func TestAmbiguousP4InfoIsRefused(t *testing.T) {
	prog := fixture.Program(t, everyTable)
	for pattern, change := range map[string]func(*configv1.P4Info){
		"two tables with the name": func(info *configv1.P4Info) {
			twin := proto.CloneOf(info.Tables[0])
			twin.Preamble.Id++
			info.Tables = append(info.Tables, twin)
		},
		"two actions with the ID":    func(info *configv1.P4Info) { info.Actions[1].Preamble.Id = info.Actions[0].Preamble.Id },
		"two keys of .* with the ID": func(info *configv1.P4Info) { info.Tables[0].MatchFields[1].Id = 1 },
		"has the action profile .* in the P4Info": func(info *configv1.P4Info) {
			first, second := info.ActionProfiles[0].Preamble, info.ActionProfiles[1].Preamble
			first.Name, second.Name = second.Name, first.Name
		},
		"two objects with the ID": func(info *configv1.P4Info) {
			info.Counters = append(info.Counters, &configv1.Counter{Preamble: &configv1.Preamble{Id: info.Tables[0].Preamble.Id}})
		},
		"which does not use it": func(info *configv1.P4Info) { info.ActionProfiles[0].TableIds = info.ActionProfiles[1].TableIds },
		"has the action profile .* only in the program": func(info *configv1.P4Info) {
			twin := proto.CloneOf(info.ActionProfiles[0])
			twin.Preamble.Id++
			info.ActionProfiles[0].Preamble.Name = "other"
			info.ActionProfiles = append(info.ActionProfiles, twin)
		},
		"has a NUL character": func(info *configv1.P4Info) {
			first, second := info.ActionProfiles[0].Preamble, info.ActionProfiles[1].Preamble
			first.Name, second.Name = second.Name+"\x00", first.Name+"\x00"
		},
	} {
		state, _ := emptied(t)
		change(state.Config.P4Info)
		_, err := p4runtime.NewSchema(prog, state.Config.P4Info)
		wantError(t, err, pattern)
	}
}

func TestEveryExampleMatchesItsP4Info(t *testing.T) {
	for _, path := range fixture.Glob(t, "examples/*/main.p4info.txtpb") {
		if _, err := p4runtime.LoadP4Info(fixture.Program(t, strings.TrimSuffix(path, "/main.p4info.txtpb")), path); err != nil {
			t.Error(err)
		}
	}
}

func TestTutorialFiles(t *testing.T) {
	const dir = "examples/congestion/"
	prog := fixture.Program(t, dir)
	wantViolations(t, prog, dir+"policy.ifc", fixture.Must(p4runtime.LoadFile(prog, fixture.Path(dir, "s1-runtime.json"), nil))(t))
	found := wantViolations(t, prog, dir+"policy.ifc", fixture.Must(p4runtime.LoadFile(prog, fixture.Path(dir, "s1-commands-drifted.txt"), nil))(t),
		"MyIngress.ipv4_lpm: hdr.ipv4.dstAddr 192.168.7.0/24 => MyIngress.ipv4_forward(dstAddr = 08:00:00:00:07:77, port = 12)")
	if found[0].Pos.Line != 3 {
		t.Errorf("the violation is placed at %s, want line 3", found[0].Pos)
	}
}

const tutorialHead = `{"target": "bmv2", "p4info": "none", "bmv2_json": "none", `

func TestTutorialPrioritiesAndGroups(t *testing.T) {
	prog := fixture.Program(t, edge)
	file := func(mirrorPriority string) *p4runtime.Config {
		return fixture.Must(load(prog, nil, tutorialHead+`"table_entries": [
{"table": "MyIngress.acl", "match": {"hdr.ipv4.dstAddr": ["192.168.0.0", "255.255.0.0"]}, "action_name": "mirror", "action_params": {}, "priority": `+mirrorPriority+`},
{"table": "MyIngress.acl", "match": {"hdr.tcp.dstPort": [80, 80]}, "action_name": "MyIngress.forward", "action_params": {"port": 12}, "priority": 5}],
"clone_session_entries": [{"clone_session_id": 100, "replicas": [{"egress_port": 10, "instance": 1}]}]}`))(t)
	}
	wantViolations(t, prog, edge+"policy.ifc", file("6"), drifted[4])
	if found := wantViolations(t, prog, edge+"policy.ifc", file("5"), drifted[2], drifted[4]); found[0].Pos.Line != 3 || found[1].Pos.Line != 4 {
		t.Errorf("a tie and a session are placed at %s and %s", found[0].Pos, found[1].Pos)
	}
}

func TestWildcardReadWarnsOfDefaults(t *testing.T) {
	prog, schema := edgeRouter(t)
	entities := slices.DeleteFunc(recorded(t, "good").Entities, func(e *p4v1.Entity) bool { return e.GetTableEntry().GetIsDefaultAction() })
	c := fixture.Must(load(prog, schema, prototext.Format(&p4v1.ReadResponse{Entities: entities})))(t)
	if len(c.Warnings) != 1 || !strings.Contains(c.Warnings[0].Msg, "MyIngress.bridge, MyIngress.acl") {
		t.Errorf("warnings = %v", c.Warnings)
	}
}

func TestWriteOnAClone(t *testing.T) {
	prog, schema := edgeRouter(t)
	before, request := p4runtime.NewConfig(prog), writeRequest(t, "good")
	if err := before.Write(schema, request); err != nil {
		t.Fatal(err)
	}
	// The route for the inside shadows the default route.
	after, route := before.Clone(), request.Updates[5]
	route.Type = p4v1.Update_DELETE
	if err := after.Write(schema, &p4v1.WriteRequest{Updates: []*p4v1.Update{route}}); err != nil {
		t.Fatal(err)
	}
	wantViolations(t, prog, edge+"policy.ifc", after, drifted[1])
	wantViolations(t, prog, edge+"policy.ifc", before)
}

func TestCommandsRebuildASwitch(t *testing.T) {
	prog, schema := edgeRouter(t)
	for _, name := range []string{"good", "drifted"} {
		original := fixture.Must(fixture.Must(p4runtime.LoadFile(prog, fixture.Path(edge, name+".write.txtpb"), schema))(t).Installed())(t)
		rebuilt := fixture.Must(fixture.Must(load(prog, nil, strings.Join(p4runtime.Commands(prog, original), "\n")))(t).Installed())(t)
		// The commands rank entries alike under other priorities, and a contract does not show those.
		want := fixture.Must(p4runtime.Derive(t.Context(), prog, original))(t)
		got := fixture.Must(p4runtime.Derive(t.Context(), prog, rebuilt))(t)
		if got != want || !strings.Contains(got, "clone 100") {
			t.Errorf("%s is rebuilt as:\n%s\nfrom:\n%s", name, got, want)
		}
	}
}
