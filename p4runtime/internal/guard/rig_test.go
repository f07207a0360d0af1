package guard_test

import (
	"bytes"
	"context"
	"math"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/p4ifc/p4ifc/p4runtime/internal/client"
	"github.com/p4ifc/p4ifc/p4runtime/internal/edgetest"
	"github.com/p4ifc/p4ifc/p4runtime/internal/guard"
)

const (
	anyPort    = "127.0.0.1:0"
	anywhere   = "0.0.0.0/0"
	pushCommit = p4v1.SetForwardingPipelineConfigRequest_VERIFY_AND_COMMIT
	pushSave   = p4v1.SetForwardingPipelineConfigRequest_VERIFY_AND_SAVE
	verify     = p4v1.SetForwardingPipelineConfigRequest_VERIFY
	commit     = p4v1.SetForwardingPipelineConfigRequest_COMMIT
	reconcile  = p4v1.SetForwardingPipelineConfigRequest_RECONCILE_AND_COMMIT

	service     = "/p4.v1.P4Runtime/"
	writeMethod = service + "Write"
	pushMethod  = service + "SetForwardingPipelineConfig"
)

// opaque is a message of any type.
type opaque = emptypb.Empty

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// serve serves P4Runtime at an address, until stop is called or the test ends.
func serve(t *testing.T, address string, service p4v1.P4RuntimeServer) (bound string, stop func()) {
	listener, server := must(net.Listen("tcp", address)), grpc.NewServer(grpc.MaxRecvMsgSize(math.MaxInt32))
	p4v1.RegisterP4RuntimeServer(server, service)
	go server.Serve(listener) //nolint:errcheck // it ends with Stop
	stop = func() {
		server.Stop()
		_ = listener.Close() // the server closes it only if it has begun to serve
	}
	t.Cleanup(stop)
	return listener.Addr().String(), stop
}

// controller is a client of a switch or of a guard.
type controller struct {
	p4v1.P4RuntimeClient
	t    *testing.T
	conn *grpc.ClientConn
}

func connect(t *testing.T, address string) controller {
	conn := must(client.Switch{Address: address}.Dial())
	t.Cleanup(func() { _ = conn.Close() })
	return controller{p4v1.NewP4RuntimeClient(conn), t, conn}
}

func (c controller) write(updates ...*p4v1.Update) error {
	_, err := c.Write(c.t.Context(), &p4v1.WriteRequest{Updates: updates})
	return err
}

func (c controller) push(mode p4v1.SetForwardingPipelineConfigRequest_Action, config *p4v1.ForwardingPipelineConfig) error {
	_, err := c.SetForwardingPipelineConfig(c.t.Context(), &p4v1.SetForwardingPipelineConfigRequest{Action: mode, Config: config})
	return err
}

func errorsOf(err error) []*p4v1.Error {
	var each []*p4v1.Error
	for _, detail := range status.Convert(err).Details() {
		each = append(each, detail.(*p4v1.Error))
	}
	return each
}

// want checks the code of an answer, such as "OK", or else those of its updates, such as "OK PermissionDenied".
func want(t *testing.T, err error, wanted string) {
	t.Helper()
	got := status.Code(err).String()
	if each := errorsOf(err); len(each) > 0 && status.Code(err) == codes.Unknown {
		got = "each:"
		for _, e := range each {
			got += " " + codes.Code(e.GetCanonicalCode()).String()
		}
	}
	if got != wanted {
		t.Fatalf("got %s, want %s: %v %v", got, wanted, err, errorsOf(err))
	}
}

// running is a guard, and what it has reported.
type running struct {
	address string
	stop    func()

	mu     sync.Mutex
	events []guard.Event
}

// unproved is in the JSON of a pipeline that the tests' guard objects to.
const unproved = `"unproved"`

func startGuard(t *testing.T, router edgetest.Router, switchAddress string, opts guard.Options) *running {
	listener := must(net.Listen("tcp", anyPort))
	g, also := &running{address: listener.Addr().String()}, opts.Report
	opts.Report = func(e guard.Event) {
		if also != nil {
			also(e)
		}
		g.mu.Lock()
		defer g.mu.Unlock()
		g.events = append(g.events, e)
	}
	opts.Examine = func(_ context.Context, compiled []byte) (*guard.Program, error) {
		program := &guard.Program{Program: router.Program, Policy: router.Policy}
		if bytes.Contains(compiled, []byte(unproved)) {
			program.Objection = "it leaks"
		}
		return program, nil
	}
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- guard.Serve(ctx, listener, client.Switch{Address: switchAddress}, opts) }()
	g.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(g.stop)
	return g
}

// count returns how many events of a kind have had some words.
func (g *running) count(kind guard.EventKind, words string) (n int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, e := range g.events {
		if e.Kind == kind && strings.Contains(e.Message, words) {
			n++
		}
	}
	return n
}

func (g *running) await(t *testing.T, kind guard.EventKind, words string) {
	t.Helper()
	eventually(t, "an event "+string(kind)+" with "+words, func() bool { return g.count(kind, words) > 0 })
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("still waiting for " + what)
		}
	}
}

// rig is a model's switch with the edge router's pipeline, behind a guard.
type rig struct {
	controller // of the guard
	direct     controller
	router     edgetest.Router
	sw         *modelSwitch
	address    string // of the switch
	stopSwitch func()
	proxy      *running
}

// newRig starts the guard once the switch holds some entities.
func newRig(t *testing.T, opts guard.Options, held ...*p4v1.Entity) *rig {
	r := &rig{router: edgetest.Load(t)}
	r.sw = newModelSwitch(r.router)
	r.address, r.stopSwitch = serve(t, anyPort, r.sw)
	r.direct = connect(t, r.address)
	want(t, r.direct.push(pushCommit, r.router.Config), "OK")
	var inserts []*p4v1.Update
	for _, entity := range held {
		inserts = append(inserts, edgetest.Insert(entity))
	}
	want(t, r.direct.write(inserts...), "OK")
	r.proxy = startGuard(t, r.router, r.address, opts)
	r.controller = connect(t, r.proxy.address)
	return r
}

// onWrite has the switch run a function before each Write.
func (r *rig) onWrite(hook func(context.Context, *p4v1.WriteRequest) error) {
	r.sw.beforeWrite.Store(&hook)
}
