package policy

import "strings"

// The precedences are P4's, in which the bitwise operators bind tighter than comparisons.
const (
	precOr = 1 + iota
	precAnd
	precEquality
	precOrder
	precBitOr
	precBitXor
	precBitAnd
	precShift
	precSum
	precProduct
)

// precedence returns 0 for what is not a binary operator.
func precedence(op string) int {
	switch op {
	case "||":
		return precOr
	case "&&":
		return precAnd
	case "==", "!=":
		return precEquality
	case "<", "<=", ">", ">=", "in":
		return precOrder
	case "|":
		return precBitOr
	case "^":
		return precBitXor
	case "&":
		return precBitAnd
	case "<<", ">>":
		return precShift
	case "+", "-", "++", "|+|", "|-|":
		return precSum
	case "*", "/", "%":
		return precProduct
	}
	return 0
}

func (p *parser) expr() expr {
	x := p.binary(precOr)
	p.refuseWordOperator()
	if p.tok.text == "=" {
		p.unexpected(`"=="`)
	}
	if p.tok.text == ".." || p.tok.text == "&&&" {
		fail(p.tok.pos, `%s makes a set, which is tested with "in"`, p.tok)
	}
	return x
}

// nest counts one more level of the tree. Its caller restores p.depth when it returns.
func (p *parser) nest() {
	p.depth++
	if p.depth > maxDepth {
		fail(p.tok.pos, "an expression is nested deeper than the limit of %d", maxDepth)
	}
}

func (p *parser) unnest(depth int) { p.depth = depth }

// binary parses the operators of at least the given precedence.
func (p *parser) binary(least int) expr {
	defer p.unnest(p.depth)
	start := p.tok
	x := p.unary()
	for prec := precedence(p.tok.text); prec >= least; prec = precedence(p.tok.text) {
		p.nest()
		switch op := p.next(); op.text {
		case "&&", "||":
			terms := append([]expr{x}, separated(p, op.text, func() expr { return p.binary(prec + 1) })...)
			x = &logicExpr{p.since(start), op.text, terms}
		case "in":
			set := p.set()
			if precedence(p.tok.text) > precOrder {
				p.refuseHyphen()
				fail(p.tok.pos, "unexpected %s after a set; several values are written {a, b}", p.tok)
			}
			x = &inExpr{p.since(start), x, set}
		default:
			y := p.binary(prec + 1)
			x = &binaryExpr{p.since(start), op, x, y}
		}
	}
	return x
}

func (p *parser) unary() expr {
	defer p.unnest(p.depth)
	p.nest()
	start := p.tok
	switch {
	case start.text == "!" || start.text == "~" || start.text == "-":
		p.next()
		x := p.unary()
		return &unaryExpr{p.since(start), start.text, x}
	case start.text == "(" && isTypeName(p.peek(1).text):
		return p.cast()
	}
	return p.postfix()
}

func isTypeName(text string) bool { return text == "bit" || text == "int" || text == "bool" }

// cast parses "(bit<W>) x", "(int<W>) x" and "(bool) x".
func (p *parser) cast() expr {
	start := p.next()
	base := p.next().text
	c := &castExpr{width: 1, signed: base == "int"}
	if base != "bool" && (c.signed || p.tok.text == "<") {
		p.expect("<")
		if p.tok.kind != number {
			p.unexpected("a width")
		}
		c.width = within(parseLiteral(p.next()), 1, maxWidth, "a width")
		p.expect(">")
	}
	p.expect(")")
	c.x = p.unary()
	c.node = p.since(start)
	return c
}

func (p *parser) postfix() expr {
	defer p.unnest(p.depth)
	start := p.tok
	x := p.primary()
	for p.accept("[") {
		p.nest()
		hi := p.expr()
		p.expect(":")
		lo := p.expr()
		p.expect("]")
		x = &sliceExpr{p.since(start), x, hi, lo}
	}
	return x
}

func (p *parser) primary() expr {
	start := p.tok
	if p.accept("(") {
		x := p.expr()
		p.expect(")")
		return x
	}
	if lit := p.literal(); lit != nil {
		return lit
	}
	if start.text == "[" || start.text == "{" {
		fail(start.pos, `unexpected %s; a set is written {1, 2}, and is tested with "in"`, start)
	}
	p.refuseWordNot()
	path := p.path("a field or a value")
	if !p.accept("(") {
		return path
	}
	if header, ok := strings.CutSuffix(path.text, ".isValid"); ok {
		p.expect(")")
		return &validExpr{p.since(start), name{node: node{path.pos, header}}}
	}
	if path.text == "old" {
		x := p.expr()
		p.expect(")")
		return &oldExpr{p.since(start), x}
	}
	if path.text != "packet.bits" {
		fail(path.pos, "cannot call %s: the only calls are old(FIELD), HEADER.isValid() and packet.bits(OFFSET, WIDTH)", path)
	}
	offset := p.expr()
	p.expect(",")
	width := p.expr()
	p.expect(")")
	return &wireExpr{p.since(start), offset, width}
}

// literal returns nil if the token in hand is none.
func (p *parser) literal() *literal {
	switch {
	case p.tok.kind == number:
		return parseLiteral(p.next())
	case p.tok.text == "true" || p.tok.text == "false":
		return boolLiteral(p.next())
	}
	return nil
}

func (p *parser) set() []item {
	open := p.tok
	p.refuseList()
	if !p.accept("{") {
		return []item{p.item()}
	}
	if p.tok.text == "}" {
		fail(open.pos, "this set is empty")
	}
	items := []item{p.item()}
	for p.accept(",") && p.tok.text != "}" {
		items = append(items, p.item())
	}
	p.expect("}")
	return items
}

func (p *parser) item() item {
	start := p.tok
	it := item{a: p.value()}
	if op := p.tok.text; op == ".." || op == "/" || op == "&&&" {
		p.next()
		it.op, it.b = op, p.value()
	}
	it.node = p.since(start)
	return it
}

// value parses a literal, which may be negative, or the name of a constant.
func (p *parser) value() expr {
	start := p.tok
	if p.accept("-") {
		if p.tok.kind != number {
			p.unexpected("a number")
		}
		lit := parseLiteral(p.next())
		lit.node = p.since(start)
		lit.n.Neg(lit.n)
		return lit
	}
	if lit := p.literal(); lit != nil {
		return lit
	}
	return p.path("a value")
}
