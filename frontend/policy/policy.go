// Package policy reads policy files, and resolves them against a program. The language
// is described in docs/policy.md. The package is not a stable API.
//
// Each file is parsed to a syntax tree, and the trees are then resolved together, so
// neither the order of files nor that of declarations matters. Whatever would have no
// effect, or another effect than its author is likely to expect, is an error or a warning.
package policy

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// The limits, which keep time and memory in proportion to the size of a file.
const (
	maxFile       = 64 << 20 // bytes in a file
	maxToken      = 8192     // bytes in a name or a number
	maxDepth      = 256      // nesting of expressions, and of constants
	maxLabels     = 256
	maxWidth      = 1 << 14 // bits in a value
	maxPacketBits = 1 << 19 // the end of packet.bits
	maxItems      = 1 << 22 // set items and labelled fields, with all names spelt out
)

// Load reads the files that together make one policy for prog.
func Load(prog *ir.Program, paths ...string) (*policy.Policy, error) {
	files, err := Read(paths...)
	if err != nil {
		return nil, err
	}
	return files.Resolve(prog)
}

// Files are the files of one policy, parsed. They can be resolved against several programs.
type Files struct {
	tree  syntax
	files []file
}

type file struct {
	name string
	data []byte
}

// Read reads each file once, so it may be a pipe.
func Read(paths ...string) (files *Files, err error) {
	defer catch(&err)
	read := &Files{}
	for _, path := range paths {
		data, err := source.ReadFile(path, maxFile)
		if err != nil {
			return nil, err
		}
		read.add(file{path, data})
	}
	return read, nil
}

// With returns the files of f, and one more whose contents are text.
func (f *Files) With(name, text string) (files *Files, err error) {
	defer catch(&err)
	if len(text) > maxFile {
		fail(source.Pos{File: name}, "larger than the limit of %d MiB", maxFile>>20)
	}
	more := &Files{}
	for _, earlier := range f.files {
		more.add(earlier)
	}
	more.add(file{name, []byte(text)})
	return more, nil
}

func (f *Files) add(next file) {
	parseFile(&f.tree, next.name, next.data)
	f.files = append(f.files, next)
}

// Resolve returns the policy that the files make for prog.
func (f *Files) Resolve(prog *ir.Program) (pol *policy.Policy, err error) {
	defer catch(&err)
	return resolve(prog, &f.tree), nil
}

// Parse is Load for one file, whose contents are text.
func Parse(prog *ir.Program, name, text string) (*policy.Policy, error) {
	files, err := new(Files).With(name, text)
	if err != nil {
		return nil, err
	}
	return files.Resolve(prog)
}

// bailout carries the first error up through the recursive descent, to catch.
type bailout struct{ err error }

func fail(pos source.Pos, format string, args ...any) {
	panic(bailout{source.Errorf(pos, format, args...)})
}

// catch, when deferred, ends a bailout and stores its error.
func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case bailout:
		*err = r.err
	default:
		panic(r)
	}
}
