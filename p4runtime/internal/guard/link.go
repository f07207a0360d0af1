package guard

import (
	"context"
	"errors"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"

	"github.com/p4ifc/p4ifc/p4runtime/internal/client"
)

// link is one TCP connection to the switch. Left to itself, gRPC would connect again unnoticed,
// and send a switch that has restarted an update that was judged on what it held before. A link
// never does: whatever is sent on it goes to the process that was read on it.
type link struct {
	*grpc.ClientConn
	dialled, broken atomic.Bool
}

// links replaces a link that has broken. It is safe for concurrent use.
type links struct {
	sw      client.Switch
	mu      sync.Mutex
	current *link
}

const (
	connectPatience = 5 * time.Second
	// maxTrailers allows for the details of a batch in which every update fails.
	maxTrailers = 64 << 20
	// flowWindow is how much of a stream may be on its way. With a fixed size, gRPC does not
	// answer messages with pings to measure the bandwidth, which would slow single writes.
	flowWindow = 4 << 20
)

func (ls *links) get() (*link, error) {
	ls.mu.Lock()
	defer ls.mu.Unlock()
	if ls.current != nil && !ls.current.broken.Load() {
		return ls.current, nil
	}
	l := &link{}
	conn, err := ls.sw.Dial(
		grpc.WithContextDialer(l.dial), grpc.WithIdleTimeout(0), grpc.WithMaxHeaderListSize(maxTrailers),
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: backoff.DefaultConfig, MinConnectTimeout: connectPatience}),
		grpc.WithInitialWindowSize(flowWindow), grpc.WithInitialConnWindowSize(flowWindow))
	if err != nil {
		return nil, err
	}
	if old := ls.current; old != nil {
		// Its calls are failing already, and should do so with the true cause.
		time.AfterFunc(time.Second, func() { _ = old.Close() })
	}
	l.ClientConn, ls.current = conn, l
	return l, nil
}

func (ls *links) close() {
	ls.mu.Lock()
	defer ls.mu.Unlock()
	if ls.current != nil {
		_ = ls.current.Close() // no call is left
	}
}

func (l *link) dial(ctx context.Context, address string) (net.Conn, error) {
	if l.dialled.Swap(true) {
		l.broken.Store(true)
		return nil, errors.New("the connection to the switch has ended")
	}
	conn, err := (&net.Dialer{}).DialContext(ctx, "tcp", address)
	if err != nil {
		l.broken.Store(true)
		return nil, err
	}
	return linkConn{conn, l}, nil
}

// linkConn tells its link when it ends.
type linkConn struct {
	net.Conn
	link *link
}

func (c linkConn) Read(data []byte) (int, error) {
	n, err := c.Conn.Read(data)
	if err != nil {
		c.link.broken.Store(true)
	}
	return n, err
}

func (c linkConn) Close() error {
	c.link.broken.Store(true)
	return c.Conn.Close()
}
