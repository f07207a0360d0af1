package load

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// maxSource is the size in bytes of the largest P4 file that a report quotes.
const maxSource = 16 << 20

// Listing finds the file that the compiler called name, and returns its path and lines.
// A dump may name any file, so one counts only if it has most of the quoted code. It has
// no lines, only a path, if it has changed in any quoted place.
func (l *Loaded) Listing(name string, quotes []ir.Origin) (path string, lines []string) {
	quotes = slices.DeleteFunc(slices.Clone(quotes), func(q ir.Origin) bool { return len(fragmentTokens(q.Text)) == 0 })
	for _, candidate := range whereabouts(l.Path, name) {
		lines, ok := readLines(candidate)
		if !ok {
			continue
		}
		text := newText(lines, macros{})
		text.macros.learn(text.lines)
		found := 0
		for _, quote := range quotes {
			if text.mayHave(quote) {
				found++
			}
		}
		// A compilation has just read the file, with macros that we may not know.
		if found > 0 && (found == len(quotes) || isSource(l.Path)) {
			return candidate, lines
		}
		if 2*found >= len(quotes) && path == "" {
			path = candidate
		}
	}
	if path == "" {
		path = name
	}
	return path, nil
}

// mayHave reports whether the origin of a statement fits its line. That asks less than has
// does, since a front end rewords some code, and the macros of other files are not known.
func (t *text) mayHave(quote ir.Origin) bool {
	fragment := quote.Text
	if target, value, found := strings.Cut(fragment, " = "); found && !strings.ContainsAny(target, " (") {
		// An inlined control's assignment has the left side that the control was called with.
		fragment = "= " + value
	} else if strings.HasPrefix(fragment, "select(") && t.has(quote.Pos.Line, "select") {
		return true
	}
	if t.has(quote.Pos.Line, fragment) {
		return true
	}
	return 0 < quote.Pos.Line && quote.Pos.Line <= len(t.lines) && slices.ContainsFunc(t.lines[quote.Pos.Line-1], func(word string) bool {
		return macroName.MatchString(word) && !slices.Contains(fragmentTokens(fragment), word) && !t.declares(word)
	})
}

var macroName = regexp.MustCompile(`^[A-Z][A-Z0-9_]+$`)

// declares reports whether the file itself gives a name its value.
func (t *text) declares(name string) bool {
	_, isMacro := t.macros[name]
	return isMacro || slices.ContainsFunc(t.lines, func(line []string) bool {
		return index(line, []string{name, "="}) >= 0 && index(line, []string{name, "=", "="}) < 0
	})
}

// Locate returns where the file that the compiler called name is now, going by some of the
// program's code in it. It returns name itself if that is no file of the program.
func (l *Loaded) Locate(name string) string {
	const enough = 50
	var quotes []ir.Origin
	l.Walk(func(s ir.Stmt) {
		origin := *s.Source()
		if len(quotes) < enough && origin.Pos.File == name && origin.Pos.Line > 0 && !l.IsGuessed(origin) {
			quotes = append(quotes, origin)
		}
	})
	if len(quotes) == 0 {
		return name
	}
	path, _ := l.Listing(name, quotes)
	return path
}

// Located returns the warnings with their files named as a finding names them. known has
// the paths that are found already, by the compiler's names.
func (l *Loaded) Located(warnings []source.Warning, known map[string]string) []source.Warning {
	paths := map[string]string{"": ""}
	maps.Copy(paths, known)
	located := slices.Clone(warnings)
	for i, w := range located {
		if _, ok := paths[w.Pos.File]; !ok {
			paths[w.Pos.File] = l.Locate(w.Pos.File)
		}
		located[i].Pos.File = paths[w.Pos.File]
	}
	return located
}

// whereabouts lists the places where a file that a program's dump names may be now.
func whereabouts(program, name string) []string {
	name = filepath.Clean(filepath.FromSlash(name))
	if isSource(program) {
		return []string{name}
	}
	var paths []string
	parts := strings.Split(name, string(filepath.Separator))
	for i := range parts {
		paths = append(paths, filepath.Join(filepath.Dir(program), filepath.Join(parts[i:]...)))
	}
	return slices.Compact(append(paths, name, filepath.Join(filepath.Dir(program), "..", name)))
}

func readLines(path string) ([]string, bool) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > maxSource {
		return nil, false
	}
	text, err := source.ReadText(path)
	if err != nil {
		return nil, false
	}
	return strings.Split(strings.TrimSuffix(text, "\n"), "\n"), true
}
