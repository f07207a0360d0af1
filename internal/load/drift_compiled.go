package load

import (
	"maps"
	"path/filepath"
	"slices"

	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/ir/source"
)

// findCompiledDrift is findDrift for the JSON that BMv2 loads. That quotes only some statements,
// so one that it lacks is no sign of a change.
func findCompiledDrift(path string, data []byte, main string) *drift {
	top := gjson.ParseBytes(data)
	// The quotes are placed as if the JSON stood beside its source.
	beside := filepath.Join(filepath.Dir(main), filepath.Base(path))
	files := quotedFiles(beside, top.Get("program").Str, quotes(top, nil), []string{main})
	for _, file := range slices.Sorted(maps.Keys(files)) {
		if f, changed := files[file].firstChanged(); changed {
			return changedSince(path, file, f)
		}
	}
	return newerThan(path, []string{main})
}

// quotes adds what a part of the JSON quotes of the source.
func quotes(v gjson.Result, found []p4c.Fragment) []p4c.Fragment {
	v.ForEach(func(key, value gjson.Result) bool {
		switch {
		case key.Str == "source_info":
			pos := source.Pos{File: value.Get("filename").Str, Line: int(value.Get("line").Int())}
			found = append(found, p4c.Fragment{Pos: pos, Text: value.Get("source_fragment").Str})
		case value.Type == gjson.JSON && key.Str != "expression" && key.Str != "parameters":
			found = quotes(value, found)
		}
		return true
	})
	return found
}
