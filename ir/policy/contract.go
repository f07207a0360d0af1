package policy

import (
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// TableContract bounds what a table does, on a hit or a miss. For a key, the table runs
// one alternative of one row whose guard holds. Which one is public: two runs pick the
// same for the same key.
type TableContract struct {
	Pos  source.Pos
	Rows []Row // cover every key
}

// Row is what a table may do for the keys that meet Guard.
type Row struct {
	Pos  source.Pos
	Text string // as written, on one line
	// Guard is over the table's key slots. An "otherwise" is already spelt out.
	Guard        ir.Expr
	Alternatives []Alternative
	// Implicit marks the row that allows anything for the keys that the user left out.
	Implicit bool
}

// Allows reports whether call is an instance of some alternative of r, on a hit or on a miss.
func (r Row) Allows(call ir.Invocation) bool {
	return slices.ContainsFunc(r.Alternatives, func(alt Alternative) bool { return alt.Allows(call) })
}

// AllowsOn reports whether r allows call from an entry, if hit, or else as the default action.
func (r Row) AllowsOn(hit bool, call ir.Invocation) bool {
	return slices.ContainsFunc(r.Alternatives, func(alt Alternative) bool { return alt.On.Covers(hit) && alt.Allows(call) })
}

// Alternative is an action, with a type for each of its parameters.
type Alternative struct {
	Action *ir.Action
	Args   []Type
	On     Lookup
}

// Lookup says how a table may come to run an alternative.
type Lookup uint8

// The ways.
const (
	HitOrMiss Lookup = iota
	Hit              // through an entry
	Miss             // as the default action
)

// Covers reports whether l includes a lookup that hits, or one that misses.
func (l Lookup) Covers(hit bool) bool { return l == HitOrMiss || (l == Hit) == hit }

// Possible reports whether a control plane can make t run action in the way of l.
func (l Lookup) Possible(t *ir.Table, action *ir.Action) bool {
	onHit := len(t.Keys) > 0 && !action.DefaultOnly
	onMiss := !action.TableOnly || t.Profile != nil // a profile's default is a member, which may have any action
	if t.ConstDefault {
		onMiss = action == t.Default.Action
	}
	return l.Covers(true) && onHit || l.Covers(false) && onMiss
}

// Prefix returns what a policy writes before the action.
func (l Lookup) Prefix() string { return [...]string{"", "hit ", "miss "}[l] }

// TellingHits returns the tables of which prog can tell a hit from a miss that runs the same action.
func TellingHits(prog *ir.Program) map[*ir.Table]bool {
	tables := map[*ir.Table]bool{}
	prog.Walk(func(s ir.Stmt) {
		if apply, ok := s.(*ir.Apply); ok && apply.Hit != nil {
			tables[apply.Table] = true
		}
	})
	return tables
}

// Type is the paper's pair of a set of values and a label.
type Type struct {
	Set   ir.Set // never empty; {ir.Any} if the policy gives none
	Label Label
}

// Allows reports whether call is an instance of a, whatever a.On is.
func (a Alternative) Allows(call ir.Invocation) bool {
	if call.Action != a.Action {
		return false
	}
	for i, arg := range a.Args {
		if !arg.Set.Contains(call.Args[i]) {
			return false
		}
	}
	return true
}

// Anything returns the implicit row that lets t run any action, with any public
// arguments, for the keys that meet guard.
func Anything(t *ir.Table, guard ir.Expr, lattice *Lattice) Row {
	row := Row{Pos: t.Pos, Guard: guard, Implicit: true}
	for _, action := range t.Actions {
		alt := Alternative{Action: action}
		for _, param := range action.Params {
			alt.Args = append(alt.Args, Type{Set: ir.Set{ir.Any(param.Slot.Bits)}, Label: lattice.Bottom()})
		}
		row.Alternatives = append(row.Alternatives, alt)
	}
	return row
}

// Rows returns the rows of t's contract, or the one implicit row if it has none.
func (p *Policy) Rows(t *ir.Table) []Row {
	if c := p.Tables[t]; c != nil {
		return c.Rows
	}
	return []Row{Anything(t, ir.True, p.Lattice)}
}

// ExternContract stands for one call of an extern, which acts as one of the rows whose
// guard holds; which of those is public. Where no
// guard holds, the call acts as it would without a contract.
type ExternContract struct {
	Pos  source.Pos
	Rows []ExternRow
}

// ExternRow gives the results of a call that meets Guard. A result with a public label
// is the same in two runs, for the same packet, pass and row. An Out slot that is not
// listed may get any function of every In.
type ExternRow struct {
	Pos     source.Pos
	Guard   ir.Expr // over the call's In expressions
	Results map[*ir.Slot]Type
}

// Replication bounds the ports of the groups or sessions in IDs.
type Replication struct {
	Pos   source.Pos
	Text  string // as written, on one line
	Kind  ir.ReplicaKind
	IDs   ir.Set // ir.ReplicaIDBits wide
	Ports ir.Set // as wide as the program's OutPort
}

// Ports returns the ports that a group or session may reach: those of any line that
// names it. The result is false if none does, so that it may reach any port.
func (p *Policy) Ports(kind ir.ReplicaKind, id ir.Value) (ports ir.Set, named bool) {
	for _, r := range p.Replication {
		if r.Kind == kind && r.IDs.Contains(id) {
			ports, named = append(ports, r.Ports...), true
		}
	}
	return ports, named
}
