package bmv2

import (
	"maps"
	"slices"
	"strings"

	"github.com/p4ifc/p4ifc/frontend/internal/simpleswitch"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
)

// lowerer turns a decoded program into statements. It has the program's storage, and a part for
// each other job. The parts embed it, and reach each other through it.
type lowerer struct {
	*simpleswitch.Switch
	decoded *program
	names   *names

	headers   map[*header]*ir.Header // but for metadata
	fields    map[field]ir.Field     // but for those of no bits
	stacks    map[*stack]*simpleswitch.Stack
	registers map[*register]*ir.Register
	meters    map[*meter]*ir.Meter

	exprs   *exprLowerer
	places  *placeLowerer
	code    *primitiveLowerer
	externs *externLowerer
	hashes  *hashLowerer
	parsers *parserLowerer
	tables  *tableLowerer

	at value // the JSON in hand, for errors
}

func lower(m *simpleswitch.Machine, p *program) {
	l := &lowerer{
		decoded: p, names: findNames(p), at: p.root,
		headers: map[*header]*ir.Header{}, fields: map[field]ir.Field{}, stacks: map[*stack]*simpleswitch.Stack{},
		registers: map[*register]*ir.Register{}, meters: map[*meter]*ir.Meter{},
	}
	l.exprs, l.places, l.code = &exprLowerer{lowerer: l}, &placeLowerer{l}, &primitiveLowerer{l}
	l.externs, l.hashes = &externLowerer{l}, &hashLowerer{l}
	l.parsers = &parserLowerer{lowerer: l, valueSets: map[*valueSet]*ir.Table{}}
	l.tables = &tableLowerer{lowerer: l, declared: map[*table]*ir.Table{}, profiles: map[*profile]*ir.Profile{}}
	m.Where = func() source.Pos { return l.at.pos() }
	m.ErrorCode = func(name string) ir.Expr { return ir.NewConst(32, uint64(p.errors[name])) }
	for _, name := range slices.Sorted(maps.Keys(p.errors)) {
		m.Program.Errors[uint64(p.errors[name])] = name
	}
	m.Program.Name, m.Program.Aliases = p.name, maps.Clone(l.names.aliases)
	m.Program.Doubts = l.names.doubts
	l.declareHeaders(m)
	l.Switch = simpleswitch.NewSwitch(m, l.standardFields(m))
	m.Grow = l.Resize
	l.declareState()
	l.Pipeline(simpleswitch.Blocks{
		Parse:   l.parsers.parser,
		Verify:  l.hashes.verifyChecksums,
		Ingress: func() { l.pipeline("ingress", p.ingress) },
		Egress:  func() { l.pipeline("egress", p.egress) },
		Compute: l.hashes.updateChecksums,
		Deparse: l.deparser,
	})
}

// enter makes some JSON the code in hand.
func (l *lowerer) enter(at value, origin ir.Origin) (leave func()) {
	outer, restore := l.at, l.At(origin)
	l.at = at
	return func() {
		l.at = outer
		restore()
	}
}

// placed returns the origin of an object. p4c gives none for a parser's code, which gets
// the program's file and some text.
func (l *lowerer) placed(origin ir.Origin, text string) ir.Origin {
	if origin.Pos.IsValid() {
		return origin
	}
	return ir.Origin{Pos: source.Pos{File: l.decoded.name}, Text: text}
}

func (l *lowerer) declareHeaders(m *simpleswitch.Machine) {
	for _, h := range l.decoded.headers {
		l.at = h.at
		if !h.metadata {
			l.headers[h] = m.NewHeader(l.names.headers[h])
			l.headers[h].Compiled = l.names.compiled[h]
			l.fields[field{h, len(h.typ.fields)}] = ir.Field{Slot: l.headers[h].Valid}
		}
		for i, typ := range h.typ.fields {
			if typ.Bits > 0 {
				l.fields[field{h, i}] = m.NewField(l.headers[h], l.names.fields[field{h, i}], typ)
			}
		}
	}
	l.at = l.decoded.root
	for _, u := range l.decoded.unions {
		m.NewUnion(l.lowered(u.members))
	}
	for _, s := range l.decoded.stacks {
		var elements [][]*ir.Header
		for _, element := range s.elements {
			elements = append(elements, l.lowered(element))
		}
		l.stacks[s] = m.NewStack(s.name, elements, s.holdsUnions())
	}
}

func (l *lowerer) lowered(headers []*header) []*ir.Header {
	all := make([]*ir.Header, len(headers))
	for i, h := range headers {
		all[i] = l.header(h)
	}
	return all
}

func (l *lowerer) header(h *header) *ir.Header {
	if h.metadata {
		l.at.fail("p4ifc cannot follow the metadata %s where a header is needed", h.name)
	}
	return l.headers[h]
}

func (l *lowerer) standardFields(m *simpleswitch.Machine) map[string]*ir.Slot {
	for _, slot := range m.Program.Slots {
		if rest, ok := strings.CutPrefix(slot.Name, simpleswitch.StandardMetadata+"."); ok && !strings.HasPrefix(rest, "_padding") && !strings.Contains(rest, "$") {
			m.Program.Metadata = append(m.Program.Metadata, slot)
		}
	}
	slots := map[string]*ir.Slot{}
	for name, f := range l.decoded.standard {
		slots[name] = l.fields[f].Slot
	}
	return slots
}

func (l *lowerer) declareState() {
	for _, r := range l.decoded.registers {
		l.registers[r] = &ir.Register{Name: r.name, Pos: r.at.origin().Pos, Bits: r.bits, Size: r.size}
		l.Program.Registers = append(l.Program.Registers, l.registers[r])
	}
	l.Program.ActionWidths = map[string][]int{}
	for _, a := range l.decoded.actions {
		var widths []int
		for _, p := range a.params {
			widths = append(widths, p.bits)
		}
		l.Program.ActionWidths[a.name] = widths
	}
}

func (l *lowerer) meter(m *meter) *ir.Meter {
	if l.meters[m] == nil {
		l.meters[m] = &ir.Meter{Name: m.name, Pos: m.at.origin().Pos, Bytes: m.bytes}
		if m.colour == nil {
			l.meters[m].Size = m.size
		}
	}
	return l.meters[m]
}

func (l *lowerer) deparser() []ir.Emit {
	d := l.decoded.deparser
	origin := l.placed(d.at.origin(), "")
	defer l.enter(d.at, origin)()
	for _, p := range d.primitives {
		l.code.primitive(p)
	}
	var emits []ir.Emit
	for _, h := range d.order {
		origin.Text = "emit(" + l.names.headers[h] + ")"
		emits = append(emits, ir.Emit{Origin: origin, Header: l.OnWire(l.header(h))})
	}
	return emits
}
