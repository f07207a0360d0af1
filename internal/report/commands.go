package report

import "slices"

// command is a line for simple_switch_CLI, and which runs have it.
type command struct {
	Text string
	Only int // 1 or 2, or 0 for both
}

// commands merges the commands of both runs, with those that both have first.
func (w *Witness) commands() []command {
	var merged []command
	var has [2]map[string]bool
	for r, run := range w.pair() {
		has[r] = map[string]bool{}
		for _, text := range run.allCommands() {
			has[r][text] = true
		}
	}
	for r, run := range w.Runs {
		for _, text := range run.allCommands() {
			if !has[1-r][text] {
				merged = append(merged, command{text, r + 1})
			} else if r == 0 {
				merged = append(merged, command{text, 0})
			}
		}
	}
	slices.SortStableFunc(merged, func(a, b command) int { return a.Only - b.Only })
	return merged
}
