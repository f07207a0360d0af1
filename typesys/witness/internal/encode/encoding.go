package encode

import (
	"context"
	"io"
	"slices"
	"sync"

	"github.com/p4ifc/p4ifc/internal/pass/sessions"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// Both has one value for each of the two runs. A side is an index into it.
type Both[T any] [2]T

// Environment decides what the IR leaves open. A method that gets a frame is about the statement
// that the frame is executing.
type Environment interface {
	// Length returns the length in bytes of an arriving packet.
	Length() *term.Term
	// MayDiffer returns whether a secret, named as in typesys.Flow.Sources, is free to
	// differ between the runs.
	MayDiffer(source string) *term.Term
	// HasSecrets returns whether anything of an arriving packet is free to differ.
	HasSecrets(k *Packet) *term.Term
	// Admits reports whether the parse on arrival may get to s.
	Admits(s *ir.Extract) bool
	// Unmodelled is told of a place past which the IR says nothing. The run ends there.
	Unmodelled(f *Frame)
	// MoreLaps goes on with the paths that are still in a loop after its unrolled laps, and
	// leaves none of them there.
	MoreLaps(f *Frame, s *ir.Loop)

	// Answer fills in what a table answers for l.Keys.
	Answer(f *Frame, l *Lookup)
	// Replicas returns the copies that a group or session may make.
	Replicas(f *Frame, s *ir.Fork, id *term.Term) []Replica
	// Supply returns a value of an input other than the port.
	Supply(f *Frame, in *ir.Input) *term.Term
	Choose(f *Frame, s *ir.Choose) *term.Term
	Hash(f *Frame, x *ir.Hash, data BitString) *term.Term
	Measure(f *Frame, s *ir.Measure) *term.Term
	// CallOccasion says which executions of an extern's call get their results from one function.
	CallOccasion(f *Frame) Occasion
	// Cipher returns what a declassified field gets in place of what was computed, or nil
	// for whatever an ideal cipher may give.
	Cipher(f *Frame, field *policy.Region, computed *term.Term) *term.Term

	// Cells returns the contents of something that outlives a packet, as the statement finds them.
	Cells(f *Frame, o Object) *Cells
	// Leftover returns what the storage of a pass held in a slot before.
	Leftover(f *Frame, slot *ir.Slot) *term.Term
	// Starts is told of each new copy, before its setup, and Ends of each pass that has run.
	Starts(f *Frame)
	Ends(f *Frame)
}

// Bounds say how far a packet's path through the switch is unrolled.
type Bounds struct {
	Runs    int // 2, or 1 for a question that is not about differences
	Repeats int // of one stage, from a packet's arrival to one of its copies
	Passes  int // of one packet
	Laps    int // of a parser loop
}

// Encoding is a sequence of packets in one run or two, as terms.
type Encoding struct {
	*Question
	Bounds
	B       *term.Builder
	Solver  *term.Solver
	Packets []*Packet
	Stopped Both[*term.Term] // the switch has aborted by now

	env         Environment
	constraints []*term.Term
	lazy        []*term.Term // constraints that the solver gets only once a model has broken them
	counted     int          // the terms that have been charged for
	viaGroup    func() bool  // whether a clone may go through a group

	externFuncs Funcs[externKey]
	tableFuncs  Funcs[TableKey]
	sums        Funcs[sumKey]
	columns     map[columnKey]*term.Func
}

// New returns an encoding without packets.
func New(q *Question, bounds Bounds, env Environment) *Encoding {
	b := term.NewBuilder()
	return &Encoding{
		Question: q, Bounds: bounds, B: b, Solver: term.NewSolver(b, q.Gates), env: env,
		Stopped: Both[*term.Term]{b.False, b.False}, columns: map[columnKey]*term.Func{},
		viaGroup: sync.OnceValue(func() bool { return sessions.MayUseGroup(q.Program, q.Installed) }),
	}
}

// Require leaves out the runs in which t does not hold.
func (e *Encoding) Require(t *term.Term) {
	if t != e.B.True {
		e.constraints = append(e.constraints, t)
	}
}

// Required returns all that has been required so far.
func (e *Encoding) Required() *term.Term { return e.B.And(e.constraints...) }

// Satisfy looks for runs in which the goals hold. A lazy constraint is added only once a model violates
// it, and the search then repeats (counterexample-guided refinement).
func (e *Encoding) Satisfy(ctx context.Context, goals ...*term.Term) (bool, error) {
	if err := e.charge(ctx); err != nil {
		return false, err
	}
	for {
		found, err := e.Solver.Solve(ctx, slices.Concat([]*term.Term{e.Required()}, goals)...)
		if !found {
			return false, err
		}
		waiting := len(e.lazy)
		e.lazy = slices.DeleteFunc(e.lazy, func(t *term.Term) bool {
			broken := !e.Solver.Holds(t)
			if broken {
				e.Require(t)
			}
			return broken
		})
		if len(e.lazy) == waiting {
			return true, nil
		}
	}
}

// Shrink simplifies the last model. The lazy requirements are no goals, but must still hold.
func (e *Encoding) Shrink(ctx context.Context, budget int) {
	e.Solver.Keep(e.lazy...)
	e.Solver.Shrink(ctx, budget)
}

// Possible reports whether given can hold together with any of the ways. Use it for the questions on whose
// answer "no" a proof rests: the referee, if there is one, confirms that answer.
//
// It asks about each way separately, so that each question is about one copy and one sink. The clauses
// that the solver learns from the earlier questions help with the later ones.
func (e *Encoding) Possible(ctx context.Context, given *term.Term, ways ...*term.Term) (bool, error) {
	for _, way := range ways {
		if found, err := e.Satisfy(ctx, given, way); found || err != nil {
			return found, err
		}
	}
	if e.Referee == nil || e.B.Or(ways...) == e.B.False {
		return false, nil
	}
	return false, e.Referee.Confirm(func(w io.Writer) error {
		return e.Solver.WriteDIMACS(w, e.Required(), given, e.B.Or(ways...))
	})
}

// termWork is the effort of making one term.
const termWork = 60

// charge accounts for the terms that are new.
func (e *Encoding) charge(ctx context.Context) error {
	size := e.B.Size()
	if size > e.Gates {
		return term.ErrTooLarge
	}
	added := size - e.counted
	e.counted = size
	return effort.Spend(ctx, termWork*added)
}

// Small reports whether any question about e is cheap.
func (e *Encoding) Small() bool { return e.B.Size() <= e.Limits.SmallFormula && len(e.columns) == 0 }

// Funcs has an uninterpreted function for each key. Its zero value is ready for use.
type Funcs[K comparable] map[K]*term.Func

// Of returns the function of a key, whose results always have the same width.
func (m *Funcs[K]) Of(key K, width int) *term.Func {
	if *m == nil {
		*m = Funcs[K]{}
	}
	if (*m)[key] == nil {
		(*m)[key] = &term.Func{Width: width}
	}
	return (*m)[key]
}

// Within returns x if it is in set, and otherwise some member of set. Unlike a constraint on x, this can
// never make the formula unsatisfiable, and it costs nothing unless the result is used.
func Within(b *term.Builder, x *term.Term, set ir.Set) *term.Term {
	return b.Mux(b.In(x, set), x, b.Const(Member(set)))
}

// Member returns a value of a set that is not empty.
func Member(set ir.Set) ir.Value {
	for _, m := range set {
		if m.Contains(m.A) {
			return m.A
		}
	}
	return set[0].A
}

// Constants returns a term for each value.
func Constants(b *term.Builder, values []ir.Value) []*term.Term {
	terms := make([]*term.Term, len(values))
	for i, v := range values {
		terms[i] = b.Const(v)
	}
	return terms
}

// SelectorBits returns the width of a number that picks one of some options.
func SelectorBits(options int) int { return max(1, ir.Uint(32, uint64(max(options-1, 0))).BitLen()) }

// oneOf picks the option that selector numbers if it is allowed, and else the first that is.
func oneOf(b *term.Builder, allowed []*term.Term, selector *term.Term) []*term.Term {
	if len(allowed) == 0 {
		return nil
	}
	chosen := make([]*term.Term, len(allowed))
	chosen[0] = b.False
	for i := 1; i < len(allowed); i++ {
		chosen[i] = b.And(allowed[i], b.Is(selector, i))
	}
	open := b.Not(b.Or(chosen...))
	for i := range chosen {
		chosen[i] = b.Or(chosen[i], b.And(open, allowed[i]))
		open = b.And(open, b.Not(allowed[i]))
	}
	return chosen
}
