// Command bench measures whole runs of p4ifc, and prints Markdown tables.
// scripts/bench builds and starts it.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// bench is what the suites share.
type bench struct {
	root    string // of the module
	work    string // a scratch folder that holds the p4ifc binary
	corpus  string
	realDir string

	tap4s, python string

	timeout  time.Duration // of one check in the sweep
	programs string        // the sweep's, or "" for all
	every    int
	verbose  bool
}

func main() {
	b := &bench{corpus: os.Getenv("P4IFC_CORPUS")}
	flag.StringVar(&b.root, "root", ".", "the root of the module")
	flag.StringVar(&b.work, "work", "", "a scratch folder that holds the p4ifc binary")
	flag.StringVar(&b.realDir, "real", "", "a folder of further questions, laid out as the corpus's large one")
	flag.StringVar(&b.python, "python", "python3", "the Python that writes fat trees; for TAP4S it needs lark")
	flag.DurationVar(&b.timeout, "timeout", time.Minute, "the time-out of each check in the sweep")
	flag.StringVar(&b.programs, "programs", "", "sweep only these programs, separated by commas")
	flag.IntVar(&b.every, "every", 1, "sweep only every nth field")
	flag.BoolVar(&b.verbose, "v", false, "log each check of the sweep")
	only := flag.String("only", "paper,chain,large,real,answers,forms,entries,guard,networks,infer,flows,sweep", "the suites to run")
	isolated := flag.Bool("isolated", false, "only fill a real switch; the suite guard passes this, in a network namespace")
	flag.Parse()
	b.tap4s = flag.Arg(0)
	if *isolated {
		if err := b.fill(); err != nil {
			fail(err)
		}
		return
	}

	suites := map[string]func() error{
		"paper": b.paper, "chain": b.chain, "large": b.large, "real": b.realQuestions, "forms": b.forms, "entries": b.entries,
		"answers": b.answers, "guard": b.guard, "networks": b.networks, "infer": b.infer, "flows": b.flows, "sweep": b.sweep,
	}
	fmt.Printf("%s, %s/%s, %d cores\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	for name := range strings.SplitSeq(*only, ",") {
		suite := suites[name]
		switch {
		case suite == nil:
			fail(fmt.Errorf("no suite is called %q", name))
		case b.corpus == "" && slices.Contains([]string{"large", "sweep"}, name):
			fmt.Printf("\n%s: skipped, as P4IFC_CORPUS is not set\n", name)
		case b.realDir == "" && name == "real":
			fmt.Printf("\n%s: skipped, as -real is not given\n", name)
		default:
			fmt.Printf("\n## %s\n\n", name)
			if err := suite(); err != nil {
				fail(err)
			}
		}
	}
}

func fail(err error) {
	fmt.Fprintln(os.Stderr, "bench:", err)
	os.Exit(1)
}

func (b *bench) path(elem ...string) string { return filepath.Join(b.root, filepath.Join(elem...)) }

func header(columns ...string) {
	row(columns...)
	row(slices.Repeat([]string{"---"}, len(columns))...)
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }
