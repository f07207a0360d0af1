package policy

import (
	"slices"
	"strings"
)

// People bring spellings from Python, YAML and filter languages. No word is reserved, so each
// hint here is given only where the text could not have gone on in any way.

// refuseWordOperator fails if an operator that is spelt as a word follows an expression.
func (p *parser) refuseWordOperator() {
	switch word := strings.ToLower(p.tok.text); {
	case word == "and":
		fail(p.tok.pos, `unexpected %s; write "&&"`, p.tok)
	case word == "or":
		fail(p.tok.pos, `unexpected %s; write "||"`, p.tok)
	case (word == "not" || word == "!") && strings.EqualFold(p.peek(1).text, "in"):
		fail(p.tok.pos, `there is no "not in"; write !(VALUE in SET), which also holds if the header is not there`)
	}
}

// refuseWordNot fails if the word "not" stands before a condition.
func (p *parser) refuseWordNot() {
	if !strings.EqualFold(p.tok.text, "not") {
		return
	}
	next := p.peek(1)
	mayFollowName := slices.Contains([]string{"to", "in", "at", "when", "without"}, next.text)
	if next.text == "(" || next.kind == word && !mayFollowName {
		fail(p.tok.pos, `unexpected %s; write !(CONDITION)`, p.tok)
	}
}

// refuseList fails if a list in other brackets stands where a set belongs.
func (p *parser) refuseList() {
	if p.tok.text == "[" || p.tok.text == "(" {
		fail(p.tok.pos, "unexpected %s; a set is written {1, 2}, and a range 1..2", p.tok)
	}
}

// refuseHyphen fails if the token in hand is the hyphen of a name such as tenant-a.
func (p *parser) refuseHyphen() {
	if p.tok.text != "-" {
		return
	}
	text := p.lex.text
	start := p.tok.offset
	for start > 0 && isWordByte(text[start-1]) {
		start--
	}
	end := p.tok.offset + span(text[p.tok.offset:], func(c byte) bool { return isWordByte(c) || c == '-' })
	if start == p.tok.offset || isDigit(text[start]) || !isWordByte(text[end-1]) {
		return
	}
	whole := clip(text[start:end])
	fail(p.tok.pos, `a name cannot contain "-"; write %s, or %q in quotes if the program has that name`,
		strings.ReplaceAll(whole, "-", "_"), whole)
}
