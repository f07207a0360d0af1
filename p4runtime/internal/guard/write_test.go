package guard_test

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	e "github.com/p4ifc/p4ifc/p4runtime/internal/edgetest"
	"github.com/p4ifc/p4ifc/p4runtime/internal/guard"
)

// stray keeps its contract only beneath shadow.
var shadow, stray = e.Rule(e.Inside, 2, e.Drop()), e.Rule(anywhere, 1, e.Forward(12))

func host(mac uint64) *p4v1.Update { return e.Insert(e.Host(mac, e.Drop())) }

func TestOnlyTheBadUpdateIsRefused(t *testing.T) {
	r := newRig(t, guard.Options{})
	err := r.write(host(1), e.Insert(stray), host(1), host(2))
	want(t, err, "each: OK PermissionDenied InvalidArgument OK")
	each := errorsOf(err)
	if message := each[1].GetMessage(); !strings.Contains(message, "dstAddr = 192.168.0.0") || !strings.Contains(message, "policy.ifc:20") {
		t.Errorf("the message lacks the key or the row: %s", message)
	}
	if own := errorsOf(r.direct.write(host(1)))[0]; !proto.Equal(each[2], own) {
		t.Errorf("the switch's error is %v, and the guard's %v", own, each[2])
	}
	if r.sw.holds(stray) || !r.sw.holds(host(2).Entity) || r.proxy.count(guard.Refused, "") != 1 {
		t.Errorf("the switch has %v", r.sw.records)
	}
}

func TestShadowThatFailsCarriesNothing(t *testing.T) {
	r := newRig(t, guard.Options{})
	r.onWrite(func(_ context.Context, req *p4v1.WriteRequest) error {
		return errorOfEach(slices.Repeat([]*p4v1.Error{{CanonicalCode: int32(codes.ResourceExhausted)}}, len(req.GetUpdates())))
	})
	want(t, r.write(e.Insert(shadow), e.Modify(e.Default(e.ACLID, e.Forward(12)))), "each: ResourceExhausted PermissionDenied")
}

func hosts(n int) (updates []*p4v1.Update) {
	for mac := range n {
		updates = append(updates, host(uint64(mac)))
	}
	return updates
}

func TestLaterPartOfABatchDoesNotRestOnAnEarlierOne(t *testing.T) {
	r := newRig(t, guard.Options{})
	r.onWrite(func(_ context.Context, req *p4v1.WriteRequest) error {
		r.sw.beforeWrite.Store(nil)
		return errorOfEach(slices.Repeat([]*p4v1.Error{{CanonicalCode: int32(codes.Aborted)}}, len(req.GetUpdates())))
	})
	updates := slices.Concat([]*p4v1.Update{e.Insert(shadow)}, hosts(guard.FirstPart+1), []*p4v1.Update{e.Insert(stray), host(1000)})
	want(t, r.write(updates...), "each:"+strings.Repeat(" Aborted", guard.FirstPart)+" OK OK PermissionDenied OK")
}

func TestBatchOfWhichOnlyAPartIsTakenIsReadAgain(t *testing.T) {
	r, writes := newRig(t, guard.Options{}, shadow), atomic.Int32{}
	r.onWrite(func(context.Context, *p4v1.WriteRequest) error {
		if writes.Add(1) == 2 {
			return status.Error(codes.PermissionDenied, "Not primary")
		}
		return nil
	})
	want(t, r.write(append([]*p4v1.Update{e.Delete(shadow)}, hosts(guard.FirstPart)...)...), "each:"+strings.Repeat(" OK", guard.FirstPart)+" PermissionDenied")
	want(t, r.write(e.Insert(stray)), "each: PermissionDenied")
}

func TestRequestThatIsRefusedWholeLeavesNoTrace(t *testing.T) {
	r, writes := newRig(t, guard.Options{}), atomic.Int32{}
	r.onWrite(func(context.Context, *p4v1.WriteRequest) error {
		if writes.Add(1) == 2 {
			return nil
		}
		return status.Error(codes.PermissionDenied, "Not primary")
	})
	want(t, r.write(e.Insert(shadow)), "PermissionDenied")
	// The client stops being primary between two batches.
	want(t, r.write(e.Insert(stray), host(1), e.Delete(host(1).Entity), host(2)), "each: PermissionDenied OK PermissionDenied PermissionDenied")
	if r.proxy.count(guard.Refused, "") != 1 {
		t.Error("the stray entry has rested on a shadow that was never installed")
	}
}

func TestSwitchIsReadAfterALostAnswer(t *testing.T) {
	for _, applied := range []bool{false, true} {
		r := newRig(t, guard.Options{}, shadow)
		r.onWrite(func(_ context.Context, req *p4v1.WriteRequest) error {
			if r.sw.beforeWrite.Store(nil); applied {
				_ = r.direct.write(req.GetUpdates()...)
			}
			return status.Error(codes.Unavailable, "lost")
		})
		want(t, r.write(e.Delete(shadow)), "Unavailable")
		want(t, r.write(e.Insert(stray)), map[bool]string{false: "OK", true: "each: PermissionDenied"}[applied])
	}
}

func TestWriteIsAwaitedThoughItsClientHasGone(t *testing.T) {
	r := newRig(t, guard.Options{}, shadow)
	ctx, die := context.WithCancel(t.Context())
	release := make(chan struct{})
	r.onWrite(func(context.Context, *p4v1.WriteRequest) error {
		r.sw.beforeWrite.Store(nil)
		die()
		<-release
		return nil
	})
	_, err := r.Write(ctx, &p4v1.WriteRequest{Updates: []*p4v1.Update{e.Delete(shadow)}})
	want(t, err, "Canceled")
	// Another client can read meanwhile, and its write is judged on what the first has done.
	must(r.GetForwardingPipelineConfig(t.Context(), &p4v1.GetForwardingPipelineConfigRequest{}))
	time.AfterFunc(50*time.Millisecond, func() { close(release) })
	want(t, r.write(e.Insert(stray)), "each: PermissionDenied")
}

func TestSwitchThatRestartsIsReadAgain(t *testing.T) {
	r := newRig(t, guard.Options{}, shadow)
	want(t, r.write(host(1)), "OK")
	r.stopSwitch()
	want(t, r.write(host(2)), "Unavailable")
	serve(t, r.address, newModelSwitch(r.router))
	eventually(t, "the new switch", func() bool { return status.Code(r.write(host(2))) == codes.FailedPrecondition })
	want(t, connect(t, r.address).push(pushCommit, r.router.Config), "OK")
	want(t, r.write(host(1), e.Insert(stray)), "each: OK PermissionDenied")
	r.proxy.await(t, guard.Readable, "")
}

func TestRestartIsNoticedWithoutAFailedWrite(t *testing.T) {
	r := newRig(t, guard.Options{}, shadow)
	want(t, r.write(host(1)), "OK")
	r.stopSwitch()
	again := newModelSwitch(r.router)
	serve(t, r.address, again)
	want(t, connect(t, r.address).push(pushCommit, r.router.Config), "OK")
	if err := r.write(e.Insert(stray)); err == nil || again.holds(stray) {
		t.Error("the update was judged on what the switch held before")
	}
}

func TestBrokenSwitchIsReportedAndCanBeMended(t *testing.T) {
	r := newRig(t, guard.Options{}, stray)
	r.proxy.await(t, guard.Violated, "port = 12")
	want(t, r.write(host(1), e.Insert(e.Host(2, e.Forward(12))), e.Delete(stray)), "each: OK PermissionDenied OK")
}

func TestDryRunPassesEverything(t *testing.T) {
	r := newRig(t, guard.Options{DryRun: true})
	want(t, r.write(e.Insert(stray), e.Insert(shadow), e.Delete(shadow), e.Insert(e.Multicast(1))), "OK")
	want(t, r.push(pushCommit, withJSON(r.router, "{"+unproved+"}")), "OK")
	if n := r.proxy.count(guard.WouldRefuse, ""); n != 3 || len(r.sw.violationsSoFar()) == 0 {
		t.Errorf("%d updates and pipelines would be refused", n)
	}
}

func TestWatchReportsWhatCameByAnotherWay(t *testing.T) {
	r := newRig(t, guard.Options{Watch: time.Millisecond})
	want(t, r.write(e.Insert(shadow), e.Insert(stray)), "OK")
	want(t, r.direct.write(e.Delete(shadow)), "OK")
	r.proxy.await(t, guard.Bypassed, "MyIngress.acl: deleted")
	want(t, r.direct.write(host(1)), "OK")
	r.proxy.await(t, guard.Bypassed, "MyIngress.bridge: added")
	want(t, r.direct.push(pushCommit, withJSON(r.router, "{"+unproved+"}")), "OK")
	r.proxy.await(t, guard.Bypassed, "another pipeline")
	r.proxy.await(t, guard.Violated, "it leaks")
	if bypasses, violations := r.proxy.count(guard.Bypassed, ""), r.proxy.count(guard.Violated, "port = 12"); bypasses != 3 || violations != 1 {
		t.Errorf("%d bypasses, and the violation %d times", bypasses, violations)
	}
}

func TestWatchReportsWhatCameWhileItCouldNotRead(t *testing.T) {
	r := newRig(t, guard.Options{Watch: time.Millisecond})
	want(t, r.write(host(1)), "OK")
	want(t, r.direct.push(pushCommit, &p4v1.ForwardingPipelineConfig{}), "OK")
	r.proxy.await(t, guard.Unreadable, "")
	want(t, r.direct.push(pushCommit, withJSON(r.router, "{}")), "OK")
	r.proxy.await(t, guard.Bypassed, "another pipeline")
}

func TestAtomicRequestIsNeverSplit(t *testing.T) {
	r := newRig(t, guard.Options{})
	atomically := func(updates ...*p4v1.Update) error {
		_, err := r.Write(t.Context(), &p4v1.WriteRequest{Updates: updates, Atomicity: p4v1.WriteRequest_ROLLBACK_ON_ERROR})
		return err
	}
	want(t, atomically(host(1), e.Insert(stray), host(2)), "each: Aborted PermissionDenied Aborted")
	want(t, atomically(host(1), e.Delete(host(1).Entity)), "each: Aborted PermissionDenied")
	want(t, atomically(host(1), host(2)), "OK")
	r.onWrite(func(context.Context, *p4v1.WriteRequest) error {
		return status.Error(codes.Unimplemented, "as BMv2 says")
	})
	want(t, atomically(e.Insert(stray)), "Unimplemented")
}

func TestOtherDeviceIsRefused(t *testing.T) {
	r := newRig(t, guard.Options{})
	_, err := r.Write(t.Context(), &p4v1.WriteRequest{DeviceId: 1, Updates: []*p4v1.Update{host(1)}})
	want(t, err, "PermissionDenied")
	_, err = r.SetForwardingPipelineConfig(t.Context(), &p4v1.SetForwardingPipelineConfigRequest{DeviceId: 1, Action: pushCommit, Config: r.router.Config})
	want(t, err, "PermissionDenied")
}

func TestMalformedAndHugeRequests(t *testing.T) {
	r := newRig(t, guard.Options{})
	invoke := func(method string, encoded []byte) error {
		request := &opaque{}
		request.ProtoReflect().SetUnknown(encoded)
		return r.conn.Invoke(t.Context(), method, request, &opaque{})
	}
	want(t, invoke(writeMethod, []byte{0x22, 1, 0xff}), "InvalidArgument")
	want(t, invoke(writeMethod, []byte{0x22, 9}), "Internal")
	want(t, invoke(pushMethod, []byte{0x2a, 1, 0xff}), "InvalidArgument")
	want(t, invoke(writeMethod, bytes.Repeat([]byte{0x22, 0}, guard.MaxUpdates+1)), "ResourceExhausted")
	want(t, invoke(service+"Rewrite", nil), "Unimplemented")
	want(t, r.write(&p4v1.Update{Type: p4v1.Update_INSERT}, host(1)), "each: PermissionDenied OK")
}

func TestLargeRequestKeepsTheOrderOfItsErrors(t *testing.T) {
	r, large := newRig(t, guard.Options{}), host(1)
	large.GetEntity().GetTableEntry().Metadata = make([]byte, 5<<20)
	updates := append(slices.Repeat([]*p4v1.Update{e.Delete(host(2).Entity)}, guard.WindowUpdates), large, e.Insert(stray))
	want(t, r.write(updates...), "each:"+strings.Repeat(" InvalidArgument", guard.WindowUpdates)+" OK PermissionDenied")
	reply := must(must(r.Read(t.Context(), &p4v1.ReadRequest{Entities: []*p4v1.Entity{large.Entity}})).Recv())
	if !proto.Equal(reply.GetEntities()[0], large.Entity) {
		t.Error("the large entry is not read back")
	}
}

func TestStreamIsRelayedWhole(t *testing.T) {
	r := newRig(t, guard.Options{})
	ctx, cancel := context.WithTimeout(metadata.AppendToOutgoingContext(t.Context(), "user", "one"), time.Hour)
	defer cancel()
	packetOut := func(payload []byte) *p4v1.StreamMessageRequest {
		return &p4v1.StreamMessageRequest{Update: &p4v1.StreamMessageRequest_Packet{Packet: &p4v1.PacketOut{Payload: payload}}}
	}
	// A client that never reads holds nobody up.
	deaf := must(connect(t, r.proxy.address).StreamChannel(ctx))
	for range 8 {
		want(t, deaf.Send(packetOut(make([]byte, 1<<20))), "OK")
	}
	stream := must(r.StreamChannel(ctx))
	want(t, stream.Send(packetOut([]byte("ping"))), "OK")
	if got := must(stream.Recv()).GetPacket().GetPayload(); string(got) != "ping" || must(stream.Header()).Get("user")[0] != "one" {
		t.Errorf("got %q", got)
	}
	want(t, r.write(host(1)), "OK")
	want(t, stream.CloseSend(), "OK")
	_, err := stream.Recv()
	if want(t, err, "each: Canceled"); stream.Trailer().Get("had-deadline")[0] != "true" {
		t.Errorf("trailer %v", stream.Trailer())
	}
}

func TestOtherServicesAndMetadataPass(t *testing.T) {
	r := newRig(t, guard.Options{})
	err := r.conn.Invoke(t.Context(), "/gnmi.gNMI/Get", &opaque{}, &opaque{})
	if direct := r.direct.conn.Invoke(t.Context(), "/gnmi.gNMI/Get", &opaque{}, &opaque{}); err == nil || err.Error() != direct.Error() {
		t.Errorf("the switch says %v, and the guard %v", direct, err)
	}
	r.onWrite(func(ctx context.Context, _ *p4v1.WriteRequest) error {
		return grpc.SetTrailer(ctx, metadata.MD{"user": metadata.ValueFromIncomingContext(ctx, "user")})
	})
	var trailer metadata.MD
	must(r.Write(metadata.AppendToOutgoingContext(t.Context(), "user", "one"), &p4v1.WriteRequest{Updates: []*p4v1.Update{host(1)}}, grpc.Trailer(&trailer)))
	if !slices.Equal(trailer.Get("user"), []string{"one"}) {
		t.Errorf("trailer %v", trailer)
	}
}
