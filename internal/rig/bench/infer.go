package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"time"
)

const largeInferTarget = 30 * time.Second

// infer times the search for the contracts of the paper's cases, of two production programs, and
// of the RARE router, if the folder of -real has its dump and rare-vrf.ifc.
func (b *bench) infer() error {
	header("program", "policy", "contracts", "time", "target", "memory")
	contracts := regexp.MustCompile(`(?ms)^table .*?^}|^(multicast|clone) .*?;`)
	measure := func(runs int, name, program, policy string, target time.Duration) error {
		text, err := os.ReadFile(policy)
		if err != nil {
			return err
		}
		bare := filepath.Join(b.work, "bare.ifc")
		if err := os.WriteFile(bare, contracts.ReplaceAll(text, nil), 0o600); err != nil {
			return err
		}
		m, err := b.p4ifc(runs, "infer", program, "--policy", bare)
		if err != nil {
			return err
		}
		if m.exit != 0 {
			return fmt.Errorf("infer %s: exit %d: %s%s", name, m.exit, m.stdout, m.stderr)
		}
		row(name, filepath.Base(policy), fmt.Sprint(len(contracts.FindAll(m.stdout, -1))), m.time(), m.against(target), m.memory())
		return nil
	}
	for _, name := range []string{"congestion", "tunnel", "multicast", "firewall", "mri"} {
		if err := measure(5, name, b.path("examples", name), b.path("examples", name, "policy.ifc"), time.Second); err != nil {
			return err
		}
	}
	if b.corpus != "" {
		dir := filepath.Join(b.corpus, "large")
		for _, name := range []string{"fabric-full", "switch"} {
			if err := measure(1, name, filepath.Join(dir, name+dumpSuffix), filepath.Join(dir, "queues.ifc"), largeInferTarget); err != nil {
				return err
			}
		}
	}
	if b.realDir == "" {
		return nil
	}
	rare := filepath.Join(b.realDir, "rare"+dumpSuffix)
	if _, err := os.Stat(rare); errors.Is(err, fs.ErrNotExist) {
		fmt.Printf("\nrare: skipped, as there is no %s\n", rare)
		return nil
	}
	return measure(1, "rare", rare, filepath.Join(b.realDir, "rare-vrf.ifc"), largeInferTarget)
}

// flows times that command, with no policy.
func (b *bench) flows() error {
	header("program", "time", "target", "memory")
	programs := [][2]string{{"mri", b.path("examples", "mri")}}
	if b.corpus != "" {
		for _, name := range []string{"fabric", "fabric-full", "pins-middleblock", "dash", "up4", "switch"} {
			programs = append(programs, [2]string{name, filepath.Join(b.corpus, "large", name+dumpSuffix)})
		}
	}
	for _, program := range programs {
		m, err := b.p4ifc(3, "flows", program[1])
		if err != nil {
			return err
		}
		row(program[0], m.time(), m.against(2*time.Second), m.memory())
	}
	return nil
}

// against shows a target for the time, and says if it was missed.
func (m measurement) against(target time.Duration) string {
	if m.wall > target {
		return target.String() + " (MISSED)"
	}
	return target.String()
}
