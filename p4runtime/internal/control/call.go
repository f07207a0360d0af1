package control

import (
	"fmt"

	"github.com/p4ifc/p4ifc/ir"
)

// Call is an action with its arguments, as a client sends them. They may be of any width.
type Call struct {
	Action string // its full name
	Args   []ir.Value
}

// ActionNamed returns the action that t lists under a full name, or nil.
func ActionNamed(t *ir.Table, name string) *ir.Action {
	for _, action := range t.Actions {
		if action.Name == name && !action.Implicit {
			return action
		}
	}
	return nil
}

// check refuses a call that t cannot run.
func (c Call) check(t *ir.Table) error {
	action := ActionNamed(t, c.Action)
	if action == nil {
		return Refusef("table %s has no action %s", t.Name, c.Action)
	}
	if len(c.Args) != len(action.Params) {
		return Refusef("%s takes %d arguments, not %d", action.Name, len(action.Params), len(c.Args))
	}
	return nil
}

// invocation returns what t runs for a call that has been checked, with each argument cut
// to its width. BMv2 does not cut one until it stores it in a field, which the IR cannot
// say. So if that loses bits, fault says where.
func (c Call) invocation(t *ir.Table) (inv ir.Invocation, fault string) {
	inv = ir.Invocation{Action: ActionNamed(t, c.Action), Args: make([]ir.Value, len(c.Args))}
	for i, param := range inv.Action.Params {
		inv.Args[i] = c.Args[i].Resize(param.Slot.Bits)
		if c.Args[i].BitLen() > param.Slot.Bits {
			fault = fmt.Sprintf("argument %s of %s: %v does not fit in %d bits; the switch computes with all of it, and stores %v",
				param.Name, c.Action, c.Args[i].Big(), param.Slot.Bits, inv.Args[i])
		}
	}
	return inv, fault
}
