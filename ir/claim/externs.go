package claim

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/secret"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// call is one execution of an ir.Call for which no model stands.
type call struct {
	stmt *ir.Call
	// read is all that an unbound result may depend on: the arguments and, for an object
	// that can remember, those of its earlier calls.
	read    []reading
	results []ir.Value          // as interp.Outs
	rows    []*policy.ExternRow // those whose guard held
}

type reading struct {
	stmt   *ir.Call
	packet int
	value  ir.Value // zero-width at the start of a call
}

// externs checks the results that stand for calls. A packet's results serve for all its
// passes, so each call is held against every call at that place, for that packet, in the
// other run.
func (p *pair) externs() error {
	var calls [2][][]call
	for run := range calls {
		var err error
		if calls[run], err = p.calls(run); err != nil {
			return fmt.Errorf("run %d: %w", run+1, err)
		}
	}
	for packet := range calls[0] {
		for _, a := range calls[0][packet] {
			for _, b := range calls[1][packet] {
				if a.stmt == b.stmt && !p.agree(a, b) {
					return fmt.Errorf("packet %d: a public result of %s differs", packet+1, a.stmt.Extern.Name)
				}
			}
		}
	}
	return nil
}

// calls returns the calls of each packet of a run, once each is lawful on its own.
func (p *pair) calls(run int) ([][]call, error) {
	calls := make([][]call, len(p.outcomes[run]))
	memory := map[string][]reading{}
	for packet, outcome := range p.outcomes[run] {
		for _, step := range outcome.Steps {
			s, ok := step.Stmt.(*ir.Call)
			if !ok {
				continue
			}
			c := call{stmt: s, results: step.Values, rows: p.holding(s, step.Before)}
			if s.Extern.Builtin && len(c.rows) == 0 {
				if _, listed := p.runs[run].Packets[packet].Results[s]; listed {
					return nil, fmt.Errorf("packet %d: results stand for %s, whose model should run", packet+1, s.Extern.Name)
				}
				continue
			}
			if len(c.rows) > 0 && !slices.ContainsFunc(c.rows, c.meets) {
				return nil, fmt.Errorf("packet %d: the results of %s break its contract", packet+1, s.Extern.Name)
			}
			c.read = read(s, packet, step.Before)
			if name := s.Extern.Instance; name != "" {
				memory[name] = append(memory[name], c.read...)
				c.read = memory[name]
			}
			calls[packet] = append(calls[packet], c)
		}
	}
	return calls, nil
}

func read(s *ir.Call, packet int, before *interp.State) []reading {
	all := []reading{{stmt: s, packet: packet}}
	for _, arg := range s.Args {
		for _, in := range arg.In {
			all = append(all, reading{s, packet, before.Eval(in)})
		}
	}
	return all
}

func (c Claim) holding(s *ir.Call, before *interp.State) []*policy.ExternRow {
	contract := c.Policy.Externs[s]
	if contract == nil {
		return nil
	}
	var rows []*policy.ExternRow
	for i, row := range contract.Rows {
		if !before.Eval(row.Guard).IsZero() {
			rows = append(rows, &contract.Rows[i])
		}
	}
	return rows
}

// meets reports whether the results of c are in the sets of row.
func (c call) meets(row *policy.ExternRow) bool {
	for i, out := range interp.Outs(c.stmt) {
		if result, bound := row.Results[out]; bound && !result.Set.Contains(c.results[i]) {
			return false
		}
	}
	return true
}

// agree reports whether one extern can give both results. Where the same guards hold it
// acts as the same row; where they do not, the arguments differ, and so may everything.
func (p *pair) agree(a, b call) bool {
	if !slices.Equal(a.rows, b.rows) {
		return true
	}
	if len(a.rows) == 0 {
		return p.agreeOn(&policy.ExternRow{}, a, b)
	}
	return slices.ContainsFunc(a.rows, func(row *policy.ExternRow) bool {
		return a.meets(row) && b.meets(row) && p.agreeOn(row, a, b)
	})
}

func (p *pair) agreeOn(row *policy.ExternRow, a, b call) bool {
	var secrets []secret.Name
	i := -1
	for _, arg := range a.stmt.Args {
		for _, out := range arg.Out {
			i++
			result, bound := row.Results[out]
			switch {
			case a.results[i] == b.results[i]:
			case bound && p.secret(result.Label):
				secrets = append(secrets, secret.Result(a.stmt, arg))
			case bound || slices.Equal(a.read, b.read):
				return false
			}
		}
	}
	for _, name := range secrets {
		p.differsIn(name)
	}
	return true
}
