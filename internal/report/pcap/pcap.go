// Package pcap reads and writes captures of Ethernet frames, as simple_switch does.
//
// No library does it for us: the usual one takes longer to initialize than a small check takes
// to run, and calls it an error if a capture that is still being written ends within a frame.
package pcap

import "encoding/binary"

// The sizes of a file's header, and of the one before each frame.
const fileHeader, frameHeader = 24, 16

// Frame is a packet with its time.
type Frame struct {
	Second, Microsecond int
	Data                []byte
}

// Empty returns a capture without frames.
func Empty() []byte {
	const version, snapLength, ethernet = 2 | 4<<16, 1 << 18, 1
	magic := []byte{0xd4, 0xc3, 0xb2, 0xa1}
	return appendWords(magic, version, 0, 0, snapLength, ethernet)
}

// Append adds a frame to the end of a capture.
func Append(capture []byte, f Frame) []byte {
	capture = appendWords(capture, f.Second, f.Microsecond, len(f.Data), len(f.Data))
	return append(capture, f.Data...)
}

func appendWords(b []byte, words ...int) []byte {
	for _, word := range words {
		b = binary.LittleEndian.AppendUint32(b, uint32(word))
	}
	return b
}

// Frames returns the frames of a capture. The last is cut short if the capture is.
func Frames(capture []byte) (all []Frame) {
	for rest := capture[min(fileHeader, len(capture)):]; len(rest) >= frameHeader; {
		word := func(i int) int { return int(binary.LittleEndian.Uint32(rest[4*i:])) }
		end := min(len(rest), frameHeader+word(2))
		all = append(all, Frame{Second: word(0), Microsecond: word(1), Data: rest[frameHeader:end]})
		rest = rest[end:]
	}
	return all
}
