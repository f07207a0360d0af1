package load

import "github.com/p4ifc/p4ifc/ir"

// adoptOrigins gives the compiled form the lines that the JSON does not record: those of the
// parser, of emits, of keys and of the places where tables are applied. Only reports use them.
func adoptOrigins(compiled, written *ir.Program) {
	adopt := func(origin, line *ir.Origin) {
		if line.Pos.Line > 0 {
			*origin = *line
		}
	}
	adoptGuesses(compiled, written)
	// Both front ends lay a parser out alike, so if it has as many statements of some
	// description in each form, those are the same ones, in order.
	lines := parserOrigins(written)
	for description, own := range parserOrigins(compiled) {
		for i, origin := range own {
			if len(own) == len(lines[description]) && origin.Pos.Line == 0 {
				adopt(origin, lines[description][i])
			}
		}
	}
	// The back end merges the applies of one table, so the first stands for all.
	lines = controlOrigins(written)
	for description, own := range controlOrigins(compiled) {
		for _, origin := range own {
			if len(lines[description]) > 0 {
				adopt(origin, lines[description][0])
			}
		}
	}
}

// origins lists the origins of statements by what those do, in words that fit both forms.
type origins map[string][]*ir.Origin

func (o origins) add(description string, origin *ir.Origin) {
	if description != "" {
		o[description] = append(o[description], origin)
	}
}

func parserOrigins(prog *ir.Program) origins {
	found := origins{}
	prog.Walk(func(s ir.Stmt) {
		if block, ok := s.(*ir.Block); ok && block.Name == "parser" {
			ir.Walk(block.Body, func(inner ir.Stmt) { found.add(describe(inner), inner.Source()) })
		}
	})
	return found
}

func controlOrigins(prog *ir.Program) origins {
	keys := map[*ir.Slot]string{}
	for _, t := range prog.Tables {
		for _, key := range t.Keys {
			keys[key.Slot] = "key " + t.Name + " " + key.Name
		}
	}
	found := origins{}
	addEmits := func(emits []ir.Emit) {
		for i := range emits {
			found.add("emit "+emits[i].Header.Name, &emits[i].Origin)
		}
	}
	prog.Walk(func(s ir.Stmt) {
		//ir:partial BMv2's JSON has the lines of the others.
		switch s := s.(type) {
		case *ir.Send:
			addEmits(s.Emits)
		case *ir.Repack:
			addEmits(s.Emits)
		case *ir.Apply:
			found.add("apply "+s.Table.Name, &s.Origin)
		case *ir.Assign:
			found.add(keys[s.Dst], &s.Origin)
		}
	})
	return found
}

// describe says what a statement of a parser does, or returns "".
func describe(s ir.Stmt) string {
	//ir:partial The others keep the origin that they have.
	switch s := s.(type) {
	case *ir.Extract:
		return "extract " + s.As.Name
	case *ir.Advance:
		return "advance"
	case *ir.Assign:
		return "assign " + s.Dst.Name
	case *ir.If:
		if len(s.Then) == 0 {
			break
		}
		if leave, ok := s.Then[len(s.Then)-1].(*ir.Break); ok {
			return "go " + leave.Block.Name
		}
	}
	return ""
}
