package witness_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	loader "github.com/p4ifc/p4ifc/internal/load"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/typesys"
	"github.com/p4ifc/p4ifc/typesys/witness"
)

// compiled loads the JSON for BMv2 at a path.
func compiled(t *testing.T, path string) *ir.Program {
	t.Helper()
	loaded, err := loader.Program(t.Context(), path, loader.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return loaded.Program
}

// parse returns the problem of one kind of packet in testdata/parses, with one secret.
func parse(t *testing.T, kind int, secret, more string) typesys.Problem {
	t.Helper()
	name := [...]string{1: "peek", 6: "peek", 7: "peek", 2: "loop", 3: "loop", 4: "again"}[kind]
	prog := compiled(t, "testdata/parses/"+name+".bmv2.json.gz")
	return typesys.Problem{Program: prog, Policy: fixture.Policy(t, prog, fmt.Sprintf(
		"assume hdr.first.kind == %d; input { %s : high; } output out { %[2]s : high; } %s", kind, secret, more))}
}

func TestParsesThatMayDiffer(t *testing.T) {
	for _, c := range []struct {
		name         string
		kind         int
		secret, more string
		want         witness.Status
	}{
		{"a lookahead into a header that is cut short", 1, "payload", "", witness.Leaks},
		{"a lookahead into a whole header", 1, "payload", "assume standard_metadata.packet_length >= 6;", witness.Secure},
		{"runs that part to no effect", 6, "payload", "", witness.Secure},
		{"a loop that both runs go round alike", 2, "hdr.first.secret", "", witness.Secure},
		{"a loop that a secret ends", 2, "hdr.label.last", "", witness.Leaks},
		{"any number of parses of the same headers", 4, "payload", "table rounds { otherwise -> again() | NoAction(); }", witness.Secure},
		{"a second parse that reads the payload", 4, "payload", "", witness.Leaks},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			p := parse(t, c.kind, c.secret, c.more)
			if got, _ := solve(t, p, accused(p)); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
		})
	}
}

// No search goes that far, so the most to hope for is that the induction on laps proves nothing.
func TestLeakAfter200LapsIsNotProvedAway(t *testing.T) {
	p := parse(t, 3, "hdr.first.secret", "")
	result, err := witness.Solve(t.Context(), p, accused(p), witness.Options{Work: 10_000_000})
	if err != nil {
		t.Fatal(err)
	}
	if got := result.Verdicts[0].Status; got != witness.Undecided {
		t.Errorf("got %s", got)
	}
}

func TestTypesAloneClearALookahead(t *testing.T) {
	for secret, more := range map[string]string{
		"hdr.inner.version": "", // the bits select the header that they are part of
		"payload":           "assume standard_metadata.packet_length >= 6;",
	} {
		if flows := typed(t, parse(t, 1, secret, more)).Flows; len(flows) > 0 {
			t.Errorf("%s may show in %v", secret, flows[0].Sinks)
		}
	}
	if flows := typed(t, parse(t, 1, "payload", "")).Flows; len(flows) == 0 {
		t.Error("a header that is cut short is payload, and its lookahead is not suspected")
	}
}

func TestConstDefaultKeepsTheContract(t *testing.T) {
	const contract = "table masks { a in 0..3 -> mask(); }"
	p := parse(t, 7, "hdr.first.secret", contract+"assume hdr.first.a in 0..3;")
	if got, _ := solve(t, p, accused(p)); got != witness.Secure {
		t.Errorf("got %s, though the contract needs an entry for each key that can occur", got)
	}

	p = parse(t, 7, "hdr.first.secret", contract)
	_, leaks := solve(t, p, accused(p))
	if len(leaks) == 0 {
		t.Fatal("no leak through the keys that the contract leaves free")
	}
	leak := leaks[0]
	if commands := witness.Commands(p.Program, leak.Runs[0].Installed); len(commands) != 4 {
		t.Errorf("commands = %q, want an entry for each of the four keys that may not miss", commands)
	}
	for _, run := range leak.Runs {
		run.Installed, run.Packets[0].Data[2] = &entries.Installed{}, 3
	}
	judge := claim.Claim{Program: p.Program, Policy: p.Policy, Observer: leak.Observer}
	if _, err := judge.Refute(leak.Output, leak.Runs); err == nil || !strings.Contains(err.Error(), "const default") {
		t.Errorf("the judge says %v of runs that miss where the contract needs an entry", err)
	}
}

// The default action is one for all keys, so a key that has to miss binds it for the others.
func TestDefaultServesKeysWithoutEntries(t *testing.T) {
	for otherwise, leaks := range map[string]bool{"miss mask() | miss NoAction()": false, "NoAction()": true} {
		p := parse(t, 7, "hdr.first.secret", "")
		for _, table := range p.Program.Tables {
			table.ConstDefault = false
		}
		p.Policy = fixture.Policy(t, p.Program, `assume hdr.first.kind == 7;
			input { hdr.first.secret : high; } output out { hdr.first.secret : high; }
			table masks { a in 0..3 -> miss mask(); otherwise -> `+otherwise+"; }")
		result, err := witness.Solve(t.Context(), p, accused(p), witness.Options{Work: 5_000_000})
		if err != nil {
			t.Fatal(err)
		}
		if got := result.Verdicts[0].Status; (got == witness.Leaks) != leaks {
			t.Errorf("otherwise -> %s: got %s", otherwise, got)
		}
	}
}

// On a key of 4 bits, the longest prefix that BMv2 takes still matches every key. So there is no
// entry to leak by, if the contract has one key miss.
func TestShortPrefixKeepsTheContract(t *testing.T) {
	for firstRow, wantLeak := range map[string]bool{"hdr.first.kind == 3 -> miss skip();": false, "": true} {
		s := irtest.New()
		s.Table("t", ir.LPM, s.Kind)
		s.Do(s.Send())
		p := typesys.Problem{Program: s.Program, Policy: fixture.Policy(t, s.Program,
			"output out { packet : low; } table t { "+firstRow+" otherwise -> hit set(tag : high) | skip(); }")}
		result, err := witness.Solve(t.Context(), p, typed(t, p), witness.Options{})
		if err != nil {
			t.Fatal(err)
		}
		leaks := result.Verdicts[0].Leaks
		if (len(leaks) > 0) != wantLeak {
			t.Fatalf("with the row %q there are %d leaks", firstRow, len(leaks))
		}
		for _, leak := range leaks {
			for _, run := range leak.Runs {
				if err := fixture.AuditWitness(p, run); err != nil {
					t.Error(err)
				}
			}
		}
	}
}

func TestUnknownSaysWhatWasHard(t *testing.T) {
	p := parse(t, 4, "hdr.first.secret", "")
	result, err := witness.Solve(t.Context(), p, accused(p), witness.Options{Work: 200_000})
	if err != nil {
		t.Fatal(err)
	}
	i := slices.IndexFunc(result.Verdicts, func(v witness.Verdict) bool { return v.Status == witness.Undecided })
	if i < 0 {
		t.Fatal("all is decided with next to no work")
	}
	for _, want := range []string{"did not finish the ", "depends on table E.rounds"} {
		if advice := result.Verdicts[i].Advice; !strings.Contains(advice, want) {
			t.Errorf("the advice %q lacks %q", advice, want)
		}
	}
}
