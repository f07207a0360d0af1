package p4runtime_test

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	configv1 "github.com/p4lang/p4runtime/go/p4/config/v1"
	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/p4runtime"
	"github.com/p4ifc/p4ifc/p4runtime/p4rttest"
)

// everyTable is a program with every kind of table.
const everyTable = "p4runtime/internal/conformance/testdata/"

// emptied returns a switch that runs everyTable, with all its tables cleared, and their IDs.
func emptied(t *testing.T) (p4rttest.State, map[string]uint32) {
	info, ids := &configv1.P4Info{}, map[string]uint32{}
	text := fixture.Must(os.ReadFile(fixture.Path(everyTable, "main.p4info.txtpb")))(t)
	if err := (prototext.UnmarshalOptions{DiscardUnknown: true}).Unmarshal(text, info); err != nil {
		t.Fatal(err)
	}
	compiled := fixture.Must(p4c.ReadDump(fixture.Path(everyTable, "main.bmv2.json.gz")))(t)
	state := p4rttest.State{Config: &p4v1.ForwardingPipelineConfig{P4Info: info, P4DeviceConfig: compiled}}
	for _, table := range info.GetTables() {
		ids[table.GetPreamble().GetAlias()] = table.GetPreamble().GetId()
		state.Entities = append(state.Entities, entity(&p4v1.TableEntry{TableId: table.GetPreamble().GetId(), IsDefaultAction: true}))
	}
	return state, ids
}

func TestReadListsOfEntries(t *testing.T) {
	prog := fixture.Program(t, everyTable)
	listed := func(state p4rttest.State) string {
		c := fixture.Must(read(t, prog, state))(t)
		in := fixture.Must(c.Installed())(t)
		if fixed := tableOf(prog, in, "MyIngress.fixed").Entries; len(fixed) > 0 {
			t.Errorf("a cleared table has its const entries: %v", fixed)
		}
		var calls []string
		for _, e := range tableOf(prog, in, "MyIngress.listed").Entries {
			calls = append(calls, fmt.Sprint(e.Members[0].Args))
		}
		return fmt.Sprint(calls, " ", strings.Contains(fmt.Sprint(c.Warnings), "the program's are assumed"))
	}
	state, ids := emptied(t)
	got := []string{listed(state)}
	state.OutOfSync = []uint32{ids["listed"]}
	got = append(got, listed(state))
	state.Config.P4DeviceConfig = bytes.ReplaceAll(state.Config.P4DeviceConfig, []byte(`["0x4"]`), []byte(`["0xc"]`))
	got = append(got, listed(state))
	state.Config.P4DeviceConfig = nil
	got = append(got, listed(state))
	if want := []string{"[] false", "[[4] []] false", "[[12] []] false", "[[4] []] true"}; !slices.Equal(got, want) {
		t.Errorf("cleared, intact, of another build, of an unknown one: got %q, want %q", got, want)
	}
}

func TestReadNamesAMaskedKey(t *testing.T) {
	state, ids := emptied(t)
	state.OutOfSync = []uint32{ids["masked"]}
	_, err := read(t, fixture.Program(t, everyTable), state)
	wantError(t, err, "MyIngress.masked cannot be read .* outside the mask 0xff0 of its key middle")
}

func TestReadNeverAsksForAHiddenAction(t *testing.T) {
	state, _ := emptied(t)
	info := state.Config.P4Info
	info.Actions = slices.DeleteFunc(info.Actions, func(a *configv1.Action) bool { return a.GetPreamble().GetAlias() == "flood" })
	_, err := read(t, fixture.Program(t, everyTable), state)
	wantError(t, err, "default action of MyIngress.keyless cannot be read.*@hidden")
}

func TestCopiesOfAWeightedMember(t *testing.T) {
	state := recorded(t, "good")
	for _, e := range slices.Clone(state.Entities) {
		if e.GetActionProfileMember() != nil {
			state.Entities = append(state.Entities, e)
		}
		for _, member := range e.GetActionProfileGroup().GetMembers() {
			member.Weight = 2
		}
	}
	prog := fixture.Program(t, edge)
	c := fixture.Must(read(t, prog, state))(t)
	wantViolations(t, prog, edge+"policy.ifc", c)
	if members := tableOf(prog, fixture.Must(c.Installed())(t), "MyIngress.routes").Entries[0].Members; len(members) != 4 {
		t.Errorf("two members of weight 2 are %v", members)
	}
}

func TestReadOfWatchPortsIsTakenAtItsWorst(t *testing.T) {
	state := recorded(t, "good")
	for _, e := range state.Entities {
		for _, member := range e.GetActionProfileGroup().GetMembers() {
			member.WatchKind = &p4v1.ActionProfileGroup_Member_WatchPort{WatchPort: []byte{3}}
		}
	}
	c := fixture.Must(read(t, fixture.Program(t, edge), state))(t)
	_, err := c.Installed()
	wantError(t, err, "every member has a watch port")
	if len(c.Warnings) != 1 || !strings.Contains(c.Warnings[0].Msg, "the watch port of the last") {
		t.Errorf("warnings %v", c.Warnings)
	}
}

func TestBackupReplicasAreNeverDropped(t *testing.T) {
	state := recorded(t, "good")
	for _, e := range state.Entities {
		for _, replica := range e.GetPacketReplicationEngineEntry().GetMulticastGroupEntry().GetReplicas() {
			replica.ProtoReflect().SetUnknown(protowire.AppendBytes(protowire.AppendTag(nil, 4, protowire.BytesType), []byte{10, 1, 12}))
		}
	}
	prog, schema := edgeRouter(t)
	_, err := read(t, prog, state)
	wantError(t, err, "backup_replicas")
	_, err = load(prog, schema, string(fixture.Must(proto.Marshal(&p4v1.ReadResponse{Entities: state.Entities}))(t)))
	wantError(t, err, "backup_replicas")
}

func TestReadOfTablesWarnsOfGroups(t *testing.T) {
	prog, schema := edgeRouter(t)
	entities := slices.DeleteFunc(recorded(t, "good").Entities, func(e *p4v1.Entity) bool { return e.GetPacketReplicationEngineEntry() != nil })
	warnings := fmt.Sprint(fixture.Must(load(prog, schema, prototext.Format(&p4v1.ReadResponse{Entities: entities})))(t).Warnings)
	if !strings.Contains(warnings, "no multicast group") || !strings.Contains(warnings, "no clone session") {
		t.Errorf("warnings = %s", warnings)
	}
}

// The server spells out a range of all values of 9 bits, where a client leaves it out.
func TestWriteAfterARead(t *testing.T) {
	prog := fixture.Program(t, everyTable)
	schema := fixture.Must(p4runtime.LoadP4Info(prog, fixture.Path(everyTable, "main.p4info.txtpb")))(t)
	entry := "table_entry { table_id: 37519123 priority: 5 " + dropAction
	seen := fixture.Must(load(prog, schema, "entities { "+entry+` match { field_id: 2 range { low: "\0" high: "\x01\xff" } } } }`))(t)
	write := func(kind string) error {
		return seen.Clone().Load("update", []byte("updates { type: "+kind+" entity { "+entry+" } } }"), schema)
	}
	wantError(t, write("INSERT"), "already has an entry")
	if err := write("DELETE"); err != nil {
		t.Error(err)
	}
}

func TestLinkAggregation(t *testing.T) {
	prog := fixture.Program(t, edge)
	const group = "mc_mgrp_create 1\nmc_node_create 0 1 | 7\nmc_node_associate 1 0\nmc_set_lag_membership 7 "
	// The hash is always 255, which picks the first of three ports and the second of two.
	wantViolations(t, prog, edge+"policy.ifc", fixture.Must(load(prog, nil, group+"2 3 12"))(t))
	wantViolations(t, prog, edge+"policy.ifc", fixture.Must(load(prog, nil, group+"2 12"))(t), "multicast: multicast group 1")
}

func TestAuditSkipsKeysOutsideAMask(t *testing.T) {
	prog := fixture.Program(t, everyTable)
	const contract = "table masked_prefix { net == 0x0a010000 -> mirror(); otherwise -> forward() | NoAction(); }"
	wantViolations(t, prog, contract, p4runtime.NewConfig(prog))
	wantViolations(t, prog, strings.Replace(contract, "0a01", "0a00", 1), p4runtime.NewConfig(prog), "MyIngress.masked_prefix: default action => NoAction()")
}
