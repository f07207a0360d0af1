package rules

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/p4ifc/p4ifc/ir"
)

// The statements, besides assignment and if:
//
//	L: { ... break L }            a block; one with the label encrypt is a call of that action
//	for { ... }                   a loop, with break and continue
//	r[x] = y   y = r[x]           a store and a load
//	extract(h)  extract(v, bits)
//	take(h)  take(v, bits)        the same, if the packet has the bytes
//	extractAs(g, k)               extracts into g the bytes that the policy knows as k
//	advance(bytes)                if the packet has them
//	x = peek(offset)              a lookahead, of as many bits as x has
//	rewind()  repack()  repack(limit)  send()  send(limit)  abort()  unmodelled()  leftover(c, d)
//	forward(1, 2, 3)              only in a network (network.go)
//	next(stage)  fork(stage)      a copy in place, and one with storage of its own
//	multicast(stage, id)  clone(stage, id)      A last argument func() { ... } is the fork's setup.
//	apply(acl, key)  i = apply(acl, key)        The action set stores its argument in x, and put in y.
//	x = meter(index, cost)
//	z = direct(acl, key)          a lookup, with a direct meter that colours each hit
//	x = supply(depth)  x = early(depth)  x = random()  i = viaGroup()
//	x = fn(in)  x = object(in)  x = builtin(in) An extern, a method, and an extern whose model copies in.

func (b *builder) body(list []ast.Stmt) []ir.Stmt {
	var body []ir.Stmt
	for _, s := range list {
		lowered := b.stmt(s)
		b.locate(lowered, s)
		body = append(body, lowered...)
	}
	return body
}

// locate gives the position of s to those of the statements made from it that have none yet.
func (b *builder) locate(lowered []ir.Stmt, s ast.Stmt) {
	written := b.files.Position(s.Pos())
	ir.Walk(lowered, func(part ir.Stmt) {
		if pos := &part.Source().Pos; pos.Line == 0 {
			pos.Line, pos.Column = written.Line, written.Column
		}
	})
}

func (b *builder) stmt(s ast.Stmt) []ir.Stmt {
	switch s := s.(type) {
	case nil, *ast.EmptyStmt:
		return nil
	case *ast.BlockStmt:
		return b.body(s.List)
	case *ast.AssignStmt:
		return b.assignment(s.Lhs[0], s.Rhs[0])
	case *ast.ExprStmt:
		return b.command(callOf(s.X))
	case *ast.IfStmt:
		return []ir.Stmt{&ir.If{Cond: b.expr(s.Cond, 1), Then: b.stmt(s.Body), Else: b.stmt(s.Else)}}
	case *ast.LabeledStmt:
		block := &ir.Block{Name: s.Label.Name}
		if block.Name == "encrypt" {
			block.Action = block.Name
		}
		b.blocks[block.Name] = block
		block.Body = b.stmt(s.Stmt)
		return []ir.Stmt{block}
	case *ast.ForStmt:
		return []ir.Stmt{b.loop(s)}
	case *ast.BranchStmt:
		if s.Label != nil {
			return []ir.Stmt{&ir.Break{Block: lookUp(b, b.blocks, s.Label)}}
		}
		return []ir.Stmt{&ir.Break{Block: b.blocks[s.Tok.String()]}}
	}
	b.t.Fatalf("unexpected statement %T", s)
	return nil
}

func (b *builder) loop(s *ast.ForStmt) ir.Stmt {
	exit, again := token.BREAK.String(), token.CONTINUE.String()
	outerExit, outerAgain := b.blocks[exit], b.blocks[again]
	whole, lap := &ir.Block{Name: "loop"}, &ir.Block{Name: "lap"}
	b.blocks[exit], b.blocks[again] = whole, lap
	lap.Body, whole.Body = b.stmt(s.Body), []ir.Stmt{&ir.Loop{Lap: lap}}
	b.blocks[exit], b.blocks[again] = outerExit, outerAgain
	return whole
}

func (b *builder) assignment(to, from ast.Expr) []ir.Stmt {
	if cell, ok := to.(*ast.IndexExpr); ok {
		return []ir.Stmt{&ir.Store{Register: b.register(cell.X), Index: b.sized(cell.Index, ir.SizeBits), Value: b.sized(from, 8)}}
	}
	dst := lookUp(b, b.slots, to)
	if cell, ok := from.(*ast.IndexExpr); ok {
		return []ir.Stmt{&ir.Load{Dst: dst, Register: b.register(cell.X), Index: b.sized(cell.Index, ir.SizeBits)}}
	}
	switch function, args := callOf(from); function {
	case "apply":
		return b.apply(dst, args)
	case "peek":
		return []ir.Stmt{&ir.Assign{Dst: dst, Src: &ir.Peek{Offset: b.number(args[0]), Bits: dst.Bits}}}
	case "supply", "early":
		return []ir.Stmt{&ir.Supply{Dst: dst, Input: lookUp(b, b.inputs, args[0]), Early: function == "early"}}
	case "random", "viaGroup":
		choice := &ir.Choice{Name: function + "." + dst.Name, Bits: dst.Bits, Quirk: function == "viaGroup", ViaGroup: function == "viaGroup"}
		return []ir.Stmt{&ir.Choose{Dst: dst, Choice: declared(&b.Choices, func(c *ir.Choice) string { return c.Name }, choice)}}
	case "meter":
		return b.measure(dst, &ir.Meter{Name: "meter", Size: 256, Bytes: true}, b.sized(args[0], ir.SizeBits), b.sized(args[1], ir.SizeBits))
	case "direct":
		return b.meteredApply(dst, args)
	case "fn", "object", "builtin":
		return []ir.Stmt{b.call(dst, function, args[0])}
	}
	return []ir.Stmt{&ir.Assign{Dst: dst, Src: b.sized(from, dst.Bits)}}
}

func (b *builder) measure(dst *ir.Slot, m *ir.Meter, index, cost ir.Expr) []ir.Stmt {
	s := &ir.Measure{Dst: b.NewSlot("colour", 2), Meter: b.meter(m), Index: index, Cost: cost}
	return []ir.Stmt{s, &ir.Assign{Dst: dst, Src: ir.Resize(s.Dst, dst.Bits)}}
}

// meteredApply charges a direct meter at the start of each arm, as the front ends do.
func (b *builder) meteredApply(dst *ir.Slot, args []ast.Expr) []ir.Stmt {
	body := b.apply(b.NewSlot("hit", 1), args)
	apply := body[len(body)-1].(*ir.Apply)
	for i, arm := range apply.Arms {
		charge := b.measure(dst, &ir.Meter{Name: "direct", Size: 4, Table: apply.Table}, nil, ir.NewConst(ir.SizeBits, 1))
		apply.Arms[i] = append([]ir.Stmt{&ir.If{Cond: apply.Hit, Then: charge}}, arm...)
	}
	return body
}

func (b *builder) call(dst *ir.Slot, name string, arg ast.Expr) ir.Stmt {
	in := b.sized(arg, 8)
	s := &ir.Call{
		Extern: b.extern(&ir.Extern{Name: name, Builtin: name == "builtin"}),
		Args:   []ir.Arg{{Name: "data", In: []ir.Expr{in}}, {Name: "result", Out: []*ir.Slot{dst}}},
	}
	switch name {
	case "object":
		s.Extern.Instance = name
	case "builtin":
		temporary := b.NewSlot("temporary", 8)
		s.Model = []ir.Stmt{&ir.Assign{Dst: temporary, Src: in}, &ir.Assign{Dst: dst, Src: temporary}}
	}
	return s
}

func (b *builder) command(name string, args []ast.Expr) []ir.Stmt {
	var s ir.Stmt
	switch name {
	case "apply":
		return b.apply(nil, args)
	case "forward":
		return b.forward(args)
	case "extract", "take":
		s = b.extract(args, name == "take")
	case "extractAs":
		s = &ir.Extract{Header: lookUp(b, b.headers, args[0]), As: lookUp(b, b.headers, args[1])}
	case "advance":
		bytes := b.sized(args[0], ir.SizeBits)
		s = ifHas(bytes, &ir.Advance{Bytes: bytes})
	case "rewind":
		s = &ir.Rewind{}
	case "repack":
		s = &ir.Repack{Emits: b.emits(), Limit: b.limit(args)}
	case "send":
		s = &ir.Send{Emits: b.emits(), Limit: b.limit(args)}
	case "abort":
		s = &ir.Abort{}
	case "unmodelled":
		s = &ir.Abort{Unmodelled: "the case says so"}
	case "leftover":
		leftover := &ir.Leftover{}
		for _, arg := range args {
			leftover.Slots = append(leftover.Slots, lookUp(b, b.slots, arg))
		}
		s = leftover
	case "next", "fork", "multicast", "clone":
		s = b.fork(name, args)
	default:
		b.t.Fatalf("unknown statement %q", name)
	}
	return []ir.Stmt{s}
}

// limit returns the number of bytes to which a send or a repack cuts the packet, or nil.
func (b *builder) limit(args []ast.Expr) ir.Expr {
	if len(args) == 0 {
		return nil
	}
	return b.sized(args[0], ir.SizeBits)
}

func ifHas(bytes ir.Expr, then ir.Stmt) ir.Stmt {
	return &ir.If{Cond: &ir.Has{Bytes: bytes}, Then: []ir.Stmt{then}}
}

func (b *builder) extract(args []ast.Expr, tested bool) ir.Stmt {
	h := lookUp(b, b.headers, args[0])
	s, bits := &ir.Extract{Header: h, As: h}, ir.NewConst(ir.SizeBits, uint64(h.FixedBits()))
	if len(args) > 1 {
		s.VarBits = b.sized(args[1], ir.SizeBits)
		bits = ir.NewBinary(ir.Add, bits, s.VarBits)
	}
	if tested {
		return ifHas(ir.NewBinary(ir.Shr, bits, ir.NewConst(ir.SizeBits, 3)), s)
	}
	return s
}

func (b *builder) emits() []ir.Emit {
	var emits []ir.Emit
	for _, h := range b.Headers {
		emits = append(emits, ir.Emit{Header: h})
	}
	return emits
}

func (b *builder) fork(name string, args []ast.Expr) ir.Stmt {
	s := &ir.Fork{Stage: b.stage(types.ExprString(args[0])), InPlace: name == "next"}
	if kind, replicates := replicaKinds[name]; replicates {
		s.Replicas = &ir.Replicas{Kind: kind, ID: b.sized(args[1], ir.ReplicaIDBits), Port: b.OutPort, Instance: b.slots["instance"]}
	}
	if setup, ok := args[len(args)-1].(*ast.FuncLit); ok {
		s.Setup = b.stmt(setup.Body)
	}
	return s
}

var replicaKinds = map[string]ir.ReplicaKind{"multicast": ir.Multicast, "clone": ir.Clone}

func (b *builder) apply(hit *ir.Slot, args []ast.Expr) []ir.Stmt {
	t := b.table(args[0])
	var body []ir.Stmt
	for i, key := range t.Keys {
		body = append(body, &ir.Assign{Dst: key.Slot, Src: b.sized(args[1+i], key.Slot.Bits)})
	}
	arms := [][]ir.Stmt{
		nil,
		{&ir.Assign{Dst: b.slots["x"], Src: t.Actions[1].Params[0].Slot}},
		{&ir.Assign{Dst: b.slots["y"], Src: t.Actions[2].Params[0].Slot}},
	}
	return append(body, &ir.Apply{Table: t, Hit: hit, Arms: arms})
}
