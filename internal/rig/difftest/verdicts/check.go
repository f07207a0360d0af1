package verdicts

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
	"github.com/p4ifc/p4ifc/internal/rig/difftest/scenario"
)

// Tool runs p4ifc with some arguments.
type Tool func(args ...string) (stdout, stderr []byte, exit int, err error)

// Files has the paths of a program's source and of what p4c made of it.
type Files struct{ Source, Dump, Compiled string }

// form is a way to give a program to p4ifc.
type form string

const (
	bothForms    form = "both forms"
	fromSource   form = "the source"
	dumpAlone    form = "the dump alone"
	compiledOnly form = "the JSON alone"
)

func (f form) args(files Files) []string {
	switch f {
	case fromSource:
		return []string{files.Source}
	case dumpAlone:
		return []string{files.Dump}
	case compiledOnly:
		return []string{files.Compiled}
	default:
		return []string{files.Dump, "--compiled", files.Compiled}
	}
}

// verdict is that of a report or of a property.
type verdict string

const (
	secure   verdict = "secure"
	leak     verdict = "leak"
	unknown  verdict = "unknown"
	accepted verdict = "accepted"
	reached  verdict = "reached"
	blocked  verdict = "blocked"
	refused  verdict = "refused" // there is no report
)

var exitCodes = map[verdict]int{secure: 0, accepted: 0, leak: 1, blocked: 1, refused: 2, unknown: 3}

// report has what this test reads of the JSON of p4ifc check.
type report struct {
	Verdict    verdict
	Properties []struct {
		Name    string
		Verdict verdict
		Witness *reportedWitness // of a reach
	}
	Findings []finding

	form   form
	exit   int
	stderr string
}

type finding struct {
	Verdict verdict
	Output  string
	Forms   []string
	Witness reportedWitness
}

type reportedWitness struct {
	Order, Staging []string // what it says of the order of copies, and of what the CLI cannot set up
	Runs           []struct {
		Commands          []string
		Packets, Observed []reportedPacket
	}
}

type reportedPacket struct {
	Port, Times int
	Hex         string
	Metadata    json.RawMessage
}

// reportedName returns the name under which a report lists a property.
func reportedName(p judge.Property) string {
	if p.Kind == judge.Observe {
		return "register " + p.Name
	}
	return p.Name
}

// of returns the verdict of a property. The first release reports only the whole's, and its findings.
func (r *report) of(p judge.Property) verdict {
	for _, listed := range r.Properties {
		if listed.Name == reportedName(p) || listed.Name == p.Name {
			return listed.Verdict
		}
	}
	switch {
	case r.Verdict == secure || r.Verdict == refused:
		return r.Verdict
	case r.leaksIn(p, "written") || r.leaksIn(p, "compiled"):
		return leak
	default:
		return unknown
	}
}

// proves reports whether the report says that no run breaks a property, or for a reach that none keeps it.
func (r *report) proves(p judge.Property) bool { return r.of(p) == secure || r.of(p) == blocked }

func (r *report) leaksIn(p judge.Property, form string) bool {
	return slices.ContainsFunc(r.Findings, func(f finding) bool {
		return f.Verdict == leak && f.Output == reportedName(p) && slices.Contains(f.Forms, form)
	})
}

// whole returns the verdict that those of the properties add up to.
func (r *report) whole(properties []judge.Property) verdict {
	standing := map[verdict]bool{}
	for _, p := range properties {
		if v := r.of(p); p.Accepted && v != secure && v != reached {
			standing[accepted] = true
		} else {
			standing[v] = true
		}
	}
	for _, v := range []verdict{leak, blocked, unknown, accepted} {
		if standing[v] {
			return v
		}
	}
	return secure
}

// caveats is what a report admits that a sender with the CLI may be unable to bring about.
type caveats struct{ metadata, order, commands bool }

func (c *caveats) add(w reportedWitness) {
	c.order = c.order || len(w.Order) > 0
	c.commands = c.commands || len(w.Staging) > 0
	for _, run := range w.Runs {
		for _, p := range run.Packets {
			c.metadata = c.metadata || p.Metadata != nil
		}
	}
}

// writeQuestion writes the files of a check into dir, and returns the flags that name them.
func writeQuestion(dir string, q scenario.Question) ([]string, error) {
	policy, entries := filepath.Join(dir, q.Name+".ifc"), filepath.Join(dir, q.Name+".txt")
	if err := os.WriteFile(policy, []byte(q.Policy.String()), 0o600); err != nil {
		return nil, err
	}
	if !q.Installed {
		return []string{"--policy", policy}, nil
	}
	err := os.WriteFile(entries, []byte(strings.Join(q.Entries, "\n")+"\n"), 0o600)
	return []string{"--policy", policy, "--entries", entries}, err
}

func (t Trial) check(f form, flags ...string) (*report, error) {
	stdout, stderr, exit, err := t.Tool(slices.Concat([]string{"check", "--format", "json"}, f.args(t.Files), flags)...)
	if err != nil {
		return nil, err
	}
	r := &report{Verdict: refused, form: f, exit: exit, stderr: strings.TrimSpace(string(stderr))}
	if len(stdout) == 0 {
		return r, nil
	}
	if err := json.Unmarshal(stdout, r); err != nil {
		return nil, fmt.Errorf("the report on %s: %w", f, err)
	}
	return r, nil
}
