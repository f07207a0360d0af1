package verdicts_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/p4ifc/p4ifc/internal/cli"
	"github.com/p4ifc/p4ifc/internal/rig/difftest/verdicts"
)

var (
	binary  = flag.String("verdicts.p4ifc", "", "the absolute path of the p4ifc to test, in place of this module's code")
	cpuTime = flag.Duration("verdicts.cpu", time.Second, "the processor time after which that binary is interrupted, and answers with what it has")
)

func tool(t *testing.T) verdicts.Tool {
	if *binary != "" {
		return runBinary
	}
	return func(args ...string) (stdout, stderr []byte, exit int, err error) {
		var out, errs bytes.Buffer
		exit = cli.Run(t.Context(), cli.Streams{Out: &out, Err: &errs}, os.Getenv, args)
		return out.Bytes(), errs.Bytes(), exit, nil
	}
}

// runBinary bounds a check by the processor time that it takes, which a busy machine does not change.
func runBinary(args ...string) (stdout, stderr []byte, exit int, err error) {
	var out, errs bytes.Buffer
	cmd := exec.Command(*binary, append(args, "--timeout", "10m")...)
	cmd.Stdout, cmd.Stderr = &out, &errs
	cmd.Env = append(os.Environ(), "GOMAXPROCS=1")
	if err := cmd.Start(); err != nil {
		return nil, nil, 0, err
	}
	ended := make(chan struct{})
	defer close(ended)
	go interruptWhenSpent(cmd.Process, ended)
	if err := cmd.Wait(); err != nil && !errors.As(err, new(*exec.ExitError)) {
		return nil, nil, 0, err
	}
	return out.Bytes(), errs.Bytes(), cmd.ProcessState.ExitCode(), nil
}

func interruptWhenSpent(p *os.Process, ended <-chan struct{}) {
	for spent(p.Pid) < *cpuTime {
		select {
		case <-ended:
			return
		case <-time.After(100 * time.Millisecond):
		}
	}
	_ = p.Signal(os.Interrupt) // it may have just ended
}

// spent returns the processor time that a process has taken, or 0 if it has ended.
func spent(pid int) (total time.Duration) {
	const userTime, systemTime, tick = 11, 12, 10 * time.Millisecond // fields after the name; see proc_pid_stat(5)
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return 0
	}
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	for _, field := range []int{userTime, systemTime} {
		ticks, _ := strconv.Atoi(fields[field]) // the kernel writes a number
		total += time.Duration(ticks) * tick
	}
	return total
}
