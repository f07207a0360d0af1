package realswitch

import "encoding/binary"

// Captures in the pcap format, as simple_switch reads and writes them. One that it is still
// writing may end in the middle of a packet, which a library would call an error.

// The sizes of a file's header, and of the one before each packet.
const fileHeader, recordHeader = 24, 16

// record is a packet with its time.
type record struct {
	second, microsecond int
	data                []byte
}

func words(values ...int) (b []byte) {
	for _, v := range values {
		b = binary.LittleEndian.AppendUint32(b, uint32(v))
	}
	return b
}

func captureHeader() []byte {
	const version, snapLength, ethernet = 2 | 4<<16, 1 << 18, 1
	return append([]byte{0xd4, 0xc3, 0xb2, 0xa1}, words(version, 0, 0, snapLength, ethernet)...)
}

func (r record) bytes() []byte {
	return append(words(r.second, r.microsecond, len(r.data), len(r.data)), r.data...)
}

func records(capture []byte) (all []record) {
	for rest := capture[min(fileHeader, len(capture)):]; len(rest) >= recordHeader; {
		word := func(i int) int { return int(binary.LittleEndian.Uint32(rest[4*i:])) }
		end := min(len(rest), recordHeader+word(2))
		all = append(all, record{word(0), word(1), rest[recordHeader:end]})
		rest = rest[end:]
	}
	return all
}
