package policy

import (
	"strconv"
	"strings"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/ir/source"
)

// parser is a recursive descent with one token in hand.
type parser struct {
	lex   lexer
	tok   token
	end   int // the offset after the token before tok
	depth int
}

func newParser(file, text string) *parser {
	p := &parser{lex: newLexer(file, text)}
	p.next()
	return p
}

// parseFile adds the declarations of a file to tree.
func parseFile(tree *syntax, file string, data []byte) {
	text, err := source.DecodeText(file, data)
	if err != nil {
		panic(bailout{err})
	}
	for p := newParser(file, text); p.tok.kind != endOfFile; {
		p.decl(tree)
	}
}

// next returns the token in hand, and takes another.
func (p *parser) next() token {
	t := p.tok
	p.tok, p.end = p.lex.next(), t.end()
	return t
}

// peek returns the nth token after the one in hand.
func (p *parser) peek(n int) token {
	ahead := p.lex
	for ; n > 1; n-- {
		ahead.next()
	}
	return ahead.next()
}

func (p *parser) accept(text string) bool {
	found := p.tok.text == text
	if found {
		p.next()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected(strconv.Quote(text))
	}
}

func (p *parser) unexpected(want string) {
	p.refuseHyphen()
	fail(p.tok.pos, "expected %s, found %s", want, p.tok)
}

// since returns the stretch from start to the last token taken.
func (p *parser) since(start token) node {
	return node{start.pos, p.lex.text[start.offset:p.end]}
}

// oneLine returns the stretch from start, with one space for each gap or comment.
func (p *parser) oneLine(start token) node {
	n := p.since(start)
	if !strings.Contains(n.text, "//") && !strings.Contains(n.text, "/*") {
		return node{n.pos, strings.Join(strings.Fields(n.text), " ")}
	}
	var b strings.Builder
	lex, end := newLexer(n.pos.File, n.text), 0
	for t := lex.next(); t.kind != endOfFile; t = lex.next() {
		if t.offset > end {
			b.WriteByte(' ')
		}
		b.WriteString(t.text)
		end = t.end()
	}
	return node{n.pos, b.String()}
}

func (p *parser) decl(tree *syntax) {
	start := p.next()
	switch start.text {
	case "labels":
		tree.labels = append(tree.labels, labelsDecl{start.pos, braced(p, p.chain)})
	case "const":
		d := constDecl{name: p.word("the name of the constant")}
		p.expect("=")
		d.set = p.set()
		p.expect(";")
		tree.consts = append(tree.consts, d)
	case "let":
		tree.lets = append(tree.lets, p.letDecl())
	case "assume":
		tree.assumes = append(tree.assumes, p.condDecl(start))
	case "release":
		tree.releases = append(tree.releases, p.condDecl(start))
	case "input":
		tree.inputs = append(tree.inputs, p.blockDecl(start))
	case "output":
		d := p.blockDecl(start)
		if d.name.text == "" {
			fail(start.pos, "an output needs a name, as in: output outside { ... }")
		}
		tree.outputs = append(tree.outputs, d)
	case "table":
		tree.tables = append(tree.tables, p.contractDecl(start, "the name of a table", p.actionCalls))
	case "extern":
		tree.externs = append(tree.externs, p.contractDecl(start, "the name of an extern", p.results))
	case "register":
		tree.registers = append(tree.registers, p.registerDecl(start))
	case "never", "reach":
		tree.nevers = append(tree.nevers, p.neverDecl(start))
	case "accept":
		tree.accepts = append(tree.accepts, p.acceptDecl(start))
	case "observe":
		tree.observes = append(tree.observes, p.observeDecl(start))
	case "declassify":
		tree.declassify = append(tree.declassify, p.declassifyDecl(start))
	case "multicast":
		tree.replication = append(tree.replication, p.replicationDecl(start, ir.Multicast))
	case "clone":
		tree.replication = append(tree.replication, p.replicationDecl(start, ir.Clone))
	case "places":
		tree.places = append(tree.places, p.placesDecl())
	case "at":
		tree.ats = append(tree.ats, p.atDecl(start))
	case ";": // C programmers put one after a closing brace
	default:
		keywords := strings.Fields("labels const let assume release input output never reach accept observe table extern register multicast clone declassify places at")
		fail(start.pos, "expected a declaration, found %s%s", start, hint(start.text, keywords, "the declarations are"))
	}
}

// braced parses "{" { line ";" } "}".
func braced[T any](p *parser, line func() T) []T {
	open := p.tok
	p.expect("{")
	var lines []T
	for !p.accept("}") {
		if p.tok.kind == endOfFile {
			fail(open.pos, `this "{" is never closed`)
		}
		lines = append(lines, line())
		p.expect(";")
	}
	return lines
}

// separated parses element { separator element }.
func separated[T any](p *parser, separator string, element func() T) []T {
	list := []T{element()}
	for p.accept(separator) {
		list = append(list, element())
	}
	return list
}

func (p *parser) chain() []name {
	return separated(p, "<", func() name { return p.word("a label") })
}

func (p *parser) condDecl(start token) condDecl {
	d := condDecl{start.pos, p.expr()}
	p.expect(";")
	return d
}

func (p *parser) blockDecl(start token) blockDecl {
	d := blockDecl{pos: start.pos}
	if p.tok.kind == word && p.tok.text != "when" {
		d.name = p.word("a name")
	}
	if p.accept("when") {
		d.when = p.expr()
	}
	d.lines = braced(p, func() labelLine {
		fields := separated(p, ",", p.field)
		p.expect(":")
		return labelLine{fields, p.word("a label")}
	})
	return d
}

func (p *parser) registerDecl(start token) registerDecl {
	d := registerDecl{name: p.path("the name of a register")}
	if p.tok.text != "in" && p.tok.text != ":" {
		p.unexpected(`"in" or ":"`)
	}
	if p.accept("in") {
		d.set = p.set()
	}
	if p.accept(":") {
		d.label = p.word("a label")
	}
	d.node = p.oneLine(start)
	p.expect(";")
	return d
}

func (p *parser) neverDecl(start token) neverDecl {
	if p.tok.text == "from" && p.peek(1).text != "from" {
		fail(start.pos, "a %[1]s needs a name, as in: %[1]s gets_in from ... to ...;", start.text)
	}
	d := neverDecl{pos: start.pos, name: p.word("a name"), isReach: start.text == "reach"}
	p.fromAndTo(&d)
	return d
}

func (p *parser) observeDecl(start token) observeDecl {
	p.expect("register")
	registers := separated(p, ",", func() name { return p.path("the name of a register") })
	return observeDecl{start.pos, registers, p.finalLabel()}
}

func (p *parser) declassifyDecl(start token) declassifyDecl {
	fields := separated(p, ",", p.field)
	p.expect("after")
	after := p.path("the name of an action or a table")
	return declassifyDecl{start.pos, fields, after, p.finalLabel()}
}

// finalLabel parses ":" LABEL ";".
func (p *parser) finalLabel() name {
	p.expect(":")
	label := p.word("a label")
	p.expect(";")
	return label
}

func (p *parser) field() expr {
	if p.tok.kind != word && p.tok.kind != quoted {
		p.unexpected("a field")
	}
	return p.postfix()
}

func (p *parser) contractDecl(start token, what string, calls func() []call) contractDecl {
	d := contractDecl{pos: start.pos, name: p.path(what)}
	d.rows = braced(p, func() row {
		var r row
		first := p.tok
		if first.text == "otherwise" && p.peek(1).text == "->" {
			p.next()
		} else {
			r.guard = p.expr()
		}
		p.expect("->")
		r.calls = calls()
		r.node = p.oneLine(first)
		return r
	})
	return d
}

func (p *parser) actionCalls() []call {
	return separated(p, "|", func() call {
		on := p.lookup()
		return call{p.path("an action"), p.args(), on}
	})
}

// lookup parses a "hit" or "miss" that a name follows. Before "(" or "." they are names themselves.
func (p *parser) lookup() policy.Lookup {
	if p.tok.text != "hit" && p.tok.text != "miss" {
		return policy.HitOrMiss
	}
	switch next := p.peek(1); {
	case next.kind != word && next.kind != quoted:
		return policy.HitOrMiss
	case p.next().text == "hit":
		return policy.Hit
	}
	return policy.Miss
}

func (p *parser) results() []call { return []call{{args: p.args()}} }

func (p *parser) args() []arg {
	p.expect("(")
	if p.accept(")") {
		return nil
	}
	args := separated(p, ",", func() arg {
		a := arg{name: p.path("the name of a parameter")}
		if p.tok.text == "=" || p.tok.text == "==" {
			fail(p.tok.pos, `expected "in", found %s: write %s in VALUE`, p.tok, a.name)
		}
		if p.accept("in") {
			a.set = p.set()
		}
		if p.accept(":") {
			a.label = p.word("a label")
		}
		return a
	})
	p.expect(")")
	return args
}

func (p *parser) replicationDecl(start token, kind ir.ReplicaKind) replicationDecl {
	d := replicationDecl{kind: kind, ids: p.set()}
	p.expect("->")
	d.ports = p.set()
	d.node = p.oneLine(start)
	p.expect(";")
	return d
}

func (p *parser) word(what string) name {
	if p.tok.kind != word {
		p.unexpected(what)
	}
	t := p.next()
	return name{node: node{t.pos, t.text}}
}

// path parses a dotted name with stack indexes, or any name in quotes.
func (p *parser) path(what string) name {
	start := p.tok
	if start.kind == quoted {
		text, err := strconv.Unquote(start.text)
		if err != nil || text == "" {
			p.unexpected(what)
		}
		p.next()
		return name{node{start.pos, text}, true}
	}
	var b strings.Builder
	if p.accept(".") {
		b.WriteByte('.')
	}
	b.WriteString(p.word(what).text)
	for b.Len() <= maxToken {
		switch {
		case p.accept("."):
			b.WriteString("." + p.word(`a name after "."`).text)
		case p.tok.text == "[" && p.peek(1).kind == number && p.peek(2).text == "]":
			p.next()
			b.WriteString("[" + parseLiteral(p.next()).n.String() + "]")
			p.next()
		default:
			return name{node: node{start.pos, b.String()}}
		}
	}
	fail(start.pos, "a name is longer than the limit of %d bytes", maxToken)
	return name{}
}
