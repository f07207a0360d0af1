package p4runtime

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"slices"

	p4v1 "github.com/p4lang/p4runtime/go/p4/v1"
	"github.com/tidwall/gjson"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/entries"
	"github.com/p4ifc/p4ifc/ir/source"
)

// The sX-runtime.json files of the P4 tutorials.

func isTutorial(text string) (found bool) {
	gjson.Parse(text).ForEach(func(key, _ gjson.Result) bool {
		found = slices.Contains([]string{"target", "p4info", "table_entries", "multicast_group_entries", "clone_session_entries"}, key.Str)
		return !found
	})
	return found
}

func (c *Config) loadTutorial(name, text string) error {
	if !gjson.Valid(text) {
		// gjson does not say where.
		err, syntax := json.Unmarshal([]byte(text), new(json.RawMessage)), &json.SyntaxError{}
		errors.As(err, &syntax)
		return source.Errorf(source.At(name, text, max(0, int(syntax.Offset)-1)), "bad JSON: %v", err)
	}
	var err error
	lines := lineCounter{text: text}
	each := func(list string, load func(writer, gjson.Result) error) {
		elements := gjson.Get(text, list)
		if err == nil && elements.Exists() && !elements.IsArray() {
			err = source.Errorf(source.At(name, text, elements.Index), "%s is not a list", list)
		}
		elements.ForEach(func(_, element gjson.Result) bool {
			if err == nil {
				w := writer{Config: c, pos: source.Pos{File: name, Line: lines.at(element.Index)}, kind: p4v1.Update_INSERT}
				err = at(w.pos, load(w, element))
			}
			return err == nil
		})
	}
	each("table_entries", writer.tutorialEntry)
	each("multicast_group_entries", func(w writer, e gjson.Result) error { return w.tutorialGroup(ir.Multicast, "multicast_group_id", e) })
	each("clone_session_entries", func(w writer, e gjson.Result) error { return w.tutorialGroup(ir.Clone, "clone_session_id", e) })
	return err
}

func (w writer) tutorialEntry(e gjson.Result) error {
	t, err := w.tableNamed(e.Get("table").Str, false)
	if err != nil {
		return err
	}
	r := newRow(t, w.pos)
	inv, err := tutorialAction(t, e)
	if r.Members = []ir.Invocation{inv}; err != nil {
		return err
	}
	if e.Get("default_action").Bool() {
		return w.setDefault(t, r)
	}
	given := make([]bool, len(t.Keys))
	e.Get("match").ForEach(func(name, value gjson.Result) bool {
		i := slices.IndexFunc(t.Keys, func(k ir.Key) bool { return k.Name == name.Str && k.Kind != ir.Selector })
		if i < 0 {
			var names []string
			for _, k := range t.Keys {
				names = append(names, k.Name)
			}
			err = fmt.Errorf("there is no key %s%s", name.Str, source.Suggest(name.Str, names))
		} else if given[i], err = true, tutorialMatch(r, i, t.Keys[i], value.Array()); err != nil {
			err = fmt.Errorf("key %s: %w", name.Str, err)
		}
		return err == nil
	})
	priority := 0
	if p := e.Get("priority"); err == nil && p.Exists() {
		priority, err = smallInt(p, "priority")
	}
	if err == nil {
		err = finish(t, r, given, priority)
	}
	if err != nil {
		return fmt.Errorf("table %s: %w", t.Name, err)
	}
	return w.insert(t, r)
}

func tutorialAction(t *ir.Table, e gjson.Result) (inv ir.Invocation, err error) {
	if inv.Action, err = actionIn(t, e.Get("action_name").Str); err != nil {
		return inv, err
	}
	args := e.Get("action_params").Map()
	for _, param := range inv.Action.Params {
		arg, ok := args[param.Name]
		if !ok {
			return inv, fmt.Errorf("%s lacks its argument %s", inv.Action.Name, param.Name)
		}
		v, err := tutorialValue(param.Slot.Bits, arg)
		if err != nil {
			return inv, fmt.Errorf("argument %s: %w", param.Name, err)
		}
		inv.Args = append(inv.Args, v)
	}
	if len(args) > len(inv.Args) {
		return inv, fmt.Errorf("%s takes %d arguments, not %d", inv.Action.Name, len(inv.Args), len(args))
	}
	return inv, nil
}

func tutorialMatch(r *row, i int, key ir.Key, values []gjson.Result) error {
	want := 2
	if key.Kind == ir.Exact || key.Kind == ir.Optional {
		want = 1
	}
	if len(values) != want {
		return fmt.Errorf("a match of the kind %s has %d values, not %d", key.Kind, want, len(values))
	}
	a, err := tutorialValue(key.Slot.Bits, values[0])
	if err != nil {
		return err
	}
	if key.Kind == ir.LPM {
		length, err := smallInt(values[1], "prefix length")
		if err != nil {
			return err
		}
		return r.prefix(i, a, length)
	}
	b, err := tutorialValue(key.Slot.Bits, values[want-1])
	if err == nil {
		r.Matches[i] = twoValued(key.Kind, a, b)
	}
	return err
}

func tutorialValue(bits int, v gjson.Result) (ir.Value, error) {
	if list := v.Array(); v.IsArray() && len(list) == 1 {
		v = list[0]
	}
	if v.Type == gjson.String {
		return address(bits, v.Str)
	}
	n, ok := new(big.Int).SetString(v.Raw, 10)
	if !ok {
		return ir.Value{}, fmt.Errorf("%s is neither an integer nor an address", v.Raw)
	}
	return integer(bits, n)
}

func smallInt(v gjson.Result, what string) (int, error) {
	if v.Type != gjson.Number || v.Num != float64(int32(v.Num)) {
		return 0, fmt.Errorf("the %s is missing, or not an integer", what)
	}
	return int(v.Num), nil
}

func (w writer) tutorialGroup(kind ir.ReplicaKind, idKey string, e gjson.Result) error {
	id, err := smallInt(e.Get(idKey), idKey)
	group := &entries.Group{Pos: w.pos}
	for _, r := range e.Get("replicas").Array() {
		port, errPort := smallInt(r.Get("egress_port"), "egress_port")
		instance, errInstance := smallInt(r.Get("instance"), "instance")
		group.Replicas, err = append(group.Replicas, entries.Replica{Port: port, Instance: instance}), errors.Join(err, errPort, errInstance)
	}
	switch {
	case err != nil:
		return err
	case e.Get("packet_length_bytes").Int() != 0:
		return errTruncatedClone
	}
	return w.setGroup(entries.GroupID{Kind: kind, ID: id}, group)
}
