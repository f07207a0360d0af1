package ir_test

import (
	"strings"
	"testing"

	. "github.com/p4ifc/p4ifc/internal/rig/irtest" //nolint:staticcheck // it is the vocabulary of these tests
	"github.com/p4ifc/p4ifc/ir"
)

func TestCheckRejects(t *testing.T) {
	first := func(s *Switch, stmt ir.Stmt) { s.Stages[0].Body = append([]ir.Stmt{stmt}, s.Stages[0].Body...) }
	inPlace := func(s *Switch) ir.Stmt { return &ir.Fork{Stage: s.Ingress, InPlace: true} }
	for want, spoil := range map[string]func(*Switch){
		"8 bits wide, not 4":      func(s *Switch) { s.Do(&ir.Assign{Dst: s.Tag, Src: s.Extra}) },
		"4 bits wide, not 1":      func(s *Switch) { s.Do(If(s.Tag)) },
		"4 bits wide, not 8":      func(s *Switch) { s.Do(Set(s.Extra, ir.NewBinary(ir.Add, s.Extra, s.Tag))) },
		"expression is missing":   func(s *Switch) { s.Do(&ir.Advance{}) },
		"not listed under its ID": func(s *Switch) { s.Do(Set(&ir.Slot{Bits: 4}, s.Tag)) },
		"outside its operand":     func(s *Switch) { s.Do(Set(s.Tag, ir.NewSlice(s.Extra, 5, 4))) },
		"whole right side":        func(s *Switch) { s.Do(Set(s.Tag, ir.NewNot(&ir.Peek{Bits: 4}))) },
		"does not enclose":        func(s *Switch) { b := &ir.Block{}; s.Do(b, &ir.Break{Block: b}) },
		"two places":              func(s *Switch) { send := s.Send(); s.Do(send, send) },
		"names the first stage":   func(s *Switch) { s.Do(&ir.Fork{Stage: s.Stages[0]}) },
		"a lap makes or sends":    func(s *Switch) { s.Do(&ir.Loop{Lap: &ir.Block{Body: []ir.Stmt{s.Send()}}}) },
		"a Setup may not":         func(s *Switch) { s.Do(&ir.Fork{Stage: s.Ingress, Setup: []ir.Stmt{&ir.Abort{}}}) },
		"two copies in place":     func(s *Switch) { s.Do(If(s.First.Valid, inPlace(s)), inPlace(s)) },
		"as its last statement":   func(s *Switch) { first(s, &ir.Fork{Stage: s.Ingress}) },
		"first stage may not":     func(s *Switch) { first(s, &ir.Rewind{}) },
		"nor a Setup":             func(s *Switch) { first(s, s.Send()) },
		"hashes the payload":      func(s *Switch) { first(s, Set(s.Tag, &ir.Hash{Payload: true})) },
		"another shape":           func(s *Switch) { s.Do(&ir.Extract{Header: s.First, As: s.Next}) },
		"VarBits just if":         func(s *Switch) { s.Do(&ir.Extract{Header: s.Next, As: s.Next, VarBits: Size(8)}) },
		"whole bytes":             func(s *Switch) { s.Extra.Bits = 7 },
		"another header or key":   func(s *Switch) { s.Table("t", ir.Exact, s.Tag).Keys[0].Slot = s.Tag },
		"table is not listed":     func(s *Switch) { s.Table("t", ir.Exact, s.Tag); s.Tables = nil },
		"one argument for each":   func(s *Switch) { t := s.Table("t", ir.Exact, s.Tag); t.Default.Action = t.Actions[1] },
		"one match for each key":  func(s *Switch) { s.Table("t", ir.Exact, s.Tag).Entries = []ir.Entry{{}} },
		"is not built in":         func(s *Switch) { s.Call("f", s.Kind).Model = []ir.Stmt{&ir.Abort{}} },
		"register is not listed":  func(s *Switch) { s.Do(&ir.Load{Dst: s.Tag, Register: &ir.Register{}}) },
		"name is not unique":      func(s *Switch) { s.Choices = []*ir.Choice{{Name: "c", Bits: 1}, {Name: "c", Bits: 1}} },
		"outside its model": func(s *Switch) {
			call, b := s.Call("f", s.Kind), &ir.Block{}
			call.Extern.Builtin, call.Model, b.Body = true, []ir.Stmt{&ir.Break{Block: b}}, s.Ingress.Body
			s.Ingress.Body = []ir.Stmt{b}
		},
	} {
		s := New()
		spoil(s)
		if err := s.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestCheckCountsCopiesInPlaceByPath(t *testing.T) {
	s, b := New(), &ir.Block{}
	b.Body = []ir.Stmt{
		If(s.First.Valid, &ir.Fork{Stage: s.Ingress, InPlace: true}, &ir.Break{Block: b}),
		&ir.Fork{Stage: s.Ingress, InPlace: true},
	}
	s.Do(b)
	if err := s.Check(); err != nil {
		t.Error(err)
	}
}

func TestCheckVisitsASharedExpressionOnce(t *testing.T) {
	s := New()
	var e ir.Expr = s.Tag
	for range 200 {
		e = ir.NewBinary(ir.Add, e, e)
	}
	s.Do(Set(s.Tag, e))
	if err := s.Check(); err != nil {
		t.Error(err)
	}
}
