package typesys

import (
	"cmp"
	"slices"
)

// While a network is typed, some of the ways that packets take are noted, to guide the search for a
// witness. No typing rule reads them, and a way may be one that no real packet takes.

// way is a switch, and those that a packet has passed before it.
type way struct {
	at     int
	before *way
}

// switches returns those of a way, in order.
func (w *way) switches() []int {
	var all []int
	for ; w != nil; w = w.before {
		all = append(all, w.at)
	}
	slices.Reverse(all)
	return all
}

// notedWays is what one typing has noted.
type notedWays struct {
	toOutput map[int][][]int // see Flow.Ways
	// By switch: the first way by which a secret has got there, and the first on which one is stored there.
	ofSecret, toStore map[int]*way
}

func newNotedWays() notedWays {
	return notedWays{toOutput: map[int][][]int{}, ofSecret: map[int]*way{}, toStore: map[int]*way{}}
}

// mostWays bounds the ways that are kept for one output.
const mostWays = 6

// noteWays records by which switches a class has come that may break the claim at an output.
func (t *typer) noteWays(output int, c *class) {
	for _, s := range c.states {
		known := t.ways.toOutput[output]
		if s.way == nil || len(known) == mostWays {
			return
		}
		if switches := s.way.switches(); !slices.ContainsFunc(known, func(other []int) bool { return slices.Equal(other, switches) }) {
			t.ways.toOutput[output] = append(known, switches)
		}
	}
}

// noteSecret records the way of a class under the switch that it is in, if f is high.
func noteSecret(ways map[int]*way, c *class, f *flow) {
	if w := c.states[0].way; w != nil && f != nil && ways[w.at] == nil {
		ways[w.at] = w
	}
}

// ways returns the ways to an output that the input cases have noted, the shortest first.
func (o *observer) ways(output int) [][]int {
	var all [][]int
	for _, f := range o.cases {
		all = append(all, f.ways.toOutput[output]...)
	}
	return shortestFirst(all)
}

// earlierWays returns ways by which a packet may take a secret to a switch of the given ways.
// Those on which it is stored in a register come first.
func (o *observer) earlierWays(later [][]int) [][]int {
	var stored, others [][]int
	for _, index := range slices.Concat(later...) {
		for _, f := range o.cases {
			if w := f.ways.toStore[index]; w != nil {
				stored = append(stored, w.switches())
			} else if w := f.ways.ofSecret[index]; w != nil {
				others = append(others, w.switches())
			}
		}
	}
	return append(shortestFirst(stored), shortestFirst(others)...)
}

func shortestFirst(ways [][]int) [][]int {
	slices.SortFunc(ways, func(a, b []int) int { return cmp.Or(len(a)-len(b), slices.Compare(a, b)) })
	return slices.CompactFunc(ways, slices.Equal)
}
