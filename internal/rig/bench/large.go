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
func (b *bench) large() error { return b.questions(filepath.Join(b.corpus, "large")) }

// realQuestions checks the questions of a folder that is laid out as the corpus's large one.
func (b *bench) realQuestions() error { return b.questions(b.realDir) }

// questions checks each line of a folder's expected.tsv: from the dump, from the compiled
// JSON if there is one, and from both.
func (b *bench) questions(dir string) error {
	table, err := os.ReadFile(filepath.Join(dir, "expected.tsv"))
	if err != nil {
		return err
	}
	header("program", "policy", "verdict", "settled by", "dump", "memory", "compiled", "both")
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cell := strings.Split(line, "\t")
		program, policy, want := filepath.Join(dir, cell[0]), filepath.Join(dir, cell[1]), cell[2]
		forms := [][]string{{program + dumpSuffix}}
		if _, err := os.Stat(program + compiledSuffix); err == nil {
			forms = append(forms, []string{program + compiledSuffix}, []string{program + dumpSuffix, "--compiled", program + compiledSuffix})
		}
		cells := []string{cell[0], cell[1], want, "", "", "", "", ""}
		for i, form := range forms {
			got, err := b.check(3, form[0], policy, form[1:]...)
			if err != nil {
				return err
			}
			if got.Verdict != want {
				cells[2] = got.Verdict + " (WRONG)"
			}
			if i == 0 {
				cells[3], cells[4], cells[5] = got.Engine, got.time(), got.memory()
			} else {
				cells[5+i] = got.time()
			}
		}
		row(cells...)
	}
	return nil
}

const dumpSuffix = ".ir.json.gz"
