package p4runtime

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// Config is the state of one switch's control plane, while it is put together.
type Config struct {
	Warnings []source.Warning

	prog     *ir.Program
	tables   map[*ir.Table]*table
	profiles map[*ir.Profile]*profile
	groups   map[entries.GroupID]*entries.Group
}

type table struct {
	rows     handles[row]
	byKey    map[string]int
	fallback *row // nil while it is the program's
	unknown  bool
}

// row is an entry or a default. Its action is its Members, or else one of its profile.
type row struct {
	ir.Entry
	via reference
	id  int
}

type reference uint8

const (
	direct reference = iota
	viaMember
	viaGroup
)

type profile struct {
	members map[int]call
	groups  map[int][]int
}

// call is a profile's member, whose action several tables may list.
type call struct {
	action string
	args   []ir.Value
}

// handles holds things under the numbers that BMv2 gives them: the lowest that is free.
type handles[T any] struct {
	items []*T
	free  []int // ascending
}

func (h *handles[T]) add(item *T) int {
	if len(h.free) == 0 {
		h.items = append(h.items, item)
		return len(h.items) - 1
	}
	handle := h.free[0]
	h.items[handle], h.free = item, h.free[1:]
	return handle
}

func (h *handles[T]) get(handle int) *T {
	if handle < 0 || handle >= len(h.items) {
		return nil
	}
	return h.items[handle]
}

func (h *handles[T]) remove(handle int) {
	at, _ := slices.BinarySearch(h.free, handle)
	h.items[handle], h.free = nil, slices.Insert(h.free, at, handle)
}

// NewConfig returns the state of a fresh switch.
func NewConfig(prog *ir.Program) *Config {
	return &Config{
		prog: prog, tables: map[*ir.Table]*table{}, profiles: map[*ir.Profile]*profile{},
		groups: map[entries.GroupID]*entries.Group{},
	}
}

// Clone returns a copy of c that can be changed apart from it.
func (c *Config) Clone() *Config {
	clone := NewConfig(c.prog)
	clone.Warnings, clone.groups = slices.Clone(c.Warnings), maps.Clone(c.groups)
	for t, from := range c.tables {
		rows := handles[row]{slices.Clone(from.rows.items), slices.Clone(from.rows.free)}
		clone.tables[t] = &table{rows, maps.Clone(from.byKey), from.fallback, from.unknown}
	}
	for p, from := range c.profiles {
		clone.profiles[p] = &profile{maps.Clone(from.members), maps.Clone(from.groups)}
	}
	return clone
}

func (c *Config) table(t *ir.Table) *table {
	if c.tables[t] == nil {
		c.tables[t] = &table{byKey: map[string]int{}}
	}
	return c.tables[t]
}

func (c *Config) profile(p *ir.Profile) *profile {
	if c.profiles[p] == nil {
		c.profiles[p] = &profile{map[int]call{}, map[int][]int{}}
	}
	return c.profiles[p]
}

// identity is what tells the entries of a table apart.
func identity(e *ir.Entry) string {
	b := strconv.AppendInt(make([]byte, 0, 32), int64(e.Rank), 10)
	for _, m := range e.Matches {
		b = append(append(append(b, map[bool]byte{true: '-', false: '&'}[m.IsRange]), m.A.Bytes()...), m.B.Bytes()...)
	}
	return string(b)
}

func (c *Config) insert(t *ir.Table, r *row) error {
	switch {
	case len(t.Entries) > 0 || t.ConstEntries:
		return repeatsProgram(t, r)
	case len(t.Keys) == 0:
		return fmt.Errorf("table %s has no key, so only its default action can be set", t.Name)
	}
	if err := checkUse(t, r, false); err != nil {
		return err
	}
	contents, key := c.table(t), identity(&r.Entry)
	if handle, ok := contents.byKey[key]; ok {
		if earlier := contents.rows.get(handle).Pos; earlier.Line > 0 {
			return fmt.Errorf("table %s already has an entry for this key, from line %d", t.Name, earlier.Line)
		}
		return fmt.Errorf("table %s already has an entry for this key", t.Name)
	}
	contents.byKey[key] = contents.rows.add(r)
	return nil
}

// repeatsProgram accepts an entry that the program has itself, as p4c's own entry files
// and a read of the switch do. BMv2 lets nobody change such a table.
func repeatsProgram(t *ir.Table, r *row) error {
	s := valueset.NewSpace()
	keys := s.Key(r.Matches)
	for _, own := range t.Entries {
		if s.Key(own.Matches) == keys && slices.EqualFunc(own.Members, r.Members, sameCall) {
			return nil
		}
	}
	return fmt.Errorf("the program fixes the entries of table %s, and this is not one of them", t.Name)
}

func sameCall(a, b ir.Invocation) bool { return a.Action == b.Action && slices.Equal(a.Args, b.Args) }

func checkUse(t *ir.Table, r *row, asDefault bool) error {
	if r.via != direct && t.Profile == nil {
		return fmt.Errorf("table %s has no action profile", t.Name)
	}
	for _, m := range r.Members {
		if asDefault && m.Action.TableOnly {
			return fmt.Errorf("%s cannot be the default action of %s", m.Action.Name, t.Name)
		} else if !asDefault && m.Action.DefaultOnly {
			return fmt.Errorf("%s can only be the default action of %s", m.Action.Name, t.Name)
		}
	}
	return nil
}

var errNoEntry = errors.New("there is no such entry")

// replace changes the action of an entry. A row is never changed in place, as clones share it.
func (c *Config) replace(t *ir.Table, handle int, with *row) error {
	contents := c.table(t)
	old := contents.rows.get(handle)
	if old == nil {
		return errNoEntry
	}
	with.Matches, with.Rank, with.Priority = old.Matches, old.Rank, old.Priority
	contents.rows.items[handle] = with
	return checkUse(t, with, false)
}

func (c *Config) remove(t *ir.Table, handle int) error {
	contents := c.table(t)
	old := contents.rows.get(handle)
	if old == nil {
		return errNoEntry
	}
	delete(contents.byKey, identity(&old.Entry))
	contents.rows.remove(handle)
	return nil
}

// setDefault sets the default action of a table, or with nil resets it.
func (c *Config) setDefault(t *ir.Table, r *row) error {
	if r != nil && !slices.EqualFunc(r.Members, []ir.Invocation{t.Default}, sameCall) {
		if t.ConstDefault {
			return fmt.Errorf("the default action of %s is const", t.Name)
		}
		if err := checkUse(t, r, true); err != nil {
			return err
		}
	}
	c.table(t).fallback = r
	return nil
}

// Installed returns what c amounts to, with profiles and groups spelt out.
func (c *Config) Installed() (*entries.Installed, error) {
	in := &entries.Installed{Groups: maps.Clone(c.groups)}
	for _, t := range c.prog.Tables {
		contents := c.tables[t]
		if contents == nil {
			continue
		}
		out := in.Edit(t)
		out.Unknown, out.Entries = contents.unknown, slices.Grow(out.Entries, len(contents.rows.items))
		for _, r := range contents.rows.items {
			if r == nil {
				continue
			}
			e, err := c.spell(t, r)
			if err != nil {
				return nil, err
			}
			out.Entries = append(out.Entries, e)
		}
		if contents.fallback != nil {
			e, err := c.spell(t, contents.fallback)
			if err != nil {
				return nil, err
			}
			out.Default, out.DefaultPos = e.Members, e.Pos
		}
	}
	return in, nil
}

func (c *Config) spell(t *ir.Table, r *row) (ir.Entry, error) {
	e := r.Entry
	if r.via == direct {
		return e, nil
	}
	p, ids := c.profile(t.Profile), []int{r.id}
	if r.via == viaGroup {
		var ok bool
		if ids, ok = p.groups[r.id]; !ok {
			return e, source.Errorf(e.Pos, "an entry of %s uses group %d, which %s does not have", t.Name, r.id, t.Profile.Name)
		}
	}
	for _, id := range ids {
		member, ok := p.members[id]
		action := actionNamed(t, member.action)
		if !ok || action == nil {
			return e, source.Errorf(e.Pos, "an entry of %s uses member %d, which %s does not have for it", t.Name, id, t.Profile.Name)
		}
		e.Members = append(e.Members, ir.Invocation{Action: action, Args: member.args})
	}
	return e, nil
}

func actionNamed(t *ir.Table, name string) *ir.Action {
	if i := slices.IndexFunc(t.Actions, func(a *ir.Action) bool { return a.Name == name }); i >= 0 {
		return t.Actions[i]
	}
	return nil
}

// newRow returns an entry that matches every key.
func newRow(t *ir.Table, pos source.Pos) *row {
	r := &row{Entry: ir.Entry{Pos: pos, Matches: make([]ir.Match, len(t.Keys))}}
	for i, key := range t.Keys {
		r.Matches[i] = ir.Any(key.Slot.Bits)
	}
	return r
}

// prefix sets a key of r to a prefix, which BMv2 counts from the top of the padded bytes.
func (r *row) prefix(key int, v ir.Value, length int) error {
	if length < 0 || length > v.Width() {
		return fmt.Errorf("/%d is no prefix of %d bits", length, v.Width())
	}
	r.Matches[key], r.Rank = ir.Prefix(v, max(0, length-(-v.Width()&7))), length
	return nil
}

// prioritize ranks r by a priority. largestWins is P4Runtime's order, and not the CLI's.
func (r *row) prioritize(priority int, largestWins bool) {
	if r.Priority, r.Rank = priority, -priority; largestWins {
		r.Rank = priority
	}
}

// at gives err a position, unless it has one.
func at(pos source.Pos, err error) error {
	if positioned := (*source.Error)(nil); err == nil || errors.As(err, &positioned) {
		return err
	}
	return source.Errorf(pos, "%v", err)
}
