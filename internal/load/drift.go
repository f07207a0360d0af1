package load

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir/source"
)

// drift is a sign that a source has changed since its dump was made. A line that no
// longer has what the dump quotes is certain. A statement that the dump lacks is not, as
// p4c drops dead code, and nor is a later modification time.
type drift struct {
	pos     source.Pos
	what    string
	certain bool
}

// checkoutSlack is how far apart a checkout or a copy may write two files.
const checkoutSlack = 10 * time.Second

// quoted is a source file, and what a dump quotes of it.
type quoted struct {
	*text
	fragments []p4c.Fragment
}

// findDrift holds a dump, whose main file was called main, against the sources beside it.
func findDrift(dump, main string, fragments []p4c.Fragment, sources []string) *drift {
	files := quotedFiles(dump, main, fragments, sources)
	name := filepath.Base(dump)
	if len(files) == 0 {
		return &drift{pos: source.Pos{File: sources[0]}, what: name + " was not made from a file of this name"}
	}
	var doubt *drift
	for _, path := range slices.Sorted(maps.Keys(files)) {
		if f, changed := files[path].firstChanged(); changed {
			return changedSince(dump, path, f)
		}
		if doubt != nil {
			continue
		}
		if line := files[path].firstUnquoted(); line > 0 {
			doubt = &drift{pos: source.Pos{File: path, Line: line}, what: "this statement is new or dead: it is not in " + name}
		}
	}
	if doubt != nil {
		return doubt
	}
	read := slices.Sorted(maps.Keys(files))
	return newerThan(dump, append(read, filepath.Join(filepath.Dir(dump), filepath.Base(main))))
}

// changedSince is the drift of a file that no longer has what a build quotes of it.
func changedSince(built, path string, f p4c.Fragment) *drift {
	what := fmt.Sprintf("the source has changed since %s was made, which has `%s` here", filepath.Base(built), strings.TrimSpace(f.Text))
	return &drift{source.Pos{File: path, Line: f.Pos.Line}, what, true}
}

// newerThan returns the drift of the first of some files, or of those that they include, that is
// newer than a build. A file that has only macros is never quoted, so only its time can tell of an edit.
func newerThan(built string, sources []string) *drift {
	for _, path := range withIncludes(sources) {
		if modified(path).Sub(modified(built)) > checkoutSlack {
			return &drift{pos: source.Pos{File: path}, what: "the file is newer than " + filepath.Base(built)}
		}
	}
	return nil
}

// quotedFiles finds the quoted files, by their paths now.
func quotedFiles(dump, main string, fragments []p4c.Fragment, sources []string) map[string]*quoted {
	byName := map[string][]p4c.Fragment{}
	for _, f := range fragments {
		if base := filepath.Base(f.Pos.File); base != "core.p4" && base != "v1model.p4" {
			byName[f.Pos.File] = append(byName[f.Pos.File], f)
		}
	}
	files, defined := map[string]*quoted{}, macros{}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		// The folder stands where the main file's folder stood.
		relative, err := filepath.Rel(filepath.Dir(main), name)
		if err != nil {
			continue
		}
		path := filepath.Join(filepath.Dir(dump), relative)
		if lines, ok := readLines(path); ok {
			files[path] = &quoted{newText(lines, defined), byName[name]}
			defined.learn(files[path].lines)
		}
	}
	// A file that has only macros is never quoted.
	for _, path := range withIncludes(sources) {
		if files[path] == nil {
			lines, _ := readLines(path)
			defined.learn(tokenize(lines))
		}
	}
	return files
}

// withIncludes returns some files and all that they include in quotes, each once.
func withIncludes(paths []string) (all []string) {
	for pending := slices.Clone(paths); len(pending) > 0; pending = pending[1:] {
		if path := pending[0]; !slices.Contains(all, path) {
			lines, _ := readLines(path)
			all, pending = append(all, path), append(pending, includes(path, lines)...)
		}
	}
	return all
}

func includes(path string, lines []string) []string {
	var paths []string
	for _, line := range lines {
		if rest, ok := strings.CutPrefix(strings.TrimSpace(line), "#include"); ok {
			if parts := strings.Split(rest, `"`); len(parts) > 2 {
				paths = append(paths, filepath.Join(filepath.Dir(path), parts[1]))
			}
		}
	}
	return paths
}

// firstChanged returns the longest fragment on the first line that does not have its own.
func (q *quoted) firstChanged() (first p4c.Fragment, changed bool) {
	for _, f := range q.fragments {
		better := !changed || f.Pos.Line < first.Pos.Line || f.Pos.Line == first.Pos.Line && len(f.Text) > len(first.Text)
		if better && f.Pos.Line > 0 && !q.has(f.Pos.Line, f.Text) {
			first, changed = f, true
		}
	}
	return first, changed
}

// firstUnquoted returns the line of the first assignment or call of which the dump quotes
// nothing, or 0.
func (q *quoted) firstUnquoted() int {
	byLine := map[int][]string{}
	for _, f := range q.fragments {
		byLine[f.Pos.Line] = append(byLine[f.Pos.Line], f.Text)
	}
	conditional := 0
	for i, line := range q.lines {
		if len(line) > 1 && line[0] == "#" {
			if strings.HasPrefix(line[1], "if") {
				conditional++
			} else if line[1] == "endif" {
				conditional--
			}
			continue
		}
		line, ok := q.macros.expand(line, 0)
		if !ok || conditional > 0 {
			continue
		}
		for _, statement := range statements(line) {
			isQuoted := slices.ContainsFunc(byLine[i+1], func(text string) bool { return overlaps(statement, fragmentTokens(text)) })
			if !isQuoted && !overwritten(statement, q.lines[i+1:]) {
				return i + 1
			}
		}
	}
	return 0
}

// statements returns the statements on a line that act on a member, as in a.b = c or
// a.b(), or that drop the packet. Others vanish too often, by inlining, to tell anything.
func statements(line []string) [][]string {
	var found [][]string
	start := 0
	for i, token := range line {
		if token != ";" && token != "{" && token != "}" {
			continue
		}
		if s := line[start:i]; token == ";" && len(s) > 2 && (s[1] == "." || s[0] == "mark_to_drop") {
			found = append(found, s)
		}
		start = i + 1
	}
	return found
}

// overwritten reports whether a statement assigns to something that the rest of its block
// names again outside of any branch, so that the assignment may be dead.
func overwritten(statement []string, rest [][]string) bool {
	target := statement[:max(0, slices.Index(statement, "="))]
	depth := 0
	for _, line := range rest {
		if len(target) == 0 || depth == 0 && len(line) > 0 && line[0] == "}" {
			break
		}
		if depth == 0 && index(line, target) >= 0 {
			return true
		}
		joined := strings.Join(line, "")
		depth += strings.Count(joined, "{") - strings.Count(joined, "}")
	}
	return false
}

// overlaps reports whether a fragment is the statement, or a telling part of it.
func overlaps(statement, fragment []string) bool {
	return len(fragment) > 1 && index(statement, fragment) >= 0 || index(fragment, statement) >= 0
}

func modified(path string) time.Time {
	info, err := os.Stat(path)
	if err != nil {
		return time.Time{}
	}
	return info.ModTime()
}
