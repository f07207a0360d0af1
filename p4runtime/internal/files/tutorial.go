package files

import (
	"path/filepath"
	"slices"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
	"github.com/p4ifc/p4ifc/p4runtime/internal/server"
	"github.com/p4ifc/p4ifc/p4runtime/internal/tutorial"
)

func (l *Loader) loadTutorial(name, text string) error {
	file, err := tutorial.Parse(name, text)
	if err != nil {
		return err
	}
	pos := source.Pos{File: name}
	l.Warnings = append(l.Warnings, file.Warnings()...)
	l.unseen(unseenInWrites)
	var skipped, wiped []*server.Server
	for _, reading := range l.Readings {
		if file.Lacks() != "" {
			skipped = append(skipped, reading.Clone())
		} else if !reading.IsFresh() {
			pushed := reading.Clone()
			pushed.Push()
			wiped = append(wiped, pushed)
		}
	}
	if len(skipped) > 0 {
		l.warnf(pos, "without %s the tutorials' loader installs nothing, so that outcome counts too", file.Lacks())
	}
	if len(wiped) > 0 {
		l.warnf(pos, "the tutorials' loader pushes the pipeline, which wipes the entries of earlier files, so that outcome counts too")
	}
	l.Readings = append(l.Readings, wiped...)
	schema := l.tutorialSchema(name, file)
	err = file.Each(schema, func(pos source.Pos, u *p4v1.Update) error {
		for _, reading := range l.Readings {
			// Unlike a WriteRequest, the loader does not go on after any refusal.
			if err := reading.Update(schema, pos, u); err != nil {
				return err
			}
		}
		return nil
	})
	l.Readings = append(l.Readings, skipped...)
	return err
}

// tutorialSchema returns the P4Info that was given, or else the one that the file names,
// if it is at hand and fits. The tutorials run their loader in the file's folder or the
// one above.
func (l *Loader) tutorialSchema(name string, file *tutorial.File) *p4info.Schema {
	if l.Schema != nil {
		return l.Schema
	}
	prog := l.Readings[0].Switch.Program
	if path := file.P4Info(); filepath.IsLocal(path) {
		for _, up := range []string{".", ".."} {
			if schema, err := LoadP4Info(prog, filepath.Join(filepath.Dir(name), up, path)); err == nil {
				return schema
			}
		}
	}
	if !knowsScopes(prog) {
		l.unseen("whether the server refuses an action as @defaultonly or @tableonly, which takes --p4info")
	}
	return p4info.Implied(prog)
}

// knowsScopes reports whether prog is known to come from a dump, as BMv2's JSON has no scopes.
func knowsScopes(prog *ir.Program) bool {
	for _, t := range prog.Tables {
		if slices.ContainsFunc(t.Actions, func(a *ir.Action) bool { return a.Scope != ir.AnyScope }) {
			return true
		}
	}
	return false
}
