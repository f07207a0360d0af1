package cli_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
)

type packetDoc struct {
	Port     int
	Hex      string
	Metadata map[string]string
}

type findingDoc struct {
	Output, Observer, Reason string
	Sources, Sinks, Forms    []string
	Trace                    []struct {
		File, Text string
		Line       int
	}
	Witness *struct {
		Runs []struct {
			Commands          []string
			Packets, Observed []packetDoc
		}
	}
}

type checkDoc struct {
	Schema                  int
	Verdict, Engine, Reason string
	Findings                []findingDoc
	Warnings, Forms         []string
	Stats                   *struct {
		Milliseconds map[string]float64
		Counts       map[string]int
	}
}

// check runs a check that must have a verdict, and returns its report.
func check(t *testing.T, verdict string, args ...string) checkDoc {
	t.Helper()
	code := map[string]int{"secure": 0, "leak": 1, "unknown": 3}[verdict]
	got := run(t, code, append([]string{"check", "--format", "json"}, args...)...)
	doc := decode[checkDoc](t, got.out)
	if doc.Schema != 1 || doc.Verdict != verdict || doc.Findings == nil || doc.Warnings == nil {
		t.Fatalf("want %s, got %s", verdict, got.out)
	}
	if verdict == "secure" && len(doc.Findings) > 0 {
		t.Errorf("a proof has findings: %s", got.out)
	}
	if verdict == "leak" && (doc.Engine != "solver" || doc.Findings[0].Witness == nil || len(doc.Findings[0].Witness.Runs) != 2) {
		t.Fatalf("a leak has no witness: %s", got.out)
	}
	return doc
}

func TestExpectedVerdicts(t *testing.T) {
	for _, c := range fixture.Cases(t) {
		t.Run(c.Name(), func(t *testing.T) {
			t.Parallel()
			for _, dump := range append(c.Dialects(), filepath.Join(c.Dir, "main.ir.json.gz")) {
				switch args := []string{dump, "--policy", c.Policy}; {
				case !c.Secure:
					check(t, "leak", args...)
					check(t, "unknown", append(args, "--engine", "types")...)
				case c.ByTypes:
					check(t, "secure", append(args, "--engine", "types")...)
				default:
					check(t, "secure", args...)
				}
			}
		})
	}
}

func TestCorpusVerdicts(t *testing.T) {
	dir := filepath.Join(fixture.Corpus(t), "large")
	for _, line := range strings.Split(strings.TrimSpace(read(t, filepath.Join(dir, "expected.tsv"))), "\n")[1:] {
		row := strings.Split(line, "\t")
		t.Run(row[0]+"/"+row[1], func(t *testing.T) {
			check(t, row[2], filepath.Join(dir, row[0]+".ir.json.gz"), "--policy", filepath.Join(dir, row[1]), "--timeout", "0")
		})
	}
}

func TestSourcesAndSinks(t *testing.T) {
	for _, c := range []struct{ policy, source, sink string }{
		{"congestion/no-contract.ifc", "standard_metadata.enq_qdepth", "hdr.ipv4.ecn"},
		{"congestion-bug/policy.ifc", "standard_metadata.enq_qdepth", "hdr.ipv4.ecn"},
		{"tunnel/misconfigured.ifc", "hdr.ethernet.srcAddr", "hdr.ethernet.srcAddr"},
		{"multicast/misconfigured.ifc", "payload", "payload"},
		{"firewall/misconfigured.ifc", "payload", "payload"},
		{"mri/misconfigured.ifc", "standard_metadata.deq_qdepth", "hdr.swtraces[0].qdepth"},
		{"routing/policy.ifc", "register MyIngress.failed_hops", "hdr.ipv4.dscp"},
		{"cache/policy.ifc", "hdr.request.query", "hdr.request.hit"},
		{"allocation/policy.ifc", "hdr.app.id", "hdr.ipv4.dscp"},
		{"isolation-bug/policy.ifc", "hdr.shared.alice", "hdr.shared.bob"},
		{"topology/policy.ifc", "MyIngress.virtual_to_physical.MyIngress.to_physical(ttl)", "hdr.ipv4.ttl"},
	} {
		for engine, verdict := range map[string]string{"types": "unknown", "solver": "leak"} {
			policy := filepath.Join("examples", c.policy)
			doc := check(t, verdict, filepath.Dir(policy), "--policy", policy, "--engine", engine)
			if !slices.ContainsFunc(doc.Findings, func(f findingDoc) bool {
				return slices.Contains(f.Sources, c.source) && slices.Contains(f.Sinks, c.sink)
			}) {
				t.Errorf("%s by %s: no flow from %s to %s in %+v", c.policy, engine, c.source, c.sink, doc.Findings)
			}
		}
	}
}

func TestEngineNamesWhatSettledIt(t *testing.T) {
	for dir, want := range map[string]string{
		"examples/congestion": "types", "examples/routing-fixed": "types", "testdata/traps/xor-twice": "solver",
	} {
		if got := check(t, "secure", dir).Engine; got != want {
			t.Errorf("%s: engine %s, want %s", dir, got, want)
		}
	}
}

func TestFormatsAgreeAndRepeat(t *testing.T) {
	for code, args := range map[int][]string{
		0: {"examples/congestion"}, 1: {"examples/congestion-bug"}, 3: {"examples/isolation-bug", "--engine", "types"},
	} {
		for _, format := range []string{"text", "json", "sarif", "html"} {
			args := append([]string{"check", "--format", format}, args...)
			if first, second := run(t, code, args...), run(t, code, args...); first != second {
				t.Errorf("%q differs from run to run:\n%s\n%s", args, first.out, second.out)
			}
		}
	}
}

func TestWarningsGoToBothPlaces(t *testing.T) {
	policy := write(t, t.TempDir(), "p.ifc", "input { hdr.ipv4.ttl : high; }\noutput nowhere when false { packet : low; }\n")
	got := run(t, 0, "check", "examples/congestion", "--policy", policy, "--format", "json")
	warnings := strings.Join(decode[checkDoc](t, got.out).Warnings, "\n")
	if !strings.Contains(warnings, "nowhere") || !strings.Contains(got.err, policy+":2:1: warning: ") {
		t.Errorf("%+v", got)
	}
}

func TestConstEntriesMustKeepTheContract(t *testing.T) {
	prog := fixture.Program(t, "testdata/traps/secret-key")
	table := prog.Tables[slices.IndexFunc(prog.Tables, func(t *ir.Table) bool { return t.ConstEntries && !t.Hidden })]
	other := table.Actions[(table.Entries[0].Members[0].Action.Index+1)%len(table.Actions)]
	contract := write(t, t.TempDir(), "c.ifc", "table "+table.Name+" { otherwise -> "+other.Name+"(); }")
	got := run(t, 2, "check", "testdata/traps/secret-key", "--policy", "testdata/traps/secret-key/policy.ifc", "--policy", contract)
	if got.out != "" || !strings.Contains(got.err, "contract") {
		t.Errorf("%+v", got)
	}
}

func TestBudgetsEndAsUnknown(t *testing.T) {
	const dir = "testdata/traps/chain-200-bug"
	for flag, reason := range map[string]string{"--timeout=1ns": "timed out after 1ns", "--memory=1M": "memory budget of 1 MiB"} {
		if doc := check(t, "unknown", dir, flag); !strings.Contains(doc.Reason, reason) {
			t.Errorf("%s: the reason is %q", flag, doc.Reason)
		}
	}
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errors.New("interrupted"))
	if got := runIn(ctx, "check", dir); got.code != 3 || !strings.HasSuffix(got.out, "unknown: interrupted\n") {
		t.Errorf("%+v", got)
	}
}

func TestStats(t *testing.T) {
	if check(t, "leak", "examples/congestion-bug").Stats != nil {
		t.Error("there are stats that nobody asked for")
	}
	stats := check(t, "leak", "examples/congestion-bug", "--stats").Stats
	for _, phase := range []string{"program", "policy", "types", "typing", "check", "solver", "total"} {
		if _, ok := stats.Milliseconds[phase]; !ok {
			t.Errorf("no time for %s", phase)
		}
	}
	if stats.Counts["final_states"] == 0 || stats.Counts["input_cases"] == 0 {
		t.Errorf("counts: %v", stats.Counts)
	}
}

func TestWitnessFilesReplay(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "my witness")
	runs := check(t, "leak", "testdata/traps/register", "--witness", dir).Findings[0].Witness.Runs
	if len(runs[0].Packets) < 2 || runs[0].Packets[0].Metadata != nil {
		t.Errorf("want two packets without metadata, got %+v", runs[0].Packets)
	}
	tests := 0
	err := filepath.WalkDir(dir, func(path string, _ os.DirEntry, err error) error {
		if filepath.Ext(path) == ".stf" {
			tests++
			run(t, 0, "run", "testdata/traps/register", "--stf", path)
		}
		return err
	})
	if err != nil || tests < 2 {
		t.Errorf("%d STF files (%v)", tests, err)
	}
}

func TestWitnessOfAReachIsWrittenAndRetired(t *testing.T) {
	const filter = "testdata/properties/filter"
	dir := filepath.Join(t.TempDir(), "witness")
	for _, name := range []string{"web", "mail"} {
		policy := write(t, t.TempDir(), "reach.ifc", "reach "+name+" from hdr.ipv4.proto == 6 to true;")
		check(t, "secure", filter, "--policy", policy, "--witness", dir)
		run(t, 0, "run", filter, "--stf", filepath.Join(dir, "reach-"+name, "run-1", "run.stf"))
		if folders := fixture.Glob(t, dir, "*"); len(folders) != 1 {
			t.Errorf("the folders are %q", folders)
		}
	}
}

// simple_switch --use-files stops if one of its ports has no file to read.
func TestWitnessHasAnInputForEachPortOfEitherRun(t *testing.T) {
	dir := t.TempDir()
	check(t, "leak", "testdata/traps/drop", "--witness", dir)
	for _, folder := range []string{"run-1", "run-2"} {
		for _, name := range []string{"port1_in.pcap", "port10_in.pcap"} {
			if _, err := os.Stat(filepath.Join(dir, "leak-1", folder, name)); err != nil {
				t.Error(err)
			}
		}
	}
}

// A p4c that compiles the loop as it is written must not turn a proof false.
func TestLoopInAControlIsCheckedInBothForms(t *testing.T) {
	for _, program := range []string{"testdata/traps/loop-in-control", "internal/cli/testdata/loop-as-written"} {
		if doc := check(t, "leak", program); len(doc.Warnings) != 1 || !strings.Contains(doc.Warnings[0], "move it into an action") {
			t.Errorf("%s: warnings = %q", program, doc.Warnings)
		}
	}
}

func TestEveryFormatSaysThatAProofRestsOnTheOrderOfPackets(t *testing.T) {
	for _, format := range []string{"text", "json", "sarif", "html"} {
		got := run(t, 0, "check", "testdata/threads/copies-interleave-ok", "--format", format).out
		if !strings.Contains(got, "each packet finishes") {
			t.Errorf("%s does not list it:\n%s", format, got)
		}
	}
}
