package p4runtime_test

import (
	"context"
	"encoding/binary"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime"
	"github.com/p4ifc/p4ifc/p4runtime/internal/client"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
	"github.com/p4ifc/p4ifc/p4runtime/p4rttest"
)

const edge = "testdata/switch/"

// The IDs of the edge router's P4Info.
const bridgeID, routesID, forwardID = 47281156, 38543302, 29683729

// drifted is what is wrong with the entries of that name.
var drifted = []string{
	"MyIngress.bridge: default action => MyIngress.forward(port = 15)",
	"MyIngress.routes: dst 0.0.0.0/0 => MyIngress.forward(port = 10) | MyIngress.forward(port = 11)",
	"MyIngress.acl: hdr.tcp.dstPort 80, priority 5 => MyIngress.forward(port = 12)",
	"multicast: multicast group 1",
	"clone: clone session 100",
}

func wantError(t *testing.T, err error, pattern string) {
	t.Helper()
	if err == nil || !regexp.MustCompile(pattern).MatchString(err.Error()) {
		t.Errorf("got error %v, want %s", err, pattern)
	}
}

func wantViolations(t *testing.T, prog *ir.Program, policy string, c *p4runtime.Config, want ...string) []p4runtime.Violation {
	t.Helper()
	found := fixture.Must(p4runtime.Audit(t.Context(), prog, fixture.Policy(t, prog, policy), fixture.Must(c.Installed())(t)))(t)
	var got []string
	for _, v := range found {
		got = append(got, v.Table+": "+v.Entry)
	}
	if !slices.Equal(got, want) {
		t.Fatalf("violations:\n%s\nwant:\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	return found
}

func recorded(t *testing.T, name string) p4rttest.State {
	return p4rttest.Recorded(t, fixture.Path(edge, name+".recording.txt"))
}

func read(t *testing.T, prog *ir.Program, state p4rttest.State) (*p4runtime.Config, error) {
	return p4runtime.Read(t.Context(), prog, p4runtime.Switch{Address: p4rttest.Start(t, state).Address})
}

func TestReadRecordedSwitches(t *testing.T) {
	prog := fixture.Program(t, edge)
	wantViolations(t, prog, edge+"policy.ifc", fixture.Must(read(t, prog, recorded(t, "good")))(t))
	found := wantViolations(t, prog, edge+"policy.ifc", fixture.Must(read(t, prog, recorded(t, "drifted")))(t), drifted...)
	if v := found[1]; v.Key != "dst = 192.168.128.0" || v.RowPos.Line != 16 || !strings.HasSuffix(v.Reason, "needs port in 1..9") {
		t.Errorf("the default route is reported as %+v", v)
	}
}

func forward(port byte) *p4v1.Action {
	return &p4v1.Action{ActionId: forwardID, Params: []*p4v1.Action_Param{{ParamId: 1, Value: []byte{port}}}}
}

func entity(e *p4v1.TableEntry) *p4v1.Entity {
	return &p4v1.Entity{Entity: &p4v1.Entity_TableEntry{TableEntry: e}}
}

func TestReadOneShotSets(t *testing.T) {
	state := recorded(t, "good")
	state.Entities = slices.DeleteFunc(state.Entities, func(e *p4v1.Entity) bool {
		return e.GetTableEntry().GetTableId() == routesID || e.GetActionProfileMember() != nil || e.GetActionProfileGroup() != nil
	})
	set := &p4v1.ActionProfileActionSet{ActionProfileActions: []*p4v1.ActionProfileAction{{Action: forward(1)}, {Action: forward(10)}}}
	state.Entities = append(state.Entities, entity(&p4v1.TableEntry{
		TableId: routesID, Action: &p4v1.TableAction{Type: &p4v1.TableAction_ActionProfileActionSet{ActionProfileActionSet: set}},
	}))
	prog := fixture.Program(t, edge)
	wantViolations(t, prog, edge+"policy.ifc", fixture.Must(read(t, prog, state))(t),
		"MyIngress.routes: dst 0.0.0.0/0 => MyIngress.forward(port = 1) | MyIngress.forward(port = 10)")
}

// An update may refer to a member that no entry uses yet, so a judge must know that member.
func TestReadFindsUnusedMembersBesideOneShotSets(t *testing.T) {
	state, _ := emptied(t)
	info := state.Config.GetP4Info()
	oneShot, manual := info.GetActionProfiles()[0], info.GetActionProfiles()[1]
	set := &p4v1.TableAction_ActionProfileActionSet{ActionProfileActionSet: &p4v1.ActionProfileActionSet{}}
	member := &p4v1.ActionProfileMember{ActionProfileId: manual.GetPreamble().GetId(), MemberId: 1}
	state.Entities = append(state.Entities,
		entity(&p4v1.TableEntry{TableId: oneShot.GetTableIds()[0], Action: &p4v1.TableAction{Type: set}}),
		&p4v1.Entity{Entity: &p4v1.Entity_ActionProfileMember{ActionProfileMember: member}})
	pipeline := fixture.Must(client.Fetch(t.Context(), client.Switch{Address: p4rttest.Start(t, state).Address}))(t)
	schema := fixture.Must(p4info.New(fixture.Program(t, everyTable), info))(t)
	seen := fixture.Must(pipeline.Look(t.Context(), schema))(t)
	if !slices.ContainsFunc(seen.Entities, func(e *p4v1.Entity) bool { return e.GetActionProfileMember() != nil }) {
		t.Error("the read lacks the member")
	}
}

func TestDeviceConfigWithTwoReadingsIsRefused(t *testing.T) {
	for _, config := range []string{
		"\n{/*" + strings.Repeat(" ", 121) + "\x12\x01\x07" + "\x1a\x02{}" + "\x4a\x03*/}", // the server fails on the extras
		"\n{" + strings.Repeat(" ", 123) + "\x9a\x80\x80\x80\x70\x02{}",                    // the server cuts this tag to that of the data
	} {
		state := recorded(t, "good")
		state.Config.P4DeviceConfig = []byte(config)
		_, err := read(t, fixture.Program(t, edge), state)
		wantError(t, err, "both as JSON and as a p4.tmp.P4DeviceConfig")
	}
	state := recorded(t, "good")
	state.Config.P4DeviceConfig = append(fixture.Read(t, edge, "main.bmv2.json.gz"), "// café"...)
	if err := client.CheckUnambiguous(state.Config); err != nil {
		t.Error(err)
	}
}

func TestReadLargeReply(t *testing.T) {
	const hosts = 5000
	state, padding := recorded(t, "good"), make([]byte, 1000)
	for i := range uint32(hosts) {
		exact := &p4v1.FieldMatch_Exact_{Exact: &p4v1.FieldMatch_Exact{Value: binary.BigEndian.AppendUint32(nil, i)}}
		state.Entities = append(state.Entities, entity(&p4v1.TableEntry{
			TableId: bridgeID, Match: []*p4v1.FieldMatch{{FieldId: 1, FieldMatchType: exact}}, Metadata: padding,
			Action: &p4v1.TableAction{Type: &p4v1.TableAction_Action{Action: forward(1)}},
		}))
	}
	prog := fixture.Program(t, edge)
	in := fixture.Must(fixture.Must(read(t, prog, state))(t).Installed())(t)
	if got := len(tableOf(prog, in, "MyIngress.bridge").Entries); got != hosts+1 {
		t.Errorf("read %d entries from a reply of over 4 MB, want %d", got, hosts+1)
	}
}

func tableOf(prog *ir.Program, in *entries.Installed, name string) *entries.Table {
	return in.Table(prog.Tables[slices.IndexFunc(prog.Tables, func(t *ir.Table) bool { return t.Name == name })])
}

func TestReadFaults(t *testing.T) {
	prog := fixture.Program(t, edge)
	type setup func(*p4rttest.Server, *p4rttest.State)
	onRead := func(fault func(*p4rttest.Server, p4rttest.State) error) setup {
		return func(s *p4rttest.Server, state *p4rttest.State) {
			state.OnRead = func(context.Context) error { return fault(s, *state) }
		}
	}
	for _, test := range []struct {
		name  string
		setup setup
		want  string
	}{
		{"refused", func(s *p4rttest.Server, _ *p4rttest.State) { s.Stop() }, "refused.*Unavailable"},
		{"no pipeline", func(_ *p4rttest.Server, state *p4rttest.State) { *state = recorded(t, "no-pipeline") }, "No forwarding pipeline"},
		{"empty pipeline", func(_ *p4rttest.Server, state *p4rttest.State) { state.Config.P4Info = nil }, "has no pipeline"},
		{"wrong device", func(_ *p4rttest.Server, state *p4rttest.State) { state.DeviceID = 7 }, "is 0 the right --device-id"},
		{"another program", func(_ *p4rttest.Server, state *p4rttest.State) {
			state.Config.P4Info.Tables[1].MatchFields[0].Bitwidth = 32
			state.Config.P4Info.Tables[3].Preamble.Name = "firewall"
		}, "(?s)48 bits in the program and 32.*acl is only in the program.*firewall is only in the P4Info"},
		{"no default action", func(_ *p4rttest.Server, state *p4rttest.State) {
			state.Entities = slices.DeleteFunc(state.Entities, func(e *p4v1.Entity) bool { return e.GetTableEntry().GetIsDefaultAction() })
		}, "lacks the default action"},
		{"partial answer", onRead(func(*p4rttest.Server, p4rttest.State) error {
			return status.Error(codes.Internal, "Table state out-of-sync with target")
		}), "out-of-sync.*simple_switch_CLI"},
		{"cut off", onRead(func(s *p4rttest.Server, _ p4rttest.State) error {
			s.Stop()
			return nil
		}), "Unavailable"},
		{"new pipeline", onRead(func(s *p4rttest.Server, state p4rttest.State) error {
			state.Config = proto.CloneOf(state.Config)
			state.Config.Cookie = &p4v1.ForwardingPipelineConfig_Cookie{Cookie: 99}
			s.Set(state)
			return nil
		}), "pipeline changed"},
	} {
		t.Run(test.name, func(t *testing.T) {
			state := recorded(t, "good")
			s := p4rttest.Start(t, state)
			test.setup(s, &state)
			s.Set(state)
			_, err := p4runtime.Read(t.Context(), prog, p4runtime.Switch{Address: s.Address})
			wantError(t, err, test.want)
		})
	}
}

func TestReadStalled(t *testing.T) {
	state := recorded(t, "good")
	state.OnRead = func(ctx context.Context) error {
		<-ctx.Done()
		return ctx.Err()
	}
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	_, err := p4runtime.Read(ctx, fixture.Program(t, edge), p4runtime.Switch{Address: p4rttest.Start(t, state).Address})
	wantError(t, err, "DeadlineExceeded")
}

func TestReadThatCollidesWithAnotherIsRepeated(t *testing.T) {
	var calls atomic.Int32
	collide := func(ctx context.Context, request any, _ *grpc.UnaryServerInfo, next grpc.UnaryHandler) (any, error) {
		switch calls.Add(1) % 3 {
		case 1:
			return nil, status.Error(codes.Internal, "Error when reading saved config from temporary file")
		case 2:
			return &p4v1.GetForwardingPipelineConfigResponse{Config: &p4v1.ForwardingPipelineConfig{P4DeviceConfig: []byte(`{"a{"a`)}}, nil
		}
		return next(ctx, request)
	}
	address := p4rttest.Start(t, recorded(t, "drifted"), grpc.ChainUnaryInterceptor(collide)).Address
	prog := fixture.Program(t, edge)
	wantViolations(t, prog, edge+"policy.ifc", fixture.Must(p4runtime.Read(t.Context(), prog, p4runtime.Switch{Address: address}))(t), drifted...)
}

func TestReadOverTLS(t *testing.T) {
	server, client, stranger := p4rttest.NewIdentity(t), p4rttest.NewIdentity(t), p4rttest.NewIdentity(t)
	prog, s := fixture.Program(t, edge), p4rttest.Start(t, recorded(t, "good"), p4rttest.MutualTLS(t, server, client))
	try := func(trusted, own p4rttest.Identity) error {
		config := fixture.Must(p4runtime.NewTLS(trusted.CertFile, own.CertFile, own.KeyFile, ""))(t)
		_, err := p4runtime.Read(t.Context(), prog, p4runtime.Switch{Address: s.Address, TLS: config})
		return err
	}
	if err := try(server, client); err != nil {
		t.Error(err)
	}
	wantError(t, try(stranger, client), "certificate")
	wantError(t, try(server, stranger), "Unavailable")
	wantError(t, try(server, p4rttest.Identity{}), "Unavailable")
}
