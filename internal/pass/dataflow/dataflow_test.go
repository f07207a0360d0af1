package dataflow_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"testing"

	"github.com/p4ifc/p4ifc/internal/pass/dataflow"
	"github.com/p4ifc/p4ifc/ir"
)

// written is the analysis of which slots may yet be written: a bit for each.
type written struct{}

func (written) None() uint                             { return 0 }
func (written) End() uint                              { return 0 }
func (written) Join(a, b uint) uint                    { return a | b }
func (written) Equal(a, b uint) bool                   { return a == b }
func (written) Branch(_ *ir.If, a, b uint) uint        { return a | b }
func (written) Advance(_ *ir.Advance, after uint) uint { return after }
func (written) Assign(s *ir.Assign, after uint) uint   { return after | 1<<s.Dst.ID }
func (written) Extract(s *ir.Extract, after uint) uint { return after | 1<<s.Header.Valid.ID }

func (written) Overwrite(slots []*ir.Slot, after uint) uint {
	for _, slot := range slots {
		after |= 1 << slot.ID
	}
	return after
}

// atAssign also notes the fact after each assignment.
type atAssign struct {
	written
	after map[*ir.Assign]uint
}

func (a atAssign) Assign(s *ir.Assign, after uint) uint {
	a.after[s] = after
	return a.written.Assign(s, after)
}

func TestFactsFollowTheControlFlow(t *testing.T) {
	slot := func(id int) *ir.Slot { return &ir.Slot{ID: id, Bits: 1} }
	set := func(id int) *ir.Assign { return &ir.Assign{Dst: slot(id), Src: ir.True} }
	early, late, stopped, skipped := set(0), set(1), set(2), set(3)
	done, lap := &ir.Block{}, &ir.Block{}
	lap.Body = []ir.Stmt{
		early,
		&ir.If{Then: []ir.Stmt{&ir.Break{Block: done}, skipped}},
		&ir.If{Then: []ir.Stmt{stopped, &ir.Abort{}}},
		late,
	}
	done.Body = []ir.Stmt{&ir.Loop{Lap: lap}}
	table := &ir.Table{Actions: []*ir.Action{{Params: []ir.Param{{Slot: slot(4)}}}}}
	a := atAssign{after: map[*ir.Assign]uint{}}
	start := dataflow.Backward(a, []ir.Stmt{
		done,
		&ir.Apply{Table: table, Hit: slot(5), Arms: [][]ir.Stmt{{&ir.Load{Dst: slot(6)}}}},
		&ir.Call{Args: []ir.Arg{{Out: []*ir.Slot{slot(7)}}}, Model: []ir.Stmt{&ir.Choose{Dst: slot(8)}}},
	})
	const allButSkipped = 0b1_1111_0111
	if start != allButSkipped || a.after[late] != allButSkipped || a.after[stopped] != 0 {
		t.Errorf("the facts are %b at the start, %b at the end of a lap, and %b before an abort", start, a.after[late], a.after[stopped])
	}
}

// A new kind of statement has to be given a meaning in the walk before any program has it.
func TestEveryKindOfStatementIsNamed(t *testing.T) {
	var named []string
	inspect(t, "dataflow.go", func(n ast.Node) {
		if clause, ok := n.(*ast.CaseClause); ok {
			for _, kind := range clause.List {
				if star, ok := kind.(*ast.StarExpr); ok {
					named = append(named, star.X.(*ast.SelectorExpr).Sel.Name)
				}
			}
		}
	})
	kinds := 0
	inspect(t, "../../../ir/*.go", func(n ast.Node) {
		spec, ok := n.(*ast.TypeSpec)
		if !ok || !embedsOrigin(spec) || spec.Name.Name == "Emit" { // an Emit is only part of a statement
			return
		}
		if kinds++; !slices.Contains(named, spec.Name.Name) {
			t.Errorf("the walk does not know ir.%s", spec.Name.Name)
		}
	})
	if kinds != len(named) {
		t.Errorf("package ir has %d kinds of statement, and the walk names %d", kinds, len(named))
	}
}

func embedsOrigin(spec *ast.TypeSpec) bool {
	fields, ok := spec.Type.(*ast.StructType)
	return ok && slices.ContainsFunc(fields.Fields.List, func(f *ast.Field) bool {
		name, ok := f.Type.(*ast.Ident)
		return ok && f.Names == nil && name.Name == "Origin"
	})
}

func inspect(t *testing.T, pattern string, visit func(ast.Node)) {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for n := range ast.Preorder(file) {
			visit(n)
		}
	}
}
