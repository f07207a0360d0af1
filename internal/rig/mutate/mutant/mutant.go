// Package mutant switches on one of the mutants that the command mutate has compiled into a test.
package mutant

import (
	"fmt"
	"os"
	"strconv"
	"sync/atomic"
)

// Variable names the environment variable that has the number of the mutant to switch on, from 1.
// If it is Survey, none is on, and each prints a line of Reached when a test first gets to it.
const (
	Variable = "P4IFC_MUTANT"
	Survey   = -1
	Reached  = "mutant reached: "
)

var (
	selected, _ = strconv.Atoi(os.Getenv(Variable))
	reached     [1 << 16]atomic.Bool // by number; the code has far fewer mutants than that
)

// On reports whether a mutant is switched on.
func On(number int) bool {
	if selected == Survey {
		note(number)
	}
	return selected == number
}

func note(number int) {
	if !reached[number].Load() {
		reached[number].Store(true)
		fmt.Fprintf(os.Stderr, "%s%d\n", Reached, number)
	}
}
