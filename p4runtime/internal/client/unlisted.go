package client

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/frontend/bmv2"
	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
)

// observeUnlisted fills in the tables that the server fails to list. Nobody can change a
// list of entries, so they have what the switch's own program gives them.
func (p *Pipeline) observeUnlisted(sw *control.Switch, schema *p4info.Schema, listed []*ir.Table) error {
	var running *ir.Program
	sw.Pos = source.Pos{File: p.sw.Address}
	for _, t := range schema.InOrder() {
		switch {
		case slices.Contains(listed, t.Table):
			continue
		case p.Compiled == nil && !control.Frozen(t.Table):
			return fmt.Errorf("table %s has a list of entries on the switch, which the server cannot show, and none in the program", t.Name)
		case p.Compiled == nil:
			sw.Warnf("the server cannot show some lists of entries, such as that of %s, so the program's are assumed", t.Name)
			continue
		case running == nil:
			var err error
			if running, err = bmv2.Parse("its program", p.Compiled); err != nil {
				return err
			}
		}
		if err := observeList(sw, t.Table, running); err != nil {
			return err
		}
	}
	return nil
}

// observeList gives t the entries that the table of its name has in the running program.
func observeList(sw *control.Switch, t *ir.Table, running *ir.Program) error {
	at := slices.IndexFunc(running.Tables, func(other *ir.Table) bool { return other.Name == t.Name })
	if at < 0 || !control.Frozen(running.Tables[at]) {
		return fmt.Errorf("table %s has entries that the server did not write; were they added through simple_switch_CLI?", t.Name)
	}
	sw.Clear(t)
	for _, e := range running.Tables[at].Entries {
		key, ok := control.KeyOf(running.Tables[at], e)
		if !ok || len(key.Fields) != len(control.MatchKeys(t)) {
			return fmt.Errorf("table %s has an entry on the switch that the program's keys cannot have", t.Name)
		}
		if err := sw.Observe(t, key, control.DirectTarget(e.Members[0])); err != nil {
			return err
		}
	}
	sw.Settle(t)
	return nil
}
