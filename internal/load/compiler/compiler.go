// Package compiler runs p4c on a P4 file, and gets both forms of the program from one run.
package compiler

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/p4ifc/p4ifc/ir/source"
)

// maxSize is the size in bytes of the largest file that p4c may read or write.
const maxSize = 1 << 30

// Options say how to run p4c.
type Options struct {
	Compiler          string // p4c-bm2-ss, the p4c driver or p4test; found on PATH if empty
	Includes, Defines []string
	Args              []string  // passed on as they are
	NoCache           bool      // neither read nor write the user's cache
	Stderr            io.Writer // gets the compiler's warnings, in one Write; its errors are in the error
}

// Output is what one run of p4c made.
type Output struct {
	Dump     []byte
	Compiled []byte // the JSON for BMv2; empty if the compiler has no back end, as p4test
	warnings []byte
}

// Stopped is the error of a compilation whose context ended first.
type Stopped struct {
	path  string
	cause error
}

func (s *Stopped) Error() string {
	return fmt.Sprintf("p4c was still compiling %s: %v", s.path, s.cause)
}
func (s *Stopped) Unwrap() error { return s.cause }

// Run compiles a P4 file, unless the cache has the output.
func Run(ctx context.Context, path string, opts Options) (*Output, error) {
	if _, err := source.ReadFile(path, maxSize); err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "p4ifc")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // only a temporary folder is at stake
	out, err := runIn(ctx, dir, path, opts)
	if ctx.Err() != nil {
		return nil, &Stopped{path, context.Cause(ctx)}
	} else if err != nil {
		return nil, source.Errorf(source.Pos{File: path}, "%v", err)
	}
	if opts.Stderr != nil {
		fmt.Fprintf(opts.Stderr, "%s", out.warnings)
	}
	return out, nil
}

func runIn(ctx context.Context, dir, path string, opts Options) (*Output, error) {
	c, err := newCommand(dir, path, opts)
	if err != nil {
		return nil, err
	}
	input := c.preprocess(ctx)
	if arch := input.otherArchitecture(); arch != "" {
		return nil, fmt.Errorf("this is a program for %s; p4ifc checks only programs for v1model", arch)
	}
	entry, cacheable := c.cacheEntry(ctx, input)
	if cacheable {
		if out, err := entry.load(); err == nil {
			return out, nil
		}
	}
	out, err := c.compile(ctx)
	if err != nil {
		return nil, err
	}
	// A source that was saved meanwhile would leave the output of one text under the key of another.
	if cacheable && c.preprocess(ctx) == input {
		_ = entry.store(out) // without a cache, the next run is only slower
	}
	return out, nil
}

func (c *command) compile(ctx context.Context) (*Output, error) {
	var messages bytes.Buffer
	if err := c.run(ctx, &messages, &messages, c.arguments()...); err != nil {
		return nil, fmt.Errorf("%s failed (%w):\n%s", filepath.Base(c.path), err, strings.TrimSpace(messages.String()))
	}
	out := &Output{warnings: messages.Bytes()}
	var err error
	if out.Dump, err = source.ReadFile(c.dumpFile(), maxSize); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s wrote no dump, so it is not p4c, or an argument has stopped it early", filepath.Base(c.path))
	} else if err != nil {
		return nil, err
	}
	if out.Compiled, err = source.ReadFile(c.product(".json"), maxSize); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return out, nil
}
