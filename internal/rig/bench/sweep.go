package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/p4ifc/p4ifc/frontend/v1model"
	"github.com/p4ifc/p4ifc/ir"
)

// sweep takes every header field of each large program in turn as the only secret,
// hidden in the output itself, with an observer on ports 10 to 20.
func (b *bench) sweep() error {
	dumps, err := filepath.Glob(filepath.Join(b.corpus, "large", "*"+dumpSuffix))
	if err != nil {
		return err
	}
	header("program", "fields", "secure", "by types alone", "leak", "unknown", "decided", "median", "slowest", "most memory")
	var all []checked
	for _, dump := range dumps {
		name := strings.TrimSuffix(filepath.Base(dump), dumpSuffix)
		if b.programs != "" && !slices.Contains(strings.Split(b.programs, ","), name) {
			continue
		}
		results, err := b.sweepProgram(name, dump)
		if err != nil {
			return err
		}
		tally(name, results)
		all = append(all, results...)
	}
	tally("all", all)
	return nil
}

// sweepProgram runs as many checks at once as there are cores.
func (b *bench) sweepProgram(name, dump string) ([]checked, error) {
	prog, err := v1model.Load(dump)
	if err != nil {
		return nil, err
	}
	var policies []fieldPolicy
	for chunk := range slices.Chunk(fieldPolicies(prog), b.every) {
		policies = append(policies, chunk[0])
	}
	results := make([]checked, len(policies))
	var group errgroup.Group
	group.SetLimit(runtime.NumCPU())
	for i, p := range policies {
		group.Go(func() (err error) {
			path := filepath.Join(b.work, fmt.Sprintf("sweep-%d.ifc", i))
			if err := os.WriteFile(path, []byte(p.text), 0o600); err != nil {
				return err
			}
			results[i], err = b.check(1, dump, path, "--timeout", b.timeout.String())
			if r := results[i]; b.verbose {
				fmt.Fprintln(os.Stderr, name, p.field, r.Verdict, r.Engine, r.time(), r.memory())
			}
			return err
		})
	}
	return results, group.Wait()
}

type fieldPolicy struct{ field, text string }

// fieldPolicies returns a policy for each field that can arrive on the wire.
func fieldPolicies(prog *ir.Program) []fieldPolicy {
	extracted, emitted := map[*ir.Header]bool{}, map[*ir.Header]bool{}
	ir.Walk(prog.Stages[0].Body, func(s ir.Stmt) {
		if e, ok := s.(*ir.Extract); ok {
			extracted[e.As] = true
		}
	})
	prog.Walk(func(s ir.Stmt) {
		if send, ok := s.(*ir.Send); ok {
			for _, e := range send.Emits {
				emitted[e.Header] = true
			}
		}
	})
	var policies []fieldPolicy
	for _, h := range prog.Headers {
		if !extracted[h] || !strings.HasPrefix(h.Name, "hdr.") {
			continue
		}
		for _, f := range h.Fields {
			secret := f.Slot.Name + " : high;"
			hidden := "packet : low;"
			if emitted[h] {
				hidden = secret
			}
			policies = append(policies, fieldPolicy{f.Slot.Name,
				fmt.Sprintf("input { %s }\noutput outside when standard_metadata.egress_port in 10..20 { %s }\n", secret, hidden)})
		}
	}
	return policies
}

func tally(name string, results []checked) {
	if len(results) == 0 {
		return
	}
	var (
		verdicts = map[string]int{}
		byTypes  int
		times    []time.Duration
		most     measurement
	)
	for _, r := range results {
		verdicts[r.Verdict]++
		if r.Verdict == "secure" && r.Engine == "types" {
			byTypes++
		}
		times, most.peak = append(times, r.wall), max(most.peak, r.peak)
	}
	slices.Sort(times)
	decided := 100 * float64(verdicts["secure"]+verdicts["leak"]) / float64(len(results))
	row(name, strconv.Itoa(len(results)), strconv.Itoa(verdicts["secure"]), strconv.Itoa(byTypes),
		strconv.Itoa(verdicts["leak"]), strconv.Itoa(verdicts["unknown"]), fmt.Sprintf("%.1f%%", decided),
		duration(times[len(times)/2]), duration(times[len(times)-1]), most.memory())
}
