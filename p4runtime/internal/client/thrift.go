package client

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"time"

	"google.golang.org/grpc/codes"
)

// ErrThrift says that an address is that of simple_switch_CLI's interface.
var ErrThrift = errors.New("it speaks Thrift, as a plain simple_switch does, and not P4Runtime; " +
	"name the gRPC port of simple_switch_grpc (9559 by default), or pass the commands that filled the switch with --entries")

// thriftPatience is how long a server may be silent before it is asked whether it speaks
// Thrift, and how long it then has to say so.
const thriftPatience = time.Second

// unlessThrift runs the first call to a switch. A Thrift server hangs up on gRPC's greeting, or
// takes it for the start of a long message and waits for the rest. So if the call stalls or
// loses its connection, the same address is asked in Thrift.
func (sw Switch) unlessThrift(ctx context.Context, call func(context.Context) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stalled := time.AfterFunc(thriftPatience, func() {
		if speaksThrift(ctx, sw.Address) {
			cancel(ErrThrift)
		}
	})
	defer stalled.Stop()
	err := call(ctx)
	failure, failed := errors.AsType[*Failure](err)
	isLost := failed && (failure.Status.Code() == codes.Unavailable || failure.Status.Code() == codes.DeadlineExceeded)
	if errors.Is(context.Cause(ctx), ErrThrift) || isLost && speaksThrift(context.WithoutCancel(ctx), sw.Address) {
		return sw.named(ErrThrift)
	}
	return err
}

// speaksThrift makes a call that changes nothing, in Thrift's binary protocol, and reports
// whether the answer starts as one of that protocol does.
func speaksThrift(ctx context.Context, address string) bool {
	const method = "standard:bm_mgmt_get_info"
	version := []byte{0x80, 0x01, 0x00}
	conn, err := (&net.Dialer{Timeout: thriftPatience}).DialContext(ctx, "tcp", address)
	if err != nil {
		return false
	}
	defer conn.Close() //nolint:errcheck // the answer has been read by then

	request := append(bytes.Clone(version), 1) // the kind of message: a call
	request = binary.BigEndian.AppendUint32(request, uint32(len(method)))
	request = append(request, method...)
	request = append(request, 0, 0, 0, 0, 0) // the number of the call, and the end of its arguments
	if err := conn.SetDeadline(time.Now().Add(thriftPatience)); err != nil {
		return false
	}
	if _, err := conn.Write(request); err != nil {
		return false
	}
	answer := make([]byte, len(version))
	_, err = io.ReadFull(conn, answer)
	return err == nil && bytes.Equal(answer, version)
}
