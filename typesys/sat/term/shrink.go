package term

import (
	"context"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
)

// Keep adds some facts that hold in the last model to its goals, so that Shrink does not break them.
func (s *Solver) Keep(facts ...*Term) { s.goals = slices.Concat(s.goals, facts) }

// Shrink simplifies the last model, as far as its goals allow: unknowns become 0, or lose
// bits, or get smaller. It stops after evaluating about budget terms.
func (s *Solver) Shrink(ctx context.Context, budget int) {
	k := shrinker{Solver: s, ctx: ctx, end: s.steps + budget}
	for before := -1; before != k.gains; {
		before = k.gains
		k.clear(k.needed())
		k.clearFunctions()
		for _, t := range k.needed() {
			if t.numeric {
				k.lower(t)
			} else {
				k.clearBits(t, 0, t.width)
			}
		}
	}
	k.needed()
}

type shrinker struct {
	*Solver
	ctx   context.Context
	end   int
	gains int
}

// needed returns the unknowns that are not 0 and that the goals read, and clears the others.
func (k *shrinker) needed() []*Term {
	k.evaluate(frozen, k.goals)
	kept := make(map[*Term]ir.Value, len(k.met))
	for _, t := range k.met {
		kept[t] = k.chosen[t]
	}
	k.chosen = kept
	return slices.Clone(k.met)
}

func (k *shrinker) spent() bool { return k.steps > k.end || k.ctx.Err() != nil }

// try keeps a change if the goals still hold.
func (k *shrinker) try(change map[*Term]ir.Value) bool {
	old := make(map[*Term]ir.Value, len(change))
	for t := range change {
		old[t] = k.chosen[t]
	}
	maps.Copy(k.chosen, change)
	if !k.evaluate(frozen, k.goals) {
		maps.Copy(k.chosen, old)
		return false
	}
	k.gains++
	return true
}

func (k *shrinker) clear(ts []*Term) {
	if len(ts) == 0 || k.spent() {
		return
	}
	change := make(map[*Term]ir.Value, len(ts))
	for _, t := range ts {
		change[t] = ir.Zero(t.width)
	}
	if !k.try(change) && len(ts) > 1 {
		k.clear(ts[:len(ts)/2])
		k.clear(ts[len(ts)/2:])
	}
}

// clearFunctions clears all results of one function at once. Two runs may agree on a result
// that neither needs, such as a hit, and then it cannot be cleared in one alone.
func (k *shrinker) clearFunctions() {
	var functions []*Func
	changes := map[*Func]map[*Term]ir.Value{}
	for _, t := range k.needed() {
		if t.fn == nil {
			continue
		}
		if changes[t.fn] == nil {
			functions, changes[t.fn] = append(functions, t.fn), map[*Term]ir.Value{}
		}
		changes[t.fn][t] = ir.Zero(t.width)
	}
	for _, fn := range functions {
		if len(changes[fn]) > 1 && !k.spent() {
			k.try(changes[fn])
		}
	}
}

func (k *shrinker) clearBits(t *Term, lo, width int) {
	v := k.chosen[t]
	if width == 0 || v.Slice(lo, width).IsZero() || k.spent() {
		return
	}
	mask := ir.Concat.Apply(ir.Ones(width), ir.Zero(lo)).Resize(t.width)
	cleared := ir.And.Apply(v, mask.Not())
	if cleared.IsZero() || !k.try(map[*Term]ir.Value{t: cleared}) { // 0 has been tried
		half := width / 2
		if half > 0 {
			k.clearBits(t, lo+half, width-half)
			k.clearBits(t, lo, half)
		}
	}
}

func (k *shrinker) lower(t *Term) {
	for low := uint64(1); low < k.chosen[t].Uint64() && !k.spent(); {
		middle := low + (k.chosen[t].Uint64()-low)/2
		if !k.try(map[*Term]ir.Value{t: ir.Uint(t.width, middle)}) {
			low = middle + 1
		}
	}
}
