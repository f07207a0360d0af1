package client

import (
	"fmt"

	"github.com/p4ifc/p4ifc/ir/source"
	"github.com/p4ifc/p4ifc/p4runtime/internal/control"
)

func (r *reader) observeUnlisted(sw *control.Switch) error {
	sw.Pos = source.Pos{File: r.Address}
	for _, t := range r.unlisted {
		if !control.Frozen(t.Table) {
			return fmt.Errorf("table %s has a list of entries on the switch and none in the program", t.Name)
		}
		sw.Warnf("the server cannot show a list of entries that is not const, so the program's is assumed, as for %s", t.Name)
	}
	return nil
}
