package claim

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/p4ifc/p4ifc/internal/pass/keyspace"
	"github.com/p4ifc/p4ifc/internal/pass/secret"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/interp"
	"github.com/p4ifc/p4ifc/ir/policy"
	"github.com/p4ifc/p4ifc/typesys/valueset"
)

// tables checks that the two switches have the same entries but for secret arguments,
// and that both give a lawful answer to every key that either run looks up, and to every key
// that can have no entry. Any other key can get an entry of its own that keeps the contract.
func (p *pair) tables() error {
	for _, t := range p.Program.Tables {
		if err := p.contents(t); err != nil {
			return fmt.Errorf("table %s: %w", t.Name, err)
		}
	}
	slots := make([]ir.Value, len(p.Program.Slots))
	judged := map[*ir.Table][][]ir.Value{} // the runs share most keys, and a large table is slow to scan
	return p.eachStep(func(step *interp.Step) error {
		if step.Lookup == nil {
			return nil
		}
		t, key := step.Lookup.Table, step.Lookup.Key
		if slices.ContainsFunc(judged[t], func(other []ir.Value) bool { return slices.Equal(key, other) }) {
			return nil
		}
		judged[t] = append(judged[t], key)
		for i, k := range t.Keys {
			slots[k.Slot.ID] = key[i]
		}
		var alternatives []policy.Alternative
		for _, row := range p.Policy.Rows(t) {
			if !interp.Eval(row.Guard, slots).IsZero() {
				alternatives = append(alternatives, row.Alternatives...)
			}
		}
		if err := p.lookup(t, key, alternatives); err != nil {
			return fmt.Errorf("table %s, key %v: %w", t.Name, key, err)
		}
		return nil
	})
}

// known reports whether the claim is about the installed entries of t.
func (c Claim) known(t *ir.Table) bool { return c.Installed != nil && !c.Installed.Table(t).Unknown }

func (p *pair) contents(t *ir.Table) error {
	a, b := p.installed[0].Table(t), p.installed[1].Table(t)
	if a != b {
		alike := p.sameButSecrets(t)
		if !sameEntries(a.Entries, b.Entries, alike) || !slices.EqualFunc(a.Default, b.Default, alike) {
			return errors.New("the two switches differ in more than secret arguments")
		}
	}
	for _, contents := range []*entries.Table{a, b} {
		if p.known(t) {
			break
		}
		if keyspace.Fixed(t) && !slices.EqualFunc(contents.Entries, t.Entries, ir.Entry.Equal) {
			return errors.New("its entries cannot be changed")
		}
		if t.ConstDefault && !t.IsDefault(contents.Default) {
			return errors.New("its default action cannot be changed")
		}
		if err := p.servesMisses(t, contents); err != nil {
			return err
		}
	}
	return nil
}

// servesMisses checks that the keys which can have no entry have none, and may run the default action.
func (c Claim) servesMisses(t *ir.Table, contents *entries.Table) (err error) {
	contract := c.Policy.Tables[t]
	if contract == nil || !keyspace.NeedsDefault(t, contract.Rows) {
		return nil
	}
	finished := keyspace.With(t, contract.Rows, func(k *keyspace.Space) {
		served := k.Intersect(k.Missing(contents.Entries), k.Allowing(false, contents.Default...))
		if broken := k.Minus(k.LeftToDefault(), served); broken != valueset.Empty {
			err = fmt.Errorf("key %v has to miss, and run a default action that the contract allows", k.Least(broken))
		}
	})
	if !finished {
		return errors.New("its contract is too intricate to check")
	}
	return err
}

func sameEntries(a, b []ir.Entry, alike func(a, b ir.Invocation) bool) bool {
	return slices.EqualFunc(a, b, func(x, y ir.Entry) bool {
		return x.Rank == y.Rank && slices.Equal(x.Matches, y.Matches) && slices.EqualFunc(x.Members, y.Members, alike)
	})
}

// sameButSecrets returns a comparison that ignores the arguments that any row makes secret.
func (c Claim) sameButSecrets(t *ir.Table) func(a, b ir.Invocation) bool {
	isSecret := map[*ir.Param]bool{}
	for _, row := range c.Policy.Rows(t) {
		for _, alt := range row.Alternatives {
			for i, arg := range alt.Args {
				if c.secret(arg.Label) {
					isSecret[&alt.Action.Params[i]] = true
				}
			}
		}
	}
	return func(a, b ir.Invocation) bool {
		if a.Action != b.Action {
			return false
		}
		for i := range a.Args {
			if a.Args[i] != b.Args[i] && !isSecret[&a.Action.Params[i]] {
				return false
			}
		}
		return true
	}
}

// lookup holds what both switches answer for a key against the alternatives that the
// contract has for it. One alternative must serve for both, as its choice is public.
func (p *pair) lookup(t *ir.Table, key []ir.Value, alternatives []policy.Alternative) error {
	found := interp.Look(p.installed[0], t, key)
	a, b, hit := found.Call, interp.Look(p.installed[1], t, key).Call, found.Entry != nil
	if !p.known(t) {
		alternatives = slices.DeleteFunc(alternatives, func(alt policy.Alternative) bool { return !alt.On.Covers(hit) })
	}
	constant := hit && t.ConstEntries || !hit && t.ConstDefault
	switch {
	case p.known(t):
		want := interp.Look(p.Installed, t, key)
		asInstalled := func(alt policy.Alternative) bool { return p.varies(alt, want.Call, a) && p.varies(alt, want.Call, b) }
		same := a.Equal(want.Call) && b.Equal(want.Call)
		if hit != (want.Entry != nil) || !same && (constant || !slices.ContainsFunc(alternatives, asInstalled)) {
			return fmt.Errorf("it runs %s and %s, where the installed table runs %s", a, b, want.Call)
		}
	case constant && !hit && !slices.ContainsFunc(alternatives, func(alt policy.Alternative) bool { return alt.Allows(a) }):
		return fmt.Errorf("the contract does not allow %s, the const default action, so the key has to hit an entry", a)
	case constant:
	case !slices.ContainsFunc(alternatives, func(alt policy.Alternative) bool {
		return alt.Allows(a) && alt.Allows(b) && p.varies(alt, a, b)
	}):
		return fmt.Errorf("no alternative of the contract allows %s in one run and %s in the other", a, b)
	case hit && a.Action.DefaultOnly:
		return fmt.Errorf("%s cannot be in an entry", a.Action.Name)
	case !hit && a.Action.TableOnly && t.Profile == nil:
		return fmt.Errorf("%s cannot be the default action", a.Action.Name)
	}
	for i := range a.Args {
		if a.Args[i] != b.Args[i] {
			p.differsIn(secret.Argument(t, a.Action, i))
		}
	}
	return nil
}

// varies reports whether call is base, but for arguments that alt makes secret and allows.
func (c Claim) varies(alt policy.Alternative, base, call ir.Invocation) bool {
	if base.Action != alt.Action || call.Action != alt.Action {
		return false
	}
	for i, arg := range alt.Args {
		if call.Args[i] != base.Args[i] && (!c.secret(arg.Label) || !arg.Set.Contains(call.Args[i])) {
			return false
		}
	}
	return true
}

// groups checks that the two switches replicate alike, and that each group or session
// that a run uses is lawful.
func (p *pair) groups() error {
	if !maps.EqualFunc(p.installed[0].Groups, p.installed[1].Groups, func(a, b *entries.Group) bool {
		return slices.Equal(replicas(a), replicas(b))
	}) {
		return errors.New("the two switches differ in their groups or sessions")
	}
	return p.eachStep(func(step *interp.Step) error {
		if fork, ok := step.Stmt.(*ir.Fork); ok && fork.Replicas != nil {
			return p.group(fork.Replicas, step.Values[0])
		}
		return nil
	})
}

func (p *pair) group(r *ir.Replicas, number ir.Value) error {
	kind := r.Kind
	id := entries.GroupID{Kind: kind, ID: int(number.Uint64())}
	used := replicas(p.installed[0].Groups[id])
	if p.Installed != nil && !r.ByContract {
		if !slices.Equal(used, replicas(p.Installed.Groups[id])) {
			return fmt.Errorf("%s %d is not as installed", kind, id.ID)
		}
		return nil
	}
	ports, named := p.Policy.Ports(kind, number)
	for _, replica := range used {
		if named && !ports.Contains(ir.Uint(r.Port.Bits, uint64(replica.Port))) {
			return fmt.Errorf("%s %d may not reach port %d", kind, id.ID, replica.Port)
		}
	}
	return nil
}

func replicas(group *entries.Group) []entries.Replica {
	if group == nil {
		return nil
	}
	return group.Replicas
}
