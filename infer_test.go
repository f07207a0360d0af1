package p4ifc_test

import (
	"context"
	"fmt"
	"log"
	"testing"

	"github.com/p4ifc/p4ifc"
)

// A controller asks what it must promise, and holds its entries to that.
func ExamplePolicy_Infer() {
	ctx := context.Background()
	program, err := p4ifc.Load(ctx, "examples/congestion", nil)
	if err != nil {
		log.Fatal(err)
	}
	policy, err := program.LoadPolicy("examples/congestion/no-contract.ifc")
	if err != nil {
		log.Fatal(err)
	}
	found, err := policy.Infer(ctx, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(found.Result.Verdict)

	entries, err := program.LoadEntries("examples/congestion/s1-commands-drifted.txt", nil)
	if err != nil {
		log.Fatal(err)
	}
	violations, err := found.Policy.Audit(ctx, entries)
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range violations {
		fmt.Println(v.Position, v.Key)
	}
	// Output:
	// secure
	// examples/congestion/s1-commands-drifted.txt:3 hdr.ipv4.dstAddr = 192.168.7.0
}

func TestInferWithoutContracts(t *testing.T) {
	program, err := p4ifc.Load(t.Context(), "testdata/traps/direct", nil)
	if err != nil {
		t.Fatal(err)
	}
	policy, err := program.LoadPolicy("testdata/traps/direct/policy.ifc")
	if err != nil {
		t.Fatal(err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for ctx, want := range map[context.Context]p4ifc.Verdict{t.Context(): p4ifc.Leak, ended: p4ifc.Unknown} {
		found, err := policy.Infer(ctx, nil)
		if err != nil || found.Result.Verdict != want || found.Contracts != "" || found.Policy != nil {
			t.Errorf("want %s and no contracts, got %+v, %v", want, found, err)
		}
	}
}
