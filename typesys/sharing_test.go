package typesys

import (
	"fmt"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// tenants is a toy in which a packet belongs to the tenant that its field from names, and is seen by
// the one that its field to names. Tenant i has the label i, between bottom and top.
type tenants struct {
	*toy
	from, to, data *ir.Slot
}

func newTenants(t *testing.T, count int) tenants {
	x := tenants{toy: newToy(t)}
	x.from, x.to, x.data = x.public("from", 8), x.public("to", 8), x.public("data", 8)
	bottom, top := policy.Label(count), policy.Label(count+1)
	var names []string
	var order []policy.Below
	x.pol.Inputs, x.pol.Outputs = nil, nil
	for i := range policy.Label(count) {
		names = append(names, fmt.Sprint("t", i))
		order = append(order, policy.Below{Lower: bottom, Upper: i}, policy.Below{Lower: i, Upper: top})
		data := highField(x.data)
		data.Label = i
		whole := policy.Region{Labelled: policy.Labelled{Label: i}, Name: "packet", Kind: policy.Packet}
		x.pol.Inputs = append(x.pol.Inputs, &policy.Input{When: with(x.from, ir.Eq, uint64(i)), Regions: []policy.Region{data}})
		x.pol.Outputs = append(x.pol.Outputs, &policy.Output{Name: names[i], When: with(x.to, ir.Eq, uint64(i)), Regions: []policy.Region{whole}})
	}
	lattice, err := policy.NewLattice(append(names, "bottom", "top"), order)
	if err != nil {
		t.Fatal(err)
	}
	x.pol.Lattice = lattice
	return x
}

// wantLeaksTo checks the program, and holds the outputs that have flows against a list.
func (x tenants) wantLeaksTo(want []string, body ...ir.Stmt) *Result {
	x.Helper()
	r := x.check(x.problem(body...))
	var got []string
	for _, f := range r.Flows {
		got = append(got, f.Output.Name)
	}
	if got = slices.Compact(got); !slices.Equal(got, want) {
		x.Errorf("flows get to %v, want %v", got, want)
	}
	return r
}

func TestTenantsShareTypings(t *testing.T) {
	const count = 100
	x := newTenants(t, count)
	r := x.wantLeaksTo(nil, set(x.to, x.from))
	if r.Stats.InputCases != count+1 || r.Stats.FinalStates > 4*count {
		t.Errorf("%d input cases and %d final states, want %d and at most %d", r.Stats.InputCases, r.Stats.FinalStates, count+1, 4*count)
	}
}

func TestEachTenantOfASharedTypingIsChecked(t *testing.T) {
	for _, pair := range [][2]uint64{{0, 3}, {3, 0}, {1, 2}} {
		x := newTenants(t, 4)
		x.wantLeaksTo([]string{fmt.Sprint("t", pair[1])}, set(x.to, x.from), when(with(x.from, ir.Eq, pair[0]), setTo(x.to, pair[1])))
	}
}

// Tenant 0 leaves its data in state, which the packets of no tenant take to tenant 2. Those packets
// look alike to all observers, but the state is low only for tenant 0.
func TestTenantsWithOtherCarriedLabelsDoNotShare(t *testing.T) {
	t.Run("cells", func(t *testing.T) {
		x := newTenants(t, 3)
		r := &ir.Register{Name: "r", Bits: 8, Size: 256}
		x.prog.Registers = append(x.prog.Registers, r)
		x.wantLeaksTo([]string{"t2"}, set(x.to, x.from), &ir.Store{Register: r, Index: x.from, Value: x.data},
			when(with(x.from, ir.Eq, 9), &ir.Load{Dst: x.data, Register: r, Index: ir.NewConst(8, 0)}, setTo(x.to, 2)))
	})
	t.Run("stale fields", func(t *testing.T) {
		x := newTenants(t, 3)
		stale := x.prog.NewSlot("stale", 8)
		x.wantLeaksTo([]string{"t2"}, set(x.to, x.from), when(with(x.from, ir.Eq, 0), set(stale, x.data)),
			when(with(x.from, ir.Eq, 9), &ir.Leftover{Slots: []*ir.Slot{stale}}, set(x.data, stale), setTo(x.to, 2)))
	})
	// Every observer is typed again here, since the label of one field or the other has risen for each.
	t.Run("stale fields of two tenants", func(t *testing.T) {
		x := newTenants(t, 3)
		first, second := x.prog.NewSlot("first", 8), x.prog.NewSlot("second", 8)
		x.wantLeaksTo([]string{"t2"}, set(x.to, x.from),
			when(with(x.from, ir.Eq, 0), set(first, x.data)), when(with(x.from, ir.Eq, 1), set(second, x.data)),
			when(with(x.from, ir.Eq, 8), &ir.Leftover{Slots: []*ir.Slot{second}}, set(x.data, second), setTo(x.to, 1)),
			when(with(x.from, ir.Eq, 9), &ir.Leftover{Slots: []*ir.Slot{first}}, set(x.data, first), setTo(x.to, 2)))
	})
}

// The packet is no tenant's, but an argument of the table is tenant 0's.
func TestTenantsWithOtherContractsDoNotShare(t *testing.T) {
	x := newTenants(t, 3)
	table := x.table("t", 8)
	fill := x.action(table, "fill", 8)
	x.pol.Tables[table] = &policy.TableContract{Rows: []policy.Row{{Guard: ir.True, Alternatives: []policy.Alternative{
		{Action: fill, Args: []policy.Type{{Set: ir.Set{ir.Any(8)}, Label: 0}}},
	}}}}
	x.wantLeaksTo([]string{"t2"}, set(x.to, x.from),
		when(with(x.from, ir.Eq, 9), &ir.Apply{Table: table, Arms: [][]ir.Stmt{nil, {set(x.data, fill.Params[0].Slot)}}}, setTo(x.to, 2)))
}
