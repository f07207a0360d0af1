package p4ifc_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"google.golang.org/protobuf/encoding/prototext"

	"github.com/p4ifc/p4ifc"
)

// must stands for the error handling that the examples leave out.
func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example() {
	ctx := context.Background()
	program := must(p4ifc.Load(ctx, "examples/congestion/main.ir.json.gz", nil))
	policy := must(program.LoadPolicy("examples/congestion/policy.ifc"))
	fmt.Println(must(policy.Check(ctx, nil)).Verdict)
	// Output: secure
}

func ExamplePolicy_Check() {
	ctx := context.Background()
	program := must(p4ifc.Load(ctx, "examples/cache/main.ir.json.gz", nil))
	policy := must(program.LoadPolicy("examples/cache/policy.ifc"))
	result := must(policy.Check(ctx, nil))
	for _, f := range result.Findings {
		fmt.Println(result.Verdict, "from", f.Sources, "to", f.Sinks, "in", len(f.Witness[0].Packets), "packet")
	}
	// Output: leak from [hdr.request.query] to [hdr.request.hit] in 1 packet
}

func ExamplePolicy_Audit() {
	ctx := context.Background()
	program := must(p4ifc.Load(ctx, "examples/congestion/main.ir.json.gz", nil))
	policy := must(program.LoadPolicy("examples/congestion/policy.ifc"))
	entries := must(program.LoadEntries("examples/congestion/s1-commands-drifted.txt", nil))
	for _, v := range must(policy.Audit(ctx, entries)) {
		fmt.Println(v.Position, v.Table)
	}
	// Output: examples/congestion/s1-commands-drifted.txt:3 MyIngress.ipv4_lpm
}

// route returns a request that sends 192.168.9.0/24 to a port.
func route(kind p4v1.Update_Type, port byte) *p4v1.WriteRequest {
	request := &p4v1.WriteRequest{}
	text := fmt.Sprintf(`updates { type: %v entity { table_entry {
		table_id: 37375156
		match { field_id: 1 lpm { value: "\xc0\xa8\x09\x00" prefix_len: 24 } }
		action { action { action_id: 28792405 params { param_id: 1 value: "\x01" } params { param_id: 2 value: "\x%02x" } } }
	} } }`, kind, port)
	return must(request, prototext.Unmarshal([]byte(text), request))
}

// A controller vets each request, and sends only those that keep the contracts.
func ExamplePolicy_Vet() {
	ctx := context.Background()
	program := must(p4ifc.Load(ctx, "examples/congestion/main.ir.json.gz", nil))
	policy := must(program.LoadPolicy("examples/congestion/policy.ifc"))
	info := must(program.LoadP4Info("examples/congestion/main.p4info.txtpb"))

	entries := program.FreshEntries() // or program.ReadSwitch
	for _, request := range []*p4v1.WriteRequest{route(p4v1.Update_INSERT, 3), route(p4v1.Update_MODIFY, 12)} {
		violations, after, err := policy.Vet(ctx, entries, info, request)
		switch {
		case err != nil:
			log.Fatal(err)
		case len(violations) > 0:
			fmt.Println("refused, as it breaks", violations[0].Row)
		default:
			fmt.Println("written")
			entries = after
		}
	}
	// Output:
	// written
	// refused, as it breaks examples/congestion/policy.ifc:14:5
}

// A controller sends its updates in the batches that the judge makes of them.
func ExampleJudge() {
	ctx := context.Background()
	program := must(p4ifc.Load(ctx, "examples/congestion/main.ir.json.gz", nil))
	policy := must(program.LoadPolicy("examples/congestion/policy.ifc"))
	info := must(program.LoadP4Info("examples/congestion/main.p4info.txtpb"))
	judge := must(policy.NewJudge(program.FreshEntries(), info)) // or program.ReadSwitch

	updates := slices.Concat(route(p4v1.Update_INSERT, 3).Updates, route(p4v1.Update_MODIFY, 12).Updates, route(p4v1.Update_MODIFY, 4).Updates)
	for len(updates) > 0 {
		n, err := judge.Next(ctx, updates)
		if refusal, ok := errors.AsType[*p4ifc.Refusal](err); ok {
			fmt.Println("refused, as it breaks", refusal.Violation.Row)
			updates = updates[1:]
			continue
		} else if err != nil {
			log.Fatal(err)
		}
		failed := make([]bool, n) // write updates[:n], and fill this in from the switch's answer
		if err := judge.Done(failed); err != nil {
			log.Fatal(err) // or read the switch again, and make a new judge
		}
		fmt.Println("written:", n)
		updates = updates[n:]
	}
	// Output:
	// written: 1
	// refused, as it breaks examples/congestion/policy.ifc:14:5
	// written: 1
}
