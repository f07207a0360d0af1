//go:build !unix

package compiler

import "os/exec"

// cancelChildren has no process groups to use here.
func cancelChildren(*exec.Cmd) {}
