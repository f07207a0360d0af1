// Package rules reads the cases in testdata/rules. Each is a tiny program in the IR that shows
// one rule of the type system, one part of the encoding or one proof obligation, with the verdict
// that it must get:
//
//	leak: a store at a secret index
//		r[s[0:0]] = 1
//		a = r[0]
//
// A case starts with its [Verdict] and its name, and the indented lines after that are its ingress.
// Further parts start with a word and a colon, and may go on in indented lines:
//
//	parse:          the parse on arrival; by default "take(h)"
//	egress: again:  two more stages
//	input: output:  the lines of those blocks of the policy; by default "hdr.h.s : high;" in both
//	when:           the condition of the output
//	policy:         more of the policy. A never, an observe or a tap takes the place of the output.
//	tables:         what the program says of its tables (entries.go)
//	installed:      what the control plane has installed (entries.go)
//	threads:        pool(4, egress, ...) gives some stages 4 threads; by default each pass has its own
//	packets:        the word "overlap", if a packet may arrive before earlier ones have finished
//	links:          those of a network of such switches (network.go)
//
// The code has Go's syntax. Its variables are in program.go, its statements in stmt.go and its
// expressions in expr.go. If no stage has a send, ingress ends with one. A line that starts with
// // is a comment.
package rules

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	policyfile "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/internal/limits"
	"github.com/p4ifc/p4ifc/typesys"
)

// Verdict is what is true of a case, and which analyses have to find that.
type Verdict string

// The verdicts.
const (
	Leak       Verdict = "leak"       // nothing may prove it, and the search finds a witness that replays
	Unproved   Verdict = "unproved"   // nothing may prove it, though the search need not find a witness
	Unmodelled Verdict = "unmodelled" // all that stands in the way of a proof is code that is not modelled
	Secure     Verdict = "secure"     // the type system proves it, and so does the solver by itself
	Typed      Verdict = "typed"      // the type system proves it
	Solved     Verdict = "solved"     // the solver proves it, with and without the type system's help
)

// Holds reports whether a proof of the case would be right.
func (v Verdict) Holds() bool { return v == Secure || v == Typed || v == Solved }

// Case is one program with its policy.
type Case struct {
	typesys.Problem
	Want        Verdict
	Overlapping bool // as in typesys.Options
}

// Least is the thresholds at which each analysis turns to its cheapest method at once.
var Least = limits.Limits{
	Outcomes: 1, FanOuts: 1, InputCases: 1, SetNodes: 12, TableNodes: 1, TypingWork: 1,
	FewValues: 1, SampledKinds: 1, WeakeningRounds: 1, ParserSplits: 1,
}

// Each runs test on the cases of each file in a folder, as subtests named FILE/CASE.
func Each(t *testing.T, folder string, test func(*testing.T, Case)) {
	t.Helper()
	files, err := filepath.Glob(filepath.Join(folder, "*.txt"))
	if len(files) == 0 {
		t.Fatalf("no cases in %s (%v)", folder, err)
	}
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".txt"), func(t *testing.T) {
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			for _, written := range split(t, string(text)) {
				t.Run(written.name, func(t *testing.T) { test(t, written.build(t)) })
			}
		})
	}
}

// Parse returns the one case in text.
func Parse(t testing.TB, text string) Case {
	t.Helper()
	return split(t, text)[0].build(t)
}

// writtenCase is the text of a case.
type writtenCase struct {
	want  Verdict
	name  string
	parts map[string]string
}

var (
	verdicts = []Verdict{Leak, Unproved, Unmodelled, Secure, Typed, Solved}
	parts    = []string{"parse", "egress", "again", "input", "output", "when", "policy", "tables", "installed", "threads", "packets", "links"}
)

func split(t testing.TB, text string) []writtenCase {
	var cases []writtenCase
	var part string
	for line := range strings.Lines(text) {
		word, rest, _ := strings.Cut(line, ":")
		switch trimmed := strings.TrimSpace(line); {
		case trimmed == "" || strings.HasPrefix(trimmed, "//"):
		case slices.Contains(verdicts, Verdict(word)):
			cases, part = append(cases, writtenCase{Verdict(word), strings.TrimSpace(rest), map[string]string{}}), "ingress"
		case len(cases) > 0 && strings.HasPrefix(line, "\t"):
			cases[len(cases)-1].parts[part] += line
		case len(cases) > 0 && slices.Contains(parts, word):
			part = word
			cases[len(cases)-1].parts[part] += rest
		default:
			t.Fatalf("this line is neither the start of a case nor a part of one: %s", line)
		}
	}
	return cases
}

func (w writtenCase) build(t testing.TB) Case {
	t.Helper()
	b := newBuilder(t)
	b.stages(w.parts)
	b.pools(w.parts["threads"])
	b.configure(w.parts["tables"], nil)
	if err := b.Check(); err != nil {
		t.Fatal(err)
	}
	c := Case{Want: w.want, Overlapping: strings.TrimSpace(w.parts["packets"]) == "overlap"}
	if w.parts["links"] != "" {
		c.Problem = b.lower(w)
		return c
	}
	pol, err := policyfile.Parse(b.Program, "test.ifc", w.policy("%s"))
	if err != nil {
		t.Fatal(err)
	}
	c.Problem = typesys.Problem{Program: b.Program, Policy: pol, Installed: b.install(w.parts["installed"])}
	return c
}

// policy returns the text of the policy. The format says where its input and its output hold.
func (w writtenCase) policy(placed string) string {
	const usual = "hdr.h.s : high;"
	more := w.parts["policy"]
	input := fmt.Sprintf("input { %s }", cmp.Or(w.parts["input"], usual))
	text := fmt.Sprintf(placed, input) + "\n" + more
	if strings.Contains(more, "never ") || strings.Contains(more, "observe ") || strings.Contains(more, "output tap ") {
		return text
	}
	output := fmt.Sprintf("output out when %s { %s }", cmp.Or(w.parts["when"], "true"), cmp.Or(w.parts["output"], usual))
	return text + fmt.Sprintf(placed, output)
}
