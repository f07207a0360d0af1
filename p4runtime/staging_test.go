package p4runtime_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/irtest"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/p4runtime"
)

func TestAdmit(t *testing.T) {
	s := irtest.New()
	table := s.Table("t", ir.LPM, s.NewSlot("key", 12))
	table.Size = 1
	entry := func(value uint64, length int) ir.Entry {
		return ir.Entry{Matches: []ir.Match{ir.Prefix(ir.Uint(12, value), length)}, Rank: length, Members: irtest.Sets(table, 1, 0)}
	}
	for _, test := range []struct {
		name    string
		entries []ir.Entry
		refused bool
	}{
		{"the longest prefix", []ir.Entry{entry(0x120, 8)}, false},
		{"a prefix past the key's width", []ir.Entry{entry(0x120, 9)}, true},
		{"a full table", []ir.Entry{entry(0x120, 8), entry(0x130, 8)}, true},
	} {
		err := p4runtime.Admit(s.Program, table, &entries.Table{Entries: test.entries, Default: []ir.Invocation{table.Default}})
		if (err != nil) != test.refused {
			t.Errorf("%s: got %v, want a refusal: %v", test.name, err, test.refused)
		}
	}
}

func TestStageAnActionThatIsAlsoCalledDirectly(t *testing.T) {
	s := irtest.New()
	table, installed := s.Table("t", ir.Ternary, s.Extra), &entries.Installed{}
	installed.Edit(table).Entries = []ir.Entry{{Matches: []ir.Match{ir.Exactly(ir.Uint(8, 9))}, Members: irtest.Sets(table, 1, 0)}}
	if staging := p4runtime.Stage(s.Program, installed); staging != (p4runtime.Staging{}) {
		t.Errorf("the CLI can stage this, but got %+v", staging)
	}
	s.ActionWidths = map[string][]int{"Ingress.set": nil}
	staging := p4runtime.Stage(s.Program, installed)
	if staging.Entries == nil || !strings.Contains(staging.Write, "priority: 1") || !strings.Contains(staging.P4Info, `name: "Ingress.set"`) {
		t.Errorf("want the CLI's refusal and updates, got %+v", staging)
	}
}

func TestStageValueSets(t *testing.T) {
	for bits, isStaged := range map[int]bool{8: false, 9: true, 16: false} {
		s := irtest.New()
		set, installed := s.Table("set", ir.Exact, s.NewSlot("key", bits)), &entries.Installed{}
		set.ValueSet = true
		installed.Edit(set).Entries = []ir.Entry{{Matches: []ir.Match{ir.Exactly(ir.Uint(bits, 1))}, Members: irtest.Sets(set, 1, 0)}}
		if staging := p4runtime.Stage(s.Program, installed); (staging.Entries == nil) != isStaged || staging.Write != "" {
			t.Errorf("a value set of %d bits: got %+v", bits, staging)
		}
	}
}

func TestStageRegisters(t *testing.T) {
	s := irtest.New()
	r := s.Register("key")
	stage := func(v ir.Value) (*entries.Installed, error) {
		r.Bits = v.Width()
		installed := &entries.Installed{Registers: map[*ir.Register]map[int]ir.Value{r: {0: v}}}
		return installed, p4runtime.Stage(s.Program, installed).Registers
	}
	installed, err := stage(ir.Uint(64, 1<<63))
	if got := p4runtime.Commands(s.Program, installed); err != nil || !slices.Equal(got, []string{"register_write key 0 -9223372036854775808"}) {
		t.Errorf("got %q and %v", got, err)
	}
	if _, err := stage(ir.Uint(128, 1<<63)); err == nil {
		t.Error("a value that no signed 64 bits extend to counts as written")
	}
	s.Register("Ingress.key")
	if _, err := stage(ir.Uint(8, 1)); err == nil {
		t.Error("a register whose name another ends in counts as written")
	}
}
