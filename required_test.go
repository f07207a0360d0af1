package p4ifc_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// The project is required to be built on these very modules, whatever else could do their job.
func TestRequiredModulesAreLinked(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "-f", "{{with .Module}}{{.Path}}{{end}}", "./cmd/p4ifc").Output()
	if err != nil {
		t.Fatalf("go list: %v", err)
	}
	linked := strings.Fields(string(out))
	for _, module := range []string{
		"github.com/p4lang/p4runtime", "github.com/tidwall/gjson", "github.com/urfave/cli/v2", "google.golang.org/protobuf",
	} {
		if !slices.Contains(linked, module) {
			t.Errorf("cmd/p4ifc must use %s", module)
		}
	}
}
