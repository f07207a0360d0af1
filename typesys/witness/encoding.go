package witness

import (
	"context"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// both has one value for each of the two runs.
type both[T any] [2]T

// bounds say how much of the switch's behaviour an encoding unrolls.
type bounds struct {
	packets  int
	replicas int // of one group or session
	repeats  int // of one stage, from a packet's arrival to one of its copies
	passes   int // of one packet
	// hasty keeps what the parser peeks at equal in both runs, so that they share most of
	// their terms, and keeps to a sample of each large table.
	hasty bool
	focus int  // if not 0, how many headers the parse may stray from the secret fields
	loose bool // tables may hold what P4 allows and BMv2 refuses
}

// encoding is two runs of a switch as terms. For a search, each model of its constraints
// is meant to be a pair of runs that the claim speaks of. For a proof, each such pair has
// a model for any one of its packets, as long as the hypothesis holds.
type encoding struct {
	*term.Builder
	*job
	bounds
	solver *term.Solver
	proof  *hypothesis // nil in a search

	allowed     map[*ir.Extract]bool // on arrival; nil for all
	packets     []*packet
	constraints []*term.Term
	wishes      [wishKinds][]*term.Term
	funcs       map[funcKey]*term.Func
	state       map[object]*array
	objects     []object // the keys of state, in order
	stopped     both[*term.Term]

	// What a proof has to show.
	obligations []obligation
	aborts      []*term.Term // each says that only one switch has stopped
	unmodelled  []*term.Term

	// What a search turns into runs.
	lookups  []lookup
	groups   []groupUse
	cells    []cellUse
	meters   map[*ir.Meter]meterSetup
	silenced map[string]*term.Term // by source: it does not differ
	reached  extent
}

// extent says which larger bounds would make a difference.
type extent struct {
	begun                                        bool // something has been encoded
	large                                        bool // some table is too large to encode whole
	replicas, passes, state, haste, focus, loose bool
}

// funcKey names an unknown function.
type funcKey struct {
	role  string
	owner any // a pointer into the program or the policy
	pass  *pass
	index int
}

// smallEncoding is the number of terms up to which any question is cheap.
const smallEncoding = 2500

// halt carries an error out of an encoding that is being built.
type halt struct{ err error }

// encode builds the two runs, for a proof if there is a hypothesis.
func (j *job) encode(ctx context.Context, b bounds, h *hypothesis) (e *encoding, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case halt:
			e, err = nil, r.err
		default:
			panic(r)
		}
	}()
	e = &encoding{
		Builder: term.NewBuilder(), job: j, bounds: b, proof: h,
		funcs: map[funcKey]*term.Func{}, state: map[object]*array{},
		meters: map[*ir.Meter]meterSetup{}, silenced: map[string]*term.Term{},
	}
	if b.focus > 0 {
		e.allowed = j.focusOn(b.focus)
		e.reached.focus = e.allowed != nil
	}
	e.solver = term.NewSolver(e.Builder, j.gates)
	e.stopped = both[*term.Term]{e.False, e.False}
	for range b.packets {
		e.newPacket().process(ctx)
	}
	return e, nil
}

func (e *encoding) checkBudget(ctx context.Context) {
	if err := ctx.Err(); err != nil {
		panic(halt{err})
	}
	if e.Size() > e.gates {
		panic(halt{term.ErrTooLarge})
	}
}

// small reports whether any question about e is cheap.
func (e *encoding) small() bool { return e.Size() <= smallEncoding && !e.reached.large }

func (e *encoding) require(t *term.Term) {
	if t != e.True {
		e.constraints = append(e.constraints, t)
	}
}

// satisfy looks for a model of the constraints in which the goals hold.
func (e *encoding) satisfy(ctx context.Context, goals ...*term.Term) (bool, error) {
	return e.solver.Solve(ctx, slices.Concat(goals, []*term.Term{e.And(e.constraints...)})...)
}

func (e *encoding) fn(key funcKey, width int) *term.Func {
	if e.funcs[key] == nil {
		e.funcs[key] = &term.Func{Width: width}
	}
	return e.funcs[key]
}

// unknown returns the variable that key names.
func (e *encoding) unknown(key funcKey, width int) *term.Term { return e.Apply(e.fn(key, width)) }

// operands are the arguments of a function and, in the second run, what the first run
// passed at the same place.
type operands struct{ args, twin []*term.Term }

// call returns fn of the operands. It spells out that twins with equal arguments agree,
// which the solver would otherwise have to learn one lemma at a time.
func (e *encoding) call(fn *term.Func, o operands) *term.Term {
	result := e.Apply(fn, o.args...)
	if o.twin == nil {
		return result
	}
	differ := e.False
	for i, arg := range o.args {
		differ = e.Or(differ, e.Differ(o.twin[i], arg))
	}
	return e.Mux(differ, result, e.Apply(fn, o.twin...))
}

// within returns x if it is in set, and else a value that is. Unlike a constraint, this
// can never rule a run out, and costs nothing unless the result matters.
func (e *encoding) within(x *term.Term, set ir.Set) *term.Term {
	return e.Mux(e.In(x, set), x, e.Const(member(set)))
}

func member(set ir.Set) ir.Value {
	for _, m := range set {
		if m.Contains(m.A) {
			return m.A
		}
	}
	return set[0].A
}

// varying returns whether a secret source may differ. A search can silence the sources
// that it has already reported.
func (e *encoding) varying(source string) *term.Term {
	if e.proof != nil {
		return e.True
	}
	if e.silenced[source] == nil {
		e.silenced[source] = e.Var(1)
	}
	return e.Not(e.silenced[source])
}

// secretValue returns an unknown function of the operands that each run has for itself.
func (e *encoding) secretValue(run int, key funcKey, width int, o operands, source string) *term.Term {
	v := e.call(e.fn(key, width), o)
	if run == 0 {
		return v
	}
	key.role += " difference"
	return e.Xor(v, e.When(e.varying(source), e.Apply(e.fn(key, width), o.args...)))
}

func (j *job) secret(label policy.Label) bool { return !j.Policy.Lattice.Leq(label, j.observer) }

func (j *job) claim() claim.Claim {
	return claim.Claim{Program: j.Program, Policy: j.Policy, Observer: j.observer, Installed: j.Installed}
}
