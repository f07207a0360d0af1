package main

import (
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strconv"
	"strings"
)

// kind says what a mutant does.
type kind string

const (
	dropOperand   kind = "operand"   // a.join(b) becomes a, and so for any call or operator that combines values of one type
	dropArgument  kind = "argument"  // use(a, b) becomes use(a), if use is variadic
	dropConjunct  kind = "conjunct"  // a && b, or a || b, becomes a or b
	dropStatement kind = "statement" // a call, an assignment, a break or a continue is left out
	skipBranch    kind = "branch"    // the condition of an if or a case becomes false
	flip          kind = "flip"      // a == b becomes a != b, and a < b becomes a >= b
	offByOne      kind = "bound"     // a < b becomes a <= b, and n - 1 becomes n - 1 + 1
)

// site is one mutant: a piece of a file, and what takes its place.
type site struct {
	id         string // stays the same while its function does
	kind       kind
	file       string // relative to the module
	line       int
	start, end int // offsets in the file
	original   string
	mutated    string
	typ        string // of an expression, as the file spells it; empty for a statement
}

func (s *site) folder() string { return path.Dir(s.file) }

// finder lists the sites of one file.
type finder struct {
	fset     *token.FileSet
	info     *types.Info
	pkg      *types.Package
	syntax   *ast.File
	file     string
	source   string
	function string
	repeats  map[string]int
	sites    []*site
}

func (f *finder) find() []*site {
	f.repeats = map[string]int{}
	for _, decl := range f.syntax.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok && fn.Body != nil {
			f.function = fn.Name.Name
			ast.Inspect(fn.Body, f.visit)
		}
	}
	return f.sites
}

func (f *finder) visit(n ast.Node) (descend bool) {
	switch n := n.(type) {
	case *ast.BlockStmt:
		f.statements(n.List)
	case *ast.CaseClause:
		f.statements(n.Body)
		for _, cond := range n.List {
			f.condition(cond)
		}
	case *ast.IfStmt:
		f.condition(n.Cond)
	case *ast.BinaryExpr:
		f.binary(n)
	case *ast.CallExpr:
		if isCallOf(n, "panic") {
			return false
		}
		f.call(n)
	case *ast.DeferStmt: // whose call has to stay a call
		if literal, ok := n.Call.Fun.(*ast.FuncLit); ok {
			ast.Inspect(literal, f.visit)
		}
		return false
	}
	return true
}

func isCallOf(e ast.Expr, name string) bool {
	call, ok := e.(*ast.CallExpr)
	return ok && types.ExprString(call.Fun) == name
}

func (f *finder) statements(list []ast.Stmt) {
	for _, s := range list {
		droppable := false
		switch s := s.(type) {
		case *ast.ExprStmt:
			droppable = !isCallOf(s.X, "panic")
		case *ast.AssignStmt:
			droppable = s.Tok != token.DEFINE
		case *ast.IncDecStmt:
			droppable = true
		case *ast.BranchStmt:
			droppable = s.Tok == token.BREAK || s.Tok == token.CONTINUE
		}
		if droppable {
			f.add(dropStatement, s, "", "")
		}
	}
}

func (f *finder) condition(cond ast.Expr) {
	if f.info.Types[cond].IsValue() && hasBasicType(f.info.TypeOf(cond), types.IsBoolean) {
		f.replace(skipBranch, cond, "false")
	}
}

func hasBasicType(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

// neighbours has, for an ordering, the one that differs only for equal operands.
var neighbours = map[token.Token]token.Token{token.LSS: token.LEQ, token.LEQ: token.LSS, token.GTR: token.GEQ, token.GEQ: token.GTR}

func (f *finder) binary(e *ast.BinaryExpr) {
	x, y := f.text(e.X), f.text(e.Y)
	switch e.Op {
	case token.LAND, token.LOR:
		f.replace(dropConjunct, e, x)
		f.replace(dropConjunct, e, y)
	case token.EQL, token.NEQ:
		f.replace(flip, e, "!("+f.text(e)+")")
	case token.LSS, token.LEQ, token.GTR, token.GEQ:
		f.replace(flip, e, "!("+f.text(e)+")")
		f.replace(offByOne, e, fmt.Sprintf("%s %s %s", x, neighbours[e.Op], y))
	case token.ADD, token.SUB, token.OR, token.AND, token.AND_NOT, token.XOR:
		switch {
		case !hasBasicType(f.info.TypeOf(e), types.IsInteger):
		case f.info.Types[e.Y].Value != nil && (e.Op == token.ADD || e.Op == token.SUB):
			f.replace(offByOne, e, f.text(e)+" + 1")
			f.replace(offByOne, e, f.text(e)+" - 1")
		default:
			f.replace(dropOperand, e, x)
		}
	}
}

func (f *finder) call(e *ast.CallExpr) {
	signature, isFunction := f.info.TypeOf(e.Fun).(*types.Signature)
	if !isFunction || f.info.Types[e.Fun].IsType() || isCallOf(e, "append") {
		return
	}
	if first := signature.Params().Len() - 1; signature.Variadic() && len(e.Args)-first > 1 && !f.prints(e) {
		for i := first; i < len(e.Args); i++ {
			f.withoutArgument(e, i)
		}
		return
	}
	operands := slices.Clone(e.Args)
	if selector, ok := e.Fun.(*ast.SelectorExpr); ok && f.info.Types[selector.X].IsValue() {
		operands = append(operands, selector.X)
	}
	operands = slices.DeleteFunc(operands, func(x ast.Expr) bool { return !types.Identical(f.info.TypeOf(x), f.info.TypeOf(e)) })
	if len(operands) > 1 {
		for _, kept := range operands[len(operands)-2:] {
			f.replace(dropOperand, e, f.text(kept))
		}
	}
}

// prints reports whether a call is one of package fmt, or one like Errorf, whose arguments go vet counts.
func (f *finder) prints(e *ast.CallExpr) bool {
	name := f.text(e.Fun)
	return strings.HasPrefix(name, "fmt.") || slices.ContainsFunc([]string{"Errorf", "Warnf", "Refusef"}, func(formats string) bool {
		return strings.HasSuffix(name, formats)
	})
}

func (f *finder) withoutArgument(e *ast.CallExpr, dropped int) {
	var args []string
	for i, arg := range e.Args {
		if i != dropped {
			args = append(args, f.text(arg))
		}
	}
	shorter := f.text(e.Fun) + "(" + strings.Join(args, ", ") + ")"
	if f.info.Types[e].IsVoid() {
		f.add(dropArgument, e, shorter, voidType)
	} else {
		f.replace(dropArgument, e, shorter)
	}
}

// voidType is the type of a call without results.
const voidType = "()"

// replace adds a mutant of an expression, unless that is a constant or the file cannot name its type.
func (f *finder) replace(k kind, e ast.Expr, with string) {
	if f.info.Types[e].Value != nil || strings.Contains(f.text(e), "recover()") {
		return
	}
	nameable := true
	typ := types.TypeString(types.Default(f.info.TypeOf(e)), func(p *types.Package) string {
		if p == f.pkg {
			return ""
		}
		nameable = nameable && slices.ContainsFunc(f.syntax.Imports, func(spec *ast.ImportSpec) bool {
			return spec.Name == nil && spec.Path.Value == strconv.Quote(p.Path())
		})
		return p.Name()
	})
	if nameable && !f.isShadowed(typ, e.Pos()) {
		f.add(k, e, with, typ)
	}
}

// isShadowed reports whether a variable hides the first name in a type.
func (f *finder) isShadowed(typ string, at token.Pos) bool {
	name, _, _ := strings.Cut(strings.TrimLeft(typ, "*[]"), ".")
	_, object := f.pkg.Scope().Innermost(at).LookupParent(name, at)
	_, isVariable := object.(*types.Var)
	return isVariable
}

func (f *finder) add(k kind, n ast.Node, with, typ string) {
	name := fmt.Sprintln(f.file, f.function, k, f.text(n), with)
	f.repeats[name]++
	hash := sha256.Sum256(fmt.Append(nil, name, f.repeats[name]))
	start, end := f.fset.Position(n.Pos()), f.fset.Position(n.End())
	f.sites = append(f.sites, &site{
		id: fmt.Sprintf("%x", hash[:5]), kind: k, file: f.file, line: start.Line, start: start.Offset, end: end.Offset,
		original: f.text(n), mutated: with, typ: typ,
	})
}

func (f *finder) text(n ast.Node) string {
	return f.source[f.fset.Position(n.Pos()).Offset:f.fset.Position(n.End()).Offset]
}
