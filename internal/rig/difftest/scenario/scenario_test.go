package scenario

import (
	"go/build"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/difftest/judge"
)

// The test of verdicts is worth nothing if it takes a policy's meaning from the product.
func TestImportsNothingOfTheProduct(t *testing.T) {
	const internal = "github.com/p4ifc/p4ifc/internal/"
	allowed := []string{internal + "rig/difftest/judge", internal + "rig/realswitch", internal + "report/pcap"}
	for _, dir := range []string{".", "../judge", "../../realswitch", "../../../report/pcap"} {
		pkg, err := build.ImportDir(dir, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range pkg.Imports {
			if strings.Contains(path, "p4ifc") && !slices.Contains(allowed, path) {
				t.Errorf("%s imports %s", dir, path)
			}
		}
	}
}

func TestASeedGivesOneProgram(t *testing.T) {
	for seed := range uint64(40) {
		s := Generate(seed, Current)
		if !reflect.DeepEqual(s, Generate(seed, Current)) || s.Source != Generate(seed, Released).Source {
			t.Errorf("seed %d gives two scenarios", seed)
		}
	}
}

func TestEveryFormOfPolicyIsGenerated(t *testing.T) {
	var policies strings.Builder
	var kinds []string
	for seed := range uint64(80) {
		s := Generate(seed, Current)
		kinds = append(kinds, s.Trap)
		for _, q := range s.Questions {
			policies.WriteString(q.Policy.String())
		}
	}
	for _, form := range []string{"\nreach ", "\nnever ", "\nlet ", "\naccept ", "\nobserve ", "\nrelease ", "\nassume ", "\ndeclassify ", "old(", ".parser_error"} {
		if !strings.Contains(policies.String(), form) {
			t.Errorf("no policy has %q", form)
		}
	}
	// These need a register to be split into its cells, or a witness that repeats a packet or a lap.
	for _, trap := range []string{"cell-per-port", "gate-per-port", "packet-count", "lap-count"} {
		if !slices.Contains(kinds, trap) {
			t.Errorf("no program has the trap %s", trap)
		}
	}
}

func TestPairsAreFairAndMostlyDiffer(t *testing.T) {
	pairs, differing := 0, 0
	for seed := range uint64(120) {
		s := Generate(seed, Current)
		for _, q := range s.Questions {
			j := judge.Judge{Layout: s.Layout, Policy: q.Policy}
			for _, e := range q.Experiments {
				if len(e.Runs) == 1 {
					continue
				}
				for i, first := range e.Runs[0].Packets {
					second := e.Runs[1].Packets[i]
					if err := j.Indistinguishable(first, second, e.Observer); err != nil {
						t.Errorf("seed %d, %s, packet %d: %v", seed, q.Name, i+1, err)
					}
					pairs++
					if !slices.Equal(first.Data, second.Data) {
						differing++
					}
				}
			}
		}
	}
	if pairs == 0 || differing < pairs*3/4 {
		t.Errorf("only %d of %d pairs of packets differ", differing, pairs)
	}
}
