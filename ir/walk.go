package ir

// Walk calls visit for every statement in body, parents first.
func Walk(body []Stmt, visit func(Stmt)) {
	for _, s := range body {
		visit(s)
		switch s := s.(type) {
		case *If:
			Walk(s.Then, visit)
			Walk(s.Else, visit)
		case *Block:
			Walk(s.Body, visit)
		case *Loop:
			Walk([]Stmt{s.Lap}, visit)
		case *Apply:
			for _, arm := range s.Arms {
				Walk(arm, visit)
			}
		case *Fork:
			Walk(s.Setup, visit)
		case *Call:
			Walk(s.Model, visit)
		case *Assign, *Break, *Extract, *Advance, *Rewind, *Repack, *Send, *Leftover, *Supply, *Choose, *Load, *Store, *Measure, *Abort:
			// These hold no statements.
		}
	}
}

// Walk calls visit for every statement of every stage.
func (p *Program) Walk(visit func(Stmt)) {
	for _, stage := range p.Stages {
		Walk(stage.Body, visit)
	}
}

// WalkExpr calls visit for e and every expression in it, parents first. A nil e has none.
func WalkExpr(e Expr, visit func(Expr)) {
	if e == nil {
		return
	}
	visit(e)
	switch e := e.(type) {
	case *Not:
		WalkExpr(e.X, visit)
	case *Binary:
		WalkExpr(e.X, visit)
		WalkExpr(e.Y, visit)
	case *Slice:
		WalkExpr(e.X, visit)
	case *Mux:
		WalkExpr(e.Cond, visit)
		WalkExpr(e.Then, visit)
		WalkExpr(e.Else, visit)
	case *In:
		WalkExpr(e.X, visit)
	case *Hash:
		for _, part := range e.Parts {
			WalkExpr(part.Value, visit)
			WalkExpr(part.Len, visit)
		}
	case *Has:
		WalkExpr(e.Bytes, visit)
	}
}
