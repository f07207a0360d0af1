// Package guard is a P4Runtime proxy under which a switch keeps its contracts at every instant.
//
// Only two calls can change what a switch does with packets: Write and
// SetForwardingPipelineConfig. The guard decodes and judges those, and sends on what it has
// decoded, so that the switch cannot read them differently. Every other call is relayed.
//
// One lock orders all changes, and it is held from the judging of a batch until the switch has
// answered for it. A change that has been sent is awaited even if its client has gone, so that
// the answer is not lost. No client is read from or written to under the lock.
//
// What the guard knows of the switch comes from one read, and from the answers since. That is
// forgotten whenever it may be wrong: after an answer that was lost or not foreseen, after a
// push, and when the connection ends, as it does if the switch restarts. The next write then
// reads the switch again, and is refused if that fails.
package guard

import (
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"path"
	"runtime"
	"strings"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	_ "google.golang.org/grpc/encoding/gzip" // gRPC's other implementations take it without being asked to
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/status"

	"github.com/p4ifc/p4ifc/internal/await"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/p4runtime/internal/client"
)

// Options say how to guard a switch.
type Options struct {
	TLS    *tls.Config   // of the listening side; nil for plain text
	DryRun bool          // pass everything on, and only report what would be refused
	Watch  time.Duration // how often to read the switch again; 0 for never

	// Examine loads and proves the JSON of a pipeline, which is nil if the switch does not hand it
	// out. It gives the same Program for the same JSON, and may be called concurrently.
	Examine func(ctx context.Context, compiled []byte) (*Program, error)
	// Report is told of each event, one at a time.
	Report func(Event)
}

// Program is the program of a pipeline, with the policy resolved against it.
type Program struct {
	Program *ir.Program
	Policy  *policy.Policy
	// Objection says why a switch must not run it, as when the policy is not proved. It is "" if it may.
	Objection string
}

const (
	// maxRequest is the size of the largest request that BMv2's server takes.
	maxRequest = 256 << 20
	// switchPatience bounds a call that the guard makes, or awaits, on its own account.
	switchPatience = 2 * time.Minute
)

type guard struct {
	Options
	sw       client.Switch
	lifetime context.Context //nolint:containedctx // calls that outlive their clients end with the guard
	links    links

	reporting sync.Mutex

	lock chan struct{} // holds a token while a change is under way; it guards the rest
	memory
}

// Serve guards a switch for the clients of a listener, until ctx ends. The switch need not be there.
func Serve(ctx context.Context, listener net.Listener, sw client.Switch, opts Options) error {
	ctx, cancel := context.WithCancel(ctx)
	g := &guard{Options: opts, sw: sw, lifetime: ctx, links: links{sw: sw}, lock: make(chan struct{}, 1)}
	server := grpc.NewServer(g.serverOptions()...)
	var running sync.WaitGroup
	running.Go(func() { g.watch(ctx) })
	running.Go(func() {
		<-ctx.Done()
		server.Stop()
	})
	err := server.Serve(listener)
	if ctx.Err() != nil {
		err = nil
	}
	cancel()
	running.Wait()
	g.links.close()
	return err
}

func (g *guard) serverOptions() []grpc.ServerOption {
	options := []grpc.ServerOption{
		grpc.UnknownServiceHandler(g.handle), grpc.MaxRecvMsgSize(maxRequest), grpc.WaitForHandlers(true),
		// A client that pings the switch to keep its stream alive may ping the guard as often.
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: time.Millisecond, PermitWithoutStream: true}),
		// A goroutine that is kept has a grown stack, which a new one would spend time on for each write.
		grpc.NumStreamWorkers(uint32(runtime.GOMAXPROCS(0))),
		grpc.InitialWindowSize(flowWindow), grpc.InitialConnWindowSize(flowWindow),
	}
	if g.TLS != nil {
		options = append(options, grpc.Creds(credentials.NewTLS(g.TLS)))
	}
	return options
}

const (
	service     = "/p4.v1.P4Runtime/"
	writeMethod = service + "Write"
	pushMethod  = service + "SetForwardingPipelineConfig"
)

// handle serves every call, of any service.
func (g *guard) handle(_ any, stream grpc.ServerStream) error {
	method, _ := grpc.MethodFromServerStream(stream)
	// A bug in judging one request must not end the streams of all clients.
	return await.Guard(func() error {
		switch method {
		case writeMethod:
			return g.write(newCall(stream))
		case pushMethod:
			return g.push(newCall(stream))
		case service + "Read", service + "GetForwardingPipelineConfig", service + "StreamChannel", service + "Capabilities":
			return g.relay(method, stream)
		}
		if strings.Contains(strings.ToLower(method), "p4runtime") && !g.DryRun {
			return status.Errorf(codes.Unimplemented, "p4ifc guard does not know what %s changes", path.Base(method))
		}
		return g.relay(method, stream)
	})
}

// locked runs work under the lock, unless ctx ends first.
func (g *guard) locked(ctx context.Context, work func() error) error {
	select {
	case g.lock <- struct{}{}:
	case <-ctx.Done():
		return status.FromContextError(ctx.Err()).Err()
	}
	finished := false
	defer func() {
		if !finished {
			g.known = nil // work has panicked, and may have left it half changed
		}
		<-g.lock
	}()
	err := work()
	finished = true
	return err
}

// otherDevice says why a change of a device cannot be judged, or is "". BMv2 has only one
// device, and a pipeline for any other replaces the program of that one.
func (g *guard) otherDevice(id uint64) string {
	if id == g.sw.DeviceID {
		return ""
	}
	return fmt.Sprintf("the request is for device %d, and the guard for device %d; --device-id names another", id, g.sw.DeviceID)
}

// answer returns the error with which the guard itself answers a whole request.
func answer(code codes.Code, reason string) error { return status.Error(code, signature+reason) }

// signature starts every message to a client that does not come from the switch.
const signature = "p4ifc guard: "
