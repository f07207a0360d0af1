package simpleswitch_test

import (
	"testing"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
)

func TestNameExtracts(t *testing.T) {
	prog := &ir.Program{}
	header := func(name string) *ir.Header {
		h := &ir.Header{Name: name, Valid: prog.NewSlot(name+".$valid", 1)}
		h.Fields = []ir.Field{{Slot: prog.NewSlot(name+".a", 8)}, {Slot: prog.NewSlot(name+".b", 8)}}
		prog.Headers = append(prog.Headers, h)
		return h
	}
	named, local, between := header("hdr.h"), header("$local"), header("$between")
	flag := prog.NewSlot("flag", 1)
	prog.ParserError = prog.NewSlot("$error", 32)
	copyField := func(dst, src *ir.Header, i int) ir.Stmt {
		return &ir.Assign{Dst: dst.Fields[i].Slot, Src: src.Fields[i].Slot}
	}
	copyAll := func(dst, src *ir.Header) ir.Stmt {
		return &ir.If{Cond: src.Valid, Then: []ir.Stmt{copyField(dst, src, 0), copyField(dst, src, 1)}}
	}
	parse := &ir.Block{}
	stop := &ir.Break{Block: parse}
	fail := &ir.Assign{Dst: prog.ParserError, Src: ir.NewConst(32, 1)}
	onFlag := func(body ...ir.Stmt) ir.Stmt { return &ir.If{Cond: flag, Then: body} }

	for name, c := range map[string]struct {
		before, after []ir.Stmt
		as            *ir.Header
		tentative     bool
	}{
		"a whole copy":           {after: []ir.Stmt{copyAll(named, local)}, as: named},
		"through another local":  {after: []ir.Stmt{copyAll(between, local), copyAll(named, between)}, as: named},
		"unless the parse fails": {after: []ir.Stmt{onFlag(fail, stop), copyAll(named, local)}, as: named},
		"one field":              {after: []ir.Stmt{copyField(named, local, 1)}, as: local},
		"one field on the way":   {after: []ir.Stmt{copyField(between, local, 1), copyAll(named, between)}, as: local},
		"under a condition":      {after: []ir.Stmt{onFlag(copyAll(named, local))}, as: named, tentative: true},
		"unless the parse ends":  {after: []ir.Stmt{onFlag(stop), copyAll(named, local)}, as: named, tentative: true},
		"over other bits": {
			before: []ir.Stmt{&ir.Extract{Header: named, As: named}}, after: []ir.Stmt{copyAll(named, local)}, as: named, tentative: true,
		},
	} {
		extract := &ir.Extract{Header: local, As: local}
		parse.Body = append(append(c.before, extract), c.after...)
		simpleswitch.NameExtracts(prog, []ir.Stmt{parse})
		if extract.As != c.as || extract.Tentative != c.tentative {
			t.Errorf("%s: named %s, tentative %t", name, extract.As.Name, extract.Tentative)
		}
	}
}
