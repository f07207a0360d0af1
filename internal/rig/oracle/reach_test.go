package oracle_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"testing"

	"github.com/p4ifc/p4ifc/internal/rig/fixture"
	"github.com/p4ifc/p4ifc/internal/rig/oracle"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/claim"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
)

// nodeTypes reads the statements and expressions from the IR's source, so that a new one
// cannot be forgotten here.
func nodeTypes(t *testing.T) []string {
	var names []string
	for _, name := range []string{"stmt.go", "expr.go"} {
		file, err := parser.ParseFile(token.NewFileSet(), fixture.Path("ir", name), nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		ast.Inspect(file, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.TypeSpec:
				s, ok := n.Type.(*ast.StructType)
				if ok && len(s.Fields.List) > 0 && fmt.Sprint(s.Fields.List[0].Type) == "Origin" && n.Name.Name != "Emit" {
					names = append(names, "*ir."+n.Name.Name)
				}
			case *ast.FuncDecl:
				if n.Name.Name == "isExpr" {
					names = append(names, fmt.Sprint("*ir.", n.Recv.List[0].Type.(*ast.StarExpr).X))
				}
			}
			return true
		})
	}
	return names
}

// reached is the set of constructs that generated cases have exercised.
type reached map[string]bool

func (r reached) note(name string, holds bool) { r[name] = r[name] || holds }

func (r reached) expr(e ir.Expr) {
	ir.WalkExpr(e, func(e ir.Expr) {
		r[fmt.Sprintf("%T", e)] = true
		switch e := e.(type) {
		case *ir.Binary:
			r[e.Op.String()] = true
		case *ir.Hash:
			r[e.Algorithm.String()] = true
		}
	})
}

func (r reached) step(c *oracle.Case, step interp.Step) {
	r[fmt.Sprintf("%T", step.Stmt)] = true
	r.note("a loop", step.Stage.Name == "again")
	switch s := step.Stmt.(type) {
	case *ir.Assign:
		r.expr(s.Src)
	case *ir.If:
		r.expr(s.Cond)
	case *ir.Extract:
		r.note("a varbit", s.VarBits != nil)
		r.note("a local header", s.As != s.Header)
	case *ir.Send:
		r.note("truncation", s.Limit != nil)
	case *ir.Fork:
		r.note("replicas", s.Replicas != nil)
	case *ir.Measure:
		r.note("a direct meter", s.Index == nil)
	case *ir.Call:
		r.note("an extern contract", c.Policy.Externs[s] != nil)
		r.note("an object", s.Extern.Instance != "")
	case *ir.Apply:
		r.note("a table contract", c.Policy.Tables[s.Table] != nil)
		r.note("const entries", s.Table.ConstEntries && step.Lookup.Entry != nil)
		r.note("installed entries", c.Installed != nil && step.Lookup.Entry != nil)
		r.note("a value set", s.Table.ValueSet)
	}
}

func (r reached) leak(c *oracle.Case, refutation *claim.Refutation) {
	r.note("a leak in a later packet", refutation.Packet > 0)
	r.note("a lattice", len(c.Policy.Lattice.Labels()) > 2)
	r.note("assume", len(c.Policy.Assumes) > 0)
	r.note("release", len(c.Policy.Releases) > 0)
	for _, in := range c.Policy.Inputs {
		r.note("when", in.When != ir.True)
		for _, region := range in.Regions {
			r[fmt.Sprint("region ", region.Kind)] = true
		}
	}
	for _, source := range refutation.Sources {
		r["a secret "+source[:min(5, len(source))]] = true
	}
	for _, sink := range refutation.Sinks {
		r[sink] = true
	}
	for _, outcome := range refutation.Outcomes[0] {
		for _, step := range outcome.Steps {
			r.step(c, step)
		}
	}
}

const parserErrorTested = "a test of the parser's error"

// TestReach demands that each construct is executed in some run that brute force finds to leak.
func TestReach(t *testing.T) {
	r := reached{}
	want := append(nodeTypes(t), claim.SinkAbort, claim.SinkLength, claim.SinkPayload, claim.SinkPort, claim.SinkPresence,
		"a secret table", "a secret regis", parserErrorTested)
	for op := range ir.Concat + 1 {
		want = append(want, op.String())
	}
	for algorithm := range ir.Identity + 1 {
		want = append(want, algorithm.String())
	}
	for kind := range policy.Metadata + 1 {
		want = append(want, fmt.Sprint("region ", kind))
	}
	missing := want
	for seed := 0; seed < 3000 && len(missing) > 0; seed++ {
		c := oracle.Cases().Example(seed)
		if seed%2 == 1 && (!r["*ir.Old"] || !r[parserErrorTested]) {
			c = oracle.FormCases().Example(seed)
		}
		truth, err := oracle.Search(c)
		if err != nil {
			t.Fatal(err)
		}
		for target, runs := range truth.Leaks {
			if len(c.Policy.Declassifications) > 0 && !target.Output.IsNever() {
				continue // its runs are those of the program with ideal ciphers
			}
			refutation, err := judge(c, target).Refute(target.Output, runs)
			if err != nil {
				t.Fatal(err)
			}
			r.leak(c, refutation)
			r.expr(target.Output.When)
			ir.WalkExpr(target.Output.From, func(e ir.Expr) { r.note(parserErrorTested, e == ir.Expr(c.Program.ParserError)) })
		}
		for _, name := range want {
			r.note(name, false)
		}
		missing = nil
		for name, seen := range r {
			if !seen {
				missing = append(missing, name)
			}
		}
	}
	if len(missing) > 0 || len(r) < 70 {
		t.Errorf("of %d constructs, no leak has %q", len(r), missing)
	}
}

func judge(c *oracle.Case, target oracle.Target) claim.Claim {
	return claim.Claim{Program: c.Program, Policy: c.Policy, Observer: target.Observer, Installed: c.Installed}
}
