package p4runtime_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// Parts of files for the edge router.
const (
	aclUpdate   = "updates { type: INSERT entity { table_entry { table_id: 37519123 "
	dropAction  = "action { action { action_id: 25652968 } }"
	strayGroup  = "mc_mgrp_create 1\nmc_node_create 0 12\nmc_node_associate 1 0\n"
	strayBridge = `{"table": "MyIngress.bridge", "match": {"hdr.ethernet.dstAddr": 1}, "action_name": "MyIngress.forward", "action_params": {"port": 12}}`
)

func tutorialEntry(entry string) string { return tutorialHead + `"table_entries": [` + entry + "]}" }

// TestReadings loads files one after the other, and counts the violations in each reading.
func TestReadings(t *testing.T) {
	prog, schema := edgeRouter(t)
	pol := fixture.Policy(t, prog, edge+"policy.ifc")
	for _, test := range []struct {
		name    string
		files   []string
		want    []int
		warning string
	}{
		{"no bytes", []string{""}, []int{0}, "has no entries"},
		{"only comments", []string{"# one\n// two\n"}, []int{0}, "has no entries"},
		{"comments", []string{"// the inside\n#and more\n" + strayGroup}, []int{1}, ""},
		{"prose", []string{strayGroup + "  Add the entries here\n"}, []int{1}, `1:4: "Add" is no command`},
		{"byte-order mark", []string{"\ufeff" + strayGroup}, []int{1}, "byte-order mark, and simple_switch_CLI loses"},
		{"CRLF", []string{strings.ReplaceAll(strayGroup, "\n", "\r\n")}, []int{1}, ""},
		{"EOF at the end", []string{strayGroup + "EOF\n"}, []int{1}, ""},
		{"blank line, stray in the CLI", []string{"mc_mgrp_create 1\nmc_node_create 0 12\n\nmc_node_create 0 1\nmc_node_associate 1 1\n"},
			[]int{0, 1}, "1:3: simple_switch_CLI repeats mc_node_create"},
		{"blank line, stray in p4-utils", []string{"mc_mgrp_create 1\nmc_node_create 0 2\n\nmc_node_create 0 12\nmc_node_associate 1 1\n"},
			[]int{1, 0}, "repeats"},
		{"blank line makes a handle", []string{"mc_mgrp_create 1\nmc_node_create 0 12\n\nmc_node_associate 1 1\n"}, []int{0, 1}, "repeats"},
		{"blank line repeats a comment", []string{"mc_mgrp_create 1\nmc_node_create 0 12\n#\n\nmc_node_create 0 1\nmc_node_associate 1 1\n"}, []int{0}, ""},
		{"handles carry on", []string{"mc_node_create 0 12", "mc_mgrp_create 1\nmc_node_create 0 1\nmc_node_associate 1 0"}, []int{1}, ""},
		{"the server adds to the CLI's group", []string{strayGroup,
			"updates { type: INSERT entity { packet_replication_engine_entry { multicast_group_entry { multicast_group_id: 1 } } } }"}, []int{1}, ""},
		{"the CLI outranks the server", []string{"table_add acl forward 0&&&0 0&&&0 80->80 => 12 1000",
			aclUpdate + "priority: 1000000 " + dropAction + " } } }"}, []int{1}, ""},
		{"const entries cleared", []string{"table_clear bogons"}, []int{2}, ""},
		{"const entries reset", []string{"reset_state"}, []int{2}, ""},
		{"reset_state keeps sessions", []string{"mirroring_add 100 12\nreset_state"}, []int{3}, ""},
		{"const default repeated", []string{"table_set_default bogons NoAction"}, []int{0}, "would change nothing"},
		{"wide argument", []string{"table_add bridge forward 1 => 513"}, []int{1}, ""},
		{"emptied group", []string{"act_prof_create_group ecmp\ntable_indirect_set_default_with_group routes 0"}, []int{1}, ""},
		{"ports shifted", []string{"mc_mgrp_create 1\nmc_node_create 0 2 600\nmc_node_associate 1 0"}, []int{1}, "takes the ports [2 600] for [511]"},
		{"last of two lists", []string{tutorialHead + `"table_entries": [], "table_entries": [` + strayBridge + "]}"}, []int{1}, "takes only the last"},
		{"last of two arguments", []string{tutorialEntry(strings.Replace(strayBridge, `"port"`, `"port": 1, "port"`, 1))}, []int{1}, ""},
		{"tutorials' group", []string{tutorialHead + `"multicast_group_entries": [{"multicast_group_id": 1, "replicas": [{"egress_port": 12, "instance": 70000}]}]}`},
			[]int{1}, "acts as 4464"},
		{"passive commands", []string{"set_queue_rate 4294967296 3\nset_crc16_parameters calc 0x8005 0 0 true true\nmeter_array_set_rates m 0.5:1 1:2"}, []int{0}, ""},
		{"no target", []string{`{"table_entries": [` + strayBridge + "]}"}, []int{1, 0}, "installs nothing"},
		{"a push wipes tables, not groups", []string{strayGroup + "table_add bridge forward 2 => 12", tutorialEntry(strayBridge)}, []int{3, 2}, "wipes"},
	} {
		t.Run(test.name, func(t *testing.T) {
			c := p4runtime.NewConfig(prog)
			for i, text := range test.files {
				if err := c.Load(fmt.Sprint(i+1), []byte(text), schema); err != nil {
					t.Fatal(err)
				}
			}
			var got []int
			for _, reading := range c.Readings() {
				got = append(got, len(fixture.Must(p4runtime.Audit(t.Context(), prog, pol, reading))(t)))
			}
			if !slices.Equal(got, test.want) {
				t.Errorf("the readings have %v violations, want %v", got, test.want)
			}
			if warnings := fmt.Sprint(c.Warnings); !strings.Contains(warnings, test.warning) || test.warning == "" && len(c.Warnings) > 0 {
				t.Errorf("warnings: %s, want %q", warnings, test.warning)
			}
		})
	}
}

func TestInstalledIsOneDescribableSwitch(t *testing.T) {
	prog := fixture.Program(t, edge)
	for text, want := range map[string]string{
		"table_add bridge forward 1 => 513":                                "entries:1: .*513 does not fit in 9 bits",
		"mc_mgrp_create 1\nmc_node_create 0 12\n\nmc_node_associate 1 1\n": "would leave different switches",
	} {
		_, err := fixture.Must(load(prog, nil, text))(t).Installed()
		wantError(t, err, want)
	}
}

func TestBadFiles(t *testing.T) {
	prog, schema := edgeRouter(t)
	for _, test := range [][2]string{
		{"\x01\x02\x03", "neither text nor a binary"},
		{"Dear operator,\nplease add a route.", `entries:1: "Dear" is no command`},
		{"// routes\n" + tutorialEntry(""), "entries:2:1: this is JSON behind a comment line"},
		{"# routes\n{}", "entries:2:1: this is JSON behind a comment line"},
		{"Obtaining JSON from switch...\nDone\nRuntimeCmd: ==========", "what simple_switch_CLI printed.*--switch"},

		{"\ntable_add brigde drop 1 =>", `entries:2: there is no table brigde; did you mean`},
		{"table_ad bridge drop 1 =>", `entries:1: .* did you mean "table_add"`},
		{"table_add bridge forward 1 => 65536", "65536 does not fit in 9 bits"},
		{"table_add bridge forward 1 => 010", `"010" is not`},
		{"table_add bridge forward 10.0.0.1 => 1", "not for a field of 48 bits"},
		{"table_add bridge forward 1 => 1 2", "too many arguments"},
		{"table_add bridge drop 1", "needs => after the keys"},
		{"table_add acl drop 0&&&0 0&&&0 1->2 =>", "the priority is missing"},
		{"table_add bogons drop 1&&&1 => 1", "the program fixes the entries"},
		{"table_set_default bogons drop", "is const"},
		{"table_set_default routes drop", "has an action profile"},
		{"table_indirect_add routes 0/0 => 3", "entries:1: no member has the handle 3"},
		{"mc_node_associate 1 0", "there is no node 0"},
		{"mc_mgrp_create 0x10", "not a decimal number"},
		{"shell rm x", "runs nothing"},
		{"!ls", "runs nothing"},
		{"EOF\ntable_clear bridge", "entries:2: .*stopped at EOF"},
		{"table_add bridge drop 1 =>\ntable_modify bridge drop 0", "entries:2: .*dies of that"},
		{"set_crc16_parameters calc 8005h 0 0 true true", "dies of that"},
		{"set_queue_depth 4294967296", "dies of that"},
		{"set_queue_depth 0 2", "a queue of depth 0"},
		{"table_add bridge drop 1 =>\ntable_add bridge drop 1 =>", "entries:2: .*from line 1 of entries"},

		{"{\"table_entries\": [\n}", "entries:2:1: bad JSON"},
		{tutorialEntry(`{"table": "bridge", "action_name": "drop", "action_params": {}}`), "exact key hdr.ethernet.dstAddr is missing"},
		{tutorialEntry(`{"table": "bridge", "default_action": true, "action_name": "drop"}`), `needs "action_params"`},
		{tutorialEntry(strings.Replace(strayBridge, "MyIngress.bridge", "bridge", 1)), "needs the whole name of table"},
		{tutorialEntry(strings.Replace(strayBridge, "MyIngress.forward", "forward", 1)), "needs the whole name of action"},
		{tutorialEntry(strings.Replace(strayBridge, ": 1}", `: "0:0:0:0:0:1"}`, 1)), "not an address"},
		{tutorialEntry(strings.Replace(strayBridge, "{", `{"default_action": "false", `, 1)), "a default entry has no match"},
		{tutorialEntry(`{"table": "MyIngress.acl", "match": {"hdr.ipv4.dstAddr": [3, 1]}, "priority": 1, "action_name": "drop", "action_params": {}}`),
			"bits outside its mask"},

		{"updates {\n  tipe: INSERT }", "entries:2:3: not a WriteRequest: unknown field: tipe"},
		{"\n" + aclUpdate + dropAction + " } } }", "entries:2: .*need a priority"},
		{aclUpdate + "priority: 1 action { action { action_id: 7 } } } } }", "has no action 7"},
		{"atomicity: ROLLBACK_ON_ERROR " + aclUpdate + "priority: 1 " + dropAction + " } } }", "refuses the whole of a request"},
		{"updates { type: INSERT entity { packet_replication_engine_entry { multicast_group_entry { replicas { backup_replicas {} } } } } }",
			"unknown field: backup_replicas"},
	} {
		_, err := load(prog, schema, test[0])
		wantError(t, err, test[1])
	}
	_, err := load(prog, nil, "updates { }")
	wantError(t, err, "--p4info")
}
