package load

import (
	"slices"
	"strings"
)

// text is a P4 file as tokens, line by line. A dump quotes its source after the
// preprocessor, so only tokens can be compared, and macros have to be expanded.
type text struct {
	lines  [][]string
	macros macros
}

// macros has the body of each macro, which is nil unless it is plain and defined once.
type macros map[string][]string

func newText(lines []string, m macros) *text { return &text{tokenize(lines), m} }

func (m macros) learn(lines [][]string) {
	for _, line := range lines {
		if len(line) < 3 || line[0] != "#" || line[1] != "define" {
			continue
		}
		name, body := line[2], line[3:]
		_, again := m[name]
		if again || len(body) > 0 && (body[0] == "(" || body[len(body)-1] == `\`) {
			body = nil
		}
		m[name] = body
	}
}

// expand returns line without macros, if that can be done without a preprocessor.
func (m macros) expand(line []string, depth int) (expanded []string, ok bool) {
	for _, token := range line {
		body, isMacro := m[token]
		if !isMacro {
			expanded = append(expanded, token)
			continue
		}
		const maxDepth, maxTokens = 4, 1000
		if body == nil || depth == maxDepth || len(expanded) > maxTokens {
			return nil, false
		}
		if body, ok = m.expand(body, depth+1); !ok {
			return nil, false
		}
		expanded = append(expanded, body...)
	}
	return expanded, true
}

// has reports whether a fragment may have come from a line.
func (t *text) has(line int, fragment string) bool {
	if line < 1 || line > len(t.lines) {
		return false
	}
	want := fragmentTokens(fragment)
	if index(t.lines[line-1], want) >= 0 {
		return true
	}
	got, ok := t.macros.expand(t.lines[line-1], 0)
	return !ok || index(got, want) >= 0
}

func index(line, part []string) int {
	for i := 0; i+len(part) <= len(line); i++ {
		if slices.Equal(line[i:i+len(part)], part) {
			return i
		}
	}
	return -1
}

// fragmentTokens undoes what p4c does to a fragment that runs on or has a string.
func fragmentTokens(fragment string) []string {
	fragment = strings.ReplaceAll(strings.TrimSuffix(fragment, "..."), `\"`, `"`)
	return tokenize([]string{fragment})[0]
}

// tokenize splits lines into words and single signs, without comments and strings.
func tokenize(lines []string) [][]string {
	tokens := make([][]string, len(lines))
	inComment := false
	for i, rest := range lines {
		for rest != "" {
			size := 1
			switch {
			case inComment:
				_, rest, inComment = strings.Cut(rest, "*/")
				inComment, size = !inComment, 0
			case strings.HasPrefix(rest, "//"):
				size = len(rest)
			case strings.HasPrefix(rest, "/*"):
				inComment, size = true, 2
			case rest[0] == '"':
				_, rest, _ = strings.Cut(rest[1:], `"`)
				size = 0
			case rest[0] > ' ':
				for isWord(rest[0]) && size < len(rest) && isWord(rest[size]) {
					size++
				}
				tokens[i] = append(tokens[i], rest[:size])
			}
			rest = rest[size:]
		}
	}
	return tokens
}

func isWord(c byte) bool {
	return c == '_' || '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z'
}
