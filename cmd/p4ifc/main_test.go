package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

// With this variable set, the test binary is p4ifc.
const asCommand = "P4IFC_TEST_MAIN"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

func TestInterruptEndsAWatchWithItsVerdict(t *testing.T) {
	dir := fixture.Path("examples/congestion")
	cmd := exec.CommandContext(t.Context(), os.Args[0],
		"audit", dir+"/main.ir.json.gz", "--policy", dir+"/policy.ifc", "--entries", dir+"/s1-commands-drifted.txt", "--watch", "1h")
	cmd.Env = append(os.Environ(), asCommand+"=1")
	out, err := cmd.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	line, err := bufio.NewReader(out).ReadString('\n')
	if err != nil || !strings.Contains(line, "s1-commands-drifted.txt:3: violation: ") {
		t.Fatalf("got %q, %v; a pipe gets no colour", line, err)
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if _, err := io.Copy(io.Discard, out); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 1 {
		t.Errorf("got %v, want exit status 1", err)
	}
}
