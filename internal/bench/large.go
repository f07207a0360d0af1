package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// chain shows that the cost of a row of tables is near linear in their number.
func (b *bench) chain() error {
	header("case", "verdict", "time", "memory")
	for _, name := range []string{"chain-200", "chain-200-bug"} {
		got, err := b.check(5, b.path("testdata/traps", name, "main.ir.json.gz"), b.path("testdata/traps", name, "policy.ifc"))
		if err != nil {
			return err
		}
		row(name, got.Verdict, got.time(), got.memory())
	}
	fmt.Println()
	cmd := exec.Command("go", "test", "-run", "^$", "-bench", "Chain", "./typesys")
	cmd.Dir, cmd.Stdout, cmd.Stderr = b.root, os.Stdout, os.Stderr
	return cmd.Run()
}

// large checks the production programs of the corpus under their own policies.
func (b *bench) large() error {
	dir := filepath.Join(b.corpus, "large")
	table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		return err
	}
	header("program", "policy", "verdict", "settled by", "time", "memory")
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cell := strings.Split(line, "\t")
		program, policy, want := cell[0], cell[1], cell[2]
		got, err := b.check(3, filepath.Join(dir, program+dumpSuffix), filepath.Join(dir, policy))
		if err != nil {
			return err
		}
		if got.Verdict != want {
			got.Verdict += " (WRONG)"
		}
		row(program, policy, got.Verdict, got.Engine, got.time(), got.memory())
	}
	return nil
}

const dumpSuffix = ".ir.json.gz"
