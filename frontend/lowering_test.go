// Package frontend_test holds what both front ends make of small programs against the IR
// that is written down beside them.
package frontend_test

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/frontend/v1model"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
)

var update = flag.Bool("update", false, "rewrite the expected IR in testdata")

func TestExpectedIR(t *testing.T) {
	for _, path := range fixture.Glob(t, "frontend/testdata/*.ir.json.gz") {
		name := strings.TrimSuffix(path, ".ir.json.gz")
		t.Run(filepath.Base(name), func(t *testing.T) {
			dump, err := p4c.Parse(path, fixture.Read(t, path))
			if err != nil {
				t.Fatal(err)
			}
			written, err := v1model.LowerAsWritten(dump)
			if err != nil {
				t.Fatal(err)
			}
			compiled, err := bmv2.Parse(name, fixture.Read(t, name+".bmv2.json.gz"))
			if err != nil {
				t.Fatal(err)
			}
			expect(t, name+".txt", "// as written\n"+ownCode(t, written)+"\n// as compiled\n"+ownCode(t, compiled))
		})
	}
}

// ownBlocks matches the parser and the ingress, without the pipeline around them.
var ownBlocks = regexp.MustCompile(`(?ms)^stage ingress {.*?parser_error = \$error\n(.*?)^  if !\(standard_metadata.mcast_grp|(^  block parser.*?^  }\n)`)

func ownCode(t *testing.T, prog *ir.Program) string {
	var printed, own strings.Builder
	if err := prog.Print(&printed); err != nil {
		t.Fatal(err)
	}
	for _, match := range ownBlocks.FindAllStringSubmatch(printed.String(), -1) {
		own.WriteString(match[1] + match[2])
	}
	return own.String()
}

func expect(t *testing.T, path, got string) {
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if want := string(fixture.Read(t, path)); got != want {
		t.Errorf("the IR has changed; if that is right, run with -update. Got:\n%s", got)
	}
}
