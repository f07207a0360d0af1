package report

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Clean returns s with everything that could drive a terminal, start a line or reorder
// the text around it spelt out as a Go escape. A tab becomes a space.
func Clean(s string) string { return escape(strings.ReplaceAll(s, "\t", " "), "") }

// CleanLines is Clean for text of many lines, which keeps its line ends and tabs.
func CleanLines(s string) string { return escape(s, "\n\t") }

func escape(s, keep string) string {
	var b strings.Builder
	done := 0
	for at := 0; at < len(s); {
		r, size := utf8.DecodeRuneInString(s[at:])
		broken := r == utf8.RuneError && size == 1
		if broken || isControl(r) && !strings.ContainsRune(keep, r) {
			b.WriteString(s[done:at])
			if size == 1 {
				fmt.Fprintf(&b, `\x%02x`, s[at])
			} else {
				fmt.Fprintf(&b, `\u%04x`, r)
			}
			done = at + size
		}
		at += size
	}
	if done == 0 {
		return s
	}
	return b.String() + s[done:]
}

func isControl(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// enumerate joins names as in a sentence, and counts those past the limit.
func enumerate(names []string, limit int) string {
	switch n := len(names); {
	case n > limit+1:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:limit], ", "), n-limit)
	case n > 1:
		return strings.Join(names[:n-1], ", ") + " and " + names[n-1]
	}
	return strings.Join(names, "")
}

func plural(n int, word string) string { return fmt.Sprintf("%d %s", n, noun(n, word)) }

func noun(n int, word string) string {
	if n == 1 {
		return word
	}
	return word + "s"
}
