// Package conformance holds the model of the switch against the real one.
//
// A trial is a generated list of CLI commands or P4Runtime updates, valid and not, and some
// packets. Its record has what simple_switch_grpc made of them: which steps it refused,
// what its CLI and its server then read back, and where the packets went. The model must
// agree on all of that. TestRealSwitch makes records, and TestRecordings replays kept ones.
package conformance

import (
	"cmp"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

const recordings = "testdata/recordings.jsonl.gz"

// trial is a list of steps, and what the real switch made of it.
type trial struct {
	Name    string
	Steps   []step
	Packets []string // in hexadecimal

	Outcomes []outcome // of each step
	Dump     string    // what the CLI printed for dumpCommands
	Read     []byte    // the ReadResponse for all but the table listed, unless the read failed
	Sent     []string  // "PORT HEX", sorted
}

// step is a command, or else an update, or else a push of the pipeline.
type step struct {
	Command string `json:",omitempty"`
	Update  string `json:",omitempty"` // in protobuf's text format
}

type outcome string

const (
	accepted outcome = "accepted"
	refused  outcome = "refused"
	fatal    outcome = "fatal" // to the CLI
)

func TestRecordings(t *testing.T) {
	file := fixture.Must(os.Open(recordings))(t)
	defer file.Close() //nolint:errcheck // only read
	decoder := json.NewDecoder(fixture.Must(gzip.NewReader(file))(t))
	forms, counts := loadForms(t), tally{}
	for {
		var tr trial
		if err := decoder.Decode(&tr); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		for _, form := range forms {
			form.compare(t, &tr, counts)
		}
	}
	for _, what := range []string{"commands refused", "commands fatal", "updates refused", "reads", "copies"} {
		if counts[what] == 0 {
			t.Errorf("the recordings have no %s", what)
		}
	}
}

// TestRealSwitch tries P4IFC_LISTS lists of commands, as many of updates and a fifth as many
// of both, from the seed P4IFC_SEED on. With P4IFC_RECORD set, they replace the recordings.
func TestRealSwitch(t *testing.T) {
	if !fixture.Isolated(t, "simple_switch_grpc", "simple_switch_CLI") {
		return
	}
	lists := fixture.Must(strconv.Atoi(cmp.Or(os.Getenv("P4IFC_LISTS"), "1")))(t)
	first := fixture.Must(strconv.Atoi(cmp.Or(os.Getenv("P4IFC_SEED"), "0")))(t)
	forms, counts := loadForms(t), tally{}
	var trials []*trial
	for seed := first; seed < first+lists; seed++ {
		kinds := []listKind{commandList, updateList}
		if seed%5 == 0 {
			kinds = append(kinds, mixedList)
		}
		for _, kind := range kinds {
			tr := forms[0].generate(kind, seed, counts)
			forms[0].perform(t, tr)
			forms[0].compare(t, tr, counts)
			forms[1].compare(t, tr, tally{})
			if t.Failed() {
				return
			}
			trials = append(trials, tr)
			counts[string(kind)+" lists"]++
		}
	}
	for _, what := range slices.Sorted(maps.Keys(counts)) {
		t.Log(counts[what], what)
	}
	if os.Getenv("P4IFC_RECORD") != "" && !t.Failed() {
		record(t, trials)
	}
}

// tally counts what has been compared.
type tally map[string]int

func record(t *testing.T, trials []*trial) {
	file := fixture.Must(os.Create(recordings))(t)
	zipper := fixture.Must(gzip.NewWriterLevel(file, gzip.BestCompression))(t)
	var err error
	for _, tr := range trials {
		err = errors.Join(err, json.NewEncoder(zipper).Encode(tr))
	}
	if err := errors.Join(err, zipper.Close(), file.Close()); err != nil {
		t.Fatal(err)
	}
}

// transcript shows the steps of a trial up to some one, with their real outcomes.
func (tr *trial) transcript(steps int) string {
	text := ""
	for i, s := range tr.Steps[:steps] {
		text += fmt.Sprintf("\n%-8s %s", tr.Outcomes[i], cmp.Or(s.Command, s.Update, "(push)"))
	}
	return text
}
