package stf

import (
	"fmt"
	"strings"
)

// A dump has rows of 32 bytes, in groups of 4.
const (
	rowDigits   = 64
	groupDigits = 8
)

// describe says what is wrong with a packet at the digit where it first breaks want.
func describe(want expectation, got received, at int) string {
	if at >= min(len(want.digits), len(got.digits)) {
		return fmt.Sprintf("it has %d bytes, not %d", len(got.digits)/2, (len(want.digits)+1)/2)
	}
	bit := 4 * at
	for weight := byte(8); (nibble(want.digits[at])^nibble(got.digits[at]))&weight == 0; weight >>= 1 {
		bit++
	}
	for _, span := range got.frame.Fields {
		if bit < span.Offset+span.Bits {
			return fmt.Sprintf("byte %d differs, in %s", at/2, span.Slot.Name)
		}
	}
	return fmt.Sprintf("byte %d differs, in the payload", at/2)
}

func nibble(digit byte) byte {
	if isDigit(digit) {
		return digit - '0'
	}
	return digit - 'a' + 10
}

// diff sets a packet under its expectation, and marks the digits that are wrong.
func diff(want expectation, got string) []string {
	marks := make([]byte, max(len(want.digits), len(got)))
	for i := range marks {
		if marks[i] = ' '; want.wrongAt(got, i) {
			marks[i] = '^'
		}
	}
	var lines []string
	for from := 0; from < len(marks); from += rowDigits {
		lines = append(lines, row("expected", want.digits, from), row("got", got, from))
		if marked := row("", string(marks), from); marked != "" {
			lines = append(lines, marked)
		}
	}
	return lines
}

func dump(title, digits string) []string {
	var lines []string
	for from := 0; from < len(digits); from += rowDigits {
		lines, title = append(lines, row(title, digits, from)), ""
	}
	return lines
}

func row(title, digits string, from int) string {
	digits = digits[min(from, len(digits)):min(from+rowDigits, len(digits))]
	return strings.TrimRight(fmt.Sprintf("%-8s %s", title, grouped(digits)), " ")
}

func grouped(digits string) string {
	var groups []string
	for from := 0; from < len(digits); from += groupDigits {
		groups = append(groups, digits[from:min(from+groupDigits, len(digits))])
	}
	return strings.Join(groups, " ")
}
