package typesys

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// inParallel runs n jobs. A job's domain follows from its number, not from timing.
func (c *checker) inParallel(n int, job func(int, *domain)) {
	workers := min(n, runtime.GOMAXPROCS(0))
	for len(c.domains) < workers {
		c.domains = append(c.domains, newDomain(c.limits.SetNodes))
	}
	together(workers, func(w int) {
		for i := w; i < n; i += workers {
			job(i, c.domains[w])
		}
	})
}

// sideBySide runs n jobs that share nothing, each on the first core that is free.
func sideBySide(n int, job func(int)) {
	var started atomic.Int64
	together(min(n, runtime.GOMAXPROCS(0)), func(int) {
		for i := int(started.Add(1)); i <= n; i = int(started.Add(1)) {
			job(i - 1)
		}
	})
}

// together runs each of some workers on a goroutine of its own, and waits for all.
func together(workers int, work func(worker int)) {
	var wg sync.WaitGroup
	panics := make([]any, workers)
	for w := range workers {
		wg.Go(func() {
			defer func() { panics[w] = recover() }()
			work(w)
		})
	}
	wg.Wait()
	for _, p := range panics {
		if p != nil {
			panic(p) // on the caller's goroutine, where it can be recovered
		}
	}
}
