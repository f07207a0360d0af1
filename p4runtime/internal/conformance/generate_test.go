package conformance

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
)

type listKind string

const (
	commandList listKind = "command"
	updateList  listKind = "update"
	mixedList   listKind = "mixed" // runs of each, and pushes of the pipeline
)

const (
	stepsPerList   = 80
	packetsPerList = 120
	stages         = 17 // that a packet can name
)

// generator draws from few tables, values and numbers, so that steps often meet each other.
type generator struct {
	*rand.Rand
	form
	tables    []*ir.Table
	written   []*p4v1.TableEntry // by the updates so far
	faultsIn  int                // one choice in so many is a faulty one
	likesSets bool               // of actions, more than members and groups
}

func pick[T any](g *generator, from ...T) T { return from[g.IntN(len(from))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) faulty() bool { return g.oneIn(g.faultsIn) }

// generate returns a trial without a record. It leaves out the steps that the model declines.
func (f form) generate(kind listKind, seed int, counts tally) *trial {
	g := &generator{Rand: rand.New(rand.NewPCG(uint64(seed), uint64(len(kind)))), form: f}
	g.faultsIn, g.likesSets = pick(g, 12, 30, 100), g.oneIn(3)
	all := slices.DeleteFunc(slices.Clone(f.prog.Tables), func(t *ir.Table) bool { return t.Hidden || t.ValueSet })
	slices.SortFunc(all, func(a, b *ir.Table) int { return strings.Compare(a.Name, b.Name) })
	for range 4 {
		g.tables = append(g.tables, pick(g, all...))
	}
	tr, model := &trial{Name: fmt.Sprint(kind, " list ", seed)}, server.New(f.prog)
	byCLI := kind == commandList
	for len(tr.Steps) < stepsPerList {
		if kind == mixedList && g.oneIn(16) {
			byCLI = !byCLI
		}
		var s step
		switch {
		case kind == mixedList && g.oneIn(60):
		case byCLI:
			s.Command = g.command()
		default:
			s.Update = g.update()
		}
		next := model.Clone()
		switch predicted, ok := predict(f.apply(next, s)); {
		case !ok:
			counts["steps declined"]++
		case predicted == fatal && !g.oneIn(4): // each costs a start of the CLI
		case predicted == refused && g.oneIn(2): // so that the switch fills up
		case kind == mixedList && next.Switch.Installed().Err(f.prog) != nil:
		default:
			tr.Steps, model = append(tr.Steps, s), next
		}
	}
	// What a packet does to a switch with a fault is undefined.
	for i := 0; i < packetsPerList && model.Switch.Installed().Err(f.prog) == nil; i++ {
		tr.Packets = append(tr.Packets, g.packet(i))
	}
	return tr
}

// stageOf has the number by which a packet asks for each table.
var stageOf = []string{
	"hosts", "routes", "routes6", "padded", "acl", "masked", "masked_prefix", "masked_rules", "fixed", "listed", "keyless",
	"by_member", "by_group", "first", "second",
}

func (g *generator) packet(number int) string {
	stage := slices.IndexFunc(stageOf, func(name string) bool { return "MyIngress."+name == g.tables[number%len(g.tables)].Name })
	if g.oneIn(3) {
		stage = pick(g, g.IntN(stages), stages-1, stages-2)
	}
	header := ir.Uint(8, uint64(stage))
	for _, bits := range []int{9, 12, 3, 8, 16, 32, 48, 128, 16} {
		v := g.value(bits)
		if bits == 16 && stage >= len(stageOf) {
			v = ir.Uint(16, uint64(pick(g, 0, 1, 2, 3, 32767, 32769)))
		}
		header = ir.Concat.Apply(header, v)
	}
	return fmt.Sprintf("%x00%02x", header.Bytes(), number)
}

// value returns one of a few values of some width.
func (g *generator) value(bits int) ir.Value {
	top := func(n int64) ir.Value {
		return ir.Big(bits, new(big.Int).Rsh(new(big.Int).Lsh(big.NewInt(n), uint(bits)), 8))
	}
	small := ir.Uint(bits, uint64(g.IntN(3)))
	return pick(g, small, small, ir.Ones(bits), top(0x0a), top(0xc1), ir.Or.Apply(top(0x0a), small), ir.Uint(bits, 0x110))
}

// argument returns a value for a parameter that leads somewhere.
func (g *generator) argument(param ir.Param) ir.Value {
	switch param.Name {
	case "port":
		return ir.Uint(param.Slot.Bits, uint64(pick(g, 1, 2, 3, 12, 19, 300)))
	case "group", "session":
		return ir.Uint(param.Slot.Bits, uint64(pick(g, 1, 2, 3)))
	}
	return g.value(param.Slot.Bits)
}

func (g *generator) prefixLength(bits int) int { return pick(g, 0, 1, bits/4, bits/2, bits-1, bits) }

// action returns an action of t, or as a fault one of any table.
func (g *generator) action(t *ir.Table) *ir.Action {
	if g.faulty() {
		t = pick(g, g.tables...)
	}
	return pick(g, t.Actions...)
}

// withProfile returns one of the tables that has a profile, or nil.
func (g *generator) withProfile() *ir.Table {
	for _, i := range g.Perm(len(g.tables)) {
		if g.tables[i].Profile != nil {
			return g.tables[i]
		}
	}
	return nil
}
