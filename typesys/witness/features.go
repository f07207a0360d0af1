package witness

import (
	"context"
	"errors"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/refutation"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/internal/effort"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/encode"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/proof"
	"github.com/p4ifc/p4ifc/typesys/witness/internal/search"
)

// features says which bounds the program can come up against.
type features struct {
	state, stale, replicas, loops     bool
	largeParser, largeTables, refused bool
	never, starts, ciphers            bool
	// races says that a packet may have two copies at once, and writes says that it has a statement that writes an object.
	races, writes bool
	// guesses says that the program has something for proof.Plan.Guesses.
	guesses bool
	// depth is how often a copy can come through one stage, or 0 if no bound on that is known.
	depth int
}

func featuresOf(q *encode.Question) features {
	f := features{largeParser: search.NewParseGraph(q).Large(), refused: search.RefusesEntries(q)}
	f.never, f.starts, f.ciphers = q.Output.IsNever(), len(q.Policy.Starts) > 0, len(q.Ciphers) > 0
	f.state, f.guesses = q.Output.Register != nil, proof.HasGuesses(q)
	if !mayRepeat(q.Program.Stages[0], nil) {
		f.depth = 1
	}
	q.Program.Walk(func(s ir.Stmt) {
		if _, writes, accesses := encode.Accessed(s); accesses && writes {
			f.writes = true
		}
		//ir:partial a feature that is missed only leaves out attempts
		switch s := s.(type) {
		case *ir.Leftover:
			f.state, f.stale = true, true
		case *ir.Load, *ir.Measure:
			f.state = true
		case *ir.Call:
			f.state = f.state || s.Extern.Instance != ""
		case *ir.Fork:
			f.replicas = f.replicas || s.Replicas != nil
			f.races = f.races || !s.InPlace
		case *ir.Loop:
			f.loops = true
		case *ir.Apply:
			f.largeTables = f.largeTables || q.Large(q.Table(s.Table))
		}
	})
	return f
}

// mayRepeat reports whether a copy that has come to a stage by way of some others can get to one twice.
func mayRepeat(stage *ir.Stage, before []*ir.Stage) bool {
	repeats := slices.Contains(before, stage)
	ir.Walk(stage.Body, func(s ir.Stmt) {
		if fork, ok := s.(*ir.Fork); ok && !repeats {
			repeats = mayRepeat(fork.Stage, append(before, stage))
		}
	})
	return repeats
}

// findDepth looks for a count that plainly ends the rounds of a packet. It gives up on a large
// program, and its only error is a fault of the SAT engine.
func (f *features) findDepth(ctx context.Context, q *encode.Question) error {
	const work = 1_000_000
	if f.depth > 0 {
		return nil
	}
	var err error
	task := effort.Start(ctx, func(ctx context.Context) {
		bounds := encode.Bounds{Runs: 1, Repeats: someRepeats, Passes: f.passesFor(someRepeats, 1)}
		f.depth, err = proof.Depth(ctx, q, bounds) // which is 0 after an error
	})
	defer task.Stop()
	task.Run(work)
	if errors.Is(err, refutation.ErrRejected) {
		return err
	}
	return nil
}

// lowered returns bounds without what makes no difference to the program.
func (f features) lowered(b search.Bounds) search.Bounds {
	if !f.state {
		b.Packets = 1
		if b.Repetition == search.RepeatedPacket {
			b.Repetition = search.NoRepetition
		}
	}
	if !f.replicas {
		b.Replicas = 0
	}
	if f.depth > 0 {
		b.Repeats = min(b.Repeats, f.depth)
	}
	if b.Laps = max(b.Laps, fewLaps); !f.loops {
		b.Laps = 0
	}
	if !f.largeParser {
		b.Detour = 0
	}
	b.FirstSecret = b.FirstSecret && b.Packets > 1 && !f.never
	b.Concrete = b.Concrete && !f.never
	b.RealCiphers = b.RealCiphers && f.ciphers
	b.SampleEntries = b.SampleEntries && f.largeTables
	b.AnyDefault = b.AnyDefault && f.refused
	b.Passes = f.passesFor(b.Repeats, b.Replicas)
	return b
}
