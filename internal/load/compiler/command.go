package compiler

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// kind tells apart the programs that may be named as the compiler. Their options differ.
type kind uint8

const (
	backEnd  kind = iota // p4c-bm2-ss, or a wrapper of it
	driver               // the Python script p4c, which runs cc and then p4c-bm2-ss
	dumpOnly             // p4test, which compiles for no target
)

// command is a way to run a compiler on one program.
type command struct {
	Options
	path  string // of the compiler
	kind  kind
	input string // the program, by a name that is safe in a shell
	dir   string // for the output
}

func newCommand(dir, program string, opts Options) (*command, error) {
	path, err := find(opts.Compiler)
	if err != nil {
		return nil, err
	}
	input, err := shellSafe(program, dir)
	if err != nil {
		return nil, err
	}
	c := &command{Options: opts, path: path, input: input, dir: dir}
	for _, name := range []string{path, resolved(path)} {
		switch filepath.Base(name) {
		case "p4c":
			c.kind = driver
		case "p4test":
			c.kind = dumpOnly
		}
	}
	return c, nil
}

// IsOnPath reports whether there is a compiler to run if the options name none.
func IsOnPath() bool {
	_, err := find("")
	return err == nil
}

func find(given string) (string, error) {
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
		"use the p4lang/p4c Docker image or name it with --p4c; or check what was made elsewhere with: " +
		"p4c-bm2-ss --toJSON main.ir.json -o main.json main.p4")
}

// resolved returns path without symbolic links, or as it is if one is broken.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

// dumpFile has no extension, so that no product has its name.
func (c *command) dumpFile() string { return filepath.Join(c.dir, "dump") }

// product returns the file with an extension that the driver makes of the input.
func (c *command) product(extension string) string {
	name := filepath.Base(c.input)
	return filepath.Join(c.dir, strings.TrimSuffix(name, filepath.Ext(name))+extension)
}

// arguments returns those of a compilation, with some more before the input.
func (c *command) arguments(more ...string) []string {
	var args []string
	switch c.kind {
	case backEnd:
		args = []string{"--toJSON", c.dumpFile(), "-o", c.product(".json"), "--emit-externs"}
	case driver:
		// An installed driver knows neither option, but passes them on. It splits them as a
		// shell would. A second preprocessing would change nothing, and fails on a space.
		args = []string{
			"--target", "bmv2", "--arch", "v1model", "-o", c.dir,
			"-Xp4c=--toJSON " + shellWord(c.dumpFile()), "-Xp4c=--emit-externs", "-Xp4c=--nocpp",
		}
	case dumpOnly:
		args = []string{"--toJSON", c.dumpFile()}
	}
	// p4c hands these to a shell as they are, to run the preprocessor.
	for _, include := range c.Includes {
		args = append(args, "-I"+shellWord(include))
	}
	for _, define := range c.Defines {
		args = append(args, "-D"+shellWord(define))
	}
	args = append(args, c.Args...)
	args = append(args, more...)
	return append(args, c.input)
}

func (c *command) run(ctx context.Context, stdout, stderr io.Writer, args ...string) error {
	cmd := exec.CommandContext(ctx, c.path, args...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = stdout, stderr, 100*time.Millisecond
	// A wrapper may need the terminal, which it would lose in a process group of its own.
	if c.kind == driver {
		cancelChildren(cmd)
	}
	return cmd.Run()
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
