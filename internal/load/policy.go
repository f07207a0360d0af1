package load

import (
	"errors"

	frontend "github.com/p4ifc/p4ifc/frontend/policy"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// Policies is one policy, resolved against each form of a program.
type Policies struct {
	Policy  *policy.Policy // for Loaded.Program
	Written *policy.Policy // for Loaded.Written, if there is one
	Files   *frontend.Files
}

// LoadPolicy reads the files that together make one policy.
func (l *Loaded) LoadPolicy(paths ...string) (Policies, error) {
	files, err := frontend.Read(paths...)
	if err != nil {
		return Policies{}, err
	}
	return l.ResolvePolicy(files)
}

// ParsePolicy is LoadPolicy for one file, whose contents are text.
func (l *Loaded) ParsePolicy(name, text string) (Policies, error) {
	return l.ExtendPolicy(&frontend.Files{}, name, text)
}

// ExtendPolicy returns the policy of some files and one more, whose contents are text.
func (l *Loaded) ExtendPolicy(files *frontend.Files, name, text string) (Policies, error) {
	files, err := files.With(name, text)
	if err != nil {
		return Policies{}, err
	}
	return l.ResolvePolicy(files)
}

// ResolvePolicy is LoadPolicy for files that have been read.
func (l *Loaded) ResolvePolicy(files *frontend.Files) (Policies, error) {
	p, err := l.resolve(files.Resolve)
	p.Files = files
	return p, err
}

// resolve takes the written form first, as its errors are those that the source explains.
func (l *Loaded) resolve(against func(*ir.Program) (*policy.Policy, error)) (p Policies, err error) {
	if l.Written == nil {
		p.Policy, err = against(l.Program)
		return p, err
	}
	if p.Written, err = against(l.Written); err != nil {
		return p, err
	}
	p.Policy, err = against(l.Program)
	return p, InCompiledForm(err)
}

// InCompiledForm adds to a positioned error that the written form does not have it.
func InCompiledForm(err error) error {
	if positioned, ok := errors.AsType[*source.Error](err); ok {
		return source.Errorf(positioned.Pos, "%s (only in the program as compiled)", positioned.Msg)
	}
	return err
}
