package p4c

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/p4ifc/p4ifc/ir/source"
)

// CompileOptions say how to run p4c.
type CompileOptions struct {
	Compiler          string // p4c-bm2-ss, p4test or the p4c driver; found on PATH if empty
	Includes, Defines []string
	Stderr            io.Writer // gets the compiler's warnings; its errors are in the error
}

// Compile runs p4c on a P4 program, and returns the dump of its IR.
func Compile(ctx context.Context, path string, opts CompileOptions) ([]byte, error) {
	if _, err := source.ReadFile(path, MaxSize); err != nil {
		return nil, err
	}
	compiler, err := findCompiler(opts.Compiler)
	if err != nil {
		return nil, source.Errorf(source.Pos{File: path}, "%v", err)
	}
	dir, err := os.MkdirTemp("", "p4ifc")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // only a temporary folder is at stake
	dump := filepath.Join(dir, "ir.json")
	args := []string{"--toJSON", dump}
	if filepath.Base(compiler) == "p4c" {
		args = append(args, "--target", "bmv2", "--arch", "v1model", "-o", dir)
	}
	// p4c hands these to a shell as they are, to run the preprocessor.
	for _, include := range opts.Includes {
		args = append(args, "-I"+shellWord(include))
	}
	for _, define := range opts.Defines {
		args = append(args, "-D"+shellWord(define))
	}
	input, err := shellSafe(path, dir)
	if err != nil {
		return nil, source.Errorf(source.Pos{File: path}, "%v", err)
	}
	var messages bytes.Buffer
	cmd := exec.CommandContext(ctx, compiler, append(args, input)...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &messages, &messages, 100*time.Millisecond
	if err := cmd.Run(); ctx.Err() != nil {
		return nil, context.Cause(ctx)
	} else if err != nil {
		return nil, source.Errorf(source.Pos{File: path}, "%s failed (%v):\n%s",
			filepath.Base(compiler), err, strings.TrimSpace(messages.String()))
	}
	if opts.Stderr != nil {
		fmt.Fprint(opts.Stderr, messages.String())
	}
	return ReadDump(dump)
}

func findCompiler(given string) (string, error) {
	if given != "" {
		path, err := exec.LookPath(given)
		if err != nil {
			return "", fmt.Errorf("cannot run the compiler: %w", err)
		}
		return path, nil
	}
	for _, name := range []string{"p4c-bm2-ss", "p4c"} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", errors.New("compiling needs p4c, which is not on PATH: install it (https://github.com/p4lang/p4c), " +
		"use the p4lang/p4c Docker image or name it with --p4c; or check a dump made elsewhere with: " + dumpCommand)
}

// shellSafe returns a name for the program that p4c can put in a shell command, which
// some versions quote and some do not. If path will not do, a file in dir includes it.
func shellSafe(path, dir string) (string, error) {
	if shellWord(path) == path && !strings.HasPrefix(path, "-") {
		return path, nil
	}
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	wrapper := filepath.Join(dir, "main.p4")
	if strings.ContainsAny(absolute, "\"\n") || shellWord(wrapper) != wrapper {
		return "", errors.New("p4c cannot be given a path with a quote in it, nor with a space in both it and TMPDIR")
	}
	return wrapper, os.WriteFile(wrapper, []byte("#include \""+absolute+"\"\n"), 0o600)
}

// shellWord quotes s if a shell would split or expand it.
func shellWord(s string) string {
	if !strings.ContainsAny(s, " \t\n\"'`$\\&|;<>()*?[]{}~#!") {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
