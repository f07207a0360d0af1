package difftest_test

import (
	"path/filepath"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/difftest"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

// The files of a trial that is kept, beside main.p4.
const (
	dumpFile      = "main.ir.json.gz"
	compiledFile  = "main.bmv2.json.gz"
	recordingFile = "switch.txt.gz"
)

// TestRecordings needs neither p4c nor the switch: it has what they did.
func TestRecordings(t *testing.T) {
	root, err := filepath.Abs(*recorded)
	if err != nil {
		t.Fatal(err)
	}
	dirs := fixture.Glob(t, root, "*", recordingFile)
	count := newTally()
	for _, path := range dirs {
		read := func(name string) []byte { return fixture.Read(t, filepath.Dir(path), name) }
		r, err := difftest.ParseRecording(string(read(recordingFile)))
		if err != nil {
			t.Fatal(err)
		}
		count.compare(t, filepath.Base(filepath.Dir(path)), difftest.Build{Dump: read(dumpFile), Compiled: read(compiledFile)}, r)
	}
	count.log(t)
}
