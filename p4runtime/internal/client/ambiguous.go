package client

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"unicode/utf8"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/protobuf/encoding/protowire"
)

// CheckUnambiguous fails for a device config that may be both JSON and a p4.tmp.P4DeviceConfig.
// Each reading can hold a different program, and the server's parser of protocol buffers is not
// ours, so the switch could run the one while p4ifc proves the other.
func CheckUnambiguous(config *p4v1.ForwardingPipelineConfig) error {
	data := config.GetP4DeviceConfig()
	text := bytes.TrimSpace(data)
	// BMv2 lets JSON start with a comment.
	mayBeJSON := bytes.HasPrefix(text, []byte("{")) || bytes.HasPrefix(text, []byte("/"))
	if mayBeJSON && mayBeMessage(data) {
		return errors.New("its device config can be read both as JSON and as a p4.tmp.P4DeviceConfig, so it is not known which program the switch takes")
	}
	return nil
}

// mayBeMessage reports whether some parser may take data for a protocol buffer. Parsers differ on
// numbers of several bytes, so only an error before the first byte outside ASCII rules that out.
func mayBeMessage(data []byte) bool {
	end := slices.IndexFunc(data, func(b byte) bool { return b >= utf8.RuneSelf })
	isCut := end >= 0
	if isCut {
		data = data[:end]
	}
	for len(data) > 0 {
		_, _, size := protowire.ConsumeField(data)
		if size < 0 {
			return isCut && errors.Is(protowire.ParseError(size), io.ErrUnexpectedEOF)
		}
		data = data[size:]
	}
	return true
}
