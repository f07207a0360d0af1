// Package load turns a command's PROGRAM into a program: a P4 file to compile, a dump of
// p4c's IR, the JSON that BMv2 loads, or a folder that holds some of those.
//
// A program has two forms. The dump is the program as written, before p4c's back end, and
// the JSON is the program as compiled. Where both are read, the compiled one comes first,
// since the switch runs it: entries are read against it, and witnesses staged on it.
package load

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/p4c"
	"github.com/p4ifc/p4ifc/internal/load/compiler"
	"github.com/p4ifc/p4ifc/internal/network/compose"
	"github.com/p4ifc/p4ifc/ir"
)

// PolicyName is the name of the policy in a program's folder.
const PolicyName = "policy.ifc"

// Loaded is a program, and the file that it came from.
type Loaded struct {
	// Program is what the switch runs: the compiled form if IsCompiled, and else what p4c is
	// known to make of the dump.
	*ir.Program
	IsCompiled bool
	Written    *ir.Program // the dump as it is written; nil if there is none, or Program is that
	build      []byte      // the JSON that Program was read from, if IsCompiled
	// Network is set if Program stands for a whole network, which the file at Path describes.
	Network *Network
	lowered []*compose.Lowered // the forms of a network
	Path    string             // the P4 file, else the dump, else the JSON
}

// Options say where a program's forms come from.
type Options struct {
	Compile compiler.Options
	// Compiled, if set, is the compiled form, in place of what p4c makes or a folder holds.
	// It is an error if that is of another program.
	Compiled *File
}

// File is a dump or a JSON for BMv2, on disk or from elsewhere.
type File struct {
	Name string
	Data []byte // plain JSON; if nil, the file of that name is read, and may be gzipped
}

func (f File) read() ([]byte, error) {
	if f.Data != nil {
		return f.Data, nil
	}
	return p4c.ReadDump(f.Name)
}

// Program loads a file or a folder. If path is "", it loads opts.Compiled alone.
func Program(ctx context.Context, path string, opts Options) (*Loaded, error) {
	switch {
	case path == "" && opts.Compiled != nil:
		return compiledAlone(*opts.Compiled)
	case IsFolder(path):
		return folder(ctx, path, opts)
	case isSource(path):
		return compile(ctx, path, opts)
	}
	loaded, _, err := fromFile(File{Name: path}, opts.candidates())
	return loaded, err
}

func (o Options) candidates() []candidate {
	if o.Compiled == nil {
		return nil
	}
	return []candidate{{File: *o.Compiled}}
}

// IsFolder reports whether path names a folder.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func isSource(path string) bool { return strings.EqualFold(filepath.Ext(path), ".p4") }

func compile(ctx context.Context, path string, opts Options) (*Loaded, error) {
	out, err := compiler.Run(ctx, path, opts.Compile)
	if err != nil {
		return nil, err
	}
	return fromOutput(path, out, opts)
}

// fromOutput loads what p4c has made of the P4 file at path.
func fromOutput(path string, out *compiler.Output, opts Options) (*Loaded, error) {
	compiled := opts.candidates()
	if len(compiled) == 0 && len(out.Compiled) > 0 {
		compiled = []candidate{{File: File{Name: path + ", as compiled", Data: out.Compiled}, trusted: true}}
	}
	loaded, _, err := fromFile(File{Name: path, Data: out.Dump}, compiled)
	return loaded, err
}
