// Package claim decides, for two concrete runs, what the verdict "secure" claims of all
// pairs: that an observer who cannot tell their inputs apart cannot tell their outputs
// apart either. It is not a stable API.
//
// It knows nothing of the type system or the solver, and judges both: a witness counts
// only if [Claim.Refute] accepts it, and the brute-force oracle searches for such pairs.
package claim

import (
	"errors"
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/secret"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// Claim is the claim that a program keeps a policy's secrets from one observer.
type Claim struct {
	Program  *ir.Program
	Policy   *policy.Policy
	Observer policy.Label
	// Installed, if set, takes the place of the table and replication contracts: each
	// lookup and group of a run must act as it does there, except that an argument that
	// its contract makes secret may also be any value of the contract's set.
	Installed *entries.Installed
}

// Refutation is how two runs that the observer may not tell apart look different to it.
type Refutation struct {
	Packet int // the index of the first packet with two views
	// Sources has the secrets that differ: the names of input regions, "register r",
	// "table.action(param)" and "extern(param)".
	Sources []string
	// Sinks has what differs in the views of Packet: fields, "register r", and the Sink constants.
	Sinks    []string
	Outcomes [2][]interp.Outcome // with their steps
}

// The sinks that are no field.
const (
	SinkPayload  = "payload"
	SinkPresence = "presence" // whether, and how often, the output gets a copy
	SinkPort     = "port"
	SinkLength   = "length"
	SinkAbort    = "abort" // whether the switch stops
)

// ErrSameView is Refute's error for runs that are a fair test, which the program passes.
var ErrSameView = errors.New("the observer sees the same in both runs")

// Refute replays two runs, and says how they break the claim at an output. If they do
// not, the error says why. For a never it replays only the first, which then has both Outcomes.
func (c Claim) Refute(output *policy.Output, runs [2]*interp.Run) (*Refutation, error) {
	return c.Judge().Refute(output, runs)
}

// Judge holds many pairs of runs against one claim.
type Judge struct {
	claim    Claim
	switches [2]*interp.Switch
	ideal    *idealJudge // if the policy declassifies
}

// Judge returns a judge of c.
func (c Claim) Judge() Judge {
	return Judge{c, [2]*interp.Switch{interp.Tracing(c.Program), interp.Tracing(c.Program)}, c.idealJudge()}
}

// Refute is [Claim.Refute], but that the next call reuses the memory of the outcomes.
func (j Judge) Refute(output *policy.Output, runs [2]*interp.Run) (*Refutation, error) {
	// The choices of the second run are those of the first.
	if err := j.claim.requirePossibleClones(runs[0]); err != nil {
		return nil, fmt.Errorf("run 1: %w", err)
	}
	switch {
	case output.IsNever():
		return j.breach(output, runs[0])
	case j.ideal != nil:
		return j.refuteTwice(output, runs)
	}
	r, err := j.replay(runs)
	if err != nil {
		return nil, err
	}
	for r.Packet = range r.Outcomes[0] {
		a, b := &r.Outcomes[0][r.Packet], &r.Outcomes[1][r.Packet]
		if j.claim.looksDifferent(output, a, b) {
			r.Sinks = j.claim.sinks(output, a, b)
			return r, nil
		}
	}
	return nil, ErrSameView
}

// replay returns the outcomes and the sources of two runs that are a fair test.
func (j Judge) replay(runs [2]*interp.Run) (r *Refutation, err error) {
	r = &Refutation{}
	for i, run := range runs {
		if r.Outcomes[i], err = j.switches[i].Replay(run); err != nil {
			return nil, fmt.Errorf("run %d: %w", i+1, err)
		}
	}
	if r.Sources, err = j.claim.Indistinguishable(runs, r.Outcomes); err != nil {
		return nil, err
	}
	return r, nil
}

// Indistinguishable returns an error unless the claim speaks of these two runs, whose
// outcomes come from interp.Tracing. It also returns the secrets in which they differ.
func (c Claim) Indistinguishable(runs [2]*interp.Run, outcomes [2][]interp.Outcome) (sources []string, err error) {
	p := pair{Claim: c, runs: runs, outcomes: outcomes}
	for i, run := range runs {
		p.installed[i] = run.Installed
		if run.Installed == nil {
			p.installed[i] = &entries.Installed{}
		}
		if len(outcomes[i]) != len(run.Packets) ||
			slices.ContainsFunc(outcomes[i], func(o interp.Outcome) bool { return len(o.Steps) == 0 }) {
			return nil, fmt.Errorf("the outcomes of run %d are not its trace", i+1)
		}
	}
	for _, check := range []func() error{p.packets, p.state, p.starts, p.tables, p.groups, p.externs} {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return p.sources, nil
}

// pair is two runs under comparison.
type pair struct {
	Claim
	runs      [2]*interp.Run
	installed [2]*entries.Installed
	outcomes  [2][]interp.Outcome
	sources   names
}

// differsIn notes a secret in which the runs differ.
func (p *pair) differsIn(name secret.Name) { p.sources.add(string(name)) }

// eachStep visits the steps of both runs until one gives an error.
func (p *pair) eachStep(visit func(*interp.Step) error) error {
	for run, outcomes := range p.outcomes {
		for packet, outcome := range outcomes {
			for i := range outcome.Steps {
				if err := visit(&outcome.Steps[i]); err != nil {
					return fmt.Errorf("run %d, packet %d: %w", run+1, packet+1, err)
				}
			}
		}
	}
	return nil
}

func (c Claim) secret(label policy.Label) bool { return !c.Policy.Lattice.Leq(label, c.Observer) }

// names is a list without repeats.
type names []string

func (n *names) add(name string) {
	if !slices.Contains(*n, name) {
		*n = append(*n, name)
	}
}
