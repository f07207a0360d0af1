package ir_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
)

func TestSum(t *testing.T) {
	const check = "313233343536373839" // "123456789", the input by which CRCs are catalogued
	for _, test := range []struct {
		algorithm ir.HashAlgorithm
		data      string
		want      uint64
	}{
		{ir.CRC16, check, 0xbb3d},
		{ir.CRC16Custom, check, 0xbb3d},
		{ir.CRC32, check, 0xcbf43926},
		{ir.CRC32Custom, check, 0xcbf43926},
		{ir.Csum16, "0001 f203 f4f5 f6f7", 0x220d}, // RFC 1071
		{ir.Csum16, "", 0xffff},
		{ir.Csum16, "ffff ffff", 0},
		{ir.Csum16, "0102 03", 0xfbfd},
		{ir.Xor16, "0102 0f0f 10", 0x1e0d},
		{ir.Identity, "0180", 0x0180},
		{ir.Identity, check, 0x3132333435363738},
	} {
		if got := test.algorithm.Sum(irtest.Hex(test.data)); got != ir.Uint(test.algorithm.Width(), test.want) {
			t.Errorf("%s(%s) = %s, want %#x", test.algorithm, test.data, got, test.want)
		}
	}
}
