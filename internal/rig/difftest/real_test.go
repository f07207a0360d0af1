package difftest_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/difftest"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

var (
	programs = flag.Int("difftest.programs", 5, "how many programs to try on the real switch")
	seed     = flag.Uint64("difftest.seed", 1, "the seed of the first")
	shrink   = flag.Bool("difftest.shrink", true, "shrink a trial that differs")
	keep     = flag.String("difftest.keep", "", "a folder in which to keep each trial, as testdata has them")
	recorded = flag.String("difftest.recorded", "testdata", "the folder of the trials to replay")
)

var forms = []difftest.Form{difftest.Compiled, difftest.Written}

// tally counts what some trials came to.
type tally struct {
	programs, rejected, unloadable, stopped int
	packets, unmodelled                     map[difftest.Form]int
}

func newTally() *tally {
	return &tally{packets: map[difftest.Form]int{}, unmodelled: map[difftest.Form]int{}}
}

// compare holds both forms against a recording, and returns the first that differs.
func (c *tally) compare(t *testing.T, name string, b difftest.Build, r *difftest.Recording) (differs difftest.Form) {
	c.programs++
	if r.Unloadable {
		c.unloadable++
	} else if r.Exchanges[len(r.Exchanges)-1].Stopped {
		c.stopped++
	}
	for _, form := range forms {
		agreement := difftest.Compare(b, form, r)
		c.packets[form] += agreement.Packets
		if agreement.Unmodelled {
			c.unmodelled[form]++
		}
		if agreement.Difference != "" && differs == "" {
			t.Errorf("%s, on %s: %s", name, form, agreement.Difference)
			differs = form
		}
	}
	return differs
}

func (c *tally) log(t *testing.T) {
	t.Logf("%d programs, of which the switch refused %d and was stopped by %d; p4c rejected %d more", c.programs, c.unloadable, c.stopped, c.rejected)
	for _, form := range forms {
		t.Logf("%s: %d packets agreed, and %d programs got to unmodelled code", form, c.packets[form], c.unmodelled[form])
	}
}

func try(trial *difftest.Trial) (b difftest.Build, r *difftest.Recording, err error) {
	dir, err := os.MkdirTemp("", "difftest") //nolint:usetesting // a long run cannot keep them all until its end
	if err != nil {
		return b, nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if b, err = difftest.Compile(dir, trial.Source()); err != nil {
		return b, nil, err
	}
	r, err = difftest.Record(dir, 9090, b, trial)
	return b, r, err
}

func TestOnRealSwitch(t *testing.T) {
	if !fixture.Isolated(t, "p4c-bm2-ss", "simple_switch", "simple_switch_CLI") {
		return
	}
	count := newTally()
	for n := *seed; count.programs < *programs; n++ {
		trial, name := difftest.Generate(n), fmt.Sprint("seed-", n)
		b, r, err := try(trial)
		if errors.Is(err, difftest.ErrRejected) && count.rejected < 10+count.programs {
			count.rejected++
			t.Logf("%s: %.300s", name, err)
			continue
		}
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		form := count.compare(t, name, b, r)
		if form != "" && *shrink {
			b, r = shrunk(t, trial, form)
		}
		if *keep != "" {
			save(t, filepath.Join(*keep, name), trial, b, r)
		}
	}
	count.log(t)
}

func shrunk(t *testing.T, trial *difftest.Trial, form difftest.Form) (difftest.Build, *difftest.Recording) {
	difftest.Shrink(trial, func(smaller *difftest.Trial) bool {
		b, r, err := try(smaller)
		return err == nil && difftest.Compare(b, form, r).Difference != ""
	})
	b, r, err := try(trial)
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("shrunk to:\n%s\n%s\n%s", trial.Source(), r, difftest.Compare(b, form, r).Difference)
	return b, r
}

func save(t *testing.T, dir string, trial *difftest.Trial, b difftest.Build, r *difftest.Recording) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	for name, data := range map[string][]byte{
		"main.p4": []byte(trial.Source()), dumpFile: b.Dump, compiledFile: b.Compiled, recordingFile: []byte(r.String()),
	} {
		if filepath.Ext(name) == ".gz" {
			data = gzipped(t, data)
		}
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func gzipped(t *testing.T, data []byte) []byte {
	var buf bytes.Buffer
	w := gzip.NewWriter(&buf)
	if _, err := w.Write(data); err != nil || w.Close() != nil {
		t.Fatal("cannot compress: ", err)
	}
	return buf.Bytes()
}
