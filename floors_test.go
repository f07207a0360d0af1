package p4ifc_test

import (
	"os"
	"os/exec"
	"path"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/p4ifc/p4ifc"

// floors maps a folder to the number of its floor.
type floors map[string]int

// documentedFloors reads the table of the architecture, so that the page cannot become untrue.
func documentedFloors(t *testing.T) floors {
	t.Helper()
	page, err := os.ReadFile("docs/internals/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	row, folder := regexp.MustCompile(`(?m)^\| (\d+)\. [^|]+\|([^|]+)\|`), regexp.MustCompile("`([^`]+)`")
	found := floors{}
	for _, cells := range row.FindAllStringSubmatch(string(page), -1) {
		floor, err := strconv.Atoi(cells[1])
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range folder.FindAllStringSubmatch(cells[2], -1) {
			if _, err := os.Stat(name[1]); err != nil {
				t.Errorf("floor %d has a folder that is not there: %v", floor, err)
			}
			found[name[1]] = floor
		}
	}
	if found["."] == 0 {
		t.Fatalf("the architecture gives the module's root no floor: %v", found)
	}
	return found
}

// of returns the floor of a package: that of the nearest listed folder around it.
func (f floors) of(pkg string) int {
	folder := path.Clean("./" + strings.TrimPrefix(pkg, module))
	for f[folder] == 0 {
		folder = path.Dir(folder)
	}
	return f[folder]
}

func TestNoImportGoesUpAFloor(t *testing.T) {
	floors := documentedFloors(t)
	out, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output()
	if err != nil {
		t.Fatalf("go list: %v", err)
	}
	downward := 0
	for line := range strings.Lines(string(out)) {
		packages := strings.Fields(line)
		from := packages[0]
		for _, to := range packages[1:] {
			switch {
			case !strings.HasPrefix(to, module):
			case floors.of(to) > floors.of(from):
				t.Errorf("%s, on floor %d, imports %s, on floor %d; see docs/internals/architecture.md",
					from, floors.of(from), to, floors.of(to))
			case floors.of(to) < floors.of(from):
				downward++
			}
		}
	}
	if downward == 0 {
		t.Error("no import goes down a floor, so the floors were misread")
	}
}
