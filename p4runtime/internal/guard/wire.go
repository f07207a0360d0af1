package guard

import (
	"fmt"
	"iter"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
)

// A message of empty parts takes fifty times more memory decoded than encoded. So this file takes
// requests apart while they are still encoded, and decodes only a bounded part at a time.

const (
	maxUpdates    = 1 << 21 // of one request
	maxUpdateSize = 8 << 20
	maxP4InfoSize = 16 << 20

	// A window is the updates that are decoded, and judged under the lock, at one time.
	windowUpdates = 1 << 12
	windowSize    = 4 << 20
)

// The numbers of some fields.
const (
	updatesField  = 4 // of a WriteRequest
	configField   = 5 // of a SetForwardingPipelineConfigRequest
	p4infoField   = 1 // of a ForwardingPipelineConfig
	reassignField = 1 // of a p4.tmp.P4DeviceConfig
)

// field is a field of an encoded message.
type field struct {
	number protowire.Number
	kind   protowire.Type
	whole  []byte // with its tag
	value  []byte // without its tag, and without its length if it has one
}

func (f field) isMessage(number protowire.Number) bool {
	return f.number == number && f.kind == protowire.BytesType
}

// fields returns the fields of a message, up to any that is malformed.
func fields(message []byte) iter.Seq[field] {
	return func(yield func(field) bool) {
		for rest := message; len(rest) > 0; {
			number, kind, size := protowire.ConsumeField(rest)
			if size < 0 {
				return
			}
			_, _, tag := protowire.ConsumeTag(rest)
			f := field{number, kind, rest[:size], rest[tag:size]}
			if kind == protowire.BytesType {
				f.value, _ = protowire.ConsumeBytes(f.value)
			}
			if rest = rest[size:]; !yield(f) {
				return
			}
		}
	}
}

func malformed(err error) error {
	return answer(codes.InvalidArgument, "the request is malformed: "+err.Error())
}

func tooLarge(what string, limit int) error {
	return answer(codes.ResourceExhausted, fmt.Sprintf("the request is too large: the limit on %s is %d", what, limit))
}

// splitWrite returns a WriteRequest without its updates, and those still encoded. gRPC has
// checked that the request is a list of fields.
func splitWrite(request []byte) (header *p4v1.WriteRequest, updates [][]byte, err error) {
	var rest []byte
	for f := range fields(request) {
		switch {
		case !f.isMessage(updatesField):
			rest = append(rest, f.whole...)
		case len(f.value) > maxUpdateSize:
			return nil, nil, tooLarge("the bytes of an update", maxUpdateSize)
		case len(updates) == maxUpdates:
			return nil, nil, tooLarge("updates", maxUpdates)
		default:
			updates = append(updates, f.value)
		}
	}
	header = &p4v1.WriteRequest{}
	if err := proto.Unmarshal(rest, header); err != nil {
		return nil, nil, malformed(err)
	}
	return header, updates, nil
}

// decodeWindow decodes the first of some updates: at least one, and as many as a window takes.
func decodeWindow(encoded [][]byte) ([]*p4v1.Update, error) {
	var updates []*p4v1.Update
	for size := 0; len(updates) < min(len(encoded), windowUpdates) && size < windowSize; {
		data, u := encoded[len(updates)], &p4v1.Update{}
		if err := proto.Unmarshal(data, u); err != nil {
			return nil, malformed(err)
		}
		updates, size = append(updates, u), size+len(data)
	}
	return updates, nil
}

func decodePush(request []byte) (*p4v1.SetForwardingPipelineConfigRequest, error) {
	size := 0
	for f := range fields(request) {
		if !f.isMessage(configField) {
			continue
		}
		for part := range fields(f.value) {
			if part.isMessage(p4infoField) {
				size += len(part.value)
			}
		}
	}
	if size > maxP4InfoSize {
		return nil, tooLarge("the bytes of a P4Info", maxP4InfoSize)
	}
	decoded := &p4v1.SetForwardingPipelineConfigRequest{}
	if err := proto.Unmarshal(request, decoded); err != nil {
		return nil, malformed(err)
	}
	return decoded, nil
}

// reassigns reports whether a device config has the server drop its pipeline before it loads the new one.
func reassigns(config []byte) bool {
	for f := range fields(config) {
		if f.number == reassignField && f.kind == protowire.VarintType && f.value[0] != 0 {
			return true
		}
	}
	return false
}
