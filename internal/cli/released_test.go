package cli_test

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

// released has files as commit 18b3e50 wrote or shipped them. They are never rewritten.
const released = "testdata/released/"

func TestReleasedPoliciesKeepTheirVerdicts(t *testing.T) {
	for _, path := range fixture.Glob(t, released, "policies/*.ifc") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			name := strings.Split(filepath.Base(path), ".")
			example, verdict := name[0], name[2]
			check(t, verdict, filepath.Join("examples", example), "--policy", path)
		})
	}
	check(t, "secure", "examples/congestion", "--policy", released+"starter.ifc")
}

func TestReleasedContractsStillHold(t *testing.T) {
	const congestion, router = "examples/congestion/", "testdata/switch/"
	contracts := released + "congestion.derived.ifc"
	run(t, 0, "audit", congestion, "--policy", contracts, "--entries", congestion+"s1-runtime.json")
	check(t, "secure", congestion, "--policy", congestion+"no-contract.ifc", "--policy", contracts)
	for code, entries := range []string{"good.write.txtpb", "drifted.write.txtpb"} {
		run(t, code, "audit", router+"main.ir.json.gz", "--policy", released+"switch.derived.ifc",
			"--entries", router+entries, "--p4info", router+"main.p4info.txtpb")
	}
}

// A program that read a released report finds each of its keys today, with a value of the same type.
func TestReleasedReportsKeepTheirKeys(t *testing.T) {
	for line := range strings.Lines(read(t, released+"reports/commands.tsv")) {
		name, command, _ := strings.Cut(line, "\t")
		t.Run(name, func(t *testing.T) {
			then := decode[map[string]any](t, read(t, released+"reports/"+name))
			now := decode[map[string]any](t, runIn(t.Context(), append(strings.Fields(command), "--format", "json")...).out)
			for _, key := range []string{"schema", "verdict"} {
				if then[key] != now[key] {
					t.Errorf("%s was %v, and is %v", key, then[key], now[key])
				}
			}
			kept := shapeOf(now)
			for _, key := range slices.Sorted(maps.Keys(shapeOf(then))) {
				if !kept[key] {
					t.Errorf("there is no %s any more", key)
				}
			}
		})
	}
}

// shapeOf returns the path and type of each value in a document, such as ".findings[].output string".
func shapeOf(document any) map[string]bool {
	shape := map[string]bool{}
	var visit func(path string, value any)
	visit = func(path string, value any) {
		shape[fmt.Sprintf("%s %T", path, value)] = true
		switch value := value.(type) {
		case map[string]any:
			for key, member := range value {
				visit(path+"."+key, member)
			}
		case []any:
			for _, element := range value {
				visit(path+"[]", element)
			}
		}
	}
	visit("", document)
	return shape
}
