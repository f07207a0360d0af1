package witness

import "slices"

// graph has the neighbours of each switch.
type graph [][]int

// smallNetwork is the number of switches up to which a network is searched whole at once.
const smallNetwork = 8

// surroundings returns growing sets of switches: those of a way, those within one hop of it, and
// so on, up to all.
func (g graph) surroundings(way []int) [][]int {
	var sets [][]int
	for last := slices.Compact(slices.Sorted(slices.Values(way))); len(g) > smallNetwork; {
		sets = append(sets, last)
		wider := slices.Clone(last)
		for _, index := range last {
			wider = append(wider, g[index]...)
		}
		slices.Sort(wider)
		if wider = slices.Compact(wider); len(wider) == len(last) {
			break
		}
		last = wider
	}
	return slices.CompactFunc(append(sets, g.all()), slices.Equal)
}

func (g graph) all() []int {
	all := make([]int, len(g))
	for i := range all {
		all[i] = i
	}
	return all
}

// diameter returns the most links on a shortest way between two of some switches, by way of those.
// In a large network it looks only from a few of them.
func (g graph) diameter(switches []int) int {
	const mostStarts = 16
	most := 0
	for _, start := range switches[:min(len(switches), mostStarts)] {
		distance := map[int]int{start: 0}
		for queue := []int{start}; len(queue) > 0; queue = queue[1:] {
			for _, next := range g[queue[0]] {
				_, isInside := slices.BinarySearch(switches, next)
				if _, seen := distance[next]; isInside && !seen {
					distance[next] = distance[queue[0]] + 1
					most, queue = max(most, distance[next]), append(queue, next)
				}
			}
		}
	}
	return most
}
