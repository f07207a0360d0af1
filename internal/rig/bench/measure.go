package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"
)

// measurement is one run of a process, from its start to its exit.
type measurement struct {
	wall, cpu      time.Duration
	peak           int64 // resident bytes
	exit           int
	stdout, stderr []byte
}

func measure(cmd *exec.Cmd) (measurement, error) {
	var stdout, stderr bytes.Buffer
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	start := time.Now()
	err := cmd.Run()
	m := measurement{wall: time.Since(start), stdout: stdout.Bytes(), stderr: stderr.Bytes()}
	if exit := (*exec.ExitError)(nil); err != nil && !errors.As(err, &exit) {
		return m, err
	}
	m.exit = cmd.ProcessState.ExitCode()
	m.cpu = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	if usage, ok := cmd.ProcessState.SysUsage().(*syscall.Rusage); ok {
		if m.peak = usage.Maxrss; runtime.GOOS != "darwin" {
			m.peak *= 1024
		}
	}
	return m, nil
}

// median returns the run of median time among n.
func median(n int, command func() *exec.Cmd) (measurement, error) {
	runs := make([]measurement, n)
	for i := range runs {
		var err error
		if runs[i], err = measure(command()); err != nil {
			return measurement{}, err
		}
	}
	slices.SortFunc(runs, func(a, b measurement) int { return cmp.Compare(a.wall, b.wall) })
	return runs[n/2], nil
}

// p4ifc returns the median of n runs, and an error if they end in bad usage or input.
func (b *bench) p4ifc(n int, args ...string) (measurement, error) {
	m, err := median(n, func() *exec.Cmd { return exec.Command(filepath.Join(b.work, "p4ifc"), args...) })
	if err == nil && (m.exit == 2 || m.exit < 0) {
		err = fmt.Errorf("p4ifc %q: exit %d: %s", args, m.exit, m.stderr)
	}
	return m, err
}

// checked is a measured p4ifc check.
type checked struct {
	measurement
	Verdict, Engine string
}

func (b *bench) check(n int, program, policy string, flags ...string) (checked, error) {
	m, err := b.p4ifc(n, append([]string{"check", program, "--policy", policy, "--format", "json"}, flags...)...)
	c := checked{measurement: m}
	if err == nil {
		err = json.Unmarshal(m.stdout, &c)
	}
	return c, err
}

func (m measurement) time() string { return duration(m.wall) }

func (m measurement) memory() string { return fmt.Sprintf("%d MB", m.peak/1e6) }

func duration(d time.Duration) string {
	switch {
	case d < 100*time.Millisecond:
		return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
	case d < time.Second:
		return fmt.Sprintf("%d ms", d.Milliseconds())
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}
