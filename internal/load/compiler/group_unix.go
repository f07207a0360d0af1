//go:build unix

package compiler

import (
	"os/exec"
	"syscall"
)

// cancelChildren makes the end of cmd's context end the programs that cmd has started, too.
func cancelChildren(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}
