package typesys

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/secret"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// sources numbers everything that a policy labels above the lowest label.
type sources struct {
	lattice *policy.Lattice
	names   []secret.Name
	number  map[secret.Name]int
	labels  []policy.Label // each label that some source has, once
	// inContracts has those that an argument of a table or a result of an extern has.
	inContracts []policy.Label
}

func newSources(p Problem) sources {
	s := sources{lattice: p.Policy.Lattice, number: map[secret.Name]int{}}
	for _, in := range p.Policy.Inputs {
		for _, r := range in.Regions {
			s.add(secret.Region(&r), r.Label)
		}
	}
	for _, r := range p.Program.Registers {
		if given, ok := p.Policy.Registers[r]; ok {
			s.add(secret.Register(r), given.Label)
		}
	}
	for _, table := range p.Program.Tables {
		s.addArguments(table, p.Policy.Tables[table])
	}
	eachExternContract(p.Program, p.Policy, s.addResults)
	return s
}

func (s *sources) addArguments(table *ir.Table, contract *policy.TableContract) {
	if contract == nil {
		return
	}
	for _, row := range contract.Rows {
		for _, alt := range row.Alternatives {
			for i, arg := range alt.Args {
				if arg.Label != s.lattice.Bottom() {
					s.addOfContract(secret.Argument(table, alt.Action, i), arg.Label)
				}
			}
		}
	}
}

func (s *sources) addResults(call *ir.Call, contract *policy.ExternContract) {
	for _, row := range contract.Rows {
		for _, arg := range call.Args {
			for _, out := range arg.Out {
				if result, ok := row.Results[out]; ok {
					s.addOfContract(secret.Result(call, arg), result.Label)
				}
			}
		}
	}
}

func (s *sources) addOfContract(name secret.Name, label policy.Label) {
	s.add(name, label)
	if !slices.Contains(s.inContracts, label) {
		s.inContracts = append(s.inContracts, label)
	}
}

func (s *sources) add(name secret.Name, label policy.Label) {
	if label == s.lattice.Bottom() {
		return
	}
	if _, ok := s.number[name]; !ok {
		s.number[name] = len(s.names)
		s.names = append(s.names, name)
	}
	if !slices.Contains(s.labels, label) {
		s.labels = append(s.labels, label)
	}
}

// hiddenFrom reports whether any source is secret to the observer.
func (s *sources) hiddenFrom(observer policy.Label) bool {
	return slices.ContainsFunc(s.labels, func(l policy.Label) bool { return !s.lattice.Leq(l, observer) })
}

// secret returns the label, for an observer, of the source that has this name and label.
func (s *sources) secret(name secret.Name, label, observer policy.Label) *flow {
	if s.lattice.Leq(label, observer) {
		return nil
	}
	return &flow{sources: ir.Shl.Apply(ir.Uint(len(s.names), 1), size(s.number[name]))}
}

// anySecret returns a flow from all sources, if any is secret to the observer.
func (s *sources) anySecret(observer policy.Label) *flow {
	if !s.hiddenFrom(observer) {
		return nil
	}
	return &flow{sources: ir.Ones(len(s.names))}
}
