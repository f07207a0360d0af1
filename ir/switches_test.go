package ir_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
)

// partialMark starts a comment, on the line before a type switch, that says why it may pass
// over a statement that it does not name.
const partialMark = "//ir:partial "

// TestSwitchesNameEveryStatement is what makes a new statement safe to add. Stmt cannot be
// sealed, since it is released, so the linter cannot do this. A long switch may go on in another
// function, so those of one file count together.
func TestSwitchesNameEveryStatement(t *testing.T) {
	files := token.NewFileSet()
	statements := statementTypes(parse(t, files, fixture.Path("ir/stmt.go")))
	complete := 0
	err := filepath.WalkDir(fixture.Root(), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
			return err
		}
		named, first := namedInSwitches(files, parse(t, files, path), statements)
		missing := slices.DeleteFunc(slices.Clone(statements), func(s string) bool { return named[s] })
		if first.IsValid() && len(missing) > 0 {
			t.Errorf("%v: no case for %v; add them, or say why not after %q", files.Position(first), missing, partialMark)
		} else if first.IsValid() {
			complete++
		}
		return nil
	})
	if err != nil || complete == 0 {
		t.Fatalf("found no switch on statements (error: %v)", err)
	}
}

func parse(t *testing.T, files *token.FileSet, path string) *ast.File {
	file, err := parser.ParseFile(files, path, nil, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

// statementTypes returns the structs that start with an Origin, but for Emit, which is part of a Send.
func statementTypes(file *ast.File) (names []string) {
	for node := range ast.Preorder(file) {
		spec, ok := node.(*ast.TypeSpec)
		if !ok || spec.Name.Name == "Emit" {
			continue
		}
		if fields, ok := spec.Type.(*ast.StructType); ok && nameOf(fields.Fields.List[0].Type) == "Origin" {
			names = append(names, spec.Name.Name)
		}
	}
	return names
}

// namedInSwitches returns the statements that a file's unmarked type switches have cases for,
// and the place of the first such switch.
func namedInSwitches(files *token.FileSet, file *ast.File, statements []string) (named map[string]bool, first token.Pos) {
	marked := map[int]bool{}
	for _, group := range file.Comments {
		if slices.ContainsFunc(group.List, func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, partialMark) }) {
			marked[files.Position(group.End()).Line+1] = true
		}
	}
	named = map[string]bool{}
	for node := range ast.Preorder(file) {
		typeSwitch, ok := node.(*ast.TypeSwitchStmt)
		if !ok || marked[files.Position(node.Pos()).Line] {
			continue
		}
		for _, name := range caseTypes(typeSwitch) {
			name, qualified := strings.CutPrefix(name, "ir.")
			if slices.Contains(statements, name) && (qualified || file.Name.Name == "ir") {
				named[name] = true
				if !first.IsValid() {
					first = node.Pos()
				}
			}
		}
	}
	return named, first
}

func caseTypes(typeSwitch *ast.TypeSwitchStmt) (names []string) {
	for _, clause := range typeSwitch.Body.List {
		for _, typ := range clause.(*ast.CaseClause).List {
			names = append(names, nameOf(typ))
		}
	}
	return names
}

func nameOf(typ ast.Expr) string {
	switch typ := typ.(type) {
	case *ast.StarExpr:
		return nameOf(typ.X)
	case *ast.SelectorExpr:
		return nameOf(typ.X) + "." + typ.Sel.Name
	case *ast.Ident:
		return typ.Name
	}
	return ""
}
