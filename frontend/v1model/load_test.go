package v1model_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/frontend/v1model"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

func gzipped(t *testing.T, parts ...string) string {
	var buf bytes.Buffer
	w, _ := gzip.NewWriterLevel(&buf, gzip.BestSpeed)
	for _, part := range parts {
		if _, err := io.WriteString(w, part); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return buf.String()
}

func TestBadDumps(t *testing.T) {
	good := string(fixture.Read(t, "testdata/traps/exit/main.ir.json.gz"))
	zipped, megabyte := gzipped(t, good), gzipped(t, strings.Repeat(" ", 1<<20))
	for _, test := range []struct{ name, dump, want string }{
		{"empty", "", "dump:1:1: this is not p4c's JSON IR; make it with: p4c-bm2-ss --toJSON"},
		{"other JSON", `{"a": [1, 2]}`, "dump:1:1: this JSON is not p4c's IR"},
		{"BMv2's JSON", string(fixture.Read(t, "testdata/not-ir.bmv2.json")), "that BMv2 runs.*p4c-bm2-ss --toJSON main.ir.json main.p4"},
		{"too old", `{"Node_ID": 1, "Node_Type": "P4Program", "declarations": {}}`, "dump:1:1: this dump is from a p4c that is too old"},
		{"cut short", good[:len(good)/2], `dump:\d+:\d+: the JSON is cut short`},
		{"bad JSON", "{\n \"a\" 1}", `dump:2:6: bad JSON: expected ':'`},
		{"gzip cut short", zipped[:len(zipped)/2], "dump: the gzip data is damaged or cut short"},
		{"gzip bomb", strings.Repeat(megabyte, p4c.MaxSize>>20+1), "dump: the file is larger than the limit of 1024 MiB after gunzip"},
		{"deep", `{"a":` + strings.Repeat("[", 2*p4c.MaxDepth), "nests deeper than the limit of 10000"},
		{"unknown statement", strings.ReplaceAll(good, "ExitStatement", "GotoStatement"), `main.p4:4[26]:13: unknown IR node "GotoStatement"`},
		{"unknown expression", strings.ReplaceAll(good, `"Equ"`, `"Spaceship"`), `main.p4:45:13: unknown IR node "Spaceship"`},
		{"PSA", string(fixture.Read(t, "frontend/v1model/testdata/other.ir.json.gz")), "other.p4:7:23: this is a program for PSA.*v1model"},
	} {
		t.Run(test.name, func(t *testing.T) {
			_, err := v1model.Parse("dump", []byte(test.dump))
			if err == nil || !regexp.MustCompile(test.want).MatchString(err.Error()) {
				t.Errorf("got error %v, want %s", err, test.want)
			}
		})
	}
}

func printed(t *testing.T, dump string) string {
	prog, err := v1model.Parse("dump", []byte(dump))
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := prog.Print(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestDumpsAsPeopleSaveThem(t *testing.T) {
	good := string(fixture.Read(t, "testdata/traps/exit/main.ir.json.gz"))
	want := printed(t, good)
	for name, dump := range map[string]string{
		"BOM":                   "\xef\xbb\xbf" + good,
		"CRLF":                  strings.ReplaceAll(good, "\n", "\r\n"),
		"UTF-16":                "\xff\xfe" + strings.Join(strings.Split(good, ""), "\x00") + "\x00",
		"Latin-1":               strings.ReplaceAll(good, `"source_fragment" : "NoError"`, "\"source_fragment\" : \"caf\xe9\""),
		"gzip":                  gzipped(t, good),
		"keys in another order": regexp.MustCompile(`("Node_ID" : \d+),\s*("Node_Type" : "\w+")`).ReplaceAllString(good, "$2, $1"),
	} {
		if dump == good {
			t.Errorf("%s: this is the clean dump", name)
		}
		if printed(t, dump) != want {
			t.Errorf("%s: the program differs from that of the clean dump", name)
		}
	}
}

func TestSourceNamesAndPositions(t *testing.T) {
	prog := fixture.Program(t, "frontend/v1model/testdata/language.ir.json.gz")
	if got := prog.Headers[0].Fields[2].Slot.Name; got != "hdr.probe.pair.x" {
		t.Errorf("a flattened field is called %s", got)
	}
	if got := prog.Aliases["std"]; got != "standard_metadata" {
		t.Errorf("std stands for %q", got)
	}
	var extracts []string
	loops := 0
	prog.Walk(func(s ir.Stmt) {
		switch s := s.(type) {
		case *ir.Extract:
			extracts = append(extracts, s.As.Name+" at "+s.Pos.String())
		case *ir.Loop:
			loops++
		}
	})
	for _, want := range []string{"hdr.probe at language.p4:27:9", "hdr.items[2] at language.p4:37:9", "hdr.either.narrow at language.p4:19:9"} {
		if !strings.Contains(strings.Join(extracts, "\n"), want) {
			t.Errorf("no extract of %s among %q", want, extracts)
		}
	}
	if loops != 1 {
		t.Errorf("the padding loop has no bound, but there are %d loops", loops)
	}
}

func TestARegisterThatNoCodeUsesIsListed(t *testing.T) {
	prog := fixture.Program(t, "frontend/v1model/testdata/unused.ir.json.gz")
	if len(prog.Registers) != 1 || prog.Registers[0].Name != "spare" || prog.Registers[0].Size != 4 {
		t.Errorf("the registers are %v", prog.Registers)
	}
}

// FuzzParse edits a real dump, so that most inputs get past the scanner to the lowering.
func FuzzParse(f *testing.F) {
	var dumps []string
	for _, name := range []string{"copies", "language"} {
		dump := string(fixture.Read(f, "frontend/v1model/testdata/"+name+dumpSuffix))
		dumps = append(dumps, regexp.MustCompile(`\n *|,\s*"Source_Info" : \{[^"]*("(\\.|[^"\\])*"[^"}]*)*\}`).ReplaceAllString(dump, ""))
	}
	scalar := regexp.MustCompile(` : ("[^"]*"|\w+)`)
	places := [][][]int{scalar.FindAllStringSubmatchIndex(dumps[0], -1), scalar.FindAllStringSubmatchIndex(dumps[1], -1)}
	f.Add(false, uint16(0), uint16(0), "")
	f.Add(true, uint16(900), uint16(903), "")
	f.Add(true, uint16(500), uint16(0), `{"Node_ID":1}`)
	f.Fuzz(func(t *testing.T, second bool, at, from uint16, text string) {
		dump, values := dumps[0], places[0]
		if second {
			dump, values = dumps[1], places[1]
		}
		// The user's own code is at the end of a dump.
		pick := func(n uint16) []int { return values[len(values)-1-int(n)%len(values)] }
		if text == "" {
			text = dump[pick(from)[2]:pick(from)[3]]
		}
		for _, input := range []string{dump[:pick(at)[2]] + text + dump[pick(at)[3]:], text} {
			if _, err := v1model.Parse("dump", []byte(input)); err != nil && !errors.As(err, new(*source.Error)) {
				t.Errorf("an error without a position: %v", err)
			}
		}
	})
}

func BenchmarkLoad(b *testing.B) {
	for b.Loop() {
		if _, err := v1model.Load(fixture.Path("examples/congestion/main.ir.json.gz")); err != nil {
			b.Fatal(err)
		}
	}
}
