package guard_test

import (
	"strings"
	"testing"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	"github.com/p4ifc/p4ifc/ir"
	e "github.com/p4ifc/p4ifc/p4runtime/internal/edgetest"
	"github.com/p4ifc/p4ifc/p4runtime/internal/guard"
)

func withJSON(router e.Router, compiled string) *p4v1.ForwardingPipelineConfig {
	return &p4v1.ForwardingPipelineConfig{P4Info: router.Config.GetP4Info(), P4DeviceConfig: []byte(compiled)}
}

// asTheTutorialsPush wraps the JSON in a p4.tmp.P4DeviceConfig, with reassign set.
func asTheTutorialsPush(config *p4v1.ForwardingPipelineConfig) *p4v1.ForwardingPipelineConfig {
	wrapped := proto.CloneOf(config)
	wrapped.P4DeviceConfig = protowire.AppendBytes([]byte{8, 1, 0x1a}, config.GetP4DeviceConfig())
	return wrapped
}

func TestBadPipelinesAreRefusedInEveryMode(t *testing.T) {
	r := newRig(t, guard.Options{}, shadow)
	foreign := proto.CloneOf(r.router.Config)
	foreign.P4Info.Tables[1].Preamble.Name = "other"
	for words, config := range map[string]*p4v1.ForwardingPipelineConfig{
		"it leaks": asTheTutorialsPush(withJSON(r.router, "{"+unproved+"}")), "is not JSON": withJSON(r.router, ""), "another program": foreign,
		"both as JSON and": withJSON(r.router, "\n{/*"+strings.Repeat(" ", 121)+"\x12\x01\x07"+"\x1a\x02{}"+"\x4a\x03*/}"),
	} {
		for _, mode := range []p4v1.SetForwardingPipelineConfigRequest_Action{verify, pushSave, pushCommit, reconcile} {
			err := r.push(mode, config)
			if want(t, err, "PermissionDenied"); !strings.Contains(err.Error(), words) || !r.sw.holds(shadow) {
				t.Errorf("%s: %v, want %q", mode, err, words)
			}
		}
	}
}

// forwardByDefault gives the access list a default action that breaks its contract.
func forwardByDefault(router e.Router) {
	acl := router.Schema.Tables[e.ACLID]
	acl.Default = ir.Invocation{Action: acl.Actions[0], Args: []ir.Value{ir.Uint(9, 12)}}
}

func TestPipelineWhoseDefaultBreaksAContractIsRefused(t *testing.T) {
	router := e.Load(t)
	forwardByDefault(router)
	address, _ := serve(t, anyPort, newModelSwitch(router))
	err := connect(t, startGuard(t, router, address, guard.Options{}).address).push(pushCommit, router.Config)
	if want(t, err, "PermissionDenied"); !strings.Contains(err.Error(), "default action") {
		t.Error(err)
	}
}

func TestPushForgetsTheEntriesAndLeavesNoGroupBehind(t *testing.T) {
	for _, mode := range []p4v1.SetForwardingPipelineConfigRequest_Action{pushSave, pushCommit} {
		r := newRig(t, guard.Options{}, shadow, e.Multicast(1), e.Session(9))
		want(t, r.write(host(1)), "OK")
		want(t, r.push(mode, asTheTutorialsPush(r.router.Config)), "OK")
		if groups := r.sw.model.Switch.Installed().Groups; len(groups) > 0 {
			t.Errorf("%s: %v still forward", mode, groups)
		}
		want(t, r.write(e.Insert(stray)), "each: PermissionDenied")
		want(t, r.push(commit, nil), "OK")
	}
}

func TestGroupsSurviveAReconcileAndAFailedPush(t *testing.T) {
	r := newRig(t, guard.Options{}, shadow, stray, e.Multicast(1))
	failing := proto.CloneOf(r.router.Config)
	failing.Cookie = &p4v1.ForwardingPipelineConfig_Cookie{Cookie: failingCookie}
	want(t, r.push(verify, r.router.Config), "OK")
	want(t, r.push(reconcile, r.router.Config), "OK")
	want(t, r.push(pushCommit, failing), "Unknown")
	groups := r.sw.model.Switch.Installed().Groups
	for _, group := range groups {
		if len(group.Replicas) != 1 {
			t.Errorf("the group has %v", group.Replicas)
		}
	}
	if len(groups) != 1 || !r.sw.holds(e.Multicast(1)) || !r.sw.holds(stray) {
		t.Errorf("the switch has %v", r.sw.records)
	}
}

func TestReconcileThatWouldStopTheSwitchIsRefused(t *testing.T) {
	router := e.Load(t)
	address, _ := serve(t, anyPort, newModelSwitch(router))
	c := connect(t, startGuard(t, router, address, guard.Options{}).address)
	want(t, c.push(reconcile, router.Config), "FailedPrecondition")
	want(t, c.push(pushCommit, router.Config), "OK")
	want(t, c.push(reconcile, asTheTutorialsPush(router.Config)), "PermissionDenied")
}

func TestPipelineMustNotStartWithAViolation(t *testing.T) {
	r := newRig(t, guard.Options{}, stray)
	want(t, r.push(reconcile, r.router.Config), "PermissionDenied")
	want(t, r.push(commit, nil), "PermissionDenied")
	want(t, r.push(pushCommit, r.router.Config), "OK")
}

func TestSavedPipelineThatIsNotProvedIsNotCommitted(t *testing.T) {
	r := newRig(t, guard.Options{})
	want(t, r.write(host(1)), "OK")
	want(t, r.direct.push(pushSave, withJSON(r.router, "{"+unproved+"}")), "OK")
	want(t, r.push(commit, nil), "PermissionDenied")
}

func TestSwitchThatAReadWouldStopIsNotRead(t *testing.T) {
	r := newRig(t, guard.Options{})
	failing := asTheTutorialsPush(r.router.Config)
	failing.Cookie = &p4v1.ForwardingPipelineConfig_Cookie{Cookie: failingCookie}
	want(t, r.push(pushCommit, failing), "Unknown")
	want(t, r.write(host(1)), "Unavailable")
	r.proxy.await(t, guard.Unreadable, "restart it")
}
