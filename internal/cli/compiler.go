package cli

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	urfave "github.com/urfave/cli/v2"

	"github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/load/compiler"
	"github.com/p4ifc/p4ifc/ir/source"
)

// loadOptions reads the flags of compilerFlags.
func (s *invocation) loadOptions(c *urfave.Context) load.Options {
	opts := load.Options{Compile: compiler.Options{
		Compiler: c.String("p4c"), Includes: c.StringSlice("I"), Defines: c.StringSlice("D"), Args: c.StringSlice("p4c-arg"),
		NoCache: c.Bool("no-cache"), Stderr: warningSummary{s},
	}}
	if c.Bool("p4c-warnings") {
		opts.Compile.Stderr = relay{s}
	}
	if c.IsSet("compiled") {
		opts.Compiled = &load.File{Name: c.String("compiled")}
	}
	return opts
}

// warningSummary writes one line in place of the warnings of a compilation.
type warningSummary struct{ s *invocation }

// p4cWarning matches the first line of a warning of p4c or of its preprocessor, and has its
// kind if p4c gives one, as in "main.p4(7): [--Wwarn=unused] warning: 'x' is unused".
var p4cWarning = regexp.MustCompile(`(?m)^(?:\S.*?: )??(?:\[--Wwarn=([\w-]+)\] )?warning: `)

func (w warningSummary) Write(data []byte) (int, error) {
	warnings := p4cWarning.FindAllSubmatch(data, -1)
	if len(warnings) == 0 || strings.Count(strings.TrimSpace(string(data)), "\n") == 0 {
		return relay(w).Write(data)
	}
	var kinds []string
	counts := map[string]int{}
	for _, warning := range warnings {
		kind := cmp.Or(string(warning[1]), "other")
		if counts[kind]++; counts[kind] == 1 {
			kinds = append(kinds, kind)
		}
	}
	slices.SortStableFunc(kinds, func(a, b string) int { return counts[b] - counts[a] })
	const maxKinds = 3
	var parts []string
	for _, kind := range kinds[:min(len(kinds), maxKinds)] {
		parts = append(parts, fmt.Sprint(counts[kind], " ", kind))
	}
	if len(kinds) > maxKinds {
		parts = append(parts, "...")
	}
	noun := "warnings"
	if len(warnings) == 1 {
		noun = "warning"
	}
	w.s.warn([]source.Warning{source.Warnf(source.Pos{},
		"p4c gave %d %s (%s); --p4c-warnings shows more", len(warnings), noun, strings.Join(parts, ", "))})
	return len(data), nil
}
