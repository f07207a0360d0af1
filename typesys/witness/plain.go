package witness

import (
	"context"
	"errors"
	"slices"

	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/search"
)

// A leak that is shown in a tunnel inside a VLAN reads as a leak of tunnels, even if a plain
// packet has it too. So each witness is replaced by one with fewer headers, until there is none.

// plainWork bounds that, besides as much as the first witness has taken.
const plainWork = 4_000_000

// makePlain replaces the witnesses by plainer ones, as far as a little work finds any. The
// winner's search can go on only if it was not stopped in the middle of a question.
func (c *collection) makePlain(ctx context.Context, winner *attempt, canGoOn bool) error {
	hasSeveralHeaders := func(w *search.Witness) bool { return w.Headers() > len(w.Runs[0].Packets) }
	if winner.search == nil || winner.bounds.Concrete || !slices.ContainsFunc(c.found, hasSeveralHeaders) {
		return nil
	}
	var err error
	task := effort.Start(ctx, func(ctx context.Context) {
		s, bounds := winner.search, winner.bounds
		// A search within one case of the parse may not have the plain packets at all.
		if isOneCase := bounds.Detour == 0 && bounds.Split != nil && !bounds.Split.Whole(); isOneCase || !canGoOn {
			bounds.Split = nil
			s, err = search.New(ctx, c.question, bounds)
		}
		for i := 0; i < len(c.found) && err == nil; i++ {
			err = c.dropHeaders(ctx, s, i)
		}
	})
	task.Run(plainWork + winner.spent())
	task.Stop()
	if errors.Is(err, effort.ErrStopped) || errors.Is(err, term.ErrTooLarge) {
		return nil
	}
	return err
}

// dropHeaders replaces a witness by ever plainer ones of the same secrets.
func (c *collection) dropHeaders(ctx context.Context, s *search.Search, i int) error {
	for {
		old := c.found[i]
		demand := search.Demand{Stageable: old.Stageable, Sinks: old.Sinks, PlainerThan: old, Quick: true}
		if c.question.Output.IsNever() {
			demand.Sinks = nil
		}
		for _, flow := range c.verdict.Flows {
			for _, source := range flow.Sources {
				if !slices.Contains(old.Sources, source) {
					demand.Silent = append(demand.Silent, source)
				}
			}
		}
		w, err := s.Find(ctx, demand)
		if w == nil || w.Headers() >= old.Headers() || len(w.Runs[0].Packets) > len(old.Runs[0].Packets) {
			return err
		}
		c.found[i] = w
	}
}
