package client

import (
	"fmt"
	"slices"

	"github.com/p4ifc/p4ifc/ir"
	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
	"github.com/p4ifc/p4ifc/p4runtime/internal/p4info"
)

func (p *Pipeline) observeUnlisted(sw *control.Switch, schema *p4info.Schema, listed []*ir.Table) error {
	sw.Pos = source.Pos{File: p.sw.Address}
	for _, t := range schema.Tables {
		if slices.Contains(listed, t.Table) {
			continue
		}
		if !control.Frozen(t.Table) {
			return fmt.Errorf("table %s has a list of entries on the switch and none in the program", t.Name)
		}
		sw.Warnf("the server cannot show a list of entries that is not const, so the program's is assumed, as for %s", t.Name)
	}
	return nil
}
