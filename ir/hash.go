package ir

import "hash/crc32"

// Sum returns the hash of data, as BMv2 computes it on a fresh switch.
func (a HashAlgorithm) Sum(data []byte) Value {
	var sum uint64
	switch a {
	case CRC16, CRC16Custom:
		sum = crc16(data)
	case CRC32, CRC32Custom:
		sum = uint64(crc32.ChecksumIEEE(data))
	case Csum16:
		for i := 0; i < len(data); i += 2 {
			sum += word(data, i)
			sum = sum&0xffff + sum>>16
		}
		sum = ^sum
	case Xor16:
		for i := 0; i < len(data); i += 2 {
			sum ^= word(data, i)
		}
	case Identity:
		for _, b := range data[:min(8, len(data))] {
			sum = sum<<8 | uint64(b)
		}
	}
	return Uint(a.Width(), sum)
}

// crc16 is CRC-16/ARC.
func crc16(data []byte) uint64 {
	const reflected = 0xa001 // the polynomial 0x8005
	var crc uint64
	for _, b := range data {
		crc ^= uint64(b)
		for range 8 {
			crc = crc>>1 ^ reflected*(crc&1)
		}
	}
	return crc
}

// word returns the big-endian 16 bits at data[i], filled with zeros past the end.
func word(data []byte, i int) uint64 {
	w := uint64(data[i]) << 8
	if i+1 < len(data) {
		w |= uint64(data[i+1])
	}
	return w
}
