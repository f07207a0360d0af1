package witness

import (
	"context"
	"fmt"

	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/proof"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/search"
)

func (j *job) proofAttempt(plan proof.Plan, splits []*encode.Split) *attempt {
	a := &attempt{name: "the proof over two runs"}
	if plan.Runs == 1 {
		a.name = "the proof that no such packet gets to the output"
	}
	a.work = func(ctx context.Context, a *attempt) error {
		outcome, err := proof.Prove(ctx, j.question, j.carried, plan, splits)
		a.proved = outcome == proof.Proved && err == nil
		if outcome == proof.Unmodelled {
			a.reason = Unmodelled
		}
		return err
	}
	return a
}

func (j *job) searchAttempt(bounds search.Bounds) *attempt {
	a := &attempt{name: "the search of one packet", bounds: bounds}
	if bounds.Packets > 1 {
		a.name = fmt.Sprintf("the search of %d packets", bounds.Packets)
	}
	if bounds.Replicas > 0 || bounds.Repeats > 1 {
		a.name += " with copies"
	}
	if bounds.Reordered || bounds.LateTransmit {
		a.name += " in other orders"
	}
	a.work = func(ctx context.Context, a *attempt) error {
		s, err := search.New(ctx, j.question, bounds)
		if err != nil {
			return err
		}
		if bounds.Concrete {
			a.witness, err = s.Wander(ctx)
		} else {
			a.witness, err = s.Find(ctx, search.Demand{})
		}
		if a.witness != nil {
			a.search = s
		} else if s.Unconfirmed {
			a.reason = Unconfirmed
		}
		return err
	}
	return a
}
