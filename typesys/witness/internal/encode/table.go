package encode

import (
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/internal/pass/secret"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/sat/term"
)

// A table that the control plane fills is a few uninterpreted functions of the key: whether it
// hits, which alternative of the contract it takes, and each argument. Both runs use the
// same functions, so equal keys get equal answers, but for secret arguments. Under
//
//	otherwise -> forward(port in 1..9) | drop();
//
// forward runs if alternative(key) is 0, with port(key) if that is in 1..9 and else 1.
// The Environment puts these parts together; entries.go has those for given entries.

// Table is what a question knows of a table.
type Table struct {
	*ir.Table
	Rows []policy.Row
	// Known says that the table acts as installed, and not by its contract.
	Known bool
	// Contents has the installed entries if the table is known, and else the program's own.
	Contents *Contents

	hitRead bool // by any Apply, as all must see the same default action
	metered bool
}

func (q *Question) newTable(t *ir.Table) *Table {
	table := &Table{Table: t, Rows: q.Policy.Rows(t), Known: q.Installed != nil && !q.Installed.Table(t).Unknown}
	if table.Known {
		table.Contents = newContents(t, q.Installed)
	} else {
		table.Contents = newContents(t, nil)
	}
	return table
}

// Fixed reports whether the entries of t can only be its Contents.
func (t *Table) Fixed() bool { return t.Known || keyspace.Fixed(t.Table) }

// HitMatters reports whether the program can tell a hit from a miss that runs the same action.
func (t *Table) HitMatters() bool { return t.hitRead || t.metered }

// Answer is an action with its arguments. No action runs if none of Runs holds.
type Answer struct {
	Runs []*term.Term   // by action
	Args [][]*term.Term // by action and parameter; nil for an action that never runs
}

// Lookup is one execution of an Apply.
type Lookup struct {
	Table   *Table
	Keys    []*term.Term
	Options []Option

	Hit   *term.Term
	Entry *term.Term // tells the entries apart, for a direct meter
	Answer
}

// IsConst returns whether a const entry or a const default action answers l.
func (l *Lookup) IsConst(b *term.Builder) *term.Term {
	return b.Mux(l.Hit, b.Const(ir.Bool(l.Table.ConstEntries)), b.Const(ir.Bool(l.Table.ConstDefault)))
}

// Option is an alternative of a contract, with the guard of its row.
type Option struct {
	policy.Alternative
	Allowed *term.Term
}

// TableKey names one of the functions that make up a table.
type TableKey struct {
	Table  *ir.Table
	Part   TablePart
	Action *ir.Action
	Index  int
	Kind   FuncKind
}

// TablePart tells the entries of a table from its default action.
type TablePart uint8

// The parts.
const (
	OnHit TablePart = iota
	OnMiss
)

// FuncKind says what a function of a table gives.
type FuncKind uint8

// The kinds.
const (
	Hits FuncKind = iota
	Alternative
	publicArgument
	secretArgument
	argumentDifference
)

// TableFunc returns one of the functions that make up a table.
func (e *Encoding) TableFunc(key TableKey, width int) *term.Func { return e.tableFuncs.Of(key, width) }

func (f *Frame) apply(s *ir.Apply) {
	b := f.b
	l := &Lookup{Table: f.Enc.Table(s.Table)}
	for _, key := range s.Table.Keys {
		l.Keys = append(l.Keys, f.get(key.Slot))
	}
	l.Options = f.OptionsAt(l.Table, l.Keys)
	f.Enc.env.Answer(f, l)
	if s.Hit != nil {
		f.set(s.Hit, l.Hit)
	}
	if l.Table.metered {
		f.noteBucket(l)
	}
	conds := slices.Clone(l.Runs)
	if l.Table.Contents.hasEmptyGroup {
		conds = append(conds, b.Not(b.Or(l.Runs...)))
	}
	f.branch(conds, func(i int) {
		if i < len(s.Arms) {
			for j, param := range s.Table.Actions[i].Params {
				f.set(param.Slot, l.Args[i][j])
			}
			f.exec(s.Arms[i])
		}
	})
}

// OptionsAt returns the alternatives of t's contract, and which of them it allows for some keys.
func (f *Frame) OptionsAt(t *Table, keys []*term.Term) (options []Option) {
	get := func(slot *ir.Slot) *term.Term {
		if i := slices.IndexFunc(t.Keys, func(key ir.Key) bool { return key.Slot == slot }); i >= 0 {
			return keys[i]
		}
		return f.get(slot)
	}
	for _, row := range t.Rows {
		allowed := (&view{b: f.b, get: get, Bytes: f.Bytes, frame: f}).eval(row.Guard)
		for _, alt := range row.Alternatives {
			options = append(options, Option{alt, allowed})
		}
	}
	return options
}

func (f *Frame) noteBucket(l *Lookup) {
	b := f.b
	if f.buckets == nil {
		f.buckets = map[*ir.Table]*term.Term{}
	}
	bucket := b.When(l.Hit, b.Concat(b.True, l.Entry))
	before := f.buckets[l.Table.Table]
	if before == nil {
		before = b.Int(bucket.Width(), 0)
	}
	f.buckets[l.Table.Table] = b.Mux(f.guard, bucket, before)
}

// Bucket returns a number for the entry of t that this pass has last hit, which is 0 if
// there is none. It returns nil if the pass has not come by t.
func (f *Frame) Bucket(t *ir.Table) *term.Term { return f.buckets[t] }

// AllowsDefault returns whether the contract allows call as the default action, for the keys of l.
func (l *Lookup) AllowsDefault(b *term.Builder, call ir.Invocation) *term.Term {
	allowed := b.False
	for _, o := range l.Options {
		if o.On.Covers(false) && o.Allows(call) {
			allowed = b.Or(allowed, o.Allowed)
		}
	}
	return allowed
}

// ForEntries returns the options, with those that no entry may have never allowed.
func (l *Lookup) ForEntries(b *term.Builder) []Option {
	return l.Without(b, func(o Option) bool { return !keyspace.MayBeEntry(o.Alternative) })
}

// Without returns the options, with some never allowed.
func (l *Lookup) Without(b *term.Builder, excluded func(Option) bool) []Option {
	options := slices.Clone(l.Options)
	for i := range options {
		if excluded(options[i]) {
			options[i].Allowed = b.False
		}
	}
	return options
}

// Pick returns one of the options that are allowed, as an uninterpreted function of the keys,
// and whether there is any.
func (f *Frame) Pick(t *Table, part TablePart, options []Option, keys []*term.Term) (a Answer, possible *term.Term) {
	e, b := f.Enc, f.b
	allowed := make([]*term.Term, len(options))
	for i, o := range options {
		allowed[i] = o.Allowed
	}
	a = NoAnswer(b, t)
	selector := f.Apply(e.TableFunc(TableKey{Table: t.Table, Part: part, Kind: Alternative}, SelectorBits(len(options))), keys...)
	for i, chosen := range oneOf(b, allowed, selector) {
		if chosen == b.False {
			continue
		}
		action := options[i].Action
		args := make([]*term.Term, len(action.Params))
		for j, param := range action.Params {
			argType, fn := options[i].Args[j], func(kind FuncKind) *term.Func {
				return e.TableFunc(TableKey{t.Table, part, action, j, kind}, param.Slot.Bits)
			}
			if e.Secret(argType.Label) {
				args[j] = f.typed(argType, fn(secretArgument), fn(argumentDifference), keys, string(secret.Argument(t.Table, action, j)))
			} else {
				args[j] = Within(b, f.Apply(fn(publicArgument), keys...), argType.Set)
			}
		}
		a.Add(b, chosen, action, args)
	}
	return a, b.Or(allowed...)
}

// NoAnswer runs no action.
func NoAnswer(b *term.Builder, t *Table) Answer {
	return Answer{slices.Repeat([]*term.Term{b.False}, len(t.Actions)), make([][]*term.Term, len(t.Actions))}
}

// Invoke runs call.
func Invoke(b *term.Builder, t *Table, call ir.Invocation) Answer {
	a := NoAnswer(b, t)
	a.Add(b, b.True, call.Action, Constants(b, call.Args))
	return a
}

// Add makes a run an action when cond holds, which excludes all that it runs so far.
func (a *Answer) Add(b *term.Builder, cond *term.Term, action *ir.Action, args []*term.Term) {
	if cond == b.False {
		return
	}
	i := action.Index
	if a.Runs[i] != b.False {
		args = slices.Clone(args)
		for j := range args {
			args[j] = b.Mux(cond, args[j], a.Args[i][j])
		}
	}
	a.Runs[i], a.Args[i] = b.Or(a.Runs[i], cond), args
}

// Either returns x if cond holds, else y.
func Either(b *term.Builder, cond *term.Term, x, y Answer) Answer {
	c := Answer{make([]*term.Term, len(x.Runs)), slices.Clone(x.Args)}
	for i := range c.Runs {
		c.Runs[i] = b.Mux(cond, x.Runs[i], y.Runs[i])
		switch {
		case x.Runs[i] == b.False:
			c.Args[i] = y.Args[i]
		case y.Runs[i] != b.False:
			c.Args[i] = make([]*term.Term, len(x.Args[i]))
			for j := range c.Args[i] {
				c.Args[i][j] = b.Mux(cond, x.Args[i][j], y.Args[i][j])
			}
		}
	}
	return c
}
