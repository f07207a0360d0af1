package term

import "github.com/p4ifc/p4ifc/ir"

// model evaluates terms. It looks only at the operands that decide a result, so that the
// unknowns that it meets are those that the goals need.
type model struct {
	mode   mode
	epoch  uint32
	steps  int
	goals  []*Term
	chosen map[*Term]ir.Value // for the unknowns that are not 0
	met    []*Term            // those of them that this evaluation has used, in order
	points map[point]*Term    // the first application to each list of arguments
	faults []fault
}

type mode uint8

const (
	faithful mode = iota // unknowns are as the SAT solver has them, right or wrong
	repaired             // the same, but a wrong result of a function is replaced by a lawful one
	frozen               // unknowns are as chosen, and functions lawful
)

type point struct {
	fn   *Func
	args string
}

// fault makes a model spurious. It is an application whose result differs from that of another with
// equal arguments or, if other is nil, breaks its function's definition.
type fault struct {
	app, other *Term
	args       []ir.Value
	guess      ir.Value
}

func (s *Solver) evaluate(m mode, goals []*Term) bool {
	s.mode, s.met, s.faults = m, s.met[:0], nil
	s.epoch++
	if m != frozen {
		s.chosen, s.points = map[*Term]ir.Value{}, map[point]*Term{}
	}
	clear(s.points)
	for _, goal := range goals {
		if !s.Holds(goal) {
			return false
		}
	}
	return true
}

// Holds reports whether the boolean t is true in the last model.
func (s *Solver) Holds(t *Term) bool { return !s.Value(t).IsZero() }

// Values returns the values of ts in the last model.
func (s *Solver) Values(ts []*Term) []ir.Value {
	values := make([]ir.Value, len(ts))
	for i, t := range ts {
		values[i] = s.Value(t)
	}
	return values
}

// Value returns the value of t in the last model.
func (s *Solver) Value(t *Term) ir.Value {
	if t.kind != constant && t.epoch != s.epoch {
		s.steps++
		t.value, t.epoch = s.compute(t), s.epoch
	}
	return t.value
}

func (s *Solver) compute(t *Term) ir.Value {
	switch t.kind {
	case unknown:
		return s.unknown(t)
	case not:
		return s.Value(t.a).Not()
	case slice:
		return s.Value(t.a).Slice(t.lo, t.width)
	case mux:
		if s.Holds(t.a) {
			return s.Value(t.b)
		}
		return s.Value(t.c)
	case in:
		return ir.Bool(t.set.Contains(s.Value(t.a)))
	case pick:
		n := t.a.width / 8
		if i := s.Value(t.b).Clamp(n); i < n {
			return s.Value(t.a).Slice(8*(n-1-i), 8)
		}
		return ir.Zero(8)
	}
	if t.width == 1 && (t.op == ir.And || t.op == ir.Or) {
		return ir.Bool(s.connective(t))
	}
	return t.op.Apply(s.Value(t.a), s.Value(t.b))
}

// connective starts with an operand that decides the result, going by the SAT solver's model.
func (s *Solver) connective(t *Term) bool {
	decisive := t.op == ir.Or
	first, second := t.a, t.b
	if first.gates != nil && s.sat.Value(first.gates[0]) != decisive {
		first, second = second, first
	}
	if s.Holds(first) == decisive {
		return decisive
	}
	return s.Holds(second)
}

func (s *Solver) unknown(t *Term) ir.Value {
	guess := s.chosen[t].Resize(t.width)
	if s.mode != frozen && t.gates != nil {
		guess = s.sat.Vector(t.gates)
	}
	if t.fn != nil {
		if v, settled := s.application(t, guess); settled {
			return v
		}
	}
	if !guess.IsZero() {
		s.chosen[t], s.met = guess, append(s.met, t)
	}
	return guess
}

// application returns the result of t, unless guess may stand.
func (s *Solver) application(t *Term, guess ir.Value) (v ir.Value, settled bool) {
	args := s.Values(t.args)
	var key []byte
	for _, arg := range args {
		key = append(key, arg.Bytes()...)
	}
	at := point{t.fn, string(key)}
	other := s.points[at]
	switch {
	case other != nil:
		v = other.value
	case t.fn.Lawful != nil:
		s.points[at], v = t, t.fn.Lawful(args, guess)
	default:
		s.points[at], v = t, guess
	}
	if s.mode == faithful && t.gates != nil && v != guess {
		s.faults = append(s.faults, fault{t, other, args, guess})
		return guess, true
	}
	return v, other != nil || v != guess
}
