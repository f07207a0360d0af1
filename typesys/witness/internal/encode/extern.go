package encode

import (
	"github.com/p4ifc/p4ifc/internal/pass/secret"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// A result of an extern without a model is an uninterpreted function of all that the call can read.
// Under a contract it is an uninterpreted function of which guards hold, confined to the row's set.
// If its label is secret, the second run havocs it within that set.

// Call is an execution of a call that has a contract, or no model.
type Call struct {
	Stmt    *ir.Call
	Side    int
	When    *term.Term
	Results []*term.Term // as interp.Outs
	// Modelled says that no row of the contract holds, so that the model runs and there are no Results.
	Modelled bool
}

// externKey names one of the functions that make up a call.
type externKey struct {
	Occasion
	part   externPart
	row    int
	result int
}

type externPart uint8

const (
	chosenRow externPart = iota
	freeResult
	boundResult
	resultDifference
	nextMemory
)

func (f *Frame) extern(s *ir.Call) {
	if field := f.Enc.Ciphers[s]; field != nil {
		result := s.Args[0].Out[0]
		if v := f.Enc.env.Cipher(f, field, f.get(result)); v != nil {
			f.set(result, v)
			return
		}
	}
	var rows []policy.ExternRow
	if contract := f.Enc.Policy.Externs[s]; contract != nil {
		rows = contract.Rows
	}
	if s.Extern.Builtin && len(rows) == 0 {
		f.exec(s.Model)
		return
	}
	guards := make([]*term.Term, len(rows))
	for i, row := range rows {
		guards[i] = f.Eval(row.Guard)
	}
	described := f.b.True
	if s.Extern.Builtin {
		described = f.b.Or(guards...)
	}
	f.either(described, func() { f.results(s, rows, guards) }, func() {
		f.Packet.Calls = append(f.Packet.Calls, Call{Stmt: s, Side: f.Side, When: f.Executed(), Modelled: true})
		f.exec(s.Model)
	})
}

func (f *Frame) externFunc(part externPart, row, result, width int) *term.Func {
	return f.Enc.externFuncs.Of(externKey{f.Enc.env.CallOccasion(f), part, row, result}, width)
}

// results stores what a contract allows, and else any function of all that s can read.
func (f *Frame) results(s *ir.Call, rows []policy.ExternRow, guards []*term.Term) {
	read := f.externReads(s)
	// Where the same guards hold, two runs act as the same row and share its public results.
	chosen := oneOf(f.b, guards, f.Apply(f.externFunc(chosenRow, 0, 0, SelectorBits(len(rows))), guards...))
	call := Call{Stmt: s, Side: f.Side, When: f.Executed()}
	var outs []*ir.Slot
	for _, arg := range s.Args {
		for _, out := range arg.Out {
			n := len(outs)
			v := f.Apply(f.externFunc(freeResult, 0, n, out.Bits), read...)
			for i, row := range rows {
				if t, bound := row.Results[out]; bound {
					public, difference := f.externFunc(boundResult, i, n, out.Bits), f.externFunc(resultDifference, i, n, out.Bits)
					v = f.b.Mux(chosen[i], f.typed(t, public, difference, guards, string(secret.Result(s, arg))), v)
				}
			}
			outs = append(outs, out)
			call.Results = append(call.Results, v)
		}
	}
	for i, out := range outs {
		f.set(out, call.Results[i])
	}
	f.Packet.Calls = append(f.Packet.Calls, call)
}

// externReads returns the arguments of s and, if its object can remember, a token for
// those of earlier calls, to which it adds them.
func (f *Frame) externReads(s *ir.Call) []*term.Term {
	var read []*term.Term
	for _, arg := range s.Args {
		for _, in := range arg.In {
			read = append(read, f.Eval(in))
		}
	}
	if s.Extern.Instance == "" {
		return read
	}
	o, only := Object{Instance: s.Extern.Instance}, f.b.Int(IndexBits, 0)
	read = append(read, f.Load(o, only))
	f.Store(o, only, f.Apply(f.externFunc(nextMemory, 0, 0, TokenBits), read...))
	return read
}

// typed returns fn(args), confined to the set of t. If t is secret, the second run first
// adds a difference of its own.
func (f *Frame) typed(t policy.Type, fn, difference *term.Func, args []*term.Term, source string) *term.Term {
	b, v := f.b, f.Apply(fn, args...)
	if f.Side == 1 && f.Enc.Secret(t.Label) {
		v = b.Xor(v, b.When(f.Enc.env.MayDiffer(source), b.Apply(difference, args...)))
	}
	return Within(b, v, t.Set)
}
