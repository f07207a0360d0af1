package control

import (
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
)

func TestWhatAFreshSwitchAdmits(t *testing.T) {
	exact := func(n uint64) ir.Match { return ir.Exactly(ir.Uint(8, n)) }
	for _, tc := range []struct {
		name        string
		declare     func(bench)
		newDefault  bool
		keys        []ir.Match
		refusedWith string
	}{
		{"entries and a default", func(bench) {}, true, []ir.Match{exact(1), exact(2)}, ""},
		{"a new const default", func(b bench) { b.t.ConstDefault = true }, true, nil, "is const"},
		{"the const default as it is", func(b bench) { b.t.ConstDefault = true }, false, []ir.Match{exact(1)}, ""},
		{"one key twice, after a new default", func(bench) {}, true, []ir.Match{exact(1), exact(1)}, "already has an entry"},
		{"more entries than fit", func(b bench) { b.t.Size = 1 }, false, []ir.Match{exact(1), exact(2)}, "is full"},
		{"a mask for an exact key", func(bench) {}, false, []ir.Match{ir.Any(8)}, "no entry of table t can match just"},
		{"that mask in a value set", func(b bench) { b.t.ValueSet = true }, false, []ir.Match{ir.Any(8)}, ""},
		{"another entry than the const ones", func(b bench) { b.t.ConstEntries = true }, false, []ir.Match{exact(1)}, "fixes the entries"},
		{"the const entries as they are", func(b bench) { b.t.ConstEntries = true }, true, nil, ""},
	} {
		t.Run(tc.name, func(t *testing.T) {
			b := exactBench()
			tc.declare(b)
			contents := &entries.Table{Default: []ir.Invocation{b.t.Default}}
			if tc.newDefault {
				contents.Default = b.sends(1)
			}
			for _, key := range tc.keys {
				contents.Entries = append(contents.Entries, ir.Entry{Matches: []ir.Match{key}, Members: b.sends(2)})
			}
			if err := Admit(b.Program, b.t, contents); tc.refusedWith == "" {
				ok(t, err)
			} else {
				wantRefusal(t, err, tc.refusedWith)
			}
		})
	}
}

// What no single table_add can ask for is stored as it is, and so is not refused the second time.
func TestSpeltEntriesThatAreStoredAsTheyAre(t *testing.T) {
	for name, change := range map[string]func(bench, *ir.Entry){
		"of a value set":    func(b bench, _ *ir.Entry) { b.t.ValueSet = true },
		"of a profile":      func(b bench, _ *ir.Entry) { b.t.Profile = &ir.Profile{} },
		"of a frozen table": func(b bench, _ *ir.Entry) { b.t.ConstEntries = true },
		"with two members":  func(b bench, e *ir.Entry) { e.Members = append(e.Members, b.sends(2)...) },
	} {
		b := exactBench()
		e := ir.Entry{Matches: []ir.Match{ir.Exactly(ir.Uint(8, 1))}, Members: b.sends(1)}
		change(b, &e)
		ok(t, b.AddSpelt(b.t, e), b.AddSpelt(b.t, e))
		if got := b.Installed().Table(b.t).Entries; !slices.EqualFunc(got, []ir.Entry{e, e}, ir.Entry.Equal) {
			t.Errorf("%s: the table has %v", name, got)
		}
	}
}

// A key of 12 bits has 4 of padding, and one of 3 bits has 5, which is more than a prefix of it can be long.
func TestLengthOfAPrefixThatEndsInThePadding(t *testing.T) {
	for _, tc := range []struct{ bits, rank, want int }{{12, -1, 0}, {12, 0, 0}, {12, 3, 3}, {12, 9, 4}, {3, 9, 3}} {
		b := newBench(keyOf(ir.LPM, tc.bits))
		if k, spelt := KeyOf(b.t, ir.Entry{Matches: []ir.Match{ir.Any(tc.bits)}, Rank: tc.rank}); !spelt || k.Fields[0].Length != tc.want {
			t.Errorf("%+v: got the length %d (%v)", tc, k.Fields[0].Length, spelt)
		}
	}
}

// BMv2 counts the padding as part of a prefix, and takes no prefix that is longer than the key.
func TestPrefixThatIsTooLongWithItsPadding(t *testing.T) {
	b := newBench(keyOf(ir.LPM, 12))
	for length, want := range map[int]bool{8: true, 9: false} {
		if _, spelt := KeyOf(b.t, ir.Entry{Matches: []ir.Match{ir.Prefix(ir.Zero(12), length)}}); spelt != want {
			t.Errorf("can a client ask for the first %d bits? got %v", length, spelt)
		}
	}
}
