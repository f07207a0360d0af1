package control

import (
	"fmt"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
)

// bench is a switch whose program has one table t, with the actions drop() and send(port), and a
// port of 9 bits.
type bench struct {
	*Switch
	t *ir.Table
}

func keyOf(kind ir.MatchKind, bits int) ir.Key {
	return ir.Key{Name: "k", Kind: kind, Slot: &ir.Slot{Bits: bits}}
}

func newBench(keys ...ir.Key) bench {
	t := &ir.Table{Name: "t", Keys: keys, Actions: []*ir.Action{
		{Name: "drop"}, {Name: "send", Index: 1, Params: []ir.Param{{Name: "port", Slot: &ir.Slot{Bits: 9}}}},
	}}
	t.Default.Action = t.Actions[0]
	return bench{New(&ir.Program{Tables: []*ir.Table{t}, OutPort: &ir.Slot{Bits: 9}}), t}
}

// exactBench has an exact key of one byte.
func exactBench() bench { return newBench(keyOf(ir.Exact, 8)) }

func byteKey(n uint64) Key { return Key{Fields: []Field{{Value: ir.Uint(8, n)}}} }

func sendCall(port uint64) Call { return Call{"send", []ir.Value{ir.Uint(16, port)}} }
func send(port uint64) Target   { return Target{Call: sendCall(port)} }

func (b bench) sends(port uint64) []ir.Invocation {
	return []ir.Invocation{{Action: b.t.Actions[1], Args: []ir.Value{ir.Uint(9, port)}}}
}

func showCalls(calls []ir.Invocation) string {
	var shown []string
	for _, call := range calls {
		if len(call.Args) == 0 {
			shown = append(shown, call.Action.Name)
		} else {
			shown = append(shown, fmt.Sprint(call.Args[0].Uint64()))
		}
	}
	return strings.Join(shown, "|")
}

// wantTable compares the table with a text such as "1>2 3>4|5 *>drop": for each entry the value of
// its first key and its ports, and then the default.
func (b bench) wantTable(t *testing.T, want string) {
	t.Helper()
	contents, got := b.Installed().Table(b.t), ""
	for _, e := range contents.Entries {
		got += fmt.Sprintf("%d>%s ", e.Matches[0].A.Uint64(), showCalls(e.Members))
	}
	if got += "*>" + showCalls(contents.Default); got != want {
		t.Errorf("the table is %q, want %q", got, want)
	}
}

// wantFault checks that the table has one fault, with some words. For "" it must have none.
func (b bench) wantFault(t *testing.T, words string) {
	t.Helper()
	faults := b.Installed().Table(b.t).Faults
	if words == "" && len(faults) > 0 || words != "" && (len(faults) != 1 || !strings.Contains(faults[0].Reason, words)) {
		t.Errorf("faults %+v, want one with %q", faults, words)
	}
}

func (b bench) wantWarning(t *testing.T, words string) {
	t.Helper()
	if w := b.Warnings(); len(w) != 1 || !strings.Contains(w[0].Msg, words) {
		t.Errorf("warnings %v, want one with %q", w, words)
	}
}

func ok(t *testing.T, errs ...error) {
	t.Helper()
	for i, err := range errs {
		if err != nil {
			t.Fatalf("step %d: %v", i+1, err)
		}
	}
}

func errOf[T any](_ T, err error) error { return err }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// wantRefusal checks for a refusal that is not redundant.
func wantRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if !IsRefusal(err) || IsRedundant(err) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %#v, want a refusal with %q", err, words)
	}
}

func wantRedundant(t *testing.T, err error) {
	t.Helper()
	if !IsRedundant(err) {
		t.Errorf("got %#v, want a redundant refusal", err)
	}
}

// wantFatal checks for an error after which the switch is not known.
func wantFatal(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || IsRefusal(err) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %#v, want an error with %q that is no refusal", err, words)
	}
}
