package encode

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// After a parser loop, no header has a fixed offset, and a few hops of such parses make two runs too hard
// to search. So a search may follow a script: the decisions that the parsers took in some earlier model. It
// requires the same decisions and goes on with them as constants, as concolic execution does along one path.
// All offsets and validity bits are then constants, and all data is still free.

// Script has decisions of the parsers (see split.go). No proof may follow one.
type Script map[cue]ir.Value

// cue names a decision in a way that holds for any encoding of the same program.
type cue struct {
	packet, hops int
	stmt         ir.Stmt
	laps         string
}

// takenDecision is a decision as the first run may take it.
type takenDecision struct {
	cue
	when, value *term.Term
}

// cue returns the name of the decision at hand, and whether it is one of a parser.
func (f *Frame) cue() (cue, bool) {
	branch, _ := f.stmt.(*ir.If)
	ofParser := f.Enc.Parses(f.Pass.Stage) && f.Enc.switchTests[branch] == nil
	return cue{len(f.Enc.Packets) - 1, f.hops, f.stmt, f.laps}, ofParser
}

// scripted returns the value that the script has for the decision at hand, or else the one given.
func (f *Frame) scripted(value *term.Term) *term.Term {
	cue, ofParser := f.cue()
	if !ofParser || f.Enc.Program.Network == nil {
		return value
	}
	script, b := f.Enc.Confinement.Script, f.b
	if script == nil {
		if d := &f.Packet.decisions; f.Side == 0 {
			d.taken = append(d.taken, takenDecision{cue, f.Executed(), value})
		}
		return value
	}
	given, ok := script[cue]
	switch {
	case ok:
		f.Enc.Require(b.Implies(f.Executed(), b.Eq(value, b.Const(given))))
		return b.Const(given)
	case f.laps != "": // a lap that the script lacks
		f.RuleOut()
	}
	return value
}

// Script returns the decisions that the first run takes in the solver's model.
func (e *Encoding) Script() Script {
	script := Script{}
	for _, k := range e.Packets {
		for _, d := range k.decisions.taken {
			if e.Solver.Holds(d.when) {
				script[d.cue] = e.Solver.Value(d.value)
			}
		}
	}
	return script
}

// Meets returns whether the first run's arriving packet meets a condition of the policy.
func (k *Packet) Meets(cond ir.Expr) *term.Term { return k.arrivalView(0).eval(cond) }

// ExtractsSecret returns whether the first run's parse on arrival extracts a secret field.
func (k *Packet) ExtractsSecret() *term.Term {
	some := k.b.False
	for _, s := range k.extracts[0] {
		if k.enc.HasSecretField(s.header) {
			some = k.b.Or(some, s.present)
		}
	}
	return some
}
