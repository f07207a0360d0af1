package witness

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// callUse is a call for which results stand, in place of a model.
type callUse struct {
	call    *ir.Call
	side    int
	when    *term.Term
	results []*term.Term // as interp.Outs
}

func (f *frame) extern(s *ir.Call) {
	var rows []policy.ExternRow
	if contract := f.Policy.Externs[s]; contract != nil {
		rows = contract.Rows
	}
	if s.Extern.Builtin && len(rows) == 0 {
		f.exec(s.Model)
		return
	}
	guards := make([]*term.Term, len(rows))
	for i, row := range rows {
		guards[i] = f.eval(row.Guard)
	}
	described := f.True
	if s.Extern.Builtin {
		described = f.Or(guards...)
	}
	f.branch([]*term.Term{described, f.Not(described)}, func(i int) {
		if i == 0 {
			f.results(s, rows, guards)
		} else {
			f.exec(s.Model)
		}
	})
}

// results stores what a contract allows, and else any function of all that s can read.
func (f *frame) results(s *ir.Call, rows []policy.ExternRow, guards []*term.Term) {
	read := f.externReads(s)
	// Where the same guards hold, two runs act as the same row and share its public results.
	held := f.operands("guards", guards...)
	chosen := f.oneOf(guards, f.call(f.fn(f.callKey("row", s, 0), selectorBits(len(rows))), held))
	use := callUse{call: s, side: f.side, when: f.executed()}
	var outs []*ir.Slot
	for _, arg := range s.Args {
		for _, out := range arg.Out {
			v := f.call(f.fn(f.callKey("result", s, len(outs)), out.Bits), read)
			for i, row := range rows {
				if t, bound := row.Results[out]; bound {
					key := f.callKey("bound result", s, len(outs)*len(rows)+i)
					v = f.Mux(chosen[i], f.typed(t, key, out.Bits, held, s.Extern.Name+"("+arg.Name+")"), v)
				}
			}
			outs, use.results = append(outs, out), append(use.results, v)
		}
	}
	for i, out := range outs {
		f.set(out, use.results[i])
	}
	if f.proof == nil {
		// A run has one list of results for all passes of a packet.
		for _, earlier := range f.calls {
			if earlier.call == s && earlier.side == f.side {
				f.require(f.Implies(f.And(earlier.when, use.when), f.Same(earlier.results, use.results)))
			}
		}
		f.calls = append(f.calls, use)
	}
}

func (f *frame) callKey(role string, s *ir.Call, index int) funcKey {
	if f.proof != nil {
		return funcKey{role, site{s, f.laps}, f.pass, index}
	}
	return funcKey{role, s, f.firstPass(), index}
}

// firstPass returns the packet's first pass.
func (f *frame) firstPass() *pass {
	p := f.pass
	for p.parent != nil {
		p = p.parent
	}
	return p
}

// externReads returns the arguments of s and, if its object can remember, a token for
// those of earlier calls, to which it adds them.
func (f *frame) externReads(s *ir.Call) operands {
	var args []*term.Term
	for _, arg := range s.Args {
		for _, in := range arg.In {
			args = append(args, f.eval(in))
		}
	}
	if s.Extern.Instance == "" {
		return f.operands(nil, args...)
	}
	o, only := object{instance: s.Extern.Instance}, f.Int(indexBits, 0)
	read := f.operands(nil, append(args, f.load(o, only))...)
	f.store(o, only, f.call(f.fn(f.callKey("memory", s, 0), tokenBits), read))
	return read
}

// typed returns an unknown function of the operands whose values have type t.
func (f *frame) typed(t policy.Type, key funcKey, width int, o operands, source string) *term.Term {
	if f.secret(t.Label) {
		key.role += " in secret"
		return f.within(f.secretValue(f.side, key, width, o, source), t.Set)
	}
	return f.within(f.call(f.fn(key, width), o), t.Set)
}

func selectorBits(options int) int { return max(1, ir.Uint(32, uint64(max(options-1, 0))).BitLen()) }

// oneOf picks the option that selector numbers if it is allowed, and else the first that is.
func (e *encoding) oneOf(allowed []*term.Term, selector *term.Term) []*term.Term {
	chosen := make([]*term.Term, len(allowed))
	for i := 1; i < len(allowed); i++ {
		chosen[i] = e.And(allowed[i], e.Is(selector, i))
	}
	if len(allowed) == 0 {
		return nil
	}
	chosen[0] = e.False
	open := e.Not(e.Or(chosen...))
	for i := range chosen {
		chosen[i], open = e.Or(chosen[i], e.And(open, allowed[i])), e.And(open, e.Not(allowed[i]))
	}
	return chosen
}
