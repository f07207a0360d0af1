package p4c

import (
	"bytes"
	"encoding/binary"
	"io"

	"github.com/klauspost/compress/gzip"

	"github.com/p4ifc/p4ifc/frontend/internal/jsonindex"
	"github.com/p4ifc/p4ifc/ir/source"
)

// The limits on a dump. That of switch.p4 has 28 MB and nests 100 deep.
const (
	MaxSize  = 1 << 30 // in bytes, also after gunzip
	MaxDepth = jsonindex.MaxDepth
)

// ReadDump returns the JSON text of a dump, which may be gzipped.
func ReadDump(path string) ([]byte, error) {
	data, err := source.ReadFile(path, MaxSize)
	if err != nil {
		return nil, err
	}
	return plain(path, data)
}

// plain undoes what may have been done to p4c's output: gzip, or a change of encoding.
func plain(name string, data []byte) ([]byte, error) {
	if bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		var err error
		if data, err = gunzip(name, data); err != nil {
			return nil, err
		}
	}
	if len(data) >= 2 && (data[0] >= 0xfe || data[0] == 0 || data[1] == 0) {
		text, err := source.DecodeText(name, data)
		return []byte(text), err
	}
	return bytes.TrimPrefix(data, []byte("\xef\xbb\xbf")), nil
}

func gunzip(name string, data []byte) ([]byte, error) {
	at := source.Pos{File: name}
	tooLarge := source.Errorf(at, "the file is larger than the limit of %d MiB after gunzip", MaxSize>>20)
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, source.Errorf(at, "the gzip data is damaged: %v", err)
	}
	// The trailer has the size. It may lie, but deflate packs no more than 1032 bytes into one.
	size := min(int(binary.LittleEndian.Uint32(data[len(data)-4:])), 1032*len(data))
	out := bytes.NewBuffer(make([]byte, 0, min(size, MaxSize/16)+bytes.MinRead))
	if _, err := out.ReadFrom(io.LimitReader(r, MaxSize/16)); err != nil {
		return nil, source.Errorf(at, "the gzip data is damaged or cut short: %v", err)
	}
	if out.Len() < MaxSize/16 {
		return out.Bytes(), nil
	}
	// What is this large is measured before it is kept.
	more, err := io.Copy(io.Discard, io.LimitReader(r, MaxSize))
	if size = out.Len() + int(more); err == nil && size > MaxSize {
		return nil, tooLarge
	}
	whole := make([]byte, min(size, MaxSize))
	if err == nil {
		err = r.Reset(bytes.NewReader(data))
	}
	if err == nil {
		_, err = io.ReadFull(r, whole)
	}
	if err != nil {
		return nil, source.Errorf(at, "the gzip data is damaged or cut short: %v", err)
	}
	return whole, nil
}
