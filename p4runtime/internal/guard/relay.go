package guard

import (
	"context"
	"errors"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/peer"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/emptypb"
)

// opaque is a message of any type. It has no fields of its own, and so keeps all that it is given.
type opaque = emptypb.Empty

// relay passes a call on, as a stream of its own that ends with the client's.
func (g *guard) relay(method string, down grpc.ServerStream) error {
	l, err := g.links.get()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(withMetadataOf(down.Context(), down))
	defer cancel()
	up, err := l.NewStream(ctx, &grpc.StreamDesc{ClientStreams: true, ServerStreams: true}, method)
	if err != nil {
		return err
	}
	go func() {
		if err := relayRequests(down, up); err != nil {
			cancel()
		}
	}()
	// An error of the stream comes again with the first reply.
	if header, _ := up.Header(); header != nil {
		if err := down.SendHeader(header); err != nil {
			return err
		}
	}
	for err == nil {
		reply := &opaque{}
		if err = up.RecvMsg(reply); err == nil {
			err = down.SendMsg(reply)
		} else {
			down.SetTrailer(up.Trailer())
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// relayRequests fails only if the client does. If the switch ends the call, its replies say why.
func relayRequests(down grpc.ServerStream, up grpc.ClientStream) error {
	for sent := true; sent; {
		request := &opaque{}
		if err := down.RecvMsg(request); errors.Is(err, io.EOF) {
			return up.CloseSend()
		} else if err != nil {
			return err
		}
		sent = up.SendMsg(request) == nil
	}
	return nil
}

// withMetadataOf has calls on ctx carry what a client sent beside its messages, such as credentials.
func withMetadataOf(ctx context.Context, down grpc.ServerStream) context.Context {
	md, _ := metadata.FromIncomingContext(down.Context())
	delete(md, "grpc-accept-encoding") // the guard's own goes in its place
	return metadata.NewOutgoingContext(ctx, md)
}

// call is a client's call with one request and one reply, which the guard judges.
type call struct {
	grpc.ServerStream
	// What the switch sent with its last answer.
	header, trailer metadata.MD
	reply           opaque
}

func newCall(stream grpc.ServerStream) *call { return &call{ServerStream: stream} }

func (c *call) client() string {
	if p, ok := peer.FromContext(c.Context()); ok {
		return p.Addr.String()
	}
	return ""
}

// request returns the request, still encoded.
func (c *call) request() ([]byte, error) {
	request := &opaque{}
	err := c.RecvMsg(request)
	return request.ProtoReflect().GetUnknown(), err
}

// send makes a call to the switch for the client. It does not end with the client's: the
// switch would carry the change out all the same, and the guard would not learn when or how.
func (g *guard) send(c *call, l *link, method string, request proto.Message) error {
	ctx, cancel := context.WithTimeout(g.lifetime, switchPatience)
	defer cancel()
	return l.Invoke(withMetadataOf(ctx, c), method, request, &c.reply, grpc.Header(&c.header), grpc.Trailer(&c.trailer))
}

// finish answers the client.
func (c *call) finish(err error) error {
	delete(c.trailer, "grpc-status-details-bin") // err has the details
	c.SetTrailer(c.trailer)
	if len(c.header) > 0 {
		_ = c.SetHeader(c.header) // none has been sent
	}
	if err != nil {
		return err
	}
	return c.SendMsg(&c.reply)
}
