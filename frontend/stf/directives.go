package stf

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/p4runtime"
)

// directives returns the commands that only a "# p4ifc:" comment may hold.
func (p *parser) directives() map[string]func() {
	return map[string]func(){
		"supply": p.supply, "choose": p.choose, "result": p.result, "early": p.early,
		"passes": p.passes, "excess": p.excess, "bucket": p.bucket, "clear": p.clear, "session": p.session,
		"delay": p.delay, "late_transmit": p.lateTransmit,
		"abort": func() { p.abort = p.start },
	}
}

// put stores in a map that may be nil.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

func (p *parser) supply() {
	p.skipSpace()
	at := p.at
	switch in := p.input(); in {
	case nil:
	case p.prog.InPort:
		p.failf(at, "the port is given by the packet command")
	default:
		put(&p.next.Supplied, in, p.value(in.Name, in.Slot.Bits))
		p.pending = p.start
	}
}

func (p *parser) choose() {
	choice := resolve(&p.scanner, "choice", p.name("a choice"), p.prog.Choices, func(c *ir.Choice) string { return c.Name })
	if choice != nil {
		put(&p.next.Choices, choice, p.value(choice.Name, choice.Bits))
		p.pending = p.start
	}
}

func (p *parser) result() {
	extern := resolve(&p.scanner, "extern", p.name("an extern"), p.prog.Externs, func(e *ir.Extern) string { return e.Name })
	if extern == nil {
		return
	}
	if p.calls == nil {
		p.calls = callsOf(p.prog)
	}
	p.skipSpace()
	at, n, calls := p.at, p.integer("the number of a call", countBits), p.calls[extern.Name]
	if n < 1 || n > len(calls) {
		p.failf(at, "the calls of %s are numbered 1 to %d", extern.Name, len(calls))
		return
	}
	results := map[*ir.Slot]ir.Value{}
	for _, out := range interp.Outs(calls[n-1]) {
		if !p.accept("_") {
			results[out] = p.value(out.Name, out.Bits)
		}
	}
	put(&p.next.Results, calls[n-1], results)
	p.pending = p.start
}

func (p *parser) passes() {
	const bits = 20 // a million passes take hundreds of megabytes
	p.next.Passes = p.integer("a number of passes", bits)
	p.pending = p.start
}

// delay reads a round, a meeting point, and the path of the copy.
func (p *parser) delay() {
	d := interp.Delay{Round: p.integer("a round", countBits), Point: p.integer("a meeting point", countBits)}
	for p.more() && p.err == nil {
		hop := interp.Hop{Point: p.integer("the meeting point of a fork", countBits)}
		if !p.accept(":") {
			p.expected(`":"`)
		}
		hop.Replica = p.integer("the index of a replica", countBits)
		d.Copy = append(d.Copy, hop)
	}
	p.next.Schedule.Delays = append(p.next.Schedule.Delays, d)
	p.pending = p.start
}

func (p *parser) lateTransmit() { p.next.Schedule.LateTransmit, p.pending = true, p.start }

func (p *parser) early() {
	in := p.input()
	p.then(func(b *bench) { put(&b.sw.Early, in, true) })
}

func (p *parser) bucket() {
	meter := resolve(&p.scanner, "meter", p.name("a meter"), p.prog.Meters, func(m *ir.Meter) string { return m.Name })
	burst := p.integer("a burst size", 62)
	p.then(func(b *bench) { put(&b.installed.Buckets, meter, burst) })
}

func (p *parser) excess() {
	meter := resolve(&p.scanner, "meter", p.name("a meter"), p.prog.Meters, func(m *ir.Meter) string { return m.Name })
	size := p.integer("an excess burst size", 61)
	p.then(func(b *bench) { put(&b.installed.Excess, meter, size) })
}

// clear takes a table with const entries too, as BMv2 does.
func (p *parser) clear() {
	if t := p.table(); t != nil {
		p.configure(func(c *p4runtime.Console) error {
			c.Clear(t)
			return nil
		})
	}
}
