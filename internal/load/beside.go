package load

import (
	"path/filepath"
	"regexp"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
)

// includeLine matches the lines by which a P4 file includes another.
var includeLine = regexp.MustCompile(`(?m)^\s*#\s*include\s*["<]([^">]+)[">]`)

// sourcesOf returns those of the P4 files that a JSON names which are on disk, and the files that they include.
func sourcesOf(json string, named []string) []bmv2.Source {
	const maxFiles = 1000 // symbolic links can give one file endlessly many paths
	var sources []bmv2.Source
	found := map[string]bool{}
	add := func(path string) bool {
		if found[path] || len(sources) == maxFiles {
			return true
		}
		lines, ok := readLines(path)
		if ok {
			found[path] = true
			sources = append(sources, bmv2.Source{Path: path, Text: strings.Join(lines, "\n")})
		}
		return ok
	}
	for _, name := range named {
		for _, path := range whereabouts(json, name) {
			if add(path) {
				break
			}
		}
	}
	for i := 0; i < len(sources); i++ {
		for _, match := range includeLine.FindAllStringSubmatch(sources[i].Text, -1) {
			// The compiler's search path is not known, but it commonly has the folder of the main file.
			if !add(filepath.Join(filepath.Dir(sources[i].Path), match[1])) {
				add(filepath.Join(filepath.Dir(sources[0].Path), match[1]))
			}
		}
	}
	return sources
}
