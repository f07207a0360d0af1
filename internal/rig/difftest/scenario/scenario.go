// Package scenario generates small P4 programs, each with policies and with traffic that tries
// to break them.
//
// A false proof is found only by a policy that nearly holds. So every field has an owner, or is
// public, and the code respects that, but for a slip here and there. The policies label fields
// by their owners, and so some hold and others fail by one statement. Over half of the programs
// also have a trap: a kind of code that has misled p4ifc, in a leaking or a harmless variant.
//
// The package imports nothing of p4ifc. It knows where each field lies because it put it there.
package scenario

import (
	"fmt"
	"math/rand/v2"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
	"github.com/p4ifc/p4ifc/internal/rig/realswitch"
)

// Scenario is a program and what is asked of it.
type Scenario struct {
	Seed      uint64
	Trap      string // the kind of its trap, if it has one
	Source    string `json:"-"`
	Layout    judge.Layout
	Questions []Question
	// OddNames says that a form by itself may be unable to tell which bits a name means.
	OddNames bool
	// Threads says that the program makes copies, so that what it does may depend on timing.
	Threads bool
}

// Question is one check.
type Question struct {
	Name      string
	Policy    *judge.Policy
	Installed bool     // the check is given Entries
	Entries   []string // commands for simple_switch_CLI
	// Contradicts says that Entries break the policy, so that the check may refuse them.
	Contradicts bool
	// Tautology says that the policy only states where the fields lie, and so cannot be broken.
	Tautology   bool
	Experiments []Experiment
}

// Experiment is two runs that keep all that the policy takes on trust, and that an observer
// cannot tell apart by their inputs. For a policy without secrets it is one run.
type Experiment struct {
	Observer judge.Label
	Runs     []realswitch.Script
}

// Language is the part of the policy language that is used.
type Language int

const (
	Current Language = iota
	// Released leaves out let, parser_error, old, reach and accept, which the first release lacks.
	Released
)

// Ports is how many ports the switch needs. No program sends to a higher one.
const Ports = 7

// The owners of secrets.
const (
	public judge.Label = 0
	alice  judge.Label = 1
	bob    judge.Label = 2
	both               = alice | bob
)

// generator makes one scenario.
type generator struct {
	*rand.Rand
	Scenario
	language Language
	names    int

	first    *header   // what every packet starts with
	fixed    []*header // what a trap's parser extracts after that
	optional []*header // what the field "next" selects
	added    []*header // what only ingress makes valid
	emitted  []*header
	kind     *variable // a field of first, which no code writes
	next     *variable // another
	metadata []*variable

	code      sections
	tables    []*table
	registers []*register
	groups    []group
	facts     []fact

	slips      int  // how many more statements may ignore the owners
	oneHeader  bool // the trap's parser must not fail after its own headers
	staleReads bool // code may read headers that are not valid
	runLength  int  // in packets
	burst      int  // how often some runs repeat one packet
	// focus turns a policy that labels by owners into the one that the trap is about.
	focus func(*draft)
}

// Generate returns the scenario of a seed. Its program does not depend on the language.
func Generate(seed uint64, language Language) *Scenario {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1)), language: language, runLength: 12}
	g.Seed = seed
	g.first = g.newHeader("first")
	g.kind, g.next = g.field(g.first, "kind", 8, public), g.field(g.first, "next", 8, public)
	g.kind.readOnly, g.next.readOnly = true, true
	// The seed picks the trap by turns, so that a short run has every kind.
	if turn := seed % uint64(len(traps)*8/5); turn < uint64(len(traps)) {
		g.Trap = traps[turn].name
		traps[turn].set(g)
	}
	g.headers()
	g.controls()
	g.Source = g.source()
	g.Layout = g.layout()
	g.questions()
	return &g.Scenario
}

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func pick[T any](g *generator, options ...T) T { return options[g.IntN(len(options))] }

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprint(prefix, g.names)
}

func (g *generator) owner() judge.Label {
	return pick(g, public, public, public, alice, alice, bob, both)
}

// lines is some P4 source.
type lines []string

func (l *lines) add(format string, args ...any) { *l = append(*l, fmt.Sprintf(format, args...)) }
