package encode

import (
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// Object is something that outlives a packet. One of its fields is set.
type Object struct {
	Register *ir.Register
	Meter    *ir.Meter
	Instance string // of an extern without a model
}

const (
	// IndexBits is the width of the number of a cell or an entry.
	IndexBits = 32
	// TokenBits is the width of a number that stands for a payload, or for all that an
	// object has been given. It tells apart more of them than any encoding mentions.
	TokenBits = 32
)

// Width returns the width of a cell.
func (o Object) Width() int {
	if o.Register != nil {
		return o.Register.Bits
	}
	return TokenBits
}

// Cells is the contents of an object in both runs: what it started with, and the stores since.
type Cells struct {
	Initial func(side int, index *term.Term) *term.Term
	stores  Both[[]cellStore]
}

// cellStore writes one cell or, if all is set, havocs every cell.
type cellStore struct {
	when, index, value *term.Term
	all                *term.Func
}

// Written reports whether either run may have stored anything.
func (c *Cells) Written() bool { return len(c.stores[0])+len(c.stores[1]) > 0 }

// Read returns what a run has in a cell now.
func (c *Cells) Read(b *term.Builder, side int, index *term.Term) *term.Term {
	v := c.Initial(side, index)
	for _, s := range c.stores[side] {
		if s.all != nil {
			v = b.Mux(s.when, b.Apply(s.all, index), v)
			continue
		}
		v = b.Mux(b.And(s.when, b.Eq(s.index, index)), s.value, v)
	}
	return v
}

// Adopt appends the stores of other, which take effect only if when holds.
func (c *Cells) Adopt(b *term.Builder, other *Cells, when *term.Term) {
	for side, stores := range other.stores {
		for _, s := range stores {
			if s.when = b.And(s.when, when); s.when != b.False {
				c.stores[side] = append(c.stores[side], s)
			}
		}
	}
}

// Index returns the value of x as the number of a cell.
func (f *Frame) Index(x ir.Expr) *term.Term { return f.b.Resize(f.Eval(x), IndexBits) }

// Load returns a cell of an object.
func (f *Frame) Load(o Object, index *term.Term) *term.Term {
	return f.access(o, index, false).Read(f.b, f.Side, index)
}

// Store writes a cell of an object, if the statement at hand runs.
func (f *Frame) Store(o Object, index, value *term.Term) {
	c := f.access(o, index, true)
	c.stores[f.Side] = append(c.stores[f.Side], cellStore{when: f.Executed(), index: index, value: value})
}
