package cli_test

import (
	"io"
	"net"
	"strings"
	"testing"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/p4runtime/p4rttest"
)

// withWrites returns the arguments that name the program, policy and entries of a folder of testdata/live.
func withWrites(command, name string) []string {
	dir := "testdata/live/" + name + "/"
	return []string{command, dir + "main.bmv2.json.gz", "--policy", dir + "policy.ifc", "--p4info", dir + "main.p4info.txtpb", "--entries", dir + "write.txtpb"}
}

func TestAProgramsOwnP4InfoFitsIt(t *testing.T) {
	for _, name := range []string{"hidden-table", "error-typed-key", "old-json-key-names"} {
		wantText(t, run(t, 0, withWrites("audit", name)...).out, "1 entry")
		wantText(t, run(t, 0, withWrites("check", name)...).out, "secure:")
	}
}

func TestGroupThatCanLoseEveryMemberIsAViolation(t *testing.T) {
	wantText(t, run(t, 1, withWrites("audit", "watch-ports-down")...).out, "every member has a watch port")
	wantText(t, run(t, 2, withWrites("check", "watch-ports-down")...).err, "every member has a watch port")
}

func TestPrefixKeyTooWideForTheSwitch(t *testing.T) {
	const dir = "testdata/live/wide-lpm-key/"
	wantText(t, run(t, 2, "check", dir+"main.bmv2.json.gz", "--policy", dir+"policy.ifc").err, "65 bytes")
}

func TestCheckSaysWhatAReadCannotShow(t *testing.T) {
	address := p4rttest.Start(t, running(t, "good")).Address
	args := []string{"check", "--switch", address, "--policy", edgePolicy}
	limits := []string{"an earlier pipeline left", "full replication engine", "RECONCILE_AND_COMMIT", "over Thrift"}
	trusted := decode[struct{ Trusted []string }](t, run(t, 0, append(args, "--format", "json")...).out).Trusted
	wantText(t, strings.Join(trusted, "\n"), limits...)
	wantText(t, strings.Join(strings.Fields(run(t, 0, args...).out), " "), limits...)
}

func TestNearlyFullReplicationEngineGetsAWarning(t *testing.T) {
	state, group := running(t, "good"), &p4v1.MulticastGroupEntry{MulticastGroupId: 2}
	for instance := range uint32(4000) {
		group.Replicas = append(group.Replicas, &p4v1.Replica{PortKind: &p4v1.Replica_Port{Port: []byte{1}}, Instance: instance})
	}
	state.Entities = append(state.Entities, &p4v1.Entity{Entity: &p4v1.Entity_PacketReplicationEngineEntry{
		PacketReplicationEngineEntry: &p4v1.PacketReplicationEngineEntry{Type: &p4v1.PacketReplicationEngineEntry_MulticastGroupEntry{MulticastGroupEntry: group}},
	}})
	wantText(t, run(t, 0, "audit", "--switch", p4rttest.Start(t, state).Address, "--policy", edgePolicy).err, "nearly full")
}

func TestProgramThatThePolicyDoesNotFitIsAViolation(t *testing.T) {
	state := recorded(t, "good")
	state.Config.P4DeviceConfig = fixture.Read(t, "examples/congestion/main.bmv2.json.gz")
	found := audit(t, 1, "--switch", p4rttest.Start(t, state).Address).Violations
	if len(found) != 1 || !strings.Contains(found[0].Reason, "another program") {
		t.Errorf("violations: %+v", found)
	}
}

// thriftServer answers a call in Thrift's binary protocol, and waits for more after anything else.
func thriftServer(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go func() {
				start := make([]byte, 4)
				if _, err := io.ReadFull(conn, start); err == nil && string(start) == "\x80\x01\x00\x01" {
					_, _ = conn.Write([]byte("\x80\x01\x00\x02"))
				}
				_, _ = io.Copy(io.Discard, conn)
				_ = conn.Close()
			}()
		}
	}()
	return listener.Addr().String()
}

func TestThriftIsNamed(t *testing.T) {
	got := run(t, 2, "audit", edge, "--switch", thriftServer(t)).err
	if !strings.Contains(got, "speaks Thrift") || strings.Contains(got, "--timeout") {
		t.Error(got)
	}
}

func TestRefusedLines(t *testing.T) {
	const bad = `{"table": "gone", "action_name": "drop", "action_params": {}}`
	const drifted = `{"table": "MyIngress.bridge", "default_action": true, "action_name": "MyIngress.forward", "action_params": {"port": 12}}`
	const missing = "updates { type: DELETE entity { packet_replication_engine_entry { multicast_group_entry { multicast_group_id: 5 } } } }\n"
	for name, c := range map[string]struct {
		text    string
		skipped int // the exit code with --skip-refused: 1 if the last line, a violation, is carried out
	}{
		"commands": {"table_add gone drop 1 =>\ntable_set_default bridge gone\ntable_set_default bridge forward 12\n", 1},
		"updates": {missing + missing + "updates { type: INSERT entity { packet_replication_engine_entry { " +
			"multicast_group_entry { multicast_group_id: 1 replicas { egress_port: 12 } } } } }\n", 1},
		"tutorial": {`{"target": "bmv2", "p4info": "none", "bmv2_json": "none", "table_entries": [` + bad + ",\n" + bad + ",\n" + drifted + "]}", 0},
	} {
		args := []string{"audit", edge, "--p4info", edge + "/main.p4info.txtpb", "--entries", write(t, t.TempDir(), name, c.text)}
		wantText(t, run(t, 2, args...).err, name+":1: ", name+":2: ")
		wantText(t, run(t, c.skipped, append(args, "--skip-refused")...).err, name+":1: warning: skipped")
	}
	unforeseen := write(t, t.TempDir(), "commands", "table_add gone drop 1 =>\nswap_configs\n")
	wantText(t, run(t, 2, "audit", edge, "--entries", unforeseen, "--skip-refused").err, "commands:2: p4ifc cannot tell")
}
