package policy

import (
	"cmp"
	"errors"

	"github.com/p4ifc/p4ifc/ir/source"
)

// atDecl is an "at" block: declarations that hold at some places of a network.
type atDecl struct {
	pos    source.Pos
	places *placeList
	syntax
}

// journey is what a never or a reach says in a network.
type journey struct {
	from, to         *placeList
	fromWhen, toWhen expr       // nil if there is none
	without          *placeList // nil if there is none
}

func (p *parser) atDecl(start token) *atDecl {
	d := &atDecl{pos: start.pos, places: p.places()}
	open := p.tok
	p.expect("{")
	for !p.accept("}") {
		switch p.tok.text {
		case "labels", "const", "let", "places", "never", "reach", "accept", "at":
			fail(p.tok.pos, `%q is for the whole network, so write it outside the "at"`, p.tok.text)
		}
		if p.tok.kind == endOfFile {
			fail(open.pos, `this "{" is never closed`)
		}
		p.decl(&d.syntax)
	}
	return d
}

// fromAndTo parses the rest of a never or a reach. A file does not say whether it is for one
// switch or for a network, and "from a to b" may be either. So d gets each reading that parses.
func (p *parser) fromAndTo(d *neverDecl) {
	asPlaces := *p
	d.journeyError = attempt(func() { d.journey = asPlaces.journey() })
	d.conditionsError = attempt(func() {
		p.expect("from")
		d.from = p.expr()
		p.expect("to")
		d.to = p.expr()
		p.expect(";")
	})
	switch {
	case d.conditionsError == nil:
	case d.journeyError == nil:
		*p = asPlaces
	default:
		panic(bailout{further(d.conditionsError, d.journeyError)})
	}
}

func (p *parser) journey() *journey {
	j := &journey{}
	p.expect("from")
	p.refuseWordNot() // here too, or the error of this reading would hide the hint
	if j.from = p.places(); p.accept("when") {
		j.fromWhen = p.expr()
	}
	p.expect("to")
	p.refuseWordNot()
	if j.to = p.places(); p.accept("when") {
		j.toWhen = p.expr()
	}
	if p.accept("without") {
		j.without = p.places()
	}
	p.expect(";")
	return j
}

// attempt runs a part of the parser, and returns the error that ends it.
func attempt(parse func()) (err error) {
	defer catch(&err)
	parse()
	return nil
}

// further returns the error of the reading that got further, and of a tie the first.
func further(first, second error) error {
	a, isA := errors.AsType[*source.Error](first)
	b, isB := errors.AsType[*source.Error](second)
	if isA && isB && cmp.Or(cmp.Compare(b.Pos.Line, a.Pos.Line), cmp.Compare(b.Pos.Column, a.Pos.Column)) > 0 {
		return second
	}
	return first
}

// refusePlaces stops a policy for a network from being resolved against one switch.
func refusePlaces(tree *syntax) {
	const advice = "which only a network has; name its topology.json or p4app.json in place of the program"
	for _, d := range tree.ats {
		fail(d.pos, `"at" speaks of places, %s`, advice)
	}
	for _, d := range tree.places {
		fail(d.name.pos, "%s names places, %s", d.name, advice)
	}
	for _, d := range tree.nevers {
		if d.conditionsError != nil {
			fail(d.pos, "%s speaks of places, %s", d.name, advice)
		}
	}
}

// requirePlaces refuses what a policy for a network says of no place.
func requirePlaces(tree *syntax) {
	for _, d := range append(tree.ofPorts(), tree.ofSwitches()...) {
		fail(d.pos, `in a network, say where this holds: at %s { %s ... }`, d.example, d.keyword)
	}
	for _, d := range tree.nevers {
		if d.journey == nil {
			positioned, _ := errors.AsType[*source.Error](d.journeyError)
			fail(positioned.Pos, "%s; in a network, write: from PLACES [when COND] to PLACES [when COND] [without PLACES]", positioned.Msg)
		}
	}
}

// declared is where a declaration stands, with a place at which it could hold.
type declared struct {
	pos              source.Pos
	keyword, example string
}

// ofPorts lists the declarations that may hold at a host or a port.
func (t *syntax) ofPorts() []declared {
	var all []declared
	add := func(pos source.Pos, keyword string) { all = append(all, declared{pos, keyword, allHosts}) }
	for _, d := range t.inputs {
		add(d.pos, "input")
	}
	for _, d := range t.assumes {
		add(d.pos, "assume")
	}
	for _, d := range t.releases {
		add(d.pos, "release")
	}
	for _, d := range t.outputs {
		add(d.pos, "output")
	}
	return all
}

// ofSwitches lists the declarations that can hold only at a whole switch.
func (t *syntax) ofSwitches() []declared {
	var all []declared
	add := func(pos source.Pos, keyword string) { all = append(all, declared{pos, keyword, allSwitches}) }
	for _, d := range t.tables {
		add(d.pos, "table")
	}
	for _, d := range t.externs {
		add(d.pos, "extern")
	}
	for _, d := range t.registers {
		add(d.pos, "register")
	}
	for _, d := range t.replication {
		add(d.pos, d.kind.String())
	}
	for _, d := range t.observes {
		add(d.pos, "observe")
	}
	for _, d := range t.declassify {
		add(d.pos, "declassify")
	}
	return all
}

// addForSwitch adds what a block says of a whole switch, but for its outputs.
func (t *syntax) addForSwitch(block *syntax) {
	t.inputs = append(t.inputs, block.inputs...)
	t.assumes = append(t.assumes, block.assumes...)
	t.releases = append(t.releases, block.releases...)
	t.tables = append(t.tables, block.tables...)
	t.externs = append(t.externs, block.externs...)
	t.registers = append(t.registers, block.registers...)
	t.replication = append(t.replication, block.replication...)
	t.observes = append(t.observes, block.observes...)
	t.declassify = append(t.declassify, block.declassify...)
}
