package difftest_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/difftest"
	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
)

// TestCorpusFormsAgree has other people's programs reach for what the generator does not. It
// finds a habit of p4c's back end that the lowering of a dump lacks, and needs no switch.
func TestCorpusFormsAgree(t *testing.T) {
	const switches, packets = 10, 20
	for _, path := range fixture.Glob(t, fixture.Corpus(t), "*", "*.bmv2.json.gz") {
		name := strings.TrimSuffix(path, ".bmv2.json.gz")
		t.Run(filepath.Base(name), func(t *testing.T) {
			build := difftest.Build{Dump: fixture.Read(t, name+".ir.json.gz"), Compiled: fixture.Read(t, path)}
			written, compiled := load(t, build, difftest.Written), load(t, build, difftest.Compiled)
			for seed := range uint64(switches) {
				random := rand.New(rand.NewPCG(seed, 0))
				x, y := interp.New(written, someDefaults(written, seed)), interp.New(compiled, someDefaults(compiled, seed))
				for range packets {
					packet := somePacket(random)
					if a, b := fate(x, packet), fate(y, packet); a != b {
						t.Fatalf("switch %d, packet %d %x:\nthe dump gives %s\nthe JSON gives %s", seed, packet.Port, packet.Data, a, b)
					}
				}
			}
		})
	}
}

func load(t *testing.T, b difftest.Build, form difftest.Form) *ir.Program {
	prog, err := b.Load(form)
	if err != nil {
		t.Fatal(err)
	}
	return prog
}

// someDefaults gives each table a default action, which depends only on its name and the seed.
func someDefaults(prog *ir.Program, seed uint64) *entries.Installed {
	installed := &entries.Installed{}
	for _, table := range prog.Tables {
		var key [32]byte
		copy(key[:], fmt.Sprint(seed, table.Name[max(0, len(table.Name)-30):]))
		random := rand.New(rand.NewChaCha8(key))
		call := ir.Invocation{Action: table.Actions[random.IntN(len(table.Actions))]}
		for _, p := range call.Action.Params {
			call.Args = append(call.Args, ir.Uint(p.Slot.Bits, random.Uint64()>>random.IntN(64)))
		}
		if !table.ConstDefault && !table.Hidden {
			installed.Edit(table).Default = []ir.Invocation{call}
		}
	}
	return installed
}

// somePacket returns bytes that are mostly small, and often start as IPv4 with TCP or UDP does.
func somePacket(random *rand.Rand) interp.Packet {
	data := make([]byte, 24+random.IntN(100))
	for i := range data {
		data[i] = byte(random.Uint32() >> (24 + random.IntN(12)))
	}
	if random.IntN(2) == 0 {
		copy(data[12:], []byte{8, 0, 0x45})
		data[20], data[21], data[23] = 0, 0, []byte{6, 17}[random.IntN(2)]
	}
	return interp.Packet{Port: random.IntN(4), Data: data[:len(data)>>(random.IntN(5)/4*3)]}
}

func fate(sw *interp.Switch, packet interp.Packet) string {
	outcome, err := sw.Process(packet)
	var sent []string
	for _, c := range outcome.Sent {
		sent = append(sent, fmt.Sprintf("%d %x", c.Port, c.Data))
	}
	slices.Sort(sent)
	return fmt.Sprintf("%v, stopped: %v, failed: %v", sent, outcome.Aborted, err != nil)
}
