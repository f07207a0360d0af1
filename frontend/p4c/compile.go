package p4c

import (
	"context"
	"io"

	"github.com/p4ifc/p4ifc/internal/load/compiler"
)

// CompileOptions say how to run p4c.
type CompileOptions struct {
	Compiler          string // p4c-bm2-ss, p4test or the p4c driver; found on PATH if empty
	Includes, Defines []string
	Stderr            io.Writer // gets the compiler's warnings; its errors are in the error
}

// Compile runs p4c on a P4 program, and returns the dump of its IR.
func Compile(ctx context.Context, path string, opts CompileOptions) ([]byte, error) {
	out, err := compiler.Run(ctx, path, compiler.Options{
		Compiler: opts.Compiler, Includes: opts.Includes, Defines: opts.Defines, NoCache: true, Stderr: opts.Stderr,
	})
	if err != nil {
		return nil, err
	}
	return out.Dump, nil
}
