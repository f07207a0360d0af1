package files

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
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
	for _, reading := range l.Readings {
		if err := l.runTutorial(reading, schema, file); err != nil {
			return err
		}
	}
	l.Readings = append(l.Readings, skipped...)
	return nil
}

// runTutorial installs a file on one switch. The real loader dies of the first refusal, so the
// rest of the file is read only if that is an error anyway, to report the other refusals too.
func (l *Loader) runTutorial(reading *server.Server, schema *p4info.Schema, file *tutorial.File) error {
	for element := range file.Elements(schema) {
		err := element.Err
		if err == nil {
			err = reading.Update(schema, element.Pos, element.Update)
		}
		switch {
		case control.IsRefusal(err) && l.SkipRefused:
			l.refused(element.Pos, fmt.Errorf("%w; the tutorials' loader stops here, so the rest of the file is left out too", err))
			return nil
		case control.IsRefusal(err):
			l.refused(element.Pos, err)
		case err != nil:
			return control.At(element.Pos, err)
		}
	}
	return nil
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
