// Package dotted looks up control-plane names, such as MyIngress.ipv4_lpm, by their last parts.
package dotted

import "strings"

// EndsIn reports whether suffix is the whole of name, or its last parts.
func EndsIn(name, suffix string) bool {
	rest, ok := strings.CutSuffix(name, suffix)
	return ok && (rest == "" || strings.HasSuffix(rest, "."))
}

// Find returns the items that text stands for: those of that very name, or else those
// whose names end in it.
func Find[T any](text string, items []T, nameOf func(T) string) []T {
	var equal, ending []T
	for _, item := range items {
		switch name := nameOf(item); {
		case name == text:
			equal = append(equal, item)
		case EndsIn(name, text):
			ending = append(ending, item)
		}
	}
	if len(equal) > 0 {
		return equal
	}
	return ending
}
